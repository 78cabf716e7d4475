// Reads big-endian fields a byte at a time, so that a packet may lie at any address.
// Every value is checked against its range here: nothing beyond this file meets NaN or infinity.

let cursor: usize = 0;

/** Address of the first field that was out of range since `seek`; 0 if none was. */
export let faultAt: usize = 0;

export function seek(address: usize): void {
  cursor = address;
  faultAt = 0;
}

export function position(): usize {
  return cursor;
}

export function halfWordAt(address: usize): u32 {
  return ((<u32>load<u8>(address)) << 8) | load<u8>(address, 1);
}

function wordAt(address: usize): u32 {
  return (halfWordAt(address) << 16) | halfWordAt(address + 2);
}

function longWordAt(address: usize): u64 {
  return ((<u64>wordAt(address)) << 32) | wordAt(address + 4);
}

/** Moves past a field, and returns its address. */
function take(bytes: i32): usize {
  cursor += bytes;
  return cursor - bytes;
}

function checked<T>(value: T, lowest: T, highest: T, bytes: i32): T {
  if (value >= lowest && value <= highest) return value;
  if (faultAt == 0) faultAt = cursor - bytes;
  return lowest;
}

export function readU8(lowest: i32, highest: i32): i32 {
  return checked<i32>(load<u8>(take(1)), lowest, highest, 1);
}

export function readU16(lowest: i32, highest: i32): i32 {
  return checked<i32>(halfWordAt(take(2)), lowest, highest, 2);
}

export function readI16(lowest: i32, highest: i32): i32 {
  return checked<i32>(<i16>halfWordAt(take(2)), lowest, highest, 2);
}

export function readI32(lowest: i32, highest: i32): i32 {
  return checked<i32>(wordAt(take(4)), lowest, highest, 4);
}

export function readU32(lowest: u32, highest: u32): u32 {
  return checked<u32>(wordAt(take(4)), lowest, highest, 4);
}

export function readI64(lowest: i64, highest: i64): i64 {
  return checked<i64>(longWordAt(take(8)), lowest, highest, 8);
}

/** The limits are rounded like the value, so that a value on a limit passes. */
export function readF32(lowest: f32, highest: f32): f64 {
  return checked<f32>(reinterpret<f32>(wordAt(take(4))), lowest, highest, 4);
}

export function readF64(lowest: f64, highest: f64): f64 {
  return checked<f64>(reinterpret<f64>(longWordAt(take(8))), lowest, highest, 8);
}
