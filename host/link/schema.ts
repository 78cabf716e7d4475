/** The vocabulary in which packets are defined. Codecs, flight accessors and docs derive from it. */

export const WIRE_BYTES = {
  u8: 1,
  i16: 2,
  u16: 2,
  i32: 4,
  u32: 4,
  i64: 8,
  f32: 4,
  f64: 8,
} as const;
export type WireType = keyof typeof WIRE_BYTES;
export type Range = readonly [min: number, max: number];

export interface Scalar {
  readonly kind: "scalar";
  readonly type: WireType;
  readonly unit: string;
  readonly doc: string;
  /** The module refuses a packet with a value outside this. */
  readonly range?: Range;
}

export interface Enumeration<Label extends string = string> {
  readonly name: string;
  /** Label to meaning. A label's position is its wire value, so labels are only ever appended. */
  readonly labels: Readonly<Record<Label, string>>;
}

export interface Choice<Label extends string = string> {
  readonly kind: "choice";
  readonly of: Enumeration<Label>;
  readonly doc: string;
}

export interface Group<F extends Fields = Fields> {
  readonly kind: "group";
  readonly name: string;
  readonly doc: string;
  readonly fields: F;
}

export interface List<Item extends Scalar | Group = Scalar | Group> {
  readonly kind: "list";
  readonly item: Item;
  readonly length: number;
}

export type Field = Scalar | Choice | List;
export interface Fields {
  readonly [name: string]: Field;
}

/** Sensor data and commands go into the module; telemetry comes out. */
export type Role = "sensor" | "command" | "telemetry";

export interface PacketDefinition<F extends Fields = Fields> {
  readonly apid: number;
  readonly role: Role;
  readonly doc: string;
  readonly fields: F;
}

type ValueOf<F> =
  F extends Choice<infer Label>
    ? Label
    : F extends List<Group<infer Inner>>
      ? Values<Inner>[]
      : F extends List
        ? number[]
        : number;

/** The decoded form of a set of fields. */
export type Values<F extends Fields> = { -readonly [Name in keyof F]: ValueOf<F[Name]> };

export function scalar(type: WireType, unit: string, doc: string, range?: Range): Scalar {
  return { kind: "scalar", type, unit, doc, range };
}

/** A time on the GPS scale. The range ends in 2106, inside a double's exact integers. */
export function gpsTime(doc: string): Scalar {
  return scalar("i64", "µs", doc, [0, 4e15]);
}

export function flag(doc: string): Scalar {
  return scalar("u8", "", doc, [0, 1]);
}

export function enumeration<Label extends string>(
  name: string,
  labels: Record<Label, string>,
): Enumeration<Label> {
  return { name, labels };
}

export function choice<Label extends string>(of: Enumeration<Label>, doc: string): Choice<Label> {
  return { kind: "choice", of, doc };
}

export function group<F extends Fields>(name: string, doc: string, fields: F): Group<F> {
  return { kind: "group", name, doc, fields };
}

export function list<Item extends Scalar | Group>(length: number, item: Item): List<Item> {
  return { kind: "list", item, length };
}

export function packet<F extends Fields>(
  apid: number,
  role: Role,
  doc: string,
  fields: F,
): PacketDefinition<F> {
  return { apid, role, doc, fields };
}

export function wireBytes(field: Field | Group): number {
  switch (field.kind) {
    case "scalar":
      return WIRE_BYTES[field.type];
    case "choice":
      return 1;
    case "list":
      return field.length * wireBytes(field.item);
    case "group":
      return payloadBytes(field.fields);
  }
}

export function payloadBytes(fields: Fields): number {
  return Object.values(fields).reduce((sum, field) => sum + wireBytes(field), 0);
}

/** Whether the module would take this value. NaN never passes. */
export function inRange({ range }: Scalar, value: number): boolean {
  return range ? value >= range[0] && value <= range[1] : Number.isFinite(value);
}
