/**
 * The telemetry and commands as XTCE 1.2, in the part of it that both Yamcs and COSMOS read: one
 * SpaceSystem, and no arrays, aggregates, time types or fixed-value entries.
 */
import { packetBytes, PRIMARY_HEADER_BYTES } from "../../link/codec.js";
import { COMMAND_PACKETS } from "../../link/definitions/commands.js";
import { LIMITS } from "../../link/definitions/limits.js";
import { DOWNLINK_PACKETS } from "../../link/packets.js";
import { flatFields } from "../../link/flat-fields.js";
import { type PacketDefinition, scalar } from "../../link/schema.js";
import { type Item, type Side, typeSet } from "./types.js";
import { element, xmlDocument, type XmlElement } from "./xml.js";

const NAMESPACE = "http://www.omg.org/spec/XTCE/20180204";
const TELEMETRY_BASE = "Telemetry";
const COMMAND_BASE = "Command";

const APID = framing("APID", 11, "Which packet this is");
const SEQUENCE_COUNT = framing("SEQUENCE_COUNT", 14, "Counts the packets of one APID");
const PRIMARY_HEADER = [
  framing("VERSION", 3, "Always 0"),
  framing("TYPE", 1, "0 for telemetry, 1 for a command"),
  framing("SECONDARY_HEADER", 1, "1 if the time follows this header"),
  APID,
  framing("SEQUENCE_FLAGS", 2, "Always 3: not segmented"),
  SEQUENCE_COUNT,
  framing("LENGTH", 16, "The packet's bytes, with its CRC, less 7"),
];
const TIME_HEADER = [
  framing("SECONDS", 32, "Since 1980-01-06 on the GPS scale", "s"),
  framing("SUBSECONDS", 16, "65,536ths of a second"),
];
const CRC_RULE = "CRC-16 of all the bytes before it: polynomial 0x1021, initial value 0xFFFF";
const CRC = framing("CRC", 16, CRC_RULE);

interface Packet {
  name: string;
  definition: PacketDefinition;
  items: Item[];
}

export function xtceDictionary(): string {
  const attributes = {
    xmlns: NAMESPACE,
    name: "igps_ads",
    shortDescription: "Attitude determination from GPS and gyros",
  };
  const header = { version: LIMITS.INTERFACE_VERSION, validationStatus: "Working" };
  return xmlDocument(
    element("SpaceSystem", attributes, [element("Header", header), telemetry(), commands()]),
  );
}

function telemetry(): XmlElement {
  const packets = packetsOf("Parameter", DOWNLINK_PACKETS);
  const header = [...PRIMARY_HEADER, ...TIME_HEADER];
  const items = [...header, CRC, ...packets.flatMap((packet) => packet.items)];
  const parameters = items.map(({ name, typeName, field }) =>
    element("Parameter", { name, parameterTypeRef: typeName, shortDescription: field.doc }),
  );
  const base = element("SequenceContainer", { name: TELEMETRY_BASE, abstract: true }, [
    entryList("Parameter", header),
  ]);
  return element("TelemetryMetaData", {}, [
    typeSet("Parameter", items),
    element("ParameterSet", {}, parameters),
    element("ContainerSet", {}, [base, ...packets.map(container)]),
  ]);
}

function container({ name, definition, items }: Packet): XmlElement {
  const isThisPacket = element("Comparison", { parameterRef: APID.name, value: definition.apid });
  return element("SequenceContainer", { name, shortDescription: definition.doc }, [
    entryList("Parameter", [...items, CRC]),
    element("BaseContainer", { containerRef: TELEMETRY_BASE }, [
      element("RestrictionCriteria", {}, [isThisPacket]),
    ]),
  ]);
}

/** A command ends before its CRC: both tools append one in their link, and neither reads it here. */
function commands(): XmlElement {
  const packets = packetsOf("Argument", COMMAND_PACKETS);
  const count = {
    ...framing("SEQUENCE_COUNT", 14, "Any number; the Acknowledgement repeats it"),
    initialValue: 0,
  };
  const header = PRIMARY_HEADER.map((item) => (item === SEQUENCE_COUNT ? count : item));
  const base = element("MetaCommand", { name: COMMAND_BASE, abstract: true }, [
    element("LongDescription", {}, `The link must append two bytes, a ${CRC_RULE}.`),
    ...argumentList(header),
    element("CommandContainer", { name: COMMAND_BASE }, [entryList("Argument", header)]),
  ]);
  return element("CommandMetaData", {}, [
    typeSet("Argument", [...header, ...packets.flatMap((packet) => packet.items)]),
    element("MetaCommandSet", {}, [base, ...packets.map(metaCommand)]),
  ]);
}

function metaCommand({ name, definition, items }: Packet): XmlElement {
  const fixed = {
    VERSION: 0,
    TYPE: 1,
    SECONDARY_HEADER: 0,
    APID: definition.apid,
    SEQUENCE_FLAGS: 3,
    LENGTH: packetBytes(definition) - PRIMARY_HEADER_BYTES - 1,
  };
  const assignments = Object.entries(fixed).map(([key, argumentValue]) =>
    element("ArgumentAssignment", { argumentName: framingName(key), argumentValue }),
  );
  return element("MetaCommand", { name, shortDescription: definition.doc }, [
    element("BaseMetaCommand", { metaCommandRef: COMMAND_BASE }, [
      element("ArgumentAssignmentList", {}, assignments),
    ]),
    ...argumentList(items),
    element("CommandContainer", { name }, [
      entryList("Argument", items),
      element("BaseContainer", { containerRef: COMMAND_BASE }),
    ]),
  ]);
}

/** The schema allows no empty list. */
function argumentList(items: readonly Item[]): XmlElement[] {
  const list = items.map(({ name, typeName, field, initialValue }) =>
    element("Argument", {
      name,
      argumentTypeRef: typeName,
      shortDescription: field.doc,
      initialValue,
    }),
  );
  return list.length === 0 ? [] : [element("ArgumentList", {}, list)];
}

function entryList(side: Side, items: readonly Item[]): XmlElement {
  const reference = `${side.toLowerCase()}Ref`;
  const entries = items.map(({ name }) => element(`${side}RefEntry`, { [reference]: name }));
  return element("EntryList", {}, entries);
}

/** Parameters share one namespace, so they carry their packet's name. Arguments need not. */
function packetsOf(side: Side, definitions: Record<string, PacketDefinition>): Packet[] {
  return Object.entries(definitions).map(([packet, definition]) => ({
    name: packet,
    definition,
    items: flatFields(definition.fields, 0).map(({ name, family, bytes, field }) => ({
      name: side === "Parameter" ? `${packet}_${name}` : name,
      typeName: `${packet}_${family}_Type`,
      bits: 8 * bytes,
      field,
      // As in the codec, a list that is given short is padded with zeros.
      initialValue: side === "Argument" && name !== family ? 0 : undefined,
    })),
  }));
}

function framing(key: string, bits: number, doc: string, unit: string = ""): Item {
  const name = framingName(key);
  return { name, typeName: `${name}_Type`, bits, field: scalar("u32", unit, doc) };
}

function framingName(key: string): string {
  return `CCSDS_${key}`;
}
