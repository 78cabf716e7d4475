/** Writes a struct, an encoder and a decoder in C for every packet. They rest on library/codec.h. */
import { packetIdentity, payloadOffset } from "../link/codec.js";
import { moduleOf, type PacketName, PACKETS } from "../link/packets.js";
import {
  type Choice,
  type Fields,
  type Group,
  type PacketDefinition,
  type Scalar,
  wireBytes,
  type WireType,
} from "../link/schema.js";
import { comment, macro, snakeCase } from "./c-names.js";

type Item = Scalar | Choice | Group;

const C_TYPES: Record<WireType, string> = {
  u8: "uint8_t",
  i16: "int16_t",
  u16: "uint16_t",
  i32: "int32_t",
  u32: "uint32_t",
  i64: "int64_t",
  f32: "float",
  f64: "double",
};

const PREFACE = `/*
 * An encoder writes the packet's _PACKET_BYTES, and returns that number. Count \`sequence\` up for each
 * kind of packet. A decoder finds the first sound packet of its kind among packets laid end to end,
 * and returns where it ends: 0 if there is none, or if \`bytes\` is negative.
 */`;

/** Blocks of lines. */
export function cCodecs(): string[][] {
  const packets = Object.entries(PACKETS) as [PacketName, PacketDefinition][];
  const groups = new Set(packets.flatMap(([, { fields }]) => groupsIn(fields)));
  return [
    ...[...groups].map(({ name, doc, fields }) => record(name, doc, fields)),
    [PREFACE],
    ...packets.map(([name, definition]) => codec(name, definition)),
    routing(packets.map(([name]) => name).filter((name) => moduleOf(name) === "receiver")),
  ];
}

/** Inner ones first, as C needs them. */
function groupsIn(fields: Fields): Group[] {
  return Object.values(fields).flatMap((field) =>
    field.kind === "list" && field.item.kind === "group"
      ? [...groupsIn(field.item.fields), field.item]
      : [],
  );
}

/** A struct, and the functions that copy it to and from its bytes. */
function record(name: string, doc: string, fields: Fields): string[] {
  const [stem, type] = [snakeCase(name), typeNamed(name)];
  const [members, puts, gets]: string[][] = [[], [], []];
  let at = 0;
  for (const [key, field] of Object.entries(fields)) {
    const item = field.kind === "list" ? field.item : field;
    const [size, loop, member, place] =
      field.kind === "list"
        ? [
            `[${field.length}]`,
            `for (int i = 0; i < ${field.length}; i++) `,
            `${key}[i]`,
            `at + ${at} + ${wireBytes(item)} * i`,
          ]
        : ["", "", key, `at + ${at}`];
    members.push(`  ${typeOf(item)} ${key}${size}; ${comment(describe(item))}`);
    puts.push(`  ${loop}${put(item, place, `from->${member}`)};`);
    gets.push(`  ${loop}${get(item, place, `to->${member}`)};`);
    at += wireBytes(field);
  }
  return [
    ...[comment(`${name}. ${doc}`), "typedef struct {", ...members, `} ${type};`],
    ...[`static inline void ads_put_${stem}(uint8_t *at, const ${type} *from) {`, ...puts, "}"],
    ...[`static inline void ads_get_${stem}(const uint8_t *at, ${type} *to) {`, ...gets, "}"],
  ];
}

/** C has no empty struct, so the functions of a packet with no fields take none. */
function codec(name: PacketName, definition: PacketDefinition): string[] {
  const [stem, type, at] = [snakeCase(name), typeNamed(name), payloadOffset(definition)];
  const identity = `0x${packetIdentity(definition).toString(16).padStart(4, "0")}`;
  const length = macro(`${name}_PACKET_BYTES`);
  const isEmpty = Object.keys(definition.fields).length === 0;
  const [from, to] = isEmpty ? ["", ""] : [`, const ${type} *from`, `, ${type} *to`];
  return [
    ...(isEmpty
      ? [comment(`${name}. ${definition.doc}`)]
      : record(name, definition.doc, definition.fields)),
    `static inline uint32_t ads_encode_${stem}(uint8_t *packet, uint16_t sequence${from}) {`,
    ...(isEmpty ? [] : [`  ads_put_${stem}(packet + ${at}, from);`]),
    `  return ads_seal_packet(packet, ${identity}, sequence, ${length});`,
    "}",
    `static inline int32_t ads_decode_${stem}(const uint8_t *packets, int32_t bytes${to}) {`,
    `  const int32_t end = ads_seek_packet(packets, bytes, ${identity}, ${length});`,
    ...(isEmpty ? [] : [`  if (end) ads_get_${stem}(packets + end - ${length} + ${at}, to);`]),
    "  return end;",
    "}",
  ];
}

function routing(names: PacketName[]): string[] {
  const tests = names.map((name) => `apid == ${macro(`${name}_APID`)}`);
  return [
    comment("Whether receiver.wasm takes the packet or, if it is telemetry, sends it."),
    "static inline bool ads_is_receiver_apid(uint16_t apid) {",
    `  return ${tests.join(" ||\n         ")};`,
    "}",
  ];
}

function typeNamed(name: string): string {
  return `ads_${snakeCase(name)}_t`;
}

function wireType(item: Scalar | Choice): WireType {
  return item.kind === "choice" ? "u8" : item.type;
}

function typeOf(item: Item): string {
  return item.kind === "group" ? typeNamed(item.name) : C_TYPES[wireType(item)];
}

function put(item: Item, place: string, member: string): string {
  if (item.kind === "group") return `ads_put_${snakeCase(item.name)}(${place}, &${member})`;
  return `ads_put_${wireType(item)}(${place}, ${member})`;
}

function get(item: Item, place: string, member: string): string {
  if (item.kind === "group") return `ads_get_${snakeCase(item.name)}(${place}, &${member})`;
  return `${member} = ads_get_${wireType(item)}(${place})`;
}

function describe(item: Item): string {
  if (item.kind === "choice") return `enum ads_${snakeCase(item.of.name)}: ${item.doc}`;
  return item.kind === "scalar" && item.unit ? `${item.unit}: ${item.doc}` : item.doc;
}
