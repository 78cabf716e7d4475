/** docs/scenario.md, from the scenario's schema. */
import { z } from "zod";
import { FAULT_SCHEMA } from "../formats/scenario/faults.js";
import { MANOEUVRE_SCHEMA } from "../formats/scenario/manoeuvres.js";
import { SCENARIO_SCHEMA } from "../formats/scenario/schema.js";
import { page, span, table } from "./markdown.js";

const KEY_HEADER = ["Key", "Default", "Range", "Meaning"];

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
      'frame, phase or packet. A `prn` is a satellite number, or a name such as `"E11"`.',
      "The [truth model](truth-model.md#faults) has the details.",
    ].join("\n"),
    table(
      ["Kind", "Keys", "Effect"],
      FAULT_SCHEMA.options.map((fault) => faultRow(jsonSchemaOf(fault))),
    ),
    "## Manoeuvres",
    "The module is not told their torque, except that it sees wheels fly a turn. Each has `turn_deg` or `kick_deg_s`, and no two may overlap.",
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
