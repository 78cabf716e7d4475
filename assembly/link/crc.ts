/** Two bytes that leave a CRC of 0xFFFF, and so stand for that initial value: 0x84, then 0xCF. */
const PREFIX: u64 = 0xcf84_0000_0000_0000;

/**
 * CRC-16 with G = x¹⁶ + x¹² + x⁵ + 1 and initial value 0xFFFF. Over a sound packet it is zero. It takes
 * eight bytes at a time, modulo G⁸ = x¹²⁸ + x⁹⁶ + x⁴⁰ + 1: quicker than a table, and with no memory.
 * Those powers are whole bytes, so the words stay little-endian until the end.
 */
export function crc16(start: usize, length: i32): i32 {
  const end = start + length;
  // Every load is aligned. Zeros ahead of a message do not change its CRC, so they fill the first word.
  const lead_bits = <u64>(8 * (start & 7));
  let at = start & ~7;
  let high: u64 = 0;
  let low = PREFIX << lead_bits;
  let next = ((PREFIX >> 1) >> ~lead_bits) | (load<u64>(at) & (u64.MAX_VALUE << lead_bits));
  for (const last = end & ~7; at != last; next = load<u64>((at += 8))) {
    const quotient = high ^ (high << 32);
    high = low ^ (quotient >> 32) ^ (quotient << 24);
    low = next ^ (quotient >> 40) ^ quotient;
  }
  // The last word is only part full, so the three in hand are cut anew to end with the message.
  const tail_bits = <u64>(8 * (end & 7));
  let quotient = join(0, high, tail_bits);
  quotient ^= quotient << 32;
  high = join(high, low, tail_bits) ^ (quotient >> 32) ^ (quotient << 24);
  low = join(low, next, tail_bits) ^ (quotient >> 40) ^ quotient;
  return <i32>remainder(halved(bswap<u64>(high)) ^ bswap<u64>(low));
}

/** bits · x⁶⁴ modulo G⁴ = x⁶⁴ + x⁴⁸ + x²⁰ + 1. The quotient is found as in `remainder`. */
function halved(bits: u64): u64 {
  let quotient = bits ^ (bits >> 16) ^ (bits >> 44);
  quotient ^= quotient >> 32;
  return quotient ^ (quotient << 20) ^ (quotient << 48);
}

/** The 64 bits that begin so far into the first of two words. */
function join(first: u64, second: u64, skew_bits: u64): u64 {
  return (first >> skew_bits) | ((second << 1) << ~skew_bits);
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

/** What each value of four bits leaves in the CRC-32 of Ethernet and zip. */
const NIBBLES: usize = memory.data<u32>([
  0x00000000, 0x1db71064, 0x3b6e20c8, 0x26d930ac, 0x76dc4190, 0x6b6b51f4, 0x4db26158, 0x5005713c,
  0xedb88320, 0xf00f9344, 0xd6d6a3e8, 0xcb61b38c, 0x9b64c2b0, 0x86d3d2d4, 0xa00ae278, 0xbdbdf21c,
]);

/** One byte of that CRC. */
export function crc32Step(crc: u32, byte: u32): u32 {
  crc ^= byte;
  crc = (crc >> 4) ^ load<u32>(NIBBLES + 4 * (crc & 15));
  return (crc >> 4) ^ load<u32>(NIBBLES + 4 * (crc & 15));
}
