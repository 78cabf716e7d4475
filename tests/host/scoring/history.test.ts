import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Envelope, type Table } from "../../../host/scoring/envelope.js";
import { MAX_EVENTS_OF_A_KIND } from "../../../host/scoring/event-log.js";
import { History, MODES } from "../../../host/scoring/history.js";
import { type SeenSatellite, skyOf } from "../../../host/scoring/sky.js";
import { SkyLog } from "../../../host/scoring/sky-log.js";
import type { Body } from "../../../host/link/packets.js";
import { DEG, observed } from "./scripted-ticks.js";

function envelopeOf(values: readonly (number | null)[], maxBuckets: number): Table<"y"> {
  const envelope = new Envelope({ y: 1 }, 1, maxBuckets);
  values.forEach((value, time_s) => envelope.add(time_s, { y: value === null ? null : [value] }));
  return envelope.table();
}

describe("an envelope", () => {
  const series = fc.array(fc.option(fc.integer()), { maxLength: 300, size: "max" });

  it("keeps every sample while there is room", () => {
    fc.assert(
      fc.property(series, (values) => {
        expect(envelopeOf(values, 300).columns.y[0]).toEqual(values);
      }),
    );
  });

  it("keeps each bucket's extremes, in their order, and nothing more", () => {
    fc.assert(
      fc.property(series, fc.integer({ min: 1, max: 20 }), (values, maxBuckets) => {
        const { columns, time_s, bucket_s } = envelopeOf(values, maxBuckets);
        const expected: (number | null)[] = [];
        for (let from = 0; from < values.length; from += bucket_s) {
          const span = values.slice(from, from + bucket_s);
          const known = span.filter((value) => value !== null);
          const pair = [Math.min(...known), Math.max(...known)].sort(
            (a, b) => span.indexOf(a) - span.indexOf(b),
          );
          expected.push(...(known.length > 0 ? pair : [null, null]).slice(0, span.length));
        }
        expect(columns.y[0]).toEqual(expected);
        expect(time_s.length).toBeLessThanOrEqual(2 * maxBuckets);
        expect(time_s.every((time, at) => at === 0 || time > time_s[at - 1])).toBe(true);
      }),
    );
  });
});

describe("a history", () => {
  it("still shows one bad tick in a long run, near its time", () => {
    const history = new History();
    for (let t = 0.5; t <= 20_000; t += 0.5) {
      history.add(
        observed(t, t === 12_345 ? { error_deg: [0, -7, 0], mode: "coast", valid: false } : {}),
      );
    }
    const { time_s, columns, bucket_s } = history.tables().attitude;
    const spike = columns.error_rad[1].findIndex((error_rad) => error_rad !== 0);
    expect(time_s.length).toBeLessThanOrEqual(4096);
    expect(columns.error_rad[1][spike]).toBeCloseTo(-7 * DEG, 12);
    expect(Math.abs(time_s[spike] - 12_345)).toBeLessThan(bucket_s);
    expect(columns.mode[MODES.indexOf("coast")][spike]).toBe(1);
    expect(columns.invalid[0].filter((value) => value !== null)).toHaveLength(2);
  });

  it("plots no attitude while the module has none", () => {
    const history = new History();
    history.add(observed(1, { sigma_deg: [180, 180, 180], error_deg: [100, 0, 0] }));
    const { error_rad, sigma_rad, euler_rad } = history.tables().attitude.columns;
    expect(new Set([error_rad, sigma_rad, euler_rad].flat(2))).toEqual(new Set([null]));
  });

  it("keeps a rare event through a flood, and counts what it drops", () => {
    const history = new History();
    for (let t = 1; t <= 1000; t++) {
      history.add(observed(t, { events: [t === 900 ? "gyro_frozen" : "packet_late"] }));
    }
    const { events, leftOut } = history.eventLog;
    expect(events).toHaveLength(MAX_EVENTS_OF_A_KIND + 1);
    expect(events.at(-1)).toMatchObject({ id: "gyro_frozen", elapsed_s: 900 });
    expect(events.length + leftOut).toBe(1000);
  });
});

describe("a sky log", () => {
  const epochWith = (prn: number, los_N: number[]): SeenSatellite[] =>
    skyOf({
      sky: [
        { prn, channel: 1, los_N },
        { prn: 0, channel: 0, los_N: [0, 0, 0] },
      ],
    } as Body<"Navigation">);

  it("takes −z as up, and azimuth from +x towards +y", () => {
    const log = new SkyLog();
    log.add(epochWith(7, [0, Math.sqrt(3) / 2, -0.5]));
    expect(log.sightings).toEqual([
      { prn: 7, inUse: true, azimuth_rad: 90 * DEG, elevation_rad: expect.closeTo(30 * DEG, 12) },
    ]);
  });

  it("thins a long run evenly", () => {
    const log = new SkyLog();
    for (let epoch = 0; epoch < 30_000; epoch++)
      log.add(epochWith(1 + Math.floor(epoch / 10_000), [1, 0, 0]));
    const counts = [1, 2, 3].map((prn) => log.sightings.filter((seen) => seen.prn === prn).length);
    expect(log.sightings.length).toBeLessThanOrEqual(512);
    expect(Math.min(...counts)).toBeGreaterThan(80);
    expect(Math.max(...counts) - Math.min(...counts)).toBeLessThanOrEqual(1);
  });
});
