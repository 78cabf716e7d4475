/** Writes the AssemblyScript side of the interface from the packet and parameter definitions. */
import { packetBytes } from "../link/codec.js";
import { ENUMERATIONS } from "../link/definitions/enumerations.js";
import { BITS, LIMITS } from "../link/definitions/limits.js";
import { PRIORS } from "../link/definitions/priors.js";
import {
  PARAMETER_NAMES,
  PARAMETERS,
  parameterIndex,
  type ParameterTable,
} from "../link/definitions/parameters.js";
import { RECEIVER_PACKETS } from "../link/definitions/receiver.js";
import { PACKETS } from "../link/packets.js";
import {
  payloadBytes,
  type Choice,
  type Field,
  type Fields,
  type Group,
  type List,
  type PacketDefinition,
  type Scalar,
  type WireType,
} from "../link/schema.js";

const BANNER = "// Generated from host/link/definitions by `npm run build`. Do not edit.";
const VIEW_IMPORTS = [
  'import { Bytes, Floats, Ints, Table } from "../math/arrays";',
  'import { Mat3 } from "../math/mat3";',
  'import { Quaternion } from "../math/quaternion";',
  'import { Vec3 } from "../math/vec3";',
];

/** In memory every real number is a double, and every small integer a word. */
const MEMORY_TYPE: Record<WireType, string> = {
  u8: "i32",
  i16: "i32",
  u16: "i32",
  i32: "i32",
  u32: "u32",
  i64: "i64",
  f32: "f64",
  f64: "f64",
};
const FULL_RANGE: Partial<Record<WireType, readonly [string, string]>> = {
  u8: ["0", "255"],
  u16: ["0", "65535"],
  i16: ["-32768", "32767"],
  i32: ["i32.MIN_VALUE", "i32.MAX_VALUE"],
  u32: ["0", "u32.MAX_VALUE"],
};
const REAL_VIEWS: Record<number, string> = { 3: "Vec3", 9: "Mat3" };

function constantCase(name: string): string {
  return name.replace(/([a-z])([A-Z])/g, "$1_$2").toUpperCase();
}

function file(lines: string[]): string {
  return [BANNER, ...lines, ""].join("\n");
}

/** A long list of bytes is opaque data, and stays as bytes in memory. */
function isBlob({ item, length }: List): boolean {
  return item.kind === "scalar" && item.type === "u8" && length > 64;
}

/** Where a field ends in memory if it follows `start`, by AssemblyScript's natural alignment. */
function endOf(field: Field | Group, start: number): number {
  const placed = (bytes: number, alignment: number): number =>
    Math.ceil(start / alignment) * alignment + bytes;
  switch (field.kind) {
    case "choice":
      return placed(4, 4);
    case "scalar":
      return MEMORY_TYPE[field.type].endsWith("64") ? placed(8, 8) : placed(4, 4);
    case "list":
      return placed(8 * words(field), 8);
    case "group":
      return Object.values(field.fields).reduce((end, inner) => endOf(inner, end), start);
  }
}

/** Room that a list takes, in eight-byte words. */
function words(list: List): number {
  const itemBytes = isBlob(list) ? 1 : endOf(list.item, 0);
  const stride = list.item.kind === "group" ? 8 * Math.ceil(itemBytes / 8) : itemBytes;
  return Math.ceil((list.length * stride) / 8);
}

/** AssemblyScript cannot nest an array in a class, so filler fields hold its place behind a view. */
function embedded(owner: string, name: string, view: string, size: number): string[] {
  const filler = Array.from({ length: size }, (_, index) => `_${name}${index}: u64;`);
  const address = `changetype<usize>(this) + offsetof<${owner}>("_${name}0")`;
  return [
    `  ${filler.join(" ")}`,
    `  @inline get ${name}(): ${view} { return changetype<${view}>(${address}); }`,
  ];
}

function realView(name: string, length: number): string {
  if (length === 4 && name.startsWith("q_")) return "Quaternion";
  return REAL_VIEWS[length] ?? "Floats";
}

function viewOf(name: string, field: List): string {
  const { item, length } = field;
  if (isBlob(field)) return "Bytes";
  if (item.kind === "group") return `Table<${item.name}>`;
  return MEMORY_TYPE[item.type] === "f64" ? realView(name, length) : "Ints";
}

function declaration(owner: string, name: string, field: Field): string[] {
  if (field.kind === "list") return embedded(owner, name, viewOf(name, field), words(field));
  return [`  ${name}: ${field.kind === "choice" ? field.of.name : MEMORY_TYPE[field.type]};`];
}

type Transfer = (place: string, field: Scalar | Choice) => string;

const read: Transfer = (place, field) => {
  if (field.kind === "choice") {
    return `${place} = reader.readU8(0, ${Object.keys(field.of.labels).length - 1});`;
  }
  const range = field.range?.map(String) ?? FULL_RANGE[field.type];
  if (!range) throw new Error(`${place} goes into the module, so it needs a range`);
  return `${place} = reader.read${field.type.toUpperCase()}(${range.join(", ")});`;
};

const write: Transfer = (place, field) =>
  `writer.write${field.kind === "choice" ? "U8" : field.type.toUpperCase()}(${place});`;

function method(methodName: string, fields: Fields, transfer: Transfer): string[] {
  const statements = Object.entries(fields).map(([name, field]) => {
    if (field.kind !== "list") return transfer(`this.${name}`, field);
    const each =
      field.item.kind === "group"
        ? `this.${name}.at(i).${methodName}();`
        : transfer(`this.${name}[i]`, field.item);
    return `for (let i = 0; i < ${field.length}; i++) ${each}`;
  });
  return [`  ${methodName}(): void {`, ...statements.map((line) => `    ${line}`), "  }"];
}

function reserve(name: string): string {
  return `  @inline static reserve(): ${name} { return changetype<${name}>(memory.data(offsetof<${name}>() + 1, 8)); }`;
}

function record(name: string, doc: string, fields: Fields, incoming: boolean): string[] {
  return [
    `/** ${doc} */`,
    `@unmanaged export class ${name} {`,
    ...Object.entries(fields).flatMap(([field, kind]) => declaration(name, field, kind)),
    reserve(name),
    ...(incoming ? method("read", fields, read) : []),
    ...method("write", fields, write),
    "}",
  ];
}

export function packetsSource(): string {
  const groups = new Map<string, string[]>();
  const packets = Object.entries(PACKETS).flatMap(([name, { doc, fields, role }]) => {
    const incoming = role !== "telemetry";
    for (const field of Object.values<Field>(fields)) {
      if (field.kind !== "list" || field.item.kind !== "group") continue;
      const { item } = field;
      groups.set(item.name, record(item.name, item.doc, item.fields, incoming));
    }
    return record(`${name}Packet`, doc, fields, incoming);
  });
  // The whole packet has no room in memory, so its satellites are read and written one at a time.
  const head = Object.fromEntries(Object.entries(PACKETS.Sightlines.fields).slice(0, -1));
  return file([
    'import * as reader from "../link/reader";',
    'import * as writer from "../link/writer";',
    ...VIEW_IMPORTS,
    `import { ${ENUMERATIONS.map(({ name }) => name).join(", ")} } from "./constants";`,
    ...[...groups.values()].flat(),
    ...packets,
    ...record("SightlinesHead", "Sightlines, up to its satellites.", head, true),
  ]);
}

/** What differs between the two modules is chosen when each is compiled. */
export function constantsSource(): string {
  const packets = Object.entries(PACKETS);
  const { INBOX_BYTES, OUTBOX_BYTES, ...common } = LIMITS;
  const ofReceiver: PacketDefinition[] = Object.values(RECEIVER_PACKETS);
  const ofAds = Object.values<PacketDefinition>(PACKETS).filter((one) => !ofReceiver.includes(one));
  const byModule = (name: string, receiver: number, ads: number): string =>
    `export const ${name}: i32 = IN_RECEIVER ? ${receiver} : ${ads};`;
  const apidConstants = (role: string): string[] => {
    const [receiver, ads] = [ofReceiver, ofAds].map((own) =>
      own.filter((packet) => packet.role === role).map(({ apid }) => apid),
    );
    return [
      byModule(`FIRST_${role.toUpperCase()}_APID`, receiver[0] ?? ads[0], ads[0]),
      byModule(`${role.toUpperCase()}_APIDS`, receiver.length, ads.length),
    ];
  };
  const lengths = (own: PacketDefinition[]): string =>
    `switch (apid) { ${own.map((one) => `case ${one.apid}: return ${packetBytes(one)};`).join(" ")} }`;
  return file([
    "export const IN_RECEIVER: bool = isDefined(RECEIVER_MODULE);",
    byModule("INBOX_BYTES", LIMITS.RECEIVER_INBOX_BYTES, INBOX_BYTES),
    byModule("OUTBOX_BYTES", LIMITS.RECEIVER_OUTBOX_BYTES, OUTBOX_BYTES),
    ...Object.entries({ ...common, ...BITS }).map(
      ([name, value]) => `export const ${name}: i32 = ${value};`,
    ),
    ...Object.entries(PRIORS).map(([name, value]) => `export const ${name}: f64 = ${value};`),
    ...["sensor", "command", "telemetry"].flatMap(apidConstants),
    ...packets.map(
      ([name, { fields }]) =>
        `export const ${constantCase(name)}_PAYLOAD_BYTES: i32 = ${payloadBytes(fields)};`,
    ),
    ...ENUMERATIONS.map(
      ({ name, labels }) =>
        `export const enum ${name} { ${Object.keys(labels).map(constantCase).join(", ")} }`,
    ),
    "export const enum Apid {",
    ...packets.map(([name, { apid }]) => `  ${constantCase(name)} = ${apid},`),
    "}",
    "/** Whole length of a packet; 0 for an APID that this module does not know. */",
    "export function packetBytes(apid: i32): i32 {",
    `  if (IN_RECEIVER) { ${lengths([...ofReceiver, PACKETS.Sightlines])} }`,
    `  else { ${lengths(ofAds)} }`,
    "  return 0;",
    "}",
  ]);
}

export function parametersSource(defaults: ParameterTable): string {
  const flatDefaults = PARAMETER_NAMES.flatMap((name) => defaults[name]);
  return file([
    ...VIEW_IMPORTS,
    `export const PARAMETER_COUNT: i32 = ${flatDefaults.length};`,
    "export const enum ParameterIndex {",
    ...PARAMETER_NAMES.map((name) => `  ${constantCase(name)} = ${parameterIndex(name)},`),
    "}",
    "@unmanaged export class Parameters {",
    ...PARAMETER_NAMES.flatMap((name) => {
      const { length } = PARAMETERS[name];
      if (length === 1) return [`  ${name}: f64;`];
      return embedded("Parameters", name, realView(name, length), length);
    }),
    reserve("Parameters"),
    "  /** The default scenario's values. They are in the code, where an upset of memory cannot reach. */",
    "  setDefaults(): void {",
    "    const values = this.values;",
    "    values.clear(PARAMETER_COUNT);",
    ...flatDefaults.flatMap((value, index) =>
      value === 0 ? [] : [`    values[${index}] = ${value};`],
    ),
    "  }",
    "  @inline get values(): Floats { return changetype<Floats>(this); }",
    "}",
    "export function parameterInRange(index: i32, value: f64): bool {",
    ...PARAMETER_NAMES.map((name) => {
      const { length, range, whole } = PARAMETERS[name];
      const test = `value >= ${range[0]} && value <= ${range[1]}${whole ? " && value == floor(value)" : ""}`;
      return `  if (index < ${parameterIndex(name) + length}) return ${test};`;
    }),
    "  return false;",
    "}",
  ]);
}
