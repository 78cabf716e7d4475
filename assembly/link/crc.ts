import { longWordAt } from "./reader";

/** Two bytes that leave a CRC of 0xFFFF, and so stand for that initial value. */
const PREFIX: u64 = 0x84cf;

/**
 * CRC-16 with G = x¹⁶ + x¹² + x⁵ + 1 and initial value 0xFFFF. Over a sound packet it is zero. It takes
 * eight bytes at a time, modulo G⁸ = x¹²⁸ + x⁹⁶ + x⁴⁰ + 1: quicker than a table, and with no memory.
 */
export function crc16(start: usize, length: i32): i32 {
  const wordsStart = start + (length & 7);
  let high: u64 = 0;
  let low = PREFIX;
  for (let at = start; at < wordsStart; at++) {
    high = low >> 56;
    low = (low << 8) | load<u8>(at);
  }
  for (let at = wordsStart; at < start + length; at += 8) {
    const quotient = high ^ (high >> 32);
    high = low ^ (quotient << 32) ^ (quotient >> 24);
    low = longWordAt(at) ^ (quotient << 40) ^ quotient;
  }
  return <i32>remainder((remainder(high) << 48) ^ low);
}

/**
 * Of bits · x¹⁶ over G. The quotient is bits / (1 + a), where a shifts right by 4, 11 and 16. Modulo 2
 * that is bits · (1 + a)(1 + a²)(1 + a⁴)(1 + a⁸), as a¹⁶ shifts everything out.
 */
function remainder(bits: u64): u64 {
  let quotient = bits ^ (bits >> 4) ^ (bits >> 11) ^ (bits >> 16);
  quotient ^= (quotient >> 8) ^ (quotient >> 22) ^ (quotient >> 32);
  quotient ^= (quotient >> 16) ^ (quotient >> 44);
  quotient ^= quotient >> 32;
  return (quotient ^ (quotient << 5) ^ (quotient << 12)) & 0xffff;
}

/** One byte of the CRC-32 of Ethernet and zip. Only checkpoints use it, so it needs no table. */
export function crc32Step(crc: u32, byte: u32): u32 {
  crc ^= byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (0xedb88320 & -(crc & 1));
  return crc;
}
