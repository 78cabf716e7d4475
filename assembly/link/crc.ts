import { longWordAt } from "./reader";

/**
 * CRC-16 with polynomial 0x1021 and initial value 0xFFFF. Over a sound packet it is zero. It divides
 * eight bytes at a time by shifts, which is quicker than a table and takes no memory.
 */
export function crc16(start: usize, length: i32): i32 {
  let crc: u64 = 0xffff;
  const wordsEnd = start + (length & ~7);
  for (let at = start; at < wordsEnd; at += 8) crc = remainder((crc << 48) ^ longWordAt(at));
  for (let at = wordsEnd; at < start + length; at++) {
    const byte = (crc >> 8) ^ load<u8>(at);
    crc = ((crc << 8) & 0xffff) ^ timesPolynomial(byte ^ (byte >> 4));
  }
  return <i32>crc;
}

/**
 * Of bits · x¹⁶ over x¹⁶ + x¹² + x⁵ + 1. The quotient is bits / (1 + a), where a shifts right by 4, 11
 * and 16. Modulo 2 that is bits · (1 + a)(1 + a²)(1 + a⁴)(1 + a⁸), as a¹⁶ shifts everything out.
 */
function remainder(bits: u64): u64 {
  let quotient = bits ^ (bits >> 4) ^ ((bits >> 11) ^ (bits >> 16));
  quotient = quotient ^ (quotient >> 8) ^ ((quotient >> 22) ^ (quotient >> 32));
  quotient ^= (quotient >> 16) ^ (quotient >> 44);
  return timesPolynomial(quotient ^ (quotient >> 32));
}

/** The low 16 bits of the product. */
function timesPolynomial(quotient: u64): u64 {
  return (quotient ^ (quotient << 5) ^ (quotient << 12)) & 0xffff;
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
