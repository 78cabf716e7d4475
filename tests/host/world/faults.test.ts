import { describe, expect, it } from "vitest";
import type { ReceiverSample } from "../../../host/formats/samples.js";
import type { ScenarioInput } from "../../../host/formats/scenario/schema.js";
import { expectNear } from "../../support/near.js";
import { epochsOf, everyNthTick, fly } from "../../support/slices.js";
import { mean, rms } from "../../support/statistics.js";

const DEG = Math.PI / 180;
const WAVELENGTH_MM = 190.2937;
const SPAN = { at_s: 10, until_s: 50 };

/** Frames of gyro 2 at 10 Hz, so the fault covers 100 to 499. It checks that nothing else changed. */
async function pitchFrames(fault: object): Promise<Record<"sound" | "faulty", number[]>> {
  const faults = [{ ...SPAN, gyro: 2, ...fault }] as ScenarioInput["faults"];
  const [sound, faulty] = await Promise.all(
    [[], faults].map(async (list) =>
      (await fly({ duration_s: 60, faults: list })).flatMap(({ sensors }) =>
        sensors.gyro.map(({ rate_rad_s }) => rate_rad_s),
      ),
    ),
  );
  const spared = (frames: typeof sound): unknown[] =>
    frames.map((rates, index) => (index >= 100 && index < 500 ? [rates[0], rates[2]] : rates));
  expect(spared(faulty)).toEqual(spared(sound));
  const during = (frames: typeof sound): number[] =>
    frames.slice(99, 500).map((rates) => rates[1] ?? NaN);
  return { sound: during(sound), faulty: during(faulty) };
}

async function pitchErrors(fault: object): Promise<number[]> {
  const { sound, faulty } = await pitchFrames(fault);
  return faulty.map((rate, index) => rate - sound[index]).slice(1);
}

describe("a gyro fault", () => {
  it.each([
    [{ kind: "gyro_silent" }, NaN],
    [{ kind: "gyro_saturated" }, 300],
    [{ kind: "gyro_frozen", rate_deg_s: -2 }, -2],
  ])("%j reads %d°/s", async (fault, expected) => {
    const rates = (await pitchFrames(fault)).faulty.slice(1);
    expect(new Set(rates.map((rate) => +(rate / DEG).toFixed(3)))).toEqual(new Set([expected]));
  });

  it("freezes at the last sound value", async () => {
    const { sound, faulty } = await pitchFrames({ kind: "gyro_frozen" });
    expect(new Set(faulty)).toEqual(new Set([sound[0]]));
  });

  it("scales the output", async () => {
    const { sound, faulty } = await pitchFrames({ kind: "gyro_scale", factor: -2 });
    expectNear(
      faulty.slice(1),
      sound.slice(1).map((rate) => -2 * rate),
      2e-7,
    );
  });

  it("ramps a bias and then holds it", async () => {
    const errors = await pitchErrors({ kind: "gyro_bias", bias_deg_h: 3600, ramp_s: 20 });
    expectNear(
      [0, 100, 200, 399].map((index) => errors[index] / DEG),
      [0.0025, 0.5025, 1, 1],
      1e-4,
    );
  });

  it("multiplies the angle random walk", async () => {
    const { faulty } = await pitchFrames({ kind: "gyro_noisy", factor: 2 });
    const centre = mean(faulty);
    const modelled = (0.25 * DEG) / 60 / Math.sqrt(0.1);
    expect(Math.abs(rms(faulty.map((rate) => rate - centre)) / modelled - 2)).toBeLessThan(0.15);
  });

  it("spikes both ways, as often as stated", async () => {
    const errors = await pitchErrors({ kind: "gyro_spikes", size_deg_s: 3, probability: 0.25 });
    const spikes = errors.filter((error) => error !== 0).map((error) => Math.round(error / DEG));
    expect(new Set(spikes)).toEqual(new Set([3, -3]));
    expect(Math.abs(spikes.length - 100)).toBeLessThan(30);
  });
});

/** An epoch a second, from 1 s. */
async function epochsWith(input: ScenarioInput): Promise<ReceiverSample[]> {
  return epochsOf(await fly({ duration_s: 60, ...input }, everyNthTick(2)));
}

function faulted(fault: object): Promise<ReceiverSample[]> {
  return epochsWith({ faults: [{ ...SPAN, ...fault }] as ScenarioInput["faults"] });
}

const SOUND = await epochsWith({});

/** By epoch, satellite and baseline; NaN for an invalid phase. */
function phaseErrors_cyc(epochs: ReceiverSample[]): number[][][] {
  return epochs.map(({ satellites }, epoch) =>
    satellites.map(({ phase_cyc }, index) =>
      phase_cyc.map((phase, baseline) => {
        const sound = SOUND[epoch].satellites[index].phase_cyc[baseline]!;
        return +((phase ?? NaN) - sound).toFixed(4) + 0;
      }),
    ),
  );
}

async function errorsInSpan_cyc(fault: object): Promise<number[][][]> {
  const epochs = await faulted(fault);
  expect(epochs.toSpliced(9, 40)).toEqual(SOUND.toSpliced(9, 40));
  return phaseErrors_cyc(epochs).slice(9, 49);
}

describe("a receiver fault", () => {
  it.each([
    [{ kind: "antenna_silent", antenna: 2 }, [0, NaN, 0]],
    [{ kind: "antenna_silent", antenna: 0 }, [NaN, NaN, NaN]],
    [{ kind: "antenna_bias", antenna: 3, bias_mm: WAVELENGTH_MM / 4 }, [0, 0, 0.25]],
    [{ kind: "antenna_bias", antenna: 0, bias_mm: WAVELENGTH_MM / 4 }, [-0.25, -0.25, -0.25]],
  ])("%j moves every satellite's phases by %j", async (fault, expected) => {
    for (const errors of (await errorsInSpan_cyc(fault)).flat()) expect(errors).toEqual(expected);
  });

  it.each([
    [{ kind: "antenna_noisy", antenna: 1, noise_mm: 19 }, 19 / WAVELENGTH_MM],
    [{ kind: "antenna_junk", antenna: 1 }, Math.sqrt(1 / 12)],
    [{ kind: "phase_outliers", probability: 0.5 }, Math.sqrt(0.5 / 12)],
    [{ kind: "half_cycle", probability: 0.5 }, Math.sqrt(0.5 / 4)],
  ])("%j has the RMS that it should", async (fault, expected) => {
    const first = (await errorsInSpan_cyc(fault)).flat().map((errors) => errors[0]);
    expect(Math.abs(rms(first) / expected - 1)).toBeLessThan(0.12);
  });

  it.each([false, true])(
    "puts half a cycle on the highest satellite, flagged %s",
    async (flagged) => {
      const epochs = await faulted({ kind: "half_cycle", baseline: 2, flagged });
      const [highest, ...others] = phaseErrors_cyc(epochs)[20];
      expect(highest).toEqual([0, 0.5, 0]);
      expect(rms(others.flat())).toBe(0);
      expect(epochs[20].satellites[0].half_cycle).toBe(flagged ? 0b010 : 0);
    },
  );

  it("keeps to one satellite's pseudorange until that satellite is lost", async () => {
    const input = { duration_s: 1500, gps: { max_satellites: 3 } };
    const faults = [{ kind: "pseudorange", at_s: 0, error_m: 1e8 } as const];
    const epochs = epochsOf(await fly({ ...input, faults }, everyNthTick(40)));
    let victim = 0;
    const victims = new Set<number>();
    for (const { satellites } of epochs) {
      if (!satellites.some(({ prn }) => prn === victim)) victim = satellites[0].prn;
      const wild = satellites.filter(({ pseudorange_m }) => pseudorange_m! > 1e8);
      expect(wild.map(({ prn }) => prn)).toEqual([victim]);
      victims.add(victim);
    }
    expect(victims.size).toBeGreaterThan(1);
  });

  it("slips by whole cycles, which stay after it ends", async () => {
    const errors = phaseErrors_cyc(await faulted({ kind: "cycle_slips", probability: 0.05 }));
    expect(errors.flat(2).every(Number.isInteger)).toBe(true);
    expect(rms(errors[50].flat())).toBeGreaterThan(1);
    expect(errors[51].flat().toSorted()).toEqual(errors[50].flat().toSorted());
  });

  it("hides satellites", async () => {
    const few = await faulted({ kind: "few_satellites", count: 2 });
    const prns = ({ satellites }: ReceiverSample): number[] => satellites.map(({ prn }) => prn);
    expect(prns(few[20])).toEqual(prns(SOUND[20]).slice(0, 2));
    expect((await faulted({ kind: "gps_outage" })).map(({ time_us }) => time_us)).toEqual(
      SOUND.toSpliced(9, 40).map(({ time_us }) => time_us),
    );
  });
});

it("delays each phase by its cables' reported temperatures", async () => {
  const slopes = [0.2, 0.5, -0.3, 0];
  const input = { array: { cable_slope_mm_c: slopes }, truth: { cable_swing_c: 40 } };
  const slices = await fly({ duration_s: 60, ...input }, everyNthTick(2));
  const reports = slices.flatMap(({ sensors }) =>
    sensors.cable_temp_c ? [sensors.cable_temp_c] : [],
  );
  expect(reports).toHaveLength(15);
  const [master, ...slaves] = reports[14].map((temp_c, cable) => slopes[cable] * (temp_c - 20));
  expect(Math.abs(slaves[0])).toBeGreaterThan(15);
  const expected = slaves.map((slave) => (slave - master) / WAVELENGTH_MM);
  expectNear(phaseErrors_cyc(epochsOf(slices))[56][0], expected, 2e-4);
});
