import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import {
  decodePackets,
  PacketEncoder,
  NodeProcessor,
  PACKETS,
  simulate,
  xtceDictionary,
} from "../../host/index.js";
import { bytePackets } from "../../host/receivers/receiver-feed.js";
import { rawx } from "../support/raw/measurements.js";
import { MONDAY_US, SIGHTINGS } from "../support/raw/samples.js";
import { command } from "../support/command.js";
import { findOnPath, lacks, lacksShared, SHARED } from "../support/needs.js";
import { THREE_SYSTEMS } from "../support/receiver-flights.js";
import { folderWith } from "../support/scratch-files.js";
import { bodies, moduleAt, nameOf, recordTape, sending, splitPackets } from "../support/tape.js";
import { all, XtceGround } from "../support/xtce-ground.js";

const ground = new XtceGround(xtceDictionary());
const namesOf = (role) => Object.keys(PACKETS).filter((name) => PACKETS[name].role === role);

/** The codec's nested values under the names that docs/ground.md promises. */
function flattened(value, name) {
  if (typeof value !== "object") return [[name, value]];
  if (name.endsWith("_data")) return [[name, Buffer.from(value)]];
  return Object.entries(value).flatMap(([key, part]) => flattened(part, `${name}_${key}`));
}

let tape;
beforeAll(async () => {
  const bytes = sending({ 12: [["ResetFilter"]], 25: [["SaveCheckpoint"]] });
  tape = await recordTape({ duration_s: 50 }, { bytes });
});

describe.skipIf(lacksShared() || lacks("xmllint", findOnPath("xmllint")))(
  "the command's file",
  () => {
    it("is valid XTCE 1.2", async () => {
      const cwd = folderWith();
      const { status, stdout } = await command(cwd, "dictionary --out mdb --json");
      expect(status).toBe(0);
      expect(JSON.parse(stdout).file).toBe(join("mdb", "igps-ads.xtce"));
      const text = readFileSync(join(cwd, "mdb", "igps-ads.xtce"), "utf8");
      expect(text).toBe(xtceDictionary());

      const formats = join(SHARED, "data", "formats");
      const validate = (input) =>
        spawnSync(
          "xmllint",
          ["--nonet", "--noout", "--schema", join(formats, "SpaceSystem.xsd"), "-"],
          {
            input,
            env: { ...process.env, XML_CATALOG_FILES: join(formats, "catalog.xml") },
            encoding: "utf8",
          },
        );
      expect(validate(text)).toMatchObject({ status: 0, stderr: "- validates\n" });
      expect(validate(text.replace("twosComplement", "signed")).status).not.toBe(0);
    });
  },
);

describe("the dictionary", () => {
  it("keeps to the elements that both Yamcs and COSMOS read", () => {
    const known = `Header LongDescription TelemetryMetaData CommandMetaData ParameterTypeSet
      ArgumentTypeSet (Integer|Float|Enumerated|Binary)(Parameter|Argument)Type UnitSet Unit
      (Integer|Float|Binary)DataEncoding SizeInBits FixedValue EnumerationList Enumeration
      ValidRangeSet ValidRange ParameterSet Parameter ContainerSet SequenceContainer EntryList
      (Parameter|Argument)RefEntry BaseContainer RestrictionCriteria Comparison MetaCommandSet
      MetaCommand BaseMetaCommand ArgumentAssignmentList ArgumentAssignment ArgumentList Argument
      CommandContainer`;
    const pattern = new RegExp(`^(${known.split(/\s+/).join("|")})$`);
    expect(
      all(ground.root, "*")
        .map(({ tagName }) => tagName)
        .filter((tag) => !pattern.test(tag)),
    ).toEqual([]);
  });

  it("has names that stay distinct when COSMOS turns them into capitals", () => {
    const names = all(ground.root, "Parameter").map((node) =>
      node.getAttribute("name").toUpperCase(),
    );
    expect(new Set(names).size).toBe(names.length);
  });

  it("carries units, labels, descriptions and ranges", () => {
    expect(ground.parameter("Attitude_omega_BI_B_2").unit).toBe("rad/s");
    expect(ground.parameter("Attitude_valid").range).toEqual([0, 1]);
    expect(ground.parameter("Attitude_mode").labels.get(1)).toBe("track");
    expect(ground.argument("SetGpsInterval", "interval_s")).toMatchObject({
      unit: "s",
      range: [1, 3600],
    });
    const types = [...ground.parameterTypes.values(), ...ground.argumentTypes.values()];
    expect(types.filter(({ description }) => !description)).toEqual([]);
  });

  it("decodes real telemetry of every kind to the codec's values", async () => {
    const outboxes = [
      ...tape.outboxes,
      (await NodeProcessor.load()).tickReceiver(Buffer.from("noise")),
      (await NodeProcessor.load()).tickReceiver(
        Buffer.concat(
          bytePackets(0, rawx(MONDAY_US, SIGHTINGS)).map((one) => new PacketEncoder().encode(one)),
        ),
      ),
    ];
    const onTick = (tick) => outboxes.push(tick.receiver.at(-1).outbox, tick.outbox);
    await simulate({ ...THREE_SYSTEMS, duration_s: 15 }, { onTick });
    const latest = new Map();
    for (const bytes of outboxes.flatMap(splitPackets)) {
      const [{ name, body }] = decodePackets(bytes);
      if (name === "Sightlines") continue;
      latest.set(name, [...(latest.get(name) ?? []).slice(-9), { bytes, body }]);
    }
    expect([...latest.keys()].sort()).toEqual(namesOf("telemetry").sort());

    for (const [name, packets] of latest) {
      for (const { bytes, body } of packets) {
        const decoded = ground.decode(bytes);
        const payload = Object.entries(decoded.values).filter(([key]) => !key.startsWith("CCSDS_"));
        expect([decoded.name, payload]).toEqual([name, flattened(body, name)]);
        expect(decoded.values).toMatchObject({ CCSDS_TYPE: 0, CCSDS_LENGTH: bytes.length - 7 });
      }
    }
    const { values } = ground.decode(latest.get("Attitude").at(-2).bytes);
    expect(values.CCSDS_SECONDS + values.CCSDS_SUBSECONDS / 65_536).toBe(
      values.Attitude_time_us / 1e6,
    );
  });

  it("encodes every command so that the module accepts it", async () => {
    const parts = tape.outboxes
      .flatMap(splitPackets)
      .filter((bytes) => nameOf(bytes) === "CheckpointPart")
      .map((bytes) => ground.decode(bytes).values);
    const commands = [
      ["NoOp"],
      ["SaveCheckpoint"],
      ["DiscardParameters"],
      ["WriteParameters", { first: 9, count: 1, values_0: 2e-4 }],
      ["ApplyParameters", { count: 1 }],
      ["SetSensor", { kind: "satellite", number: 17, enabled: 0 }],
      ["SetGpsInterval", { interval_s: 2.5 }],
      ["StartManoeuvre", { limit_s: 300 }],
      ["EndManoeuvre"],
      ["ResetCounters"],
      ["ResetFilter"],
      ...parts.map((part) => [
        "WriteCheckpoint",
        { part: part.CheckpointPart_part, data: part.CheckpointPart_data },
      ]),
      ["RestoreCheckpoint"],
    ];
    expect(new Set(commands.map(([name]) => name))).toEqual(new Set(namesOf("command")));

    const module = await moduleAt(tape, tape.at(20));
    for (const [index, [name, given = {}]] of commands.entries()) {
      const bytes = ground.command(name, { ...given, CCSDS_SEQUENCE_COUNT: 16_000 + index });
      expect(bodies(module.tick(bytes), "Acknowledgement")).toEqual([
        { apid: PACKETS[name].apid, sequence: 16_000 + index, status: "accepted", detail: 0 },
      ]);
      const [{ body }] = decodePackets(bytes);
      const sent = Object.entries(given).map(([key, value]) => [`_${key}`, value]);
      expect(Object.fromEntries(flattened(body, ""))).toMatchObject(Object.fromEntries(sent));
    }
  });

  it("needs no sequence count from the ground, but does need the CRC", async () => {
    const module = await moduleAt(tape, tape.at(20));
    const answers = (bytes) =>
      bodies(module.tick(bytes), "Acknowledgement").map(({ status }) => status);
    const twice = Buffer.concat([ground.command("NoOp"), ground.command("NoOp")]);
    expect(answers(twice)).toEqual(["accepted", "accepted"]);
    expect(answers(ground.encode("NoOp"))).toEqual([]);
  });
});
