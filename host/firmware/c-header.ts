/** Writes the interface for C, from the packet and parameter definitions. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  CRC_BYTES,
  packetBytes,
  payloadOffset,
  PRIMARY_HEADER_BYTES,
  TELECOMMAND_BIT,
  TIME_HEADER_BYTES,
} from "../link/codec.js";
import { ENUMERATIONS } from "../link/definitions/enumerations.js";
import { BITS, LIMITS } from "../link/definitions/limits.js";
import { PARAMETER_NAMES, PARAMETERS, parameterIndex } from "../link/definitions/parameters.js";
import { moduleOf, type PacketName, PACKETS } from "../link/packets.js";
import {
  type Choice,
  type Enumeration,
  type Fields,
  type PacketDefinition,
  type Scalar,
  wireBytes,
} from "../link/schema.js";
import { cCodecs } from "./c-codecs.js";
import { comment, macro } from "./c-names.js";
import { LIBRARY } from "./paths.js";

export const C_HEADER_NAME = "igps_ads.h";

const PREFACE = `/*
 * The interface of the igps-ads flight modules. Generated from their definitions; do not edit.
 *
 * Packets are big-endian and unaligned. _AT is a field's offset from the packet's first byte, or
 * from its record's within a list of records. A list has _COUNT items, _STRIDE bytes apart.
 * The structs, encoders and decoders follow those constants. The library's functions come last.
 */
#ifndef IGPS_ADS_H
#define IGPS_ADS_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>`;

export function cHeader(): string {
  const framing = { PRIMARY_HEADER_BYTES, TIME_HEADER_BYTES, CRC_BYTES, TELECOMMAND_BIT };
  const blocks = [
    [PREFACE],
    Object.entries({ ...LIMITS, ...BITS, ...framing }).map(([name, value]) => define(name, value)),
    ...ENUMERATIONS.map(enumeration),
    ...Object.entries(PACKETS).map(([name, definition]) => packet(name as PacketName, definition)),
    parameters(),
    [handwritten("codec.h")],
    ...cCodecs(),
    ["#ifdef __cplusplus", 'extern "C" {', "#endif"],
    [handwritten("functions.h")],
    ["#ifdef __cplusplus", "}", "#endif"],
    ["#endif\n"],
  ];
  return blocks.map((lines) => lines.join("\n")).join("\n\n");
}

function handwritten(name: string): string {
  return readFileSync(join(LIBRARY, name), "utf8").trimEnd();
}

function enumeration({ name, labels }: Enumeration): string[] {
  const members = Object.entries(labels).map(
    ([label, doc], value) => `  ${macro(`${name}_${label}`)} = ${value}, ${comment(doc)}`,
  );
  return [`enum ${macro(name).toLowerCase()} {`, ...members, "};"];
}

function packet(name: PacketName, definition: PacketDefinition): string[] {
  return [
    comment(`${name} (${definition.role}, ${moduleOf(name)}.wasm). ${definition.doc}`),
    define(`${name}_APID`, `0x${definition.apid.toString(16).padStart(3, "0")}`),
    define(`${name}_PACKET_BYTES`, packetBytes(definition)),
    ...offsets(name, definition.fields, payloadOffset(definition)),
  ];
}

function offsets(prefix: string, fields: Fields, at: number): string[] {
  const lines: string[] = [];
  for (const [key, field] of Object.entries(fields)) {
    const name = `${prefix}_${key}`;
    const item = field.kind === "list" ? field.item : field;
    lines.push(define(`${name}_AT`, at, item.kind === "group" ? item.doc : describe(item)));
    if (field.kind === "list") {
      lines.push(define(`${name}_COUNT`, field.length), define(`${name}_STRIDE`, wireBytes(item)));
    }
    if (item.kind === "group") lines.push(...offsets(name, item.fields, 0));
    at += wireBytes(field);
  }
  return lines;
}

function describe(field: Scalar | Choice): string {
  if (field.kind === "choice")
    return `u8, enum ${macro(field.of.name).toLowerCase()}: ${field.doc}`;
  const facts = [field.type, field.unit, field.range?.join(" to ")];
  return `${facts.filter(Boolean).join(", ")}: ${field.doc}`;
}

function parameters(): string[] {
  const count = PARAMETER_NAMES.reduce((sum, name) => sum + PARAMETERS[name].length, 0);
  return [
    comment("Parameters are doubles. Each has _COUNT values from _INDEX on, within _MIN and _MAX."),
    define("PARAMETER_VALUES", count),
    ...PARAMETER_NAMES.flatMap((name) => {
      const { length, range, doc } = PARAMETERS[name];
      return [
        define(`PARAMETER_${name}_INDEX`, parameterIndex(name), doc),
        define(`PARAMETER_${name}_COUNT`, length),
        define(`PARAMETER_${name}_MIN`, `(${range[0].toExponential()})`),
        define(`PARAMETER_${name}_MAX`, `(${range[1].toExponential()})`),
      ];
    }),
  ];
}

function define(name: string, value: number | string, doc?: string): string {
  return `#define ${macro(name)} ${value}${doc ? ` ${comment(doc)}` : ""}`;
}
