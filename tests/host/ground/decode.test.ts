import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { decode, decodePackets, simulate } from "../../../host/index.js";
import { command } from "../../support/command.js";
import { THREE_SYSTEMS } from "../../support/receiver-flights.js";
import { fileWith, folderWith } from "../../support/scratch-files.js";
import { splitPackets } from "../../support/tape.js";

const SCENARIO = { duration_s: 100, commands: [{ at_s: 20, name: "SaveCheckpoint" }] };

let log;
const ticks = [];
const downlink = () => ticks.flatMap(({ outbox }) => splitPackets(outbox));
const table = (out, name) =>
  parse(readFileSync(join(out, `packets.${name}.csv`)), { columns: true });
const sent = (name) =>
  ticks
    .flatMap(({ telemetry }) => telemetry.filter((packet) => packet.name === name))
    .map(({ body }) => body);

async function captured(bytes, options = {}) {
  const packets = [];
  const onPacket = (each) => packets.push(Buffer.from(each.bytes));
  return {
    ...(await decode(fileWith("capture", bytes), { ...options, onPacket })),
    found: Buffer.concat(packets),
  };
}

beforeAll(async () => {
  const out = mkdtempSync(join(tmpdir(), "igps-ads-"));
  await simulate(SCENARIO, { out, log: true, onTick: (tick) => ticks.push(tick) });
  log = readFileSync(join(out, "packets.log"));
  rmSync(out, { recursive: true });
});

describe("a packet log", () => {
  it("becomes a table for each kind, with every value as it was sent", async () => {
    const out = folderWith();
    const summary = await decode(fileWith("packets.log", log), { out });
    expect(summary).toMatchObject({
      input: "log",
      skipped_bytes: 0,
      sequence_gaps: 0,
      packets: { Attitude: 200, Clock: 200, SaveCheckpoint: 1 },
    });
    expect(summary.files.toSorted()).toEqual(
      readdirSync(out)
        .filter((name) => name !== ".igps-ads.sha256")
        .map((name) => join(out, name))
        .sort(),
    );

    expect(
      table(out, "Attitude").map((row) => [
        +row.gps_time_s,
        +row.sequence_count,
        row.mode,
        +row.q_BN_3,
      ]),
    ).toEqual(
      sent("Attitude").map(({ time_us, mode, q_BN }, count) => [
        time_us / 1e6,
        count,
        mode,
        q_BN[3],
      ]),
    );
    expect(table(out, "Navigation").map((row) => +row.sky_4_los_N_2)).toEqual(
      sent("Navigation").map(({ sky }) => sky[4].los_N[2]),
    );
    expect([...Buffer.from(table(out, "CheckpointPart")[1].data, "hex")]).toEqual(
      sent("CheckpointPart")[1].data,
    );
    expect(+table(out, "SaveCheckpoint")[0].gps_time_s).toBe(ticks[39].time_us / 1e6);
    expect(table(out, "ApplyParameters")[0].gps_time_s).toBe("");
  });

  it("has the receiver module's packets too, each once", async () => {
    const [out, epochs] = [folderWith(), []];
    const onTick = ({ slice }) => epochs.push(...slice.sensors.epochs);
    await simulate({ ...THREE_SYSTEMS, duration_s: 7.5 }, { out, log: true, onTick });
    const { length } = epochs;
    expect(length).toBeGreaterThan(1);
    expect(await decode(join(out, "packets.log"), { out })).toMatchObject({
      skipped_bytes: 0,
      sequence_gaps: 0,
      packets: {
        ReceiverSetup: 1,
        ReceiverClock: 15,
        ArrayEpoch: length,
        Sightlines: length,
        ReceiverStatus: length,
      },
    });
    expect(table(out, "ArrayEpoch").map((row) => +row.satellites_0_pseudorange_m)).toEqual(
      epochs.map(({ satellites }) => satellites[0].pseudorange_m),
    );
    expect(table(out, "ReceiverSetup")).toMatchObject([{ gps_time_s: "", systems: "7" }]);
  });

  it("becomes JSON Lines on standard output", async () => {
    const cwd = folderWith({ "packets.log": log });
    const { status, stdout } = await command(
      cwd,
      "decode packets.log --format jsonl --stdout --packet attitude,GyroReport",
    );
    const lines = stdout
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect([status, lines.length, readdirSync(cwd)]).toEqual([0, 400, ["packets.log"]]);
    expect(lines.at(-1)).toEqual({
      gps_time_s: ticks.at(-1).time_us / 1e6,
      sequence_count: 199,
      name: "GyroReport",
      body: sent("GyroReport").at(-1),
    });
  });

  it("is refused when cut short, and can then be searched as raw bytes", async () => {
    const [file, out] = [fileWith("packets.log", log.subarray(0, -3000)), folderWith()];
    await expect(decode(file, { out })).rejects.toThrow("cut short");
    expect(readdirSync(out)).toEqual([]);
    expect((await decode(file, { raw: true })).packets.Attitude).toBeGreaterThan(190);
  });
});

describe("a raw capture", () => {
  it("is read through gzip, and across the reader's chunks", async () => {
    const bytes = Buffer.concat(downlink());
    const { found, ...summary } = await captured(gzipSync(bytes));
    expect(summary).toMatchObject({ input: "raw", skipped_bytes: 0, sequence_gaps: 0 });
    expect(found.equals(bytes)).toBe(true);
  });

  it("gives up only the bytes that are not packets, wherever they lie", async () => {
    const packets = downlink().slice(0, 150);
    const stump = fc.constantFrom(...packets).map((bytes) => bytes.subarray(0, 9));
    const intrusions = fc.array(fc.tuple(fc.nat(packets.length), fc.oneof(fc.uint8Array(), stump)));
    await fc.assert(
      fc.asyncProperty(intrusions, async (list) => {
        const pieces = [...packets];
        for (const [at, bytes] of list) pieces.splice(at, 0, bytes);
        const { found, skipped_bytes } = await captured(Buffer.concat(pieces));
        expect(found.equals(Buffer.concat(packets))).toBe(true);
        expect(skipped_bytes).toBe(Buffer.concat(pieces).length - found.length);
      }),
      { numRuns: 25 },
    );
  });

  it("shows a lost packet as a break in the counts", async () => {
    const kept = downlink().filter((bytes) => {
      const [{ name, body }] = decodePackets(bytes);
      return name !== "Attitude" || body.time_us !== ticks[50].time_us;
    });
    expect(await captured(Buffer.concat(kept))).toMatchObject({
      sequence_gaps: 1,
      packets: { Attitude: 199 },
    });
  });
});

it.each([
  ["notes.txt", {}, "notes.txt: holds no packet"],
  ["missing", {}, "missing: cannot read"],
  [".", {}, "cannot read"],
  ["notes.txt", { packets: ["Atitude"] }, 'No packet is named "Atitude"'],
  ["notes.txt", { out: process.stdout }, "one kind of packet"],
])("refuses bad input: %s, case %#", async (name, options, message) => {
  const folder = folderWith({ "notes.txt": "Nothing here." });
  await expect(
    decode(join(folder, name), { out: join(folder, "out"), ...options }),
  ).rejects.toMatchObject({ name: "InputError", message: expect.stringContaining(message) });
  expect(readdirSync(folder)).toEqual(["notes.txt"]);
});
