/** Real receivers' own bytes: against convbin, against known answers, and through the commands. */
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { geodeticLatitude_rad } from "../../host/common/geodesy.js";
import { Random } from "../../host/common/random.js";
import { SECOND_CARRIER, systemOf, SYSTEMS, WAVELENGTHS_M } from "../../host/common/satellites.js";
import { calibrateRaw } from "../../host/fitting/array/calibrate.js";
import { replayLog } from "../../host/flights/replay-log.js";
import { replayRaw } from "../../host/flights/replay-raw.js";
import { satellites } from "../../host/flights/satellites.js";
import { Ephemerides } from "../../host/formats/orbits/ephemerides.js";
import { ObservationFile } from "../../host/formats/rinex/observations.js";
import { liveReceivers } from "../../host/ground/live/live-receivers.js";
import type { Body } from "../../host/link/packets.js";
import { type Decoded, RawDecoder } from "../../host/receivers/raw/decoder.js";
import { bytePackets } from "../../host/receivers/receiver-feed.js";
import { command } from "../support/command.js";
import { DEG, FULL } from "../support/flying.js";
import { lacksShared, SHARED } from "../support/needs.js";
import { convbin, expectSameOrbits, lacksConvbin } from "../support/raw/convbin.js";
import { rtcmEphemeris } from "../support/raw/ephemerides.js";
import { framesIn, rtcmType } from "../support/raw/frames.js";
import { msm, rawx } from "../support/raw/measurements.js";
import { MONDAY_US, SIGHTINGS } from "../support/raw/samples.js";
import { Receiver } from "../support/receiver-bench.js";
import { fileWith, folderWith } from "../support/scratch-files.js";

const UBX = join(SHARED, "data", "raw", "20230919-114418.ubx.gz");
const RTCM = join(SHARED, "data", "raw", "20221213-010900.rtcm3.gz");
const RTCM_DATE_US = (2240 * 7 + 2) * 86_400e6;
const GALWAY = ["base", "rover"].map((name) =>
  join(SHARED, "data", "rooftop", "galway", `${name}.ubx.gz`),
);
const GALWAY_BASELINE = "array.baselines_m=[[0.328,0,0]]";
const GALWAY_DEG = 314.9;
const NAGOYA = join(SHARED, "data", "rooftop", "nagoya");

const read = (file: string): Buffer => gunzipSync(readFileSync(file));
/** Galway's first three minutes or so. */
const galwayStart = (): Buffer[] =>
  GALWAY.map((file, at) => read(file).subarray(0, at === 0 ? 220_000 : 380_000));

function decode(chunks: Uint8Array[], systems = [...SYSTEMS], date_us?: number): Decoded {
  const decoder = new RawDecoder(systems);
  if (date_us) decoder.setDate(date_us);
  const parts = chunks.map((chunk) => decoder.push(chunk));
  return {
    epochs: parts.flatMap(({ epochs }) => epochs.map((epoch) => ({ ...epoch, end: 0 }))),
    ephemerides: parts.flatMap(({ ephemerides }) => ephemerides),
  };
}

describe.skipIf(lacksShared() || lacksConvbin())("convbin", () => {
  const logs = [UBX, RTCM, ...(FULL ? GALWAY.slice(1) : [])];

  test.each(logs)("finds the same measurements in %s", async (file) => {
    const log = read(file);
    const converted = convbin(log, file === RTCM ? "2022/12/13" : undefined);
    const worst = { pseudorange_m: 0, phase_cyc: 0, doppler_hz: 0, cn0_db_hz: 0 };
    let count = 0;
    // One system at a time, since an epoch has room for 40 signals.
    for (const system of GALWAY.includes(file) ? (["G"] as const) : SYSTEMS) {
      const known = (await converted.epochs([system])).filter(
        ({ satellites }) => satellites.length > 0,
      );
      // RTKLIB leaves out the first three of Galway's epochs, although they are sound.
      const from_us = GALWAY.includes(file) ? known[0].tag_us : 0;
      const found = decode([log], [system], RTCM_DATE_US).epochs.filter(
        ({ tag_us, satellites }) => satellites.length > 0 && tag_us >= from_us,
      );
      expect(found.map(({ tag_us }) => tag_us)).toEqual(known.map(({ tag_us }) => tag_us));
      known.forEach(({ satellites }, at) => {
        expect(found[at].satellites).toHaveLength(Math.min(satellites.length, 40));
        for (const one of satellites) {
          const own = found[at].satellites.find(
            ({ prn, carrier }) => prn === one.prn && carrier === one.carrier,
          );
          if (!own && one.carrier === SECOND_CARRIER) continue;
          count++;
          for (const name of Object.keys(worst) as (keyof typeof worst)[]) {
            worst[name] = Math.max(worst[name], Math.abs((own?.[name] ?? 0) - (one[name] ?? 0)));
          }
          if (one.phase_cyc !== null) expect(own?.halfCycle).toBe(one.halfCycle);
        }
      });
    }
    if (FULL) console.log(file, count, worst);
    // RINEX has three decimals. The packet has a single-precision Doppler, and whole decibels.
    expect(Math.max(worst.pseudorange_m, worst.phase_cyc)).toBeLessThan(0.00051);
    expect(worst.doppler_hz).toBeLessThan(0.00063);
    expect(worst.cn0_db_hz).toBeLessThanOrEqual(0.5);
  });

  test.each(logs)("finds the same ephemerides in %s", async (file) => {
    // F/NAV gives way to I/NAV, so each is compared without the other.
    for (const left of file === RTCM ? [1045, 1046] : [-1]) {
      const log = Buffer.concat(framesIn(read(file)).filter((frame) => rtcmType(frame) !== left));
      const known = await convbin(log, file === RTCM ? "2022/12/13" : undefined).ephemerides();
      const found = decode([log]).ephemerides.filter(
        ({ prn }) => file === RTCM || systemOf(prn) !== "E",
      );
      if (FULL) console.log(file, known.length, "ephemerides");
      expect(known.length).toBeGreaterThan(10);
      // RTKLIB 2.4.3 writes the opposite of the flag that QZSS's fit interval was sent with.
      const mended = known.map((one) =>
        systemOf(one.prn) === "J"
          ? { ...one, fit_interval_h: one.fit_interval_h === 2 ? 4 : 2 }
          : one,
      );
      expectSameOrbits(found, mended);
    }
  });
});

describe.skipIf(lacksShared())("real logs", () => {
  test("Galileo from UBX alone gives the known position", () => {
    const log = read(UBX);
    const { epochs } = new RawDecoder().push(log);
    const receiver = new Receiver(epochs[0].tag_us - 5e5, { rooftop: 1, systems: 2 });
    let sent: Body<"Sightlines"> | undefined;
    epochs.forEach(({ end }, at) => {
      const packets = bytePackets(0, log.subarray(epochs[at - 1]?.end, end));
      while (packets.length > 20) receiver.call(packets.splice(0, 20));
      sent = receiver.tick(...packets);
      receiver.tick();
    });
    const [x_m, y_m, z_m] = sent?.position_E_m ?? [];
    const latitude_rad = geodeticLatitude_rad([x_m, y_m, z_m]);
    const east_rad = (Math.atan2(y_m, x_m) - 132.414793 * DEG) * Math.cos(latitude_rad);
    const miss_m = 6.37e6 * Math.hypot(latitude_rad - 34.440112 * DEG, east_rad);
    if (FULL) console.log("Galileo alone", { miss_m, ranges: sent?.ranges_used });
    expect(sent?.status).toBe("fixed");
    expect(miss_m).toBeLessThan(15);
  });

  test.each([UBX, RTCM, GALWAY[0]])("other chunks of %s change nothing", (file) => {
    const log = read(file).subarray(0, FULL ? undefined : 60_000);
    const whole = decode([log], undefined, RTCM_DATE_US);
    expect(whole.epochs.length).toBeGreaterThan(9);
    const random = new Random(1, file);
    for (const longest of FULL ? [1, 7, 100, 5000] : [30]) {
      const chunks: Buffer[] = [];
      for (let at = 0; at < log.length;)
        chunks.push(log.subarray(at, (at += Math.ceil(longest * random.uniform()))));
      expect(decode(chunks, undefined, RTCM_DATE_US)).toEqual(whole);
    }
  });

  test("Galway gives the known heading with no navigation file", async () => {
    const [base, rover] = FULL ? GALWAY.map(read) : galwayStart();
    const out = folderWith({ base, rover: gzipSync(rover) });
    const { status, stdout, stderr } = await command(
      out,
      `replay --raw base rover --set ${GALWAY_BASELINE} --out . --json ${FULL ? "--log" : ""}`,
    );
    expect(status).toBe(0);
    expect(stderr).toMatch(/base: \d+ damaged messages/);
    const { pointing, raw, first_fix_s } = JSON.parse(stdout);
    if (FULL) console.log("Galway", pointing, { first_fix_s }, raw.receivers);
    expect(Math.abs(pointing.mean_deg[2] - GALWAY_DEG)).toBeLessThan(3);
    expect(pointing.valid_fraction).toBeGreaterThan(0.5);
    if (FULL)
      expect((await replayLog(join(out, "packets.log"))).log).toMatchObject({
        mismatched_ticks: 0,
      });
  });

  if (FULL)
    test("and calibrate finds its length", async () => {
      const { scenario } = await calibrateRaw(
        { logs: GALWAY },
        { overrides: [GALWAY_BASELINE], map: false },
      );
      const length_m = Math.hypot(...(scenario.array.baselines_m?.[0] ?? []));
      console.log("Galway", { length_m });
      expect(Math.abs(length_m - 0.328)).toBeLessThan(0.02);
    });

  test("and live shows it, from two TCP servers", async () => {
    const addresses = await Promise.all(galwayStart().map(serve));
    const args = `live --receivers ${addresses.join(" ")} --set ${GALWAY_BASELINE} --commands 0 --telemetry ${await freeUdpPort()}`;
    const { status, stderr } = await command(folderWith(), args);
    const shown = [...stderr.matchAll(/heading ([\d.]+)°/g)].map(([, heading]) => Number(heading));
    expect([status, shown.length > 60]).toEqual([0, true]);
    expect(Math.max(...shown.map((heading) => Math.abs(heading - GALWAY_DEG)))).toBeLessThan(3);
  });

  test("Nagoya, written as RTCM, dates itself and gives the known heading", async () => {
    const orbits = await Ephemerides.read([join(NAGOYA, "base.nav")]);
    const logs: string[] = [];
    for (const [name, kind] of [
      ["base", 4],
      ["rover", 7],
    ] as const) {
      const file = await ObservationFile.open(join(NAGOYA, `${name}.obs.gz`), SYSTEMS);
      const frames: Buffer[] = [];
      for (
        let at = 0, epoch = await file.next();
        epoch && at < (FULL ? 300 : 25);
        at++, epoch = await file.next()
      ) {
        // As an encoder does, it moves each phase by whole cycles to near its pseudorange.
        const sent = epoch.satellites.map((one) => {
          const apart_cyc =
            (one.phase_cyc ?? 0) - (one.pseudorange_m ?? 0) / WAVELENGTHS_M[one.carrier];
          return {
            ...one,
            phase_cyc: one.phase_cyc && one.phase_cyc - 3000 * Math.round(apart_cyc / 3000),
          };
        });
        frames.push(...msm(kind, epoch.tag_us, sent));
        const current = orbits.prns.flatMap((prn) => orbits.at(prn, epoch.tag_us / 1e6) ?? []);
        if (name === "rover" && at === 3)
          frames.push(...current.map(({ elements }) => rtcmEphemeris(elements)));
      }
      await file.lines.close();
      logs.push(fileWith(name, Buffer.concat(frames)));
    }
    const { pointing } = await replayRaw(
      { logs },
      { overrides: ["array.baselines_m=[[0.989,0,0]]", "gps.interval_s=1"] },
    );
    if (FULL) console.log("Nagoya", pointing);
    expect(pointing?.valid_fraction).toBeGreaterThan(0.6);
    expect(Math.abs((pointing?.mean_deg[2] ?? 0) - 193.09)).toBeLessThan(0.2);
  });

  test("satellites reads a raw log", async () => {
    const found = await satellites(RTCM, "2022-12-13T01:10:00", { systems: "GEC" });
    const count = (letter: string): number =>
      found.satellites.filter(({ name }) => name[0] === letter).length;
    expect([..."GEC"].map(count)).toEqual([11, 9, 21]);
  });
});

async function serve(bytes: Uint8Array): Promise<string> {
  const server = createServer((socket) => socket.on("error", () => {}).end(bytes)).listen(
    0,
    "127.0.0.1",
  );
  onTestFinished(() => void server.close());
  await once(server, "listening");
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** It stays bound until the test ends, so that the telemetry reaches nothing else. */
async function freeUdpPort(): Promise<number> {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  onTestFinished(() => void socket.close());
  await once(socket, "listening");
  return socket.address().port;
}

describe("bad input", () => {
  const overrides = [GALWAY_BASELINE];
  const seconds = (write: (tag_us: number) => Buffer[], from_us: number = MONDAY_US): Buffer =>
    Buffer.concat([0, 1, 2, 3, 4, 5].flatMap((at) => write(from_us + at * 1e6)));
  const ubx = seconds((tag_us) => [rawx(tag_us, SIGHTINGS)]);
  const rtcm = seconds((tag_us) => msm(4, tag_us, SIGHTINGS));

  test.each([
    ["empty", ubx, Buffer.alloc(0), /slave: has no data/],
    ["text", Buffer.from("$GPGGA\n"), ubx, /master: has no UBX RXM-RAWX message/],
    [
      "a cut gzip file",
      ubx,
      gzipSync(ubx).subarray(0, 100),
      /slave: cannot read: its gzip data is damaged/,
    ],
    ["undated", rtcm, rtcm, /master: has no epoch with a date.*--date/],
    [
      "of another hour",
      ubx,
      seconds((tag_us) => [rawx(tag_us, SIGHTINGS)], MONDAY_US + 3600e6),
      /never measured within/,
    ],
    ["without ephemerides", ubx, rtcm, /master, .*slave: no whole ephemeris came/],
  ])("a log that is %s is named, and nothing is written", async (_, master, slave, message) => {
    const folder = folderWith({ master, slave });
    const [out, ...logs] = ["out", "master", "slave"].map((name) => join(folder, name));
    await expect(replayRaw({ logs }, { overrides, out })).rejects.toThrow(message);
    expect(existsSync(out)).toBe(false);
  });

  test("so is a receiver that hangs up, and a file that is no serial device", async () => {
    const [talking, mute] = await Promise.all([ubx, Buffer.from("$GPGGA\n")].map(serve));
    await expect(liveReceivers([talking, mute], { overrides })).rejects.toThrow(
      `${mute}: has no UBX`,
    );
    await expect(liveReceivers([talking, fileWith("plain", "")], { overrides })).rejects.toThrow(
      /plain: cannot open/,
    );
  });
});
