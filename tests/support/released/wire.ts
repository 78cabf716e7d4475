/** Where each value lies in a packet and in the parameter table. */
import type { ParameterDefinition } from "../../../host/link/definitions/parameters.js";
import {
  type Field,
  type Fields,
  type Group,
  type PacketDefinition,
  payloadBytes,
  wireBytes,
} from "../../../host/link/schema.js";
import { type Fact, UNBOUNDED } from "./facts.js";

export function* packetFacts(packets: Record<string, PacketDefinition>): Iterable<Fact> {
  for (const [name, { apid, role, fields }] of Object.entries(packets)) {
    yield `packet ${name}: ${role}, APID ${apid}, ${payloadBytes(fields)} bytes`;
    yield* factsOfFields(fields, `packet ${name}`);
  }
}

function* factsOfFields(fields: Fields, path: string): Iterable<Fact> {
  let at = 0;
  for (const [name, field] of Object.entries(fields)) {
    yield `${path}.${name}: at ${at}, ${wireBytes(field)} bytes`;
    yield* factsOfField(field, `${path}.${name}`);
    at += wireBytes(field);
  }
}

function* factsOfField(field: Field | Group, path: string): Iterable<Fact> {
  if (field.kind === "list") {
    yield `${path}: ${field.length} items`;
    yield* factsOfField(field.item, `${path}[]`);
  } else if (field.kind === "group") {
    yield* factsOfFields(field.fields, path);
  } else if (field.kind === "choice") {
    yield* Object.keys(field.of.labels).map((label, value) => `${path}: ${label} is ${value}`);
  } else {
    yield `${path}: ${field.type} ${field.unit}`.trim();
    yield [`${path} takes`, [...(field.range ?? [-UNBOUNDED, UNBOUNDED])]];
  }
}

export function* parameterFacts(parameters: Record<string, ParameterDefinition>): Iterable<Fact> {
  let index = 0;
  for (const [name, { length, unit, range, whole }] of Object.entries(parameters)) {
    yield `parameter ${name}: at ${index}, ${length} values ${unit}`.trim();
    yield [`parameter ${name} takes`, [...range]];
    if (!whole) yield `parameter ${name} takes fractions`;
    index += length;
  }
}
