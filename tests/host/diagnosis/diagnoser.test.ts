import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Diagnoser } from "../../../host/diagnosis/diagnoser.js";
import {
  parseScenario,
  type ScenarioInput,
  simulate,
  type Telemetry,
} from "../../../host/index.js";
import { FINDING_CODES } from "../../../host/scoring/findings.js";
import { acquisition, commissioning } from "../../support/commissioning.js";
import { ROOT } from "../../support/needs.js";
import { observed, type Script } from "../scoring/scripted-ticks.js";

const NAVIGATION = {
  name: "Navigation",
  body: { time_us: 0, status: "fixed", sky: [] },
} as unknown as Telemetry;
const SATELLITE = { prn: 1, pseudorange_m: 2e7, range_rate_m_s: 0, cn0_db_hz: 40, half_cycle: 0 };

/** A minute with a position and phases each second, and no gyros. Gives the messages by their codes. */
function diagnose(
  scriptAt: (time_s: number) => Script,
  input: ScenarioInput = {},
): Record<string, string> {
  const scenario = parseScenario({ gyro: { axes: [false, false, false] }, ...input });
  const diagnoser = new Diagnoser(scenario, { start_us: 1.4e15 });
  for (let time_s = 1; time_s <= 60; time_s++) {
    const script = scriptAt(time_s);
    const observation = observed(time_s, {
      ...script,
      packets: [NAVIGATION, ...(script.packets ?? [])],
    });
    const satellites = [{ ...SATELLITE, phase_cyc: [0, 0, 0] as [number, number, number] }];
    diagnoser.add({ ...observation, epochs: [{ time_us: observation.time_us, satellites }] });
  }
  return Object.fromEntries(
    diagnoser.result().diagnosis.map(({ code, message }) => [code, message]),
  );
}

const searching = (fields: Parameters<typeof acquisition>[0]): Script => ({
  valid: false,
  packets: [acquisition(fields)],
});
const matching = (pattern: RegExp): unknown => expect.stringMatching(pattern);

describe("with no attitude", () => {
  it.each([
    ["fit", /lengths \(1.000, 1.414 and 1.000 m\).*moved.*time tags.*phones/],
    ["satellites", /Too few satellites/],
    ["rival", /never singled out/],
    ["nothing", /valid_sigma_deg/],
  ] as const)("a wait for %s is explained", (waiting_for, message) => {
    expect(diagnose(() => searching({ waiting_for }))).toEqual({ no_fix: matching(message) });
  });

  it("a measured length is given only if chance could not have made it", () => {
    const length_m = [0.8, 0, 0];
    expect(diagnose(() => searching({ length_m, epochs: 9, log10_chance: -4 }))).toEqual({
      no_fix: matching(/Baseline 1 measures 0.800 m where 1.000 m is stated/),
      baseline_length: matching(/0.800 m/),
    });
    expect(diagnose(() => searching({ length_m, epochs: 9, log10_chance: -1 }))).toEqual({
      no_fix: expect.not.stringContaining("0.800"),
    });
  });

  it("satellites behind the antennas count only if that lasts", () => {
    const behindUntil = (end_s: number) => (time_s: number) =>
      searching({ waiting_for: time_s <= end_s ? "horizon" : "fit" });
    expect(Object.keys(diagnose(behindUntil(40)))).toEqual(["satellites_behind", "no_fix"]);
    expect(Object.keys(diagnose(behindUntil(4)))).toEqual(["no_fix"]);
  });

  it("a loss counts only if it is not regained", () => {
    const lostUntil = (end_s: number) => (time_s: number) =>
      time_s > 20 && time_s <= end_s ? searching({}) : {};
    expect(diagnose(lostUntil(60))).toEqual({
      attitude_lost: matching(/at 20 s.*baseline lengths/),
    });
    expect(diagnose(lostUntil(50))).toEqual({});
  });

  it.each<[ScenarioInput, RegExp]>([
    [{ gps: { max_satellites: 3 } }, /no position fix/],
    [{ duration_s: 100, filter: { valid_sigma_deg: 0.02 } }, /sigmas stayed above/],
    [{ faults: [{ kind: "antenna_silent", antenna: 0, at_s: 0 }] }, /gave no phases/],
    [
      { faults: [1, 3].map((antenna) => ({ kind: "antenna_silent", antenna, at_s: 0 })) },
      /No phases came on baselines 1 and 3/,
    ],
  ])("a flight names the step at which it stopped, case %#", async (input, message) => {
    const { diagnosis } = await simulate({ duration_s: 20, ...input });
    expect(diagnosis[0]).toEqual({ code: "no_fix", message: matching(message) });
  });
});

it("a jump is a moved mount only where the mount was said to stand", () => {
  const reset = {
    name: "Event",
    body: { time_us: 0, id: "filter_reset", subject: 0, value: Math.PI / 4 },
  } as const;
  const once = (time_s: number): Script => ({ packets: time_s === 30 ? [reset] : [] });
  expect(diagnose(once, { frame: "rooftop" })).toEqual({ mount_moved: matching(/30 s.*45.0°/) });
  expect(diagnose(once, { frame: "rooftop", filter: { rate_walk_deg_s_rt_s: 1 } })).toEqual({});
  const often = (time_s: number): Script => ({ packets: time_s % 20 === 0 ? [reset] : [] });
  expect(Object.keys(diagnose(often))).toEqual(["attitude_unsteady"]);
});

it("sensors are named if they are isolated at the end, and not if they came back", async () => {
  const { diagnosis } = await simulate({
    duration_s: 400,
    faults: [
      { kind: "gyro_silent", gyro: 1, at_s: 30, until_s: 50 },
      { kind: "gyro_frozen", gyro: 3, at_s: 300 },
      { kind: "antenna_silent", antenna: 2, at_s: 300 },
    ],
  });
  expect(diagnosis).toEqual([
    { code: "gyro_isolated", message: matching(/^Gyro 3 was isolated from 3\d\d.*repeated/) },
    { code: "baseline_isolated", message: matching(/^Baseline 2 was.*No phase came/) },
  ]);
});

describe("hardware", () => {
  const reporting = (fields: Parameters<typeof commissioning>[0]) => () => ({
    packets: [commissioning(fields)],
  });

  it("differs only beyond its sigmas and whole wavelengths", () => {
    const line_bias_m = [0.005, 0.1903 + 0.002, 0.1903 - 0.04];
    expect(diagnose(reporting({ line_bias_m }))).toEqual({
      line_bias: matching(/by −40 mm on baseline 3,/),
    });
    expect(diagnose(reporting({ line_bias_m }), { array: { line_bias_sigma_mm: 20 } })).toEqual({});
    expect(diagnose(reporting({ line_bias_m }), { array: { separate_clocks: true } })).toEqual({});
  });

  it("is not called noisy for one burst", () => {
    const burst = (time_s: number): Script => ({
      packets: [commissioning({ white_noise_factor: time_s > 57 ? 3 : 1 })],
    });
    expect(diagnose(burst)).toEqual({});
  });

  it("is not judged by what was learnt while the attitude was not valid", () => {
    const packets = [commissioning({ white_noise_factor: 3, line_bias_m: [0.05, 0, 0] })];
    expect(diagnose((time_s) => (time_s > 56 ? { valid: false, packets } : {}))).toEqual({});
    expect(diagnose(() => ({ packets }))).toEqual({
      line_bias: matching(/50 mm/),
      phase_noise: matching(/3.0 times gps.white_noise_mm/),
    });
  });
});

it("every code is in the manual", () => {
  const page = readFileSync(join(ROOT, "docs", "diagnosis.md"), "utf8");
  expect(FINDING_CODES.filter((code) => !page.includes(`\`${code}\``))).toEqual([]);
});
