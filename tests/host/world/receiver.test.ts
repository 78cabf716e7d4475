import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { L1_WAVELENGTH_M, SPEED_OF_LIGHT_M_S } from "../../../host/common/constants.js";
import { toDcm } from "../../../host/common/quaternion.js";
import {
  addScaled,
  dot,
  inverse,
  type Mat3,
  norm,
  scale,
  transform,
  triple,
  type Vec3,
} from "../../../host/common/vector.js";
import { nominalAlmanac } from "../../../host/formats/almanac/nominal.js";
import { formatYuma } from "../../../host/formats/almanac/yuma.js";
import { openRecording } from "../../../host/formats/recording/reader.js";
import type { ReceiverSample } from "../../../host/formats/samples.js";
import { parseScenario } from "../../../host/formats/scenario/scenario.js";
import type { ScenarioInput } from "../../../host/formats/scenario/schema.js";
import { baselines_m } from "../../../host/formats/scenario/values.js";
import { GpsSatellite } from "../../../host/world/constellation.js";
import { lvlh, type Motion } from "../../../host/world/orbit.js";
import { createWorld } from "../../../host/world/world.js";
import { lacksShared, SHARED } from "../../support/needs.js";
import { fileWith } from "../../support/scratch-files.js";
import { drain, epochsOf, everyNthTick, fly } from "../../support/slices.js";
import { mean, rms } from "../../support/statistics.js";

const QUIET = {
  pseudorange_noise_m: 0.01,
  range_rate_noise_m_s: 0.001,
  white_noise_mm: 0.01,
  correlated_noise_mm: 0.01,
};
const prnsOf = ({ satellites }: ReceiverSample): number[] => satellites.map(({ prn }) => prn);
const fraction = (cycles: number): number => cycles - Math.round(cycles);

async function firstEpoch(input: ScenarioInput): Promise<ReceiverSample> {
  return epochsOf(await fly({ duration_s: 1, ...input }, everyNthTick(1)))[0];
}

describe("the receiver", () => {
  it("measures when asked, keeps the earliest request, and serves a late one at once", async () => {
    const world = await createWorld(parseScenario({ duration_s: 10 }));
    world.requestFix(world.start_us + 9e6);
    world.requestFix(world.start_us + 1_234_567);
    const slices = await drain(world, (tick) => (tick === 10 ? world.start_us : null));
    expect(epochsOf(slices).map(({ time_us }) => time_us - world.start_us)).toEqual([
      1_234_567, 5e6,
    ]);
    expect(new Date(Date.UTC(1980, 0, 6) + world.start_us / 1000).getUTCFullYear()).toBe(2026);
  });

  it("sees six or more satellites all round the default orbit", async () => {
    const slices = await fly({ duration_s: 6100, gyro: { frames_per_tick: 1 } }, everyNthTick(60));
    expect(
      Math.min(...epochsOf(slices).map((epoch) => epoch.satellites.length)),
    ).toBeGreaterThanOrEqual(6);
  });

  it("reports the highest healthy satellites above the mask", async () => {
    const all = prnsOf(await firstEpoch({}));
    const masked = prnsOf(await firstEpoch({ array: { mask_deg: 45 } }));
    expect(masked.length).toBeLessThan(all.length);
    expect(masked).toEqual(all.slice(0, masked.length));
    expect(prnsOf(await firstEpoch({ gps: { max_satellites: 3 } }))).toEqual(all.slice(0, 3));

    const sick = nominalAlmanac().map((one) => ({ ...one, healthy: Number(one.prn !== all[0]) }));
    const almanac = fileWith("a.alm", formatYuma(sick));
    expect(prnsOf(await firstEpoch({ gps: { almanac } }))).toEqual(all.slice(1));
  });

  it("sees past the Earth's limb when upside down, and no further", async () => {
    // From 780 km the limb and its 100 km of air lie 25.2° below the horizontal.
    const upsideDown = async (mask_deg: number): Promise<number> => {
      const input: ScenarioInput = {
        duration_s: 1500,
        spacecraft: { attitude_deg: [180, 0, 0], control: { deadband_deg: 0.1 } },
        array: { mask_deg },
        gyro: { frames_per_tick: 1 },
      };
      return epochsOf(await fly(input, everyNthTick(20))).length;
    };
    expect(await upsideDown(24.5)).toBeGreaterThan(0);
    expect(await upsideDown(25.5)).toBe(0);
  });

  it("gives range rates that are the slope of its pseudoranges", async () => {
    const [before, middle, after] = epochsOf(
      await fly({ duration_s: 3, gps: QUIET }, everyNthTick(2)),
    );
    const find = (epoch: ReceiverSample, prn: number): number =>
      epoch.satellites.find((one) => one.prn === prn)!.pseudorange_m!;
    for (const { prn, range_rate_m_s } of middle.satellites) {
      expect(Math.abs((find(after, prn) - find(before, prn)) / 2 - range_rate_m_s!)).toBeLessThan(
        0.03,
      );
    }
  });

  it("tags epochs by its own clock, which is ahead by its bias", async () => {
    const withBias = (clock_bias_m: number): Promise<ReceiverSample> =>
      firstEpoch({ gps: QUIET, truth: { clock_bias_m, clock_drift_m_s: 0 } });
    const [exact, ahead] = [await withBias(0), await withBias(3e6)];
    for (const [index, { pseudorange_m, range_rate_m_s }] of exact.satellites.entries()) {
      const expected_m = pseudorange_m! + 3e6 - (range_rate_m_s! * 3e6) / SPEED_OF_LIGHT_M_S;
      expect(ahead.satellites[index].pseudorange_m).toBeCloseTo(expected_m, 2);
    }
  });

  it("steps its clock to stay within a millisecond", async () => {
    const ranges_m = async (clock_drift_m_s: number): Promise<number[]> => {
      const slices = await fly(
        { duration_s: 700, truth: { clock_bias_m: 0, clock_drift_m_s } },
        everyNthTick(20),
      );
      return epochsOf(slices).map(({ satellites }) => satellites[0].pseudorange_m!);
    };
    const [steady, drifting] = [await ranges_m(0), await ranges_m(1000)];
    const peak_ms =
      (Math.max(...drifting.map((range_m, n) => range_m - steady[n])) / SPEED_OF_LIGHT_M_S) * 1000;
    expect(peak_ms).toBeGreaterThan(0.95);
    expect(peak_ms).toBeLessThan(1);
  });
});

describe.skipIf(lacksShared())("another simulator's recording", () => {
  /** Least squares for three unknowns, with an offset common to every row (the clock) removed. */
  function fit(rows: Vec3[], misfits: number[]): { step: Vec3; residuals: number[] } {
    const centre = triple((axis) => mean(rows.map((row) => row[axis])));
    const centred = rows.map((row) => addScaled(row, centre, -1));
    const weighted = (weights: number[]): Vec3 =>
      centred.reduce((sum, row, n) => addScaled(sum, row, weights[n]), [0, 0, 0]);
    const normal: Mat3 = triple((axis) => weighted(centred.map((row) => row[axis])));
    const step = transform(inverse(normal), weighted(misfits));
    return {
      step,
      residuals: misfits.map((misfit, n) => misfit - mean(misfits) - dot(centred[n], step)),
    };
  }

  it.each(["nominal", "spin"])(
    "%s fits this sky and these frames to within its noise",
    async (name) => {
      const { scenario, source } = await openRecording(join(SHARED, "recordings", name));
      const slices = (await drain(source)).filter(({ sensors }) => sensors.epochs.length > 0);
      const [range_m, rate_m_s, phase_cyc]: number[][] = [[], [], []];

      for (const { sensors, truth, time_us } of slices) {
        const { satellites } = sensors.epochs[0];
        if (satellites.length < 6) continue;
        const sky = satellites.map(
          ({ prn }) =>
            new GpsSatellite(
              source.almanac.find((one) => one.prn === prn)!,
              time_us / 1e6,
            ),
        );
        const motion: Motion = { position_I_m: [0, 0, 0], velocity_I_m_s: [0, 0, 0] };
        for (let pass = 0; pass < 8; pass++) {
          const signals = sky.map((satellite) => satellite.signalAt(0, motion));
          const rows = signals.map(({ sight_I }) => scale(sight_I, -1));
          const position = fit(
            rows,
            signals.map((signal, n) => satellites[n].pseudorange_m! - signal.range_m),
          );
          const velocity = fit(
            rows,
            signals.map((signal, n) => satellites[n].range_rate_m_s! - signal.range_rate_m_s),
          );
          motion.position_I_m = addScaled(motion.position_I_m, position.step, 1);
          motion.velocity_I_m_s = addScaled(motion.velocity_I_m_s, velocity.step, 1);
          if (norm(position.step) > 1) continue;

          range_m.push(...position.residuals);
          rate_m_s.push(...velocity.residuals);
          for (const [n, { sight_I }] of signals.entries()) {
            const sight_B = transform(
              toDcm(truth!.q_BN),
              transform(toDcm(lvlh(motion).q_NI), sight_I),
            );
            for (const [index, baseline_m] of baselines_m(scenario).entries()) {
              phase_cyc.push(
                fraction(
                  satellites[n].phase_cyc[index]! - dot(baseline_m, sight_B) / L1_WAVELENGTH_M,
                ),
              );
            }
          }
          break;
        }
      }
      expect(range_m.length).toBeGreaterThan(500);
      expect(rms(range_m)).toBeLessThan(3);
      expect(rms(rate_m_s)).toBeLessThan(0.05);
      expect(rms(phase_cyc) * L1_WAVELENGTH_M).toBeLessThan(0.0085);
    },
  );
});
