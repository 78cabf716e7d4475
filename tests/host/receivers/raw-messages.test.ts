/** The receiver module on made-up UBX and RTCM 3, for what the real logs lack. */
import { describe, expect, it } from "vitest";
import { Random } from "../../../host/common/random.js";
import { satelliteName, systemOf } from "../../../host/common/satellites.js";
import type { TrackedSample } from "../../../host/formats/samples.js";
import { decodePackets, PacketEncoder } from "../../../host/link/codec.js";
import { loadReceiver } from "../../../host/link/processor.js";
import { type Decoded, RawDecoder, type Traffic } from "../../../host/receivers/raw/decoder.js";
import { bytePackets } from "../../../host/receivers/receiver-feed.js";
import { convbin, expectSameOrbits, lacksConvbin } from "../../support/raw/convbin.js";
import { anyOrbit, rtcmEphemeris, subframes } from "../../support/raw/ephemerides.js";
import { payloadOf, reframed } from "../../support/raw/frames.js";
import { msm, msmMessage, rawx, type Sent, WEEK_US } from "../../support/raw/measurements.js";
import { MONDAY_US, orbitsAt, sighting, SIGHTINGS, WEEK } from "../../support/raw/samples.js";

type Writer = (tag_us: number, satellites: readonly Sent[]) => Buffer[];

const WRITERS: Record<string, Writer> = {
  RAWX: (tag_us, satellites) => [rawx(tag_us, satellites)],
  ...Object.fromEntries(
    [4, 5, 6, 7].map((kind): [string, Writer] => [
      `MSM${kind}`,
      (tag_us, sent) => msm(kind, tag_us, sent),
    ]),
  ),
};
const ORBITS = orbitsAt(93_600);

/** A date of null leaves the module to find the week. */
function decode(
  frames: readonly Uint8Array[],
  date_us: number | null = MONDAY_US,
): Decoded & { traffic: Traffic } {
  const decoder = new RawDecoder();
  if (date_us !== null) decoder.setDate(date_us);
  return { ...decoder.push(Buffer.concat(frames)), traffic: decoder.traffic };
}

const namesIn = (satellites: TrackedSample[]): string[] =>
  satellites.map(({ prn }) => satelliteName(prn)).sort();

function expectNear(found: TrackedSample[], known: readonly TrackedSample[], format: string): void {
  // Half a step of each field, and RINEX's rounding.
  const [code_m, phase_cyc] = /[45]/.test(format) ? [0.01, 0.002] : [0.001, 0.001];
  expect(found).toHaveLength(known.length);
  for (const one of known) {
    const near = (value: number | null, within: number): unknown =>
      value === null ? null : expect.closeTo(value, -Math.log10(2 * within));
    expect(found.find(({ prn }) => prn === one.prn)).toMatchObject({
      ...{ carrier: one.carrier, cn0_db_hz: one.cn0_db_hz, halfCycle: one.halfCycle },
      pseudorange_m: near(one.pseudorange_m, code_m),
      phase_cyc: near(one.phase_cyc, phase_cyc),
      doppler_hz: near(/[46]/.test(format) ? null : one.doppler_hz, 0.001),
    });
  }
}

describe.each(Object.entries(WRITERS))("%s", (format, write) => {
  it("gives what was written", () => {
    const { epochs, traffic } = decode(write(MONDAY_US, SIGHTINGS));
    expect([epochs.map(({ tag_us }) => tag_us), traffic.damaged_messages]).toEqual([
      [MONDAY_US],
      0,
    ]);
    expectNear(epochs[0].satellites, SIGHTINGS, format);
  });

  it.skipIf(lacksConvbin())("and convbin reads the same in it", async () => {
    const log = Buffer.concat(
      [0, 1e6].flatMap((since_us) => write(MONDAY_US + since_us, SIGHTINGS)),
    );
    const [epoch] = await convbin(log, format === "RAWX" ? undefined : "2024/06/24").epochs();
    expect(epoch.tag_us).toBe(MONDAY_US);
    expectNear(epoch.satellites, SIGHTINGS, format);
  });

  it("crosses the end of GPS's week, and of BeiDou's 14 s later", () => {
    const tags_us = Array.from({ length: 20 }, (_, at) => (WEEK + 1) * WEEK_US + (at - 3) * 1e6);
    const { epochs } = decode(
      tags_us.flatMap((tag_us) => write(tag_us, SIGHTINGS)),
      tags_us[0],
    );
    expect(epochs.map(({ tag_us, satellites }) => [tag_us, satellites.length])).toEqual(
      tags_us.map((tag_us) => [tag_us, SIGHTINGS.length]),
    );
  });

  it("flags a lock that is younger than the last epoch kept, also from a faster receiver", () => {
    const frames = [0, 200, 400, 600, 800, 1000, 31_000, 331_000].flatMap((at_ms) =>
      write(MONDAY_US + 1000 * at_ms, [
        sighting("G01"),
        sighting("G02", { locked_ms: at_ms < 200 ? 5000 : at_ms - 150 }),
        sighting("G03", { locked_ms: at_ms === 31_000 ? 20_000 : 1e6 }),
      ]),
    );
    const lost = decode(frames).epochs.map(({ tag_us, satellites }) => [
      (tag_us - MONDAY_US) / 1000,
      ...namesIn(satellites.filter(({ lostLock }) => lostLock)),
    ]);
    // MSM4 and MSM5 tell a lock only to within a factor of two, so they flag some that held.
    const isCoarse = /[45]/.test(format);
    expect(lost).toEqual([
      [0],
      [600, "G02"],
      [1000],
      isCoarse ? [31_000, "G02", "G03"] : [31_000, "G03"],
      isCoarse ? [331_000, "G02"] : [331_000],
    ]);
  });

  it("keeps one signal of a system, and gives up B3I and then the weakest for room", () => {
    const many = Array.from({ length: 22 }, (_, at) => at + 6).flatMap((prn) => [
      sighting(`C${prn}`, { carrier: "l1", cn0_db_hz: 60 }),
      sighting(`C${prn}`, { carrier: "b3i", cn0_db_hz: 60 }),
      ...(prn > 6 ? [sighting(`C${prn}`, { cn0_db_hz: 45 })] : []),
      sighting(`G${prn}`, { cn0_db_hz: 20 + prn }),
    ]);
    const kept = many.filter(({ prn, carrier }) =>
      systemOf(prn) === "G" ? prn > 8 : carrier === "b1i",
    );
    expectNear(decode(write(MONDAY_US, many)).epochs[0].satellites, kept, format);
  });

  it("loses only the epoch in which bytes were lost, among text and noise", () => {
    const random = new Random(1, format);
    const gps = SIGHTINGS.slice(0, 3);
    const frames = [0, 1, 2, 3].flatMap((at) => {
      const [frame] = write(MONDAY_US + at * 1e6, gps);
      const noise = Buffer.from(Array.from({ length: 300 }, () => 256 * random.uniform()));
      return at === 1
        ? [frame.subarray(0, 30)]
        : [frame, Buffer.from("$GNGGA,,,,,,0,00,99.99,,,,,,*56\r\n"), noise];
    });
    const { epochs, traffic } = decode(frames);
    expect(epochs.map(({ tag_us }) => (tag_us - MONDAY_US) / 1e6)).toEqual([0, 2, 3]);
    expect(traffic).toMatchObject({
      messages: 3,
      damaged_messages: 1,
      bytes: Buffer.concat(frames).length,
    });
  });
});

describe("an epoch", () => {
  const [gps, galileo] = [[sighting("G01")], [sighting("E01")]];
  // Text keeps the messages in separate calls, since the outbox has room to echo only one epoch.
  const spaced = (frames: Buffer[]): Buffer[] =>
    frames.flatMap((frame) => [frame, Buffer.alloc(60, " ")]);
  const found = (frames: Buffer[]): string[][] =>
    decode(spaced(frames)).epochs.map(({ satellites }) => namesIn(satellites));

  it("whose last MSM is lost ends when the next begins", () => {
    expect(
      found([msmMessage(7, MONDAY_US, gps, true), msmMessage(7, MONDAY_US + 1e6, gps, true)]),
    ).toEqual([["G01"]]);
  });

  it("grows if the receiver marks every MSM as its last", () => {
    const frames = [gps, galileo].map((sent) => msmMessage(4, MONDAY_US, sent, false));
    expect(found(frames)).toEqual([["G01"], ["E01", "G01"]]);
  });

  it("comes from RXM-RAWX if the receiver sends MSM as well", () => {
    expect(found([rawx(MONDAY_US, gps), ...msm(7, MONDAY_US + 1e6, galileo)])).toEqual([["G01"]]);
  });

  it("has no lock after a clock reset, even one in an epoch that is not kept", () => {
    const frames = [0, 200, 600, 1000].map((at_ms) =>
      rawx(MONDAY_US + 1000 * at_ms, gps, at_ms === 200),
    );
    expect(decode(frames).epochs.map(({ satellites }) => satellites[0].lostLock)).toEqual([
      false,
      true,
      false,
    ]);
  });
});

describe("ephemerides", () => {
  const sent = ORBITS.flatMap((orbit) => subframes(orbit, 90_000));

  it("come from LNAV, I/NAV, D1 and D2, in any order", () => {
    expectSameOrbits(decode(sent).ephemerides, ORBITS);
    expectSameOrbits(decode(sent.toReversed()).ephemerides, ORBITS);
  });

  it("come from RTCM, and keep their health", () => {
    const sick = ORBITS.map((orbit) => ({ ...orbit, healthy: 0 }));
    expectSameOrbits(
      decode([...ORBITS, ...sick].map((orbit) => rtcmEphemeris(orbit))).ephemerides,
      [...ORBITS, ...sick],
    );
    expectSameOrbits(decode(sick.flatMap((orbit) => subframes(orbit, 90_000))).ephemerides, sick);
  });

  it.skipIf(lacksConvbin())("and convbin reads the same in D1 and D2", async () => {
    const beidou = ORBITS.filter(({ prn }) => systemOf(prn) === "C");
    const log = Buffer.concat([
      rawx(MONDAY_US, SIGHTINGS),
      ...beidou.flatMap((orbit) => subframes(orbit, 90_000)),
    ]);
    expectSameOrbits(beidou, await convbin(log).ephemerides());
  });

  it("of Galileo come from F/NAV only while there is no I/NAV", () => {
    const galileo = { ...ORBITS[1], healthy: 0 };
    const frames = [1045, 1046, 1045].map((type) =>
      rtcmEphemeris({ ...galileo, healthy: type % 2 }, type),
    );
    expect(decode(frames).ephemerides.map(({ healthy }) => healthy)).toEqual([1, 0]);
  });

  it.each(ORBITS)("of satellite $prn are refused with any one bit wrong", (orbit) => {
    const [first, ...rest] = subframes(orbit, 90_000);
    // In the first five words, these bits are data or parity in every message.
    for (const [word, bit] of [0, 1, 2, 4].flatMap((word) =>
      [0, 7, 14].map((bit) => [word, bit]),
    )) {
      const payload = Buffer.from(payloadOf(first));
      payload[8 + 4 * word + (bit >> 3)] ^= 1 << (bit & 7);
      const { ephemerides, traffic } = decode([reframed(first, payload), ...rest]);
      expect([ephemerides, traffic.damaged_messages]).toEqual([[], 1]);
    }
  });

  it.each(ORBITS)(
    "of satellite $prn are not mixed across an issue of data, or across hours",
    (orbit) => {
      const [first] = subframes(orbit, 90_000);
      const [, ...next] = subframes(orbit, 90_030, { issue: 78 });
      const [, ...later] = subframes(orbit, 90_000 + 8 * 3600);
      expect(decode([first, ...next]).ephemerides).toEqual([]);
      const timely = subframes(ORBITS[0], 90_000)[1];
      expect(decode([timely, first, ...later]).ephemerides).toEqual([]);
    },
  );

  it("come for all of 68 satellites in turn, though they cannot be gathered at once", () => {
    const random = new Random(2, "sky");
    const numbers = [32, 36].flatMap((length, system) =>
      Array.from({ length }, (_, at) => 64 * system + at + 1),
    );
    const orbits = numbers.map((prn) => anyOrbit(prn, 272, 93_600, () => random.uniform()));
    const frames = [0, 30, 60].flatMap((since_s) => {
      const parts = orbits.map((orbit) => subframes(orbit, 90_000 + since_s));
      return [0, 1, 2, 3, 4].flatMap((part) => parts.flatMap((own) => own.at(part) ?? []));
    });
    expect(new Set(decode(frames).ephemerides.map(({ prn }) => prn)).size).toBe(orbits.length);
  });

  it("get the week of their reference time, which may not be the week they are sent in", () => {
    const early = orbitsAt(0, WEEK + 1);
    const late = orbitsAt(604_560);
    const end_us = (WEEK + 1) * WEEK_US;
    for (const [orbits, shift, frame_s] of [
      [early, -1, 604_200],
      [late, 1, 300],
    ] as const) {
      const fromSky = orbits.flatMap((orbit) =>
        subframes(orbit, frame_s, { week: orbit.week + shift }),
      );
      expectSameOrbits(decode(fromSky).ephemerides, orbits);
      for (const stated of [shift, 0]) {
        const frames = orbits.map((orbit) =>
          rtcmEphemeris({ ...orbit, week: orbit.week + stated }),
        );
        expectSameOrbits(decode(frames, end_us + shift * 600e6).ephemerides, orbits);
      }
    }
  });
});

describe("with no clock", () => {
  const epochAt = (tag_us: number): Buffer[] => msm(4, tag_us, SIGHTINGS);

  it.each(ORBITS)(
    "MSM gets its week from satellite $prn, and not from a stale ephemeris",
    (orbit) => {
      const stale = rtcmEphemeris({ ...orbit, week: orbit.week - 1, reference_s: 300_000 });
      const frames = [
        stale,
        ...epochAt(MONDAY_US),
        rtcmEphemeris(orbit),
        ...epochAt(MONDAY_US + 1e6),
      ];
      expect(decode(frames, null).epochs.map(({ tag_us }) => tag_us)).toEqual([MONDAY_US + 1e6]);
    },
  );

  it("and no set-up, the module tells the time", () => {
    const encoder = new PacketEncoder();
    const inbox = Buffer.concat(
      bytePackets(2, rawx(MONDAY_US, SIGHTINGS)).map((one) => encoder.encode(one)),
    );
    expect(decodePackets(loadReceiver().tick(inbox))).toMatchObject([
      { name: "ReceiverTime", body: { epoch_us: MONDAY_US, antenna: 2 } },
      { name: "ReceiverTraffic" },
    ]);
  });
});
