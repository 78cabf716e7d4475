import { Ints } from "../math/arrays";

const table = changetype<Ints>(memory.data(256 * sizeof<i32>()));

for (let byte = 0; byte < 256; byte++) {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = crc & 0x8000 ? (crc << 1) ^ 0x1021 : crc << 1;
  table[byte] = crc & 0xffff;
}

/** CRC-16 with polynomial 0x1021 and initial value 0xFFFF. Over a sound packet it is zero. */
export function crc16(start: usize, length: i32): i32 {
  let crc = 0xffff;
  for (let i = 0; i < length; i++) {
    crc = ((crc << 8) & 0xffff) ^ table[(crc >> 8) ^ (<i32>load<u8>(start + i))];
  }
  return crc;
}
