// Moves state to or from a checkpoint. Each component names its state once, in a `transfer` function
// of lines like `x = archive.real(x)`, which serves for saving, for checking and for loading.
// What is transferred must not depend on the values, since checking leaves them as they were.
import { Bytes, Floats, Ints } from "../math/arrays";
import { Quaternion } from "../math/quaternion";
import { Vec3 } from "../math/vec3";
import * as reader from "./reader";
import * as writer from "./writer";

export const enum Pass {
  SAVE,
  /** Reads and range-checks every value, and changes nothing. */
  CHECK,
  LOAD,
}

/** Times stay far enough inside 64 bits that their sums cannot overflow. */
const TIME_LIMIT_US: i64 = 8_000_000_000_000_000;

export let pass: Pass = Pass.SAVE;
/** Of the image. Only the newest is ever saved. */
export let version: i32 = 0;

export function begin(newPass: Pass, address: usize, imageVersion: i32): void {
  pass = newPass;
  version = imageVersion;
  if (pass == Pass.SAVE) writer.seek(address);
  else reader.seek(address);
}

function chosen<T>(read: T, present: T): T {
  return pass == Pass.LOAD ? read : present;
}

export function real(value: f64): f64 {
  return within(value, -f64.MAX_VALUE, f64.MAX_VALUE);
}

export function within(value: f64, lowest: f64, highest: f64): f64 {
  if (pass != Pass.SAVE) return chosen(reader.readF64(lowest, highest), value);
  writer.writeF64(value);
  return value;
}

export function time(value: i64): i64 {
  if (pass != Pass.SAVE) return chosen(reader.readI64(-TIME_LIMIT_US, TIME_LIMIT_US), value);
  writer.writeI64(value);
  return value;
}

export function word(value: i32): i32 {
  if (pass != Pass.SAVE) return chosen(reader.readI32(i32.MIN_VALUE, i32.MAX_VALUE), value);
  writer.writeI32(value);
  return value;
}

/** A count, index or enumeration from 0 to `highest`, which is at most 255. */
export function small(value: i32, highest: i32 = 255): i32 {
  if (pass != Pass.SAVE) return chosen(reader.readU8(0, highest), value);
  writer.writeU8(value);
  return value;
}

export function half(value: i32): i32 {
  if (pass != Pass.SAVE) return chosen(reader.readU16(0, 0xffff), value);
  writer.writeU16(value);
  return value;
}

/** Passes over what an earlier version held, and this one has no use for. */
export function skip(bytes: i32): void {
  for (let i = 0; i < bytes; i++) reader.readU8(0, 255);
}

export function flag(value: bool): bool {
  return small(<i32>value, 1) != 0;
}

export function reals(values: Floats, length: i32): void {
  for (let i = 0; i < length; i++) values[i] = real(values[i]);
}

export function words(values: Ints, length: i32): void {
  for (let i = 0; i < length; i++) values[i] = word(values[i]);
}

export function smalls(values: Ints, length: i32, highest: i32): void {
  for (let i = 0; i < length; i++) values[i] = small(values[i], highest);
}

export function bytes(values: Bytes, length: i32, highest: i32): void {
  for (let i = 0; i < length; i++) values[i] = small(values[i], highest);
}

/** A float from −1 to 1. */
export function fraction(value: f32): f32 {
  if (pass != Pass.SAVE) return chosen(<f32>reader.readF32(-1, 1), value);
  writer.writeF32(value);
  return value;
}

export function vector(v: Vec3): void {
  reals(changetype<Floats>(v), 3);
}

export function quaternion(q: Quaternion): void {
  reals(changetype<Floats>(q), 4);
}
