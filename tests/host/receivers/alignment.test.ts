import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { Vec3 } from "../../../host/common/vector.js";
import { openRinex } from "../../../host/receivers/rinex-source.js";
import {
  navigationText,
  observationText,
  type Receiver,
  START_S,
  truePhase_cyc,
} from "../../support/roof-receivers.js";
import { folderWith } from "../../support/scratch-files.js";

const BASELINES_M: Vec3[] = [
  [3, 0, 0],
  [0, 3, 0],
  [2, 2, 0],
];
const NAVIGATION = navigationText();
const MS = 1e-3;
/** A fifth of a millimetre is the files' last digit. */
const EXACT_CYC = 0.004;

/** Asks for every epoch, and compares each with the truth at its own time tag. */
async function align(master: Partial<Receiver>, ...given: Partial<Receiver>[]) {
  const slaves = given.map((slave, at) => ({ at_B_m: BASELINES_M[at], ...slave }));
  const texts = [master, ...slaves].map((one) => observationText({ until_s: 12, ...one }));
  const folder = folderWith({ ...texts, nav: NAVIGATION });
  const observations = texts.map((_, at) => join(folder, String(at)));
  const overrides = [`array.baselines_m=${JSON.stringify(BASELINES_M.slice(0, slaves.length))}`];
  const { source } = await openRinex(
    { observations, navigation: [join(folder, "nav")] },
    { overrides },
  );
  const epochs = [];
  for (let time_us = source.start_us + 500_000; ; time_us += 500_000) {
    source.requestFix(0);
    const slice = await source.advance(time_us);
    if (!slice) break;
    for (const { time_us, satellites } of slice.sensors.epochs) {
      epochs.push({ t: (time_us - START_S * 1e6) / 1e6, satellites });
    }
  }
  await source.close();

  const errors_cyc = epochs.flatMap(({ t, satellites }) =>
    slaves.flatMap((slave, baseline) =>
      satellites
        .filter(({ phase_cyc }) => phase_cyc[baseline] !== null)
        .map(({ prn, phase_cyc }) => phase_cyc[baseline]! - truePhase_cyc(prn, t, slave))
        .map((error, _, [common]) => Math.abs(error - common)),
    ),
  );
  const times = epochs.map(({ t }) => Math.round(t * 10) / 10 + 0);
  const of = (prn: number) =>
    epochs.map(({ satellites }) => satellites.find((one) => one.prn === prn));
  const { receivers } = source.findings();
  return {
    epochs,
    times,
    of,
    receivers,
    phases: errors_cyc.length,
    worst_cyc: Math.max(...errors_cyc),
  };
}

const jump = (size_s: number) => (t: number) => (t >= 5 ? size_s : 0) + (t >= 9 ? size_s : 0);

describe.each(["master", "slave"])("the phases are aligned when the %s's", (role) => {
  test.each<[string, Partial<Receiver>, number, number]>([
    ["clock is 7 ms off and drifts", { late_s: (t) => 7 * MS + 1e-6 * t }, 0, 0],
    [
      "tags are off the second",
      { late_s: () => -4 * MS, tag_s: (t) => -3.2 * MS + 1.3e-7 * t },
      0,
      0,
    ],
    ["clock jumps in the pseudoranges", { late_s: jump(MS) }, 2, 0],
    ["clock jumps in the tags", { late_s: jump(-MS), tag_s: jump(-MS) }, 2, 0],
    ["tags and pseudoranges jump together", { tag_s: jump(MS) }, 2, 0],
    ["pseudoranges jump and nothing else does", { code_s: jump(MS) }, 2, 2],
    ["tags jump and nothing else does", { tag_s: jump(MS), code_s: jump(-MS) }, 2, 2],
  ])("%s", async (_, clock, clock_jumps, false_clock_jumps) => {
    const found = await (role === "master" ? align(clock, { version: 2 }) : align({}, clock));
    expect(found.phases).toBeGreaterThan(13 * 7);
    expect(found.worst_cyc).toBeLessThan(EXACT_CYC);
    expect(found.receivers[role === "master" ? 0 : 1]).toMatchObject({
      clock_jumps,
      false_clock_jumps,
    });
  });
});

test("a false jump is found at 30 s between noisy epochs, and a true one is kept", async () => {
  const slow = { interval_s: 30, until_s: 300, noise_m: 0.003 };
  const at = (when_s: number) => (t: number) => (t >= when_s ? MS : 0);
  const found = await align(slow, { ...slow, late_s: at(90), code_s: at(200) });
  expect(found.receivers[1]).toMatchObject({
    clock_jumps: 2,
    false_clock_jumps: 1,
    interval_s: 30,
  });
  expect(found.worst_cyc).toBeLessThan(0.13);
});

test("a slave that measures between the master's epochs is interpolated, also on a turntable", async () => {
  const attitude_rad = (t: number): Vec3 => [0, 0, 0.03 * t];
  for (const from_s of [0.3, 0.5]) {
    const found = await align({}, { from_s, attitude_rad, late_s: jump(MS) });
    expect(found.phases).toBeGreaterThan(10 * 7);
    expect(found.worst_cyc).toBeLessThan(2 * EXACT_CYC);
  }
});

test("the run keeps to the instants and the span that the receivers share", async () => {
  expect(
    (await align({ interval_s: 0.2 }, { from_s: 3, interval_s: 2, until_s: 9 })).times,
  ).toEqual([3, 5, 7, 9]);
  expect((await align({ from_s: 2, interval_s: 5 }, { interval_s: 0.1 })).times).toEqual([
    2, 7, 12,
  ]);
  expect((await align({}, { interval_s: 2 }, { interval_s: 3 })).times).toEqual([0, 6, 12]);
});

test("a rate of 8 Hz is not taken for clock jumps", async () => {
  const fast = { interval_s: 0.125, until_s: 2 };
  const found = await align(fast, fast);
  expect(found.receivers[1]).toMatchObject({ epochs: 17, clock_jumps: 0, false_clock_jumps: 0 });
  expect(found.worst_cyc).toBeLessThan(EXACT_CYC);
});

test("two slaves carry on while a third is late or has ended", async () => {
  const found = await align(
    { until_s: 30 },
    { until_s: 30 },
    { until_s: 30 },
    { from_s: 20, until_s: 25 },
  );
  const third = found.times.filter((_, at) => found.epochs[at].satellites[0].phase_cyc[2] !== null);
  expect(third).toEqual([20, 21, 22, 23, 24, 25]);
  expect([found.times[0], found.times.at(-1)]).toEqual([0, 30]);
  expect(found.worst_cyc).toBeLessThan(EXACT_CYC);
});

describe("on one satellite", () => {
  const prn = Number(/^G(\d\d) {2}\d/m.exec(observationText({ until_s: 0 }))![1]);
  const flagged = (digit: string, at_s: number, slip_cyc = 0): Partial<Receiver> => ({
    edit: ([range, phase], own, t) =>
      own === prn && t >= at_s
        ? [range, [phase + slip_cyc, t < at_s + 0.5 ? digit : ""]]
        : [range, phase],
  });
  const missing = (found) => found.times.filter((_, at) => found.of(prn)[at].phase_cyc[0] === null);

  test("a phase that lost lock is withheld, and a half cycle is passed on", async () => {
    expect(missing(await align(flagged("1", 3), flagged("1", 7)))).toEqual([3, 7]);
    const found = await align(flagged("2", 3), flagged("2", 7));
    expect(found.times.filter((_, at) => found.of(prn)[at].half_cycle === 1)).toEqual([3, 7]);
  });

  test.each(["1", ""])("no phase is interpolated across a slip with flag %j", async (digit) => {
    const found = await align(
      { from_s: 1, until_s: 11 },
      { from_s: 0.7, ...flagged(digit, 5.6, 1) },
    );
    expect(missing(found)).toEqual(digit ? [5, 6] : [5]);
  });

  test("a wild pseudorange does not spoil the timing", async () => {
    const found = await align(
      {},
      { edit: ([range, phase], own) => [range + (own === prn ? 3e5 : 0), phase] },
    );
    expect(found.times).toHaveLength(13);
    expect(found.worst_cyc).toBeLessThan(EXACT_CYC);
  });
});

test("files that share no time, or that the navigation file does not cover, are refused", async () => {
  await expect(align({}, { from_s: 60, until_s: 62 })).rejects.toThrow(
    /never measured within 1 s.*begins at 2024-03-02 23:01:00/,
  );
  await expect(align({ from_s: 20_000, until_s: 20_002 }, {})).rejects.toThrow(
    /observations begin at .* its ephemerides are for/,
  );
});
