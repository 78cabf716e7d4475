import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { GyroSample, SatelliteSample } from "../../../host/formats/samples.js";
import { parseScenario } from "../../../host/formats/scenario/scenario.js";
import { decimate, gyroFrame } from "../../../host/harness/gyro-feed.js";
import { receiverEpoch } from "../../../host/receivers/receiver-feed.js";
import type { Body } from "../../../host/link/packets.js";

/** Its range is 174,533 counts. */
const GYRO = parseScenario({ gyro: { count_rad_s: 1e-5, range_deg_s: 100 } }).gyro;

function sample(parts: Partial<GyroSample>): GyroSample {
  return { time_us: 1e6, interval_us: 1e5, rate_rad_s: [0, 0, 0], temp_c: 20, ...parts };
}

function frame(parts: Partial<GyroSample>): Body<"GyroFrame"> {
  return gyroFrame(sample(parts), GYRO).body;
}

describe("the gyro feed", () => {
  it("rounds rates to counts and the temperature to hundredths, on a clock of 32 bits", () => {
    expect(
      frame({ time_us: 5 * 2 ** 32 + 9, rate_rad_s: [1.26e-4, -1.24e-4, 1], temp_c: -12.346 }),
    ).toEqual({
      clock_us: 9,
      interval_us: 1e5,
      counts: [13, -12, 100_000],
      temperature_cc: -1235,
      valid: 0b1111,
      saturated: 0,
    });
  });

  it("clips a rate at the end of the range, and flags that gyro", () => {
    expect(frame({ rate_rad_s: [1e30, 1.745, -1.746] })).toMatchObject({
      counts: [174_533, 174_500, -174_533],
      saturated: 0b101,
    });
  });

  it("marks a missing rate invalid, and keeps the others", () => {
    expect(frame({ rate_rad_s: [1e-5, null, 3e-5] })).toMatchObject({
      counts: [1, 0, 3],
      valid: 0b1101,
    });
  });

  it.each([null, 200.01, -273])(
    "marks a temperature of %s invalid, and keeps the rates",
    (temp_c) => {
      expect(frame({ temp_c })).toMatchObject({ temperature_cc: 0, valid: 0b0111 });
    },
  );

  it("shortens an interval that the module would refuse", () => {
    expect(frame({ interval_us: 60e6 }).interval_us).toBe(2e6);
  });
});

describe("the gyro decimator", () => {
  it("passes up to fifty samples as they are", () => {
    const samples = Array.from({ length: 50 }, (_, i) => sample({ time_us: i }));
    expect(decimate(samples)).toEqual(samples);
  });

  it("makes at most fifty that cover the same time and the same turn", () => {
    const piece = fc.tuple(fc.integer({ min: 100, max: 5000 }), fc.integer({ min: -99, max: 99 }));
    const turn = (samples: GyroSample[]): number =>
      samples.reduce((sum, { rate_rad_s, interval_us }) => sum + rate_rad_s[2]! * interval_us, 0);
    fc.assert(
      fc.property(fc.array(piece, { minLength: 51, maxLength: 600, size: "max" }), (pieces) => {
        let time_us = 0;
        const fast = pieces.map(([interval_us, rate]) =>
          sample({ time_us: (time_us += interval_us), interval_us, rate_rad_s: [0, 0, rate] }),
        );
        const slow = decimate(fast);
        const ends_us = slow.map((each) => each.time_us);
        expect(slow.length).toBeLessThanOrEqual(50);
        expect([...slow.map((each) => each.time_us - each.interval_us), time_us]).toEqual([
          0,
          ...ends_us,
        ]);
        expect(turn(slow)).toBeCloseTo(turn(fast), 5);
      }),
      { numRuns: 40 },
    );
  });

  it("averages the valid readings, and has none where none was valid", () => {
    const fast = Array.from({ length: 100 }, (_, i) =>
      sample({ rate_rad_s: [i % 2 ? 4 : null, null, i], temp_c: i % 2 ? null : 30 }),
    );
    expect(decimate(fast)[0]).toMatchObject({ rate_rad_s: [4, null, 0.5], temp_c: 30 });
  });
});

function satellite(parts: Partial<SatelliteSample>): SatelliteSample {
  return {
    prn: 5,
    pseudorange_m: 2e7,
    range_rate_m_s: -300,
    cn0_db_hz: 44.6,
    phase_cyc: [0.25, -7.5, 1e6],
    half_cycle: 0,
    ...parts,
  };
}

function observations(satellites: SatelliteSample[]): Body<"ReceiverEpoch">["satellites"] {
  return receiverEpoch({ time_us: 1e6, satellites }).body.satellites;
}

describe("the receiver feed", () => {
  it("passes a sound satellite on with every measurement valid", () => {
    expect(observations([satellite({ half_cycle: 0b010 })])).toEqual([
      { ...satellite({ half_cycle: 0b010 }), carrier: "l1", cn0_db_hz: 45, valid: 0b11111 },
    ]);
  });

  it.each([null, NaN, Infinity, -1e11])("marks only the measurement that is %s invalid", (bad) => {
    const marked = observations([
      satellite({ pseudorange_m: bad }),
      satellite({ range_rate_m_s: bad }),
      satellite({ phase_cyc: [1, bad, 3] }),
      satellite({ cn0_db_hz: bad }),
    ]);
    expect(marked).toMatchObject([
      { valid: 0b10111, pseudorange_m: 0 },
      { valid: 0b01111, range_rate_m_s: 0 },
      { valid: 0b11101, phase_cyc: [1, 0, 3] },
      { valid: 0b11111, cn0_db_hz: 0 },
    ]);
  });

  it("keeps the twelve best of a crowded sky: the complete ones, then the strongest", () => {
    const crowd = Array.from({ length: 14 }, (_, i) =>
      satellite({ prn: i + 1, cn0_db_hz: 30 + i }),
    );
    crowd[13].phase_cyc = [null, null, null];
    const kept = observations(crowd).map(({ prn }) => prn);
    expect(kept.sort((a, b) => a - b)).toEqual([2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13]);
  });
});
