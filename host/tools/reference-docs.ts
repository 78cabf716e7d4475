/** The reference pages that follow from the definitions: packets, parameters and scenario keys. */
import { z } from "zod";
import { FAULT_SCHEMA } from "../formats/scenario-faults.js";
import { MANOEUVRE_SCHEMA } from "../formats/scenario-manoeuvres.js";
import { SCENARIO_SCHEMA } from "../formats/scenario-schema.js";
import { packetBytes, payloadOffset } from "../link/codec.js";
import { ENUMERATIONS } from "../link/definitions/enumerations.js";
import { PARAMETER_NAMES, PARAMETERS, parameterIndex } from "../link/definitions/parameters.js";
import { PACKETS } from "../link/packets.js";
import { wireBytes, type Field, type Fields, type Group, type Range } from "../link/schema.js";

const BANNER = "<!-- Written by `npm run docs` from the definitions in host/. Do not edit. -->";
const KEY_HEADER = ["Key", "Default", "Range", "Meaning"];

function table(header: string[], rows: string[][]): string {
  return [header, header.map(() => "---"), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`)
    .join("\n");
}

function page(...blocks: string[]): string {
  return `${[BANNER, ...blocks].join("\n\n")}\n`;
}

function numeral(value: number): string {
  const plain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e6);
  return plain ? String(value) : value.toExponential().replace("e+", "e");
}

function span(range: Range | undefined): string {
  return range ? `${numeral(range[0])} to ${numeral(range[1])}` : "";
}

/** Type, unit, range and meaning. */
function describeField(field: Field | Group): string[] {
  switch (field.kind) {
    case "scalar":
      return [field.type, field.unit, span(field.range), field.doc];
    case "choice":
      return [`[${field.of.name}](#${field.of.name.toLowerCase()})`, "", "", field.doc];
    case "group":
      return [`[${field.name}](#${field.name.toLowerCase()})`, "", "", field.doc];
    case "list": {
      const [type, ...rest] = describeField(field.item);
      return [`${field.length} × ${type}`, ...rest];
    }
  }
}

function fieldTable(fields: Fields, start: number): string {
  let offset = start;
  const rows = Object.entries(fields).map(([name, field]) => {
    const row = [String(offset), `\`${name}\``, ...describeField(field)];
    offset += wireBytes(field);
    return row;
  });
  return rows.length > 0
    ? table(["Byte", "Field", "Type", "Unit", "Range", "Meaning"], rows)
    : "It has no fields.";
}

export function packetsPage(): string {
  const packets = Object.entries(PACKETS);
  const groups = new Map(
    packets
      .flatMap(([, { fields }]) => Object.values<Field>(fields))
      .flatMap((field) =>
        field.kind === "list" && field.item.kind === "group" ? [field.item] : [],
      )
      .map((group) => [group.name, group]),
  );
  const section = (role: string): string[] =>
    packets
      .filter(([, packet]) => packet.role === role)
      .flatMap(([name, packet]) => [
        `### ${name}`,
        `APID 0x${packet.apid.toString(16).padStart(3, "0")}, ${packetBytes(packet)} bytes. ${packet.doc}`,
        fieldTable(packet.fields, payloadOffset(packet)),
      ]);
  return page(
    "# Packets and parameters",
    "These are the tables of the [interface control document](interface.md).",
    "## Sensor data",
    ...section("sensor"),
    "## Commands",
    ...section("command"),
    "## Telemetry",
    ...section("telemetry"),
    "## Records",
    ...[...groups.values()].flatMap((group) => [
      `### ${group.name}`,
      group.doc,
      fieldTable(group.fields, 0),
    ]),
    "## Enumerations",
    "Each is one byte.",
    ...ENUMERATIONS.flatMap(({ name, labels }) => [
      `### ${name}`,
      table(
        ["Value", "Label", "Meaning"],
        Object.entries<string>(labels).map(([label, doc], value) => [
          `${value}`,
          `\`${label}\``,
          doc,
        ]),
      ),
    ]),
    "## Parameters",
    "Matrices go row by row. At power-on the table holds the default scenario's values.",
    table(
      ["Index", "Count", "Name", "Unit", "Range", "Meaning"],
      PARAMETER_NAMES.map((name) => {
        const { length, unit, range, doc } = PARAMETERS[name];
        return [`${parameterIndex(name)}`, `${length}`, `\`${name}\``, unit, span(range), doc];
      }),
    ),
  );
}

type JsonSchema = z.core.JSONSchema.JSONSchema;

/** The limits of the innermost value, however it is nested in lists. */
function limitsOf(schema: JsonSchema): string {
  if (schema.enum) return schema.enum.map((value) => `\`${String(value)}\``).join(", ");
  if (schema.minimum !== undefined && schema.maximum !== undefined) {
    return span([schema.minimum, schema.maximum]);
  }
  const inner = schema.anyOf?.[0] ?? schema.prefixItems?.[0] ?? schema.items;
  return typeof inner === "object" && !Array.isArray(inner) ? limitsOf(inner) : "";
}

function keyRows(schema: JsonSchema, path: string): string[][] {
  return Object.entries(schema.properties ?? {}).flatMap(([key, child]) => {
    if (typeof child !== "object") return [];
    if (child.properties) return keyRows(child, `${path}${key}.`);
    const preset = child.default === undefined ? "" : `\`${JSON.stringify(child.default)}\``;
    return [[`\`${path}${key}\``, preset, limitsOf(child), child.description ?? ""]];
  });
}

/** The keys that a fault has beyond `kind` and its times. */
function faultRow(fault: JsonSchema): string[] {
  const { kind, ...properties } = fault.properties as Record<string, JsonSchema>;
  const keys = Object.entries(properties)
    .filter(([key]) => key !== "at_s" && key !== "until_s")
    .map(([key, value]) => {
      const preset =
        value.default === undefined ? "optional" : `default ${JSON.stringify(value.default)}`;
      const notes = [limitsOf(value), fault.required?.includes(key) ? "" : preset];
      return `\`${key}\` (${notes.filter((note) => note !== "").join("; ")})`;
    });
  return [`\`${String(kind.const)}\``, keys.join(", "), fault.description ?? ""];
}

function jsonSchemaOf(schema: z.ZodType): JsonSchema {
  return z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
}

function listSections(): string[] {
  return [
    "## Faults",
    [
      "Each has a `kind` and lasts from `at_s` to `until_s`, or to the end, in seconds from the start.",
      "Antenna 0 is the master, and 1 to 3 are the slaves of those baselines. A `probability` is for each",
      "frame, phase or packet. The [truth model](truth-model.md#faults) has the details.",
    ].join("\n"),
    table(
      ["Kind", "Keys", "Effect"],
      FAULT_SCHEMA.options.map((fault) => faultRow(jsonSchemaOf(fault))),
    ),
    "## Manoeuvres",
    "The module is not told their torque. Each has `turn_deg` or `kick_deg_s`, and no two may overlap.",
    table(KEY_HEADER, keyRows(jsonSchemaOf(MANOEUVRE_SCHEMA), "")),
    "## Commands",
    [
      "Each has `at_s`, the `name` of a [command](packets.md#commands), and that command's fields. It is",
      "sent in the first tick at or after `at_s`. A flag may be `true` or `false`, and a short list is",
      "padded with zeros.",
    ].join("\n"),
    '```json\n{ "at_s": 600, "name": "SetSensor", "kind": "gyro", "number": 2, "enabled": false }\n```',
  ];
}

export function scenarioPage(): string {
  return page(
    "# Scenario keys",
    [
      "A scenario is a JSON file in which every key is optional. Paths are relative to the file, and",
      "`--set key.path=VALUE` overrides any key. The simulated world and the flight module get the same",
      "error models, except for what is under `truth`, which only the world knows. A replay takes the",
      "orbit and the motion from its data, and uses no key under `truth`.",
      "[Algorithm](algorithm.md#where-the-defaults-come-from) says which defaults were fitted.",
    ].join("\n"),
    table(KEY_HEADER, keyRows(jsonSchemaOf(SCENARIO_SCHEMA), "")),
    ...listSections(),
  );
}

export const REFERENCE_PAGES: Record<string, () => string> = {
  "docs/packets.md": packetsPage,
  "docs/scenario.md": scenarioPage,
};
