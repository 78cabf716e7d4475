/** docs/packets.md, from the definitions of the packets and parameters. */
import { packetBytes, payloadOffset } from "../link/codec.js";
import { ENUMERATIONS } from "../link/definitions/enumerations.js";
import { PARAMETER_NAMES, PARAMETERS, parameterIndex } from "../link/definitions/parameters.js";
import { moduleOf, type PacketName, PACKETS } from "../link/packets.js";
import { wireBytes, type Field, type Fields, type Group } from "../link/schema.js";
import { page, span, table } from "./markdown.js";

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
        `APID 0x${packet.apid.toString(16).padStart(3, "0")}, ${packetBytes(packet)} bytes, ${role === "telemetry" ? "from" : "to"} \`${moduleOf(name as PacketName)}.wasm\`. ${packet.doc}`,
        fieldTable(packet.fields, payloadOffset(packet)),
      ]);
  return page(
    "# Packets and parameters",
    "These are the tables of the [interface control document](interface.md). Each packet names the module that takes it or sends it. Sightlines goes from `receiver.wasm` to `ads.wasm`.",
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
