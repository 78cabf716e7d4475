import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { OutputFolder } from "../../../host/formats/output-folder.js";
import { PacketLogWriter } from "../../../host/formats/packets/log-writer.js";
import type { LogHeader } from "../../../host/formats/packets/log.js";
import {
  decodePackets,
  flightModulePath,
  InputError,
  type LoggedTick,
  NodeProcessor,
  PacketEncoder,
  PacketLogReader,
  replayLog,
  replayRinex,
  type RunOptions,
  type Summary,
  simulate,
  type Tick,
} from "../../../host/index.js";
import { Comparer, type Mismatch } from "../../../host/link/comparison.js";
import { crc16 } from "../../../host/link/crc.js";
import { scanPackets } from "../../../host/link/scan.js";
import { command } from "../../support/command.js";
import { fourReceivers, THREE_SYSTEMS } from "../../support/receiver-flights.js";
import { fileWith, folderWith } from "../../support/scratch-files.js";

async function loggedRun(duration_s: number): Promise<{ out: string; log: string; seen: Tick[] }> {
  const out = folderWith();
  const seen: Tick[] = [];
  await simulate({ duration_s }, { out, log: true, onTick: (tick) => seen.push(tick) });
  return { out, log: join(out, "packets.log"), seen };
}

async function readAll(file: string): Promise<{ reader: PacketLogReader; ticks: LoggedTick[] }> {
  const reader = await PacketLogReader.open(file);
  const ticks: LoggedTick[] = [];
  try {
    for (let tick = await reader.next(); tick; tick = await reader.next()) ticks.push(tick);
    return { reader, ticks };
  } finally {
    await reader.close();
  }
}

/** Writes old.log, whose last attitude is not what the module gives. */
async function alteredLog(
  header: Partial<LogHeader> = {},
): Promise<{ folder: string; ticks: number }> {
  const { reader, ticks } = await readAll((await loggedRun(5)).log);
  const last = ticks[ticks.length - 1];
  const attitude = [...scanPackets(last.outbox)].find(({ packet }) => packet.name === "Attitude");
  if (attitude?.packet.name !== "Attitude") throw new Error("No attitude");
  attitude.packet.body.q_BN[2] = 0.75;
  const altered = new PacketEncoder().encode(attitude.packet);
  // The headers stay, so that the payload is the first thing to differ.
  altered.set(last.outbox.subarray(attitude.at, attitude.at + 12));
  const crcAt = altered.length - 2;
  new DataView(altered.buffer, altered.byteOffset).setUint16(crcAt, crc16(altered, 0, crcAt));
  last.outbox.set(altered, attitude.at);

  return { folder: rewritten(reader, ticks, header), ticks: ticks.length };
}

/** Gives the folder, in which the log is old.log. */
function rewritten(
  reader: PacketLogReader,
  ticks: LoggedTick[],
  header: Partial<LogHeader> = {},
): string {
  const folder = OutputFolder.create(folderWith());
  const writer = new PacketLogWriter(folder.open("old.log"), { ...reader.header, ...header });
  for (const tick of ticks) writer.write(tick);
  writer.close(reader.end?.scheduler ?? {});
  folder.commit();
  return folder.path;
}

describe("a packet log", () => {
  it("holds the configuration, then each tick's bytes and truth", async () => {
    const { log, seen } = await loggedRun(5);
    const { ticks } = await readAll(log);
    const configuration = ticks.slice(0, -seen.length);
    expect(configuration.map(({ time_us }) => time_us)).toEqual(configuration.map(() => null));
    const names = configuration.flatMap(({ inbox }) =>
      decodePackets(inbox).map(({ name }) => name),
    );
    expect(names).toEqual(expect.arrayContaining(["ApplyParameters", "Almanac"]));
    expect(ticks.slice(-seen.length)).toEqual(
      seen.map(({ time_us, inbox, outbox, slice: { truth } }) => ({
        time_us,
        inbox,
        outbox,
        truth,
      })),
    );
  });

  it("replays to the same output, attitude file and score", async () => {
    const { out, log } = await loggedRun(60);
    const again = folderWith();
    const summary = await replayLog(log, { out: again, log: true });
    expect(summary.log).toMatchObject({ mismatched_ticks: 0, first_mismatch: null });
    for (const name of ["attitude.csv", "packets.log"]) {
      expect(readFileSync(join(again, name)).equals(readFileSync(join(out, name))), name).toBe(
        true,
      );
    }
    const original = JSON.parse(readFileSync(join(out, "summary.json"), "utf8")) as typeof summary;
    expect(summary.rss_since_fix_deg).toBeGreaterThan(0);
    expect(summary.rss_since_fix_deg).toBe(original.rss_since_fix_deg);
    expect(summary.scheduler).toEqual(original.scheduler);
  });

  it("is refused wherever it is cut or damaged, and nothing is written", async () => {
    const bytes = readFileSync((await loggedRun(2)).log);
    const endAt = bytes.lastIndexOf('{"ticks"') - 5;
    const out = join(folderWith(), "out");
    for (const at of [9, 12, 100, bytes.length >> 1, endAt, bytes.length - 1]) {
      const cut = fileWith("cut.log", bytes.subarray(0, at));
      await expect(replayLog(cut, { out })).rejects.toThrow(/cut\.log: the log is cut short/);
      const flipped = bytes.map((byte, index) => (index === at ? byte ^ 0x10 : byte));
      await expect(replayLog(fileWith("bad.log", flipped), { out })).rejects.toThrow(InputError);
    }
    const doubled = fileWith("two.log", Buffer.concat([bytes, bytes]));
    await expect(replayLog(doubled)).rejects.toThrow(/bytes follow its end/);
    await expect(replayLog(fileWith("a.csv", "a,b\n"))).rejects.toThrow(/not a packet log/);
    const newer = fileWith("new.log", Buffer.from("IGPSPLOG\0\x03"));
    await expect(replayLog(newer)).rejects.toThrow(/version 3/);
    expect(existsSync(out)).toBe(false);
  });

  it("fails the command, naming the field, if the module now says otherwise", async () => {
    const { folder, ticks } = await alteredLog();
    const { status, stderr } = await command(folder, "replay old.log");
    expect(stderr).toContain(`in 1 of ${ticks} ticks`);
    expect(stderr).toContain(`tick ${ticks}, Attitude q_BN[2]: expected 0.75 `);
    expect(stderr).not.toContain("has changed");
    expect(status).toBe(1);
  });
});

describe("a packet log's module", () => {
  const binary = readFileSync(flightModulePath());
  const sha256 = createHash("sha256").update(binary).digest("hex");

  it("is recorded by its SHA-256", async () => {
    const { log } = await replayLog((await loggedRun(2)).log);
    expect(log).toMatchObject({ wasm_sha256: sha256, module: "same" });
  });

  it.each([
    [
      "changed",
      "ab".repeat(32),
      `starts ${sha256.slice(0, 12)}, and the log's starts abababababab`,
    ],
    ["earlier", undefined, "an earlier module wrote it"],
  ])("is blamed in place of a field when it is %s", async (module, wasm_sha256, words) => {
    const { folder, ticks } = await alteredLog({ wasm_sha256 });
    const { status, stdout, stderr } = await command(folder, "replay old.log --json");
    expect(stderr).toContain("the flight module has changed");
    expect(stderr).toContain(words);
    expect(stderr).not.toContain("q_BN");
    expect(status).toBe(1);
    expect(JSON.parse(stdout).log).toMatchObject({
      module,
      wasm_sha256: wasm_sha256 ?? null,
      mismatched_ticks: 1,
      first_mismatch: { tick: ticks, field: "q_BN[2]" },
    });
  });

  it("is unknown if the caller's own build writes the log or replays it", async () => {
    const own = async (): Promise<NodeProcessor> =>
      NodeProcessor.load(await WebAssembly.compile(binary));
    const out = folderWith();
    await simulate({ duration_s: 2 }, { out, log: true, processor: await own() });
    const written = await replayLog(join(out, "packets.log"));
    expect(written.log).toMatchObject({ wasm_sha256: null, module: "unknown" });
    const replayed = await replayLog((await loggedRun(2)).log, { processor: await own() });
    expect(replayed.log).toMatchObject({ wasm_sha256: sha256, module: "unknown" });
  });

  it("must be named by a SHA-256, if at all", async () => {
    const { folder } = await alteredLog({ wasm_sha256: "v2" });
    await expect(replayLog(join(folder, "old.log"))).rejects.toThrow(/the log is damaged/);
  });
});

describe("a packet log of both modules", () => {
  const threeSystems = (options: RunOptions): Promise<Summary> =>
    simulate({ ...THREE_SYSTEMS, duration_s: 15.5 }, options);
  const roof = (options: RunOptions): Promise<Summary> => {
    const folder = folderWith(fourReceivers(12));
    const observations = [..."abcd"].map((name) => join(folder, `${name}.obs`));
    const files = { observations, navigation: [join(folder, "sky.nav")] };
    return replayRinex(files, { ...options, scenario: join(folder, "roof.json") });
  };
  /** The packets round a signal's strength and its Doppler. */
  const outline = (ticks: Tick[]): string =>
    JSON.stringify(
      ticks.map(({ receiver, telemetry, slice }) => [
        receiver,
        telemetry,
        slice.sensors.epochs.map(({ time_us, satellites }) => [
          time_us,
          satellites.map(({ prn, pseudorange_m, phase_cyc }) => [prn, pseudorange_m, phase_cyc]),
        ]),
      ]),
    );

  it.each([
    ["three constellations", threeSystems],
    ["four receivers", roof],
  ])("replays %s to the same epochs, telemetry and summary", async (_, flight) => {
    const [out, again] = [folderWith(), folderWith()];
    const [first, second]: Tick[][] = [[], []];
    const original = await flight({ out, log: true, onTick: (tick) => first.push(tick) });
    const onTick = (tick: Tick): number => second.push(tick);
    const { log, ...replayed } = await replayLog(join(out, "packets.log"), {
      out: again,
      log: true,
      onTick,
    });
    expect(log).toMatchObject({ mismatched_ticks: 0, module: "same" });
    expect(original.final?.valid).toBe(true);
    expect(outline(second)).toBe(outline(first));
    expect(replayed).toEqual({ ...original, rinex: undefined });
    expect(
      readFileSync(join(again, "packets.log")).equals(readFileSync(join(out, "packets.log"))),
    ).toBe(true);
  });

  it("names the receiver module, where that alone differs or has changed", async () => {
    const out = folderWith();
    await threeSystems({ out, log: true });
    const { reader, ticks } = await readAll(join(out, "packets.log"));
    const at = ticks.findLastIndex(({ receiver }) => receiver?.at(-1)?.outbox.length);
    ticks[at].receiver![0].outbox[3] ^= 1;
    const { log } = await replayLog(join(rewritten(reader, ticks), "old.log"));
    expect(log).toMatchObject({
      mismatched_ticks: 1,
      first_mismatch: { module: "receiver", tick: at + 1 },
    });

    const folder = rewritten(reader, ticks, { receiver_wasm_sha256: "cd".repeat(32) });
    const { status, stderr } = await command(folder, "replay old.log");
    expect(stderr).toMatch(
      /has changed: the SHA-256 of receiver.wasm starts \w+, and the log's starts cdcd/,
    );
    expect(status).toBe(1);
  });

  it("does not blame a receiver module that never flew", async () => {
    const { folder } = await alteredLog({ receiver_wasm_sha256: "cd".repeat(32) });
    expect((await replayLog(join(folder, "old.log"))).log).toMatchObject({
      module: "same",
      receiver_wasm_sha256: null,
    });
  });
});

describe("the comparison", () => {
  const encoder = new PacketEncoder();
  const request = encoder.encode({ name: "FixRequest", body: { time_us: 5 } });
  const answer = encoder.encode({
    name: "Acknowledgement",
    body: { apid: 1, sequence: 2, status: "accepted", detail: 3 },
  });
  const outbox = Buffer.concat([request, answer]);

  function mismatchOf(actual: Uint8Array): Mismatch | null {
    const comparer = new Comparer();
    comparer.add(outbox, outbox);
    comparer.add(outbox, actual);
    return comparer.result.first_mismatch;
  }

  it.each([
    [3, "FixRequest", "header"],
    [7, "FixRequest", "time header"],
    [19, "FixRequest", "time_us"],
    [21, "FixRequest", "crc"],
    [22 + 15, "Acknowledgement", "sequence"],
    [22 + 16, "Acknowledgement", "status"],
  ])("places byte %i in %s %s", (byte, packet, field) => {
    const actual = Uint8Array.from(outbox, (value, at) => (at === byte ? value ^ 1 : value));
    expect(mismatchOf(actual)).toMatchObject({ tick: 2, byte, packet, field });
  });

  it("notices a missing packet and an extra one", () => {
    expect(mismatchOf(request)).toMatchObject({ packet: "Acknowledgement", field: "length" });
    const longer = Buffer.concat([outbox, request]);
    expect(mismatchOf(longer)).toMatchObject({ packet: null, field: "length" });
  });
});
