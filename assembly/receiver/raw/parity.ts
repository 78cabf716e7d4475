// The check bits of RTCM 3 and of the navigation messages.
import * as bits from "./bits";

/** The remainders of each four bits, for the polynomial 0x1864CFB. */
const CRC24_STEPS: usize = memory.data<u32>([
  0x000000, 0x864cfb, 0x8ad50d, 0x0c99f6, 0x93e6e1, 0x15aa1a, 0x1933ec, 0x9f7f17, 0xa18139,
  0x27cdc2, 0x2b5434, 0xad18cf, 0x3267d8, 0xb42b23, 0xb8b2d5, 0x3efe2e,
]);
/** x⁴ + x + 1. */
const BCH_GENERATOR: u32 = 0x13;

/** One byte of the CRC-24Q of RTCM 3 and Galileo. Over a sound message it ends at zero. */
export function crc24Step(crc: u32, byte: u32): u32 {
  crc = ((crc << 4) & 0xffffff) ^ load<u32>(CRC24_STEPS + 4 * ((crc >> 20) ^ (byte >> 4)));
  return ((crc << 4) & 0xffffff) ^ load<u32>(CRC24_STEPS + 4 * ((crc >> 20) ^ (byte & 15)));
}

export function crc24(address: usize, bytes: i32): u32 {
  let crc: u32 = 0;
  bits.seek(address, 0);
  for (let i = 0; i < bytes; i++) crc = crc24Step(crc, bits.unsigned(8));
  return crc;
}

/** D25 to D30 of IS-GPS-200 table 20-XIV, from the 24 data bits and the parity of the word before. */
export function lnavParity(data: u32, before: u32): u32 {
  const sources = ((before & 3) << 24) | data;
  return (
    (sumOf(sources & 0x2ec7cd2) << 5) |
    (sumOf(sources & 0x1763e69) << 4) |
    (sumOf(sources & 0x2bb1f34) << 3) |
    (sumOf(sources & 0x15d8f9a) << 2) |
    (sumOf(sources & 0x1aec7cd) << 1) |
    sumOf(sources & 0x22dea27)
  );
}

function sumOf(chosen: u32): u32 {
  return popcnt(chosen) & 1;
}

/** Whether the low eleven and four bits are a word of BeiDou's BCH(15, 11) code. */
export function isBchWord(data: u32, check: u32): bool {
  let rest = ((data & 0x7ff) << 4) | (check & 15);
  for (let shift = 10; shift >= 0; shift--)
    if (((rest >> (shift + 4)) & 1) != 0) rest ^= BCH_GENERATOR << shift;
  return rest == 0;
}
