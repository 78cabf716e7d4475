// Fields of any width up to 32 bits, most significant bit first, as RTCM and the satellites send them.

/** Addresses wrap after this many bytes, so that a message can be read where it lies in a ring. */
export const RING_BYTES: i32 = 1024;

let base: usize = 0;
let position: i32 = 0;

export function seek(address: usize, bit: i32): void {
  base = address;
  position = bit;
}

export function tell(): i32 {
  return position;
}

export function skip(width: i32): void {
  position += width;
}

/** The field at a bit of its own. The position stays. */
export function unsignedAt(bit: i32, width: i32): u32 {
  const end = bit + width;
  let gathered: u64 = 0;
  for (let at = bit >> 3; at << 3 < end; at++)
    gathered = (gathered << 8) | load<u8>(base + (at & (RING_BYTES - 1)));
  return <u32>((gathered >> (-end & 7)) & (((<u64>1) << width) - 1));
}

export function signedAt(bit: i32, width: i32): i32 {
  return ((<i32>unsignedAt(bit, width)) << (32 - width)) >> (32 - width);
}

export function unsigned(width: i32): u32 {
  position += width;
  return unsignedAt(position - width, width);
}

export function signed(width: i32): i32 {
  position += width;
  return signedAt(position - width, width);
}

/** Stores the low bits of a value, and leaves the bits around them as they are. */
export function put(address: usize, bit: i32, width: i32, value: u32): void {
  const end = bit + width;
  let mask = (((<u64>1) << width) - 1) << (-end & 7);
  let rest = (<u64>value) << (-end & 7);
  for (let at = (end - 1) >> 3; mask != 0; at--) {
    store<u8>(address + at, ((<u64>load<u8>(address + at)) & ~mask) | (rest & mask));
    mask >>= 8;
    rest >>= 8;
  }
}

export function powerOfTwo(exponent: i32): f64 {
  return reinterpret<f64>((<i64>(1023 + exponent)) << 52);
}
