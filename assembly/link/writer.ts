// Writes big-endian fields a byte at a time.
import { finite } from "../math/scalar";

let cursor: usize = 0;

/** NaN has different bits on different processors, so it is written as zero and counted here. */
export let nonFinite: u32 = 0;

export function seek(address: usize): void {
  cursor = address;
  nonFinite = 0;
}

export function position(): usize {
  return cursor;
}

export function writeU8(value: i32): void {
  store<u8>(cursor++, value);
}

export function writeU16(value: i32): void {
  store<u8>(cursor, value >> 8, 0);
  store<u8>(cursor, value, 1);
  cursor += 2;
}

export function writeI16(value: i32): void {
  writeU16(value);
}

export function writeI32(value: i32): void {
  const at = cursor;
  store<u8>(at, value >> 24, 0);
  store<u8>(at, value >> 16, 1);
  store<u8>(at, value >> 8, 2);
  store<u8>(at, value, 3);
  cursor = at + 4;
}

export function writeU32(value: u32): void {
  writeI32(value);
}

export function writeI64(value: i64): void {
  writeI32(<i32>(value >> 32));
  writeI32(<i32>value);
}

function screened(value: f64): f64 {
  if (finite(value)) return value;
  nonFinite++;
  return 0;
}

export function writeF32(value: f64): void {
  const limit = <f64>f32.MAX_VALUE;
  if (!(abs(value) <= limit)) value = screened(value) == 0 ? 0 : copysign(limit, value);
  writeI32(reinterpret<i32>(<f32>value));
}

export function writeF64(value: f64): void {
  writeI64(reinterpret<i64>(screened(value)));
}
