import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Random } from "../../host/common/random.js";
import { triple } from "../../host/common/vector.js";
import type { SensorSlice, WheelSample } from "../../host/formats/samples.js";
import { replay, type ScenarioInput, simulate } from "../../host/index.js";
import { flyScenario, FULL, type Log } from "../support/flying.js";
import { folderWith } from "../support/scratch-files.js";

type Tamper = (sensors: SensorSlice, t: number) => void;

/** A 6U, whose second slew begins between two ticks. */
const SLEWING = {
  duration_s: 260,
  spacecraft: { inertia_kg_m2: [0.06, 0.125, 0.165], wheels: { bias_n_m_s: [0, 0.01, 0] } },
  filter: { torque_noise: 4e-6 },
  manoeuvres: [
    { at_s: 120, duration_s: 40, turn_deg: [20, 30, 40] },
    { at_s: 200.2, duration_s: 20, turn_deg: [-20, -30, 0] },
  ],
} satisfies ScenarioInput;
const WITHOUT_PITCH_GYRO = { ...SLEWING, gyro: { axes: [true, false, true] } };

function altered(change: (value: number, t: number) => number): Tamper {
  return ({ wheels }, t) => {
    if (!wheels) return;
    const { momentum_B_n_m_s } = wheels;
    wheels.momentum_B_n_m_s = triple((axis) => change(momentum_B_n_m_s[axis], t));
  };
}

function lost(when: (t: number) => boolean): Tamper {
  return (sensors, t) => {
    if (when(t)) delete sensors.wheels;
  };
}

function late(ticks: number): Tamper {
  const queue: (WheelSample | undefined)[] = [];
  return (sensors) => {
    sensors.wheels = queue.push(sensors.wheels) > ticks ? queue.shift() : undefined;
  };
}

function expectHonest(log: Log): void {
  expect(log.score(0).misleading_s).toBe(0);
  expect(log.score(60).within3).toBeGreaterThan(0.97);
  expect(log.ticks.at(-1).valid).toBe(1);
}

const random = new Random(1, "wheel samples");

describe("a slew by wheels", () => {
  it.each<[string, () => Tamper | undefined]>([
    ["exact", () => undefined],
    ["noisy", () => altered((value) => value + 3e-5 * random.normal())],
    ["coarse", () => altered((value) => 3e-5 * Math.round(value / 3e-5))],
    ["5% too large", () => altered((value) => 1.05 * value)],
    ["wild now and then", () => altered((value, t) => (t % 45 === 0 ? 0.2 : value))],
    ["a second apart", () => lost((t) => t % 1 !== 0)],
    ["unevenly spaced", () => lost(() => random.uniform() < 0.3)],
    ["a tick late", () => late(1)],
  ])("raises no event when the samples are %s", async (_, tamper) => {
    for (const scenario of FULL ? [SLEWING, WITHOUT_PITCH_GYRO] : [SLEWING]) {
      const log = await flyScenario(scenario, { sensors: tamper() });
      expectHonest(log);
      expect(log.score(60).valid).toBe(1);
      expect(log.events.filter(({ id }) => /^(manoeuvre|gyro|lock_lost)/.test(id))).toEqual([]);
    }
  });

  it("is followed without the gyro that would see it", async () => {
    const log = await flyScenario(WITHOUT_PITCH_GYRO);
    expectHonest(log);
    expect(log.score(60).worstValid_deg).toBeLessThan(1);
    expect(log.named("lock_lost")).toEqual([]);
  });

  it("is taken for a manoeuvre by a module that is not told of the wheels", async () => {
    const log = await flyScenario(SLEWING, { sensors: lost(() => true) });
    expect(log.named("manoeuvre_started").length).toBeGreaterThan(0);
  });

  it("does not mislead when the samples stop, with or without its gyro", async () => {
    for (const scenario of [SLEWING, WITHOUT_PITCH_GYRO]) {
      const log = await flyScenario(scenario, { sensors: lost((t) => t > 115 && t < 170) });
      expectHonest(log);
      expect(log.named("wheels_silent").map(({ t }) => t)).toEqual([126]);
    }
  });
});

it("a free nutation is followed up to 3 rad/s, and beyond that nothing is valid", async () => {
  const nutating = (momentum_n_m_s: number, duration_s: number): Promise<Log> =>
    flyScenario({
      duration_s,
      spacecraft: {
        inertia_kg_m2: [0.06, 0.125, 0.165],
        rate_deg_s: [1, 0, 0.5],
        control: { enabled: false },
        wheels: { bias_n_m_s: [0, momentum_n_m_s, 0] },
      },
      filter: SLEWING.filter,
    });
  const log = await nutating(0.28, 200);
  expectHonest(log);
  expect(log.events.filter(({ id }) => /^(manoeuvre|gyro)/.test(id))).toEqual([]);
  expect((await nutating(0.4, 60)).ticks.filter(({ valid }) => valid)).toEqual([]);
});

it("one absurd sample does not stop a spacecraft that has no wheels", async () => {
  const sensors: Tamper = (slice, t) => {
    const { time_us } = slice.gyro[0];
    if (t === 40) slice.wheels = { time_us, momentum_B_n_m_s: [1e4, 0, 0] };
  };
  expectHonest(await flyScenario({ duration_s: 120 }, { sensors }));
});

it("a sample that is repeated, or older than the last, is counted and not used", async () => {
  const sensors: Tamper = ({ wheels }, t) => {
    if (wheels && t === 5) wheels.time_us -= 500_000;
    if (wheels && t === 7) wheels.time_us -= 2_000_000;
  };
  const log = await flyScenario({ ...SLEWING, duration_s: 10 }, { sensors });
  expect(log.housekeeping).toMatchObject({ packets_duplicate: 1, packets_late: 1 });
});

it("a replay of wheels.csv repeats the simulation, and refuses an empty column", async () => {
  const [flown, replayed] = [folderWith(), folderWith()];
  await simulate({ ...SLEWING, duration_s: 140 }, { out: flown });
  await replay(flown, { out: replayed });
  const read = (folder: string, name: string): string => readFileSync(join(folder, name), "utf8");
  expect(read(flown, "wheels.csv")).toMatch(/^gps_time_s,hx_n_m_s,hy_n_m_s,hz_n_m_s\n/);
  expect(read(replayed, "attitude.csv")).toBe(read(flown, "attitude.csv"));

  writeFileSync(join(flown, "wheels.csv"), read(flown, "wheels.csv").replace(/,[-\d.e]+$/gm, ","));
  await expect(replay(flown)).rejects.toThrow(/write 0 for an axis with no wheel/);
});
