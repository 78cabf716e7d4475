const table: usize = memory.data(256 * sizeof<u16>());

for (let byte = 0; byte < 256; byte++) {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = crc & 0x8000 ? (crc << 1) ^ 0x1021 : crc << 1;
  store<u16>(table + byte * sizeof<u16>(), crc);
}

/** CRC-16 with polynomial 0x1021 and initial value 0xFFFF. Over a sound packet it is zero. */
export function crc16(start: usize, length: i32): i32 {
  let crc = 0xffff;
  for (let i = 0; i < length; i++) {
    const entry = (crc >> 8) ^ (<i32>load<u8>(start + i));
    crc = ((crc << 8) & 0xffff) ^ load<u16>(table + entry * sizeof<u16>());
  }
  return crc;
}

/** The CRC-32 of Ethernet and zip. Only checkpoints use it, so it goes by bits and needs no table. */
export function crc32(start: usize, length: i32): u32 {
  let crc: u32 = 0xffffffff;
  for (let i = 0; i < length; i++) {
    crc ^= load<u8>(start + i);
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (0xedb88320 & -(crc & 1));
  }
  return ~crc;
}
