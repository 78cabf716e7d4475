import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { attitudeError, fromEuler, toEuler } from "../../../host/common/quaternion.js";
import { norm } from "../../../host/common/vector.js";
import { nominalAlmanac } from "../../../host/formats/almanac/nominal.js";
import { OutputFolder } from "../../../host/formats/output-folder.js";
import { openRecording } from "../../../host/formats/recording/reader.js";
import { RecordingWriter } from "../../../host/formats/recording/writer.js";
import type { GyroSample } from "../../../host/formats/samples.js";
import { parseScenario } from "../../../host/formats/scenario/scenario.js";
import type { ScenarioInput } from "../../../host/formats/scenario/schema.js";
import { createWorld } from "../../../host/world/world.js";
import { expectNear } from "../../support/near.js";
import { lacksShared, SHARED } from "../../support/needs.js";
import { ephemerisText, navigationHeader } from "../../support/rinex-text.js";
import { fileWith, folderWith } from "../../support/scratch-files.js";
import {
  drain,
  epochsOf,
  everyNthTick,
  type FixPolicy,
  type TimedSlice,
} from "../../support/slices.js";

const T0_S = 1_400_000_000;
const since_s = ({ time_us }: { time_us: number }): number => (time_us - T0_S * 1e6) / 1e6;
const series = (count: number, step_s: number, first_s: number = step_s): number[] =>
  Array.from({ length: count }, (_, index) => first_s + index * step_s);

function table(header: string, times_s: number[], cells: (time_s: number) => string): string {
  const rows = times_s.map((time_s) => `${(T0_S + time_s).toFixed(6)},${cells(time_s)}\n`);
  return `gps_time_s,${header}\n${rows.join("")}`;
}
const PHASE_HEADER = "prn,pseudorange_m,range_rate_m_s,dphi1_cyc,dphi2_cyc,dphi3_cyc";
const gyroCsv = (times_s: number[]): string =>
  table("wx_rad_s,wy_rad_s,wz_rad_s", times_s, () => "0.1,,NaN");
const phaseCsv = (times_s: number[]): string =>
  table(PHASE_HEADER, times_s, () => "5,2e7,10,0.1,0.2,0.3");
const truthCsv = (times_s: number[]): string =>
  table("q1,q2,q3,q4", times_s, (time_s) => fromEuler([0, 0, 0.1 * time_s]).join());

/** Every system has GPS's orbits, with reference times this many hours from T0_S. */
function navigationText(letters: string, hours: number[]): string {
  const records = hours.flatMap((hour) =>
    nominalAlmanac(T0_S).flatMap((one) =>
      [...letters].map((letter) =>
        ephemerisText(3, one, 2314, T0_S + hour * 3600).replace("G", letter),
      ),
    ),
  );
  return navigationHeader(3) + records.join("");
}

async function replay(
  files: Record<string, string | Uint8Array>,
  policy?: FixPolicy,
): Promise<TimedSlice[]> {
  const folder = folderWith({ "scenario.json": "{}", "phase.csv": phaseCsv([1]), ...files });
  return drain((await openRecording(folder)).source, policy);
}

async function gyroRows(times_s: number[]): Promise<GyroSample[]> {
  return (await replay({ "gyro.csv": gyroCsv(times_s) })).flatMap(({ sensors }) => sensors.gyro);
}

describe("a written recording", () => {
  /** Asks off the grid, for the past, for the future, and twice over. */
  const erratic: FixPolicy = (tick, time_us) =>
    tick % 3 === 1 ? time_us + [-500_000, -123_457, 0, 100_000, 4_000_000][tick % 5] : null;

  async function record(input: ScenarioInput, path: string): Promise<TimedSlice[]> {
    const scenario = parseScenario({ duration_s: 40, ...input });
    const world = await createWorld(scenario);
    const folder = OutputFolder.create(path);
    const writer = await RecordingWriter.create(folder, scenario, world);
    const slices = await drain(world, erratic);
    for (const slice of slices) writer.write(slice.time_us, slice);
    writer.close();
    folder.commit();
    return slices;
  }

  it.each<ScenarioInput>([
    { spacecraft: { rate_deg_s: [20, -10, 5] } },
    {
      gyro: { frames_per_tick: 1, count_rad_s: 1.2345678e-6 },
      start_gps_time_s: 3_700_000_000.123457,
    },
    {
      gyro: { frames_per_tick: 3 },
      array: {
        baselines_m: [
          [1, 0, 0],
          [0, 1, 0],
        ],
      },
    },
    { gps: { systems: "GECJ" }, duration_s: 10 },
    { gps: { systems: "C" }, duration_s: 10 },
    { gyro: { frames_per_tick: 43 }, duration_s: 5 },
    { spacecraft: { attitude_deg: [180, 0, 0] }, array: { mask_deg: 60 } },
  ])("replays as the very same sensor slices: %j", async (input) => {
    const path = folderWith();
    const flown = await record(input, path);
    const { source } = await openRecording(path);
    const replayed = await drain(source, erratic);

    expect(source.almanac).toEqual((await createWorld(parseScenario(input))).almanac);
    expect(replayed.map(({ sensors }) => sensors)).toEqual(flown.map(({ sensors }) => sensors));
    const errors = replayed.map(({ truth }, tick) =>
      norm(attitudeError(truth!.q_BN, flown[tick].truth!.q_BN)),
    );
    expect(Math.max(...errors)).toBeLessThan(1e-11);
    expect(source.progress()).toBe(1);
  });

  it("brings its own copy of a navigation file, and keeps to the systems that were flown", async () => {
    const path = folderWith();
    const nav = fileWith("a.gz", gzipSync(navigationText("GE", [-1, 1])));
    await record({ duration_s: 1 }, path);
    const flown = await record({ gps: { nav }, start_gps_time_s: T0_S - 20 }, path);
    rmSync(nav);
    const replayed = await drain((await openRecording(path)).source, erratic);
    expect(replayed.map(({ sensors }) => sensors)).toEqual(flown.map(({ sensors }) => sensors));
    expect(flown.flatMap(({ sensors }) => sensors.orbits)).toHaveLength(60);
    expect(existsSync(join(path, "almanac.alm"))).toBe(false);
  });

  it("leaves no torques behind from an earlier run", async () => {
    const path = folderWith();
    await record({ spacecraft: { rate_deg_s: [1, 0, 0] } }, path);
    expect(existsSync(join(path, "torque.csv"))).toBe(true);
    await record({}, path);
    expect(existsSync(join(path, "torque.csv"))).toBe(false);
  });
});

describe("recorded gyro rows", () => {
  it.each([2, 0.5, 0.001])("tile time when they are %s s apart", async (step_s) => {
    const rows = await gyroRows(series(600, step_s));
    expect(rows).toHaveLength(600);
    expect(new Set(rows.map((row) => row.interval_us))).toEqual(new Set([step_s * 1e6]));
    expect(rows[0]).toMatchObject({ rate_rad_s: [0.1, null, null], temp_c: null });
  });

  it("tile time despite jitter", async () => {
    const rows = await gyroRows(
      series(100, 0.1).map((time_s, n) => time_s + 0.015 * Math.sin(n * n)),
    );
    const starts_us = rows.slice(1).map((row) => row.time_us - row.interval_us);
    expect(starts_us).toEqual(rows.slice(0, -1).map((row) => row.time_us));
  });

  it("do not stretch over a gap, but follow a change of rate", async () => {
    const rows = await gyroRows([
      ...series(20, 0.1),
      ...series(20, 0.1, 3.5),
      ...series(40, 0.5, 6),
    ]);
    expect([rows[20].interval_us, rows[79].interval_us]).toEqual([100_000, 500_000]);
  });

  it("pass on in file order when swapped, doubled or wildly tagged", async () => {
    const times_s = [0.5, 1, 1.5, 2, 2.5, 3.5, 3, 4, 4, 4.5, 9e6, 5, 5.5];
    const slices = await replay({ "gyro.csv": gyroCsv(times_s) });
    expect(slices.flatMap(({ sensors }) => sensors.gyro.map(since_s))).toEqual(times_s);
    expect(slices).toHaveLength(11);
  });
});

describe("a replay's ticks", () => {
  it("lie on the gyro grid, and span both files", async () => {
    const slices = await replay({
      "gyro.csv": gyroCsv(series(5, 0.1, 2.3)),
      "phase.csv": phaseCsv([1, 4]),
    });
    expect(slices.map(since_s)).toEqual([1.2, 1.7, 2.2, 2.7, 3.2, 3.7, 4.2]);
    expect(epochsOf(slices).map(since_s)).toEqual([1, 4]);
  });

  it.each<Record<string, string>>([{}, { "gyro.csv": "" }, { "gyro.csv": gyroCsv([]) }])(
    "lie on the epochs without gyro rows, case %#",
    async (files) => {
      const slices = await replay({ ...files, "phase.csv": phaseCsv([1.25, 2.25]) });
      expect(slices.map(since_s)).toEqual([1.25, 1.75, 2.25]);
    },
  );

  it("come from a gzipped file, or from one that is named", async () => {
    expect(await replay({ "gyro.csv.gz": gzipSync(gyroCsv(series(8, 0.5))) })).toHaveLength(8);
    const options = {
      phase: fileWith("other.csv", phaseCsv([7, 8])),
      overrides: ["gps.channels=4"],
    };
    const { scenario, source } = await openRecording(
      folderWith({ "scenario.json": "{}" }),
      options,
    );
    expect(scenario.gps.channels).toBe(4);
    expect(epochsOf(await drain(source)).map(since_s)).toEqual([7, 8]);
  });
});

describe("recorded epochs", () => {
  const files = { "gyro.csv": gyroCsv(series(20, 0.5)), "phase.csv": phaseCsv(series(10, 1, 0.9)) };

  it("answer only requests, and may be a quarter second early", async () => {
    const requests_s: Record<number, number> = { 1: 3, 8: 9, 9: 6.2 };
    const slices = await replay(files, (tick) =>
      tick in requests_s ? (T0_S + requests_s[tick]) * 1e6 : null,
    );
    expect(epochsOf(slices).map(since_s)).toEqual([2.9, 6.9]);
  });

  it("answer a request for the tick that has just passed", async () => {
    const slices = await replay(files, (tick, time_us) => (tick === 3 ? time_us - 500_000 : null));
    expect(epochsOf(slices).map(since_s)).toEqual([0.9]);
  });

  it("pass on when out of order", async () => {
    const slices = await replay({ "phase.csv": phaseCsv([1, 2, 3, 2, 4]) }, everyNthTick(1));
    expect(epochsOf(slices).map(since_s)).toEqual([1, 2, 3, 2, 4]);
  });

  it("skip other systems, and need no column for a baseline that is absent", async () => {
    const rows = ["G07", "E11", "193", "8"].map((prn) => `${T0_S},${prn},2e7,NA,0.5,,41,2\n`);
    const slices = await replay({
      "scenario.json": '{"array": {"baselines_m": [[1, 0, 0], [0, 1, 0]]}}',
      "phase.csv": `gps_time_s,prn,pseudorange_m,range_rate_m_s,dphi1_cyc,dphi2_cyc,cn0_db_hz,half_cycle\n${rows.join("")}`,
    });
    const rest = {
      pseudorange_m: 2e7,
      range_rate_m_s: null,
      phase_cyc: [0.5, null, null],
      cn0_db_hz: 41,
      half_cycle: 2,
    };
    expect(epochsOf(slices)[0].satellites).toEqual([
      { prn: 7, ...rest },
      { prn: 8, ...rest },
    ]);
  });
});

describe("a recording of several systems", () => {
  const names = ["G03", "E11", "c 23", "J02", "195", "75", "R01", "E40"];
  const files = {
    "phase.csv": `gps_time_s,${PHASE_HEADER}\n${names.map((prn) => `${T0_S},${prn},2e7,1,0,0,0\n`).join("")}`,
    "a.nav": navigationText("GE", [0]),
  };

  it.each([
    [{ systems: ["G", "E", "C", "J"] }, [3, 75, 151, 194, 195]],
    [{ nav: "a.nav" }, [3, 75]],
    [{ nav: "a.nav", systems: ["E"] }, [75]],
  ])("with %j keeps satellites %j", async (gps, prns) => {
    const slices = await replay({ ...files, "scenario.json": JSON.stringify({ gps }) });
    expect(epochsOf(slices)[0].satellites.map(({ prn }) => prn)).toEqual(prns);
  });

  it("is refused with another day's navigation file", async () => {
    const stale = {
      "a.nav": navigationText("G", [-24]),
      "scenario.json": '{"gps": {"nav": "a.nav"}}',
    };
    await expect(replay(stale)).rejects.toThrow(/a\.nav: has nothing for the recording/);
  });

  it.skipIf(lacksShared())("from another simulator opens with all its orbits", async () => {
    const { scenario, source } = await openRecording(join(SHARED, "missions", "cubesat"));
    const slice = await source.advance(source.start_us + 500_000);
    await source.close();
    expect(scenario.gps).toMatchObject({ systems: ["G", "E", "C"], max_satellites: 32 });
    expect(slice?.sensors.orbits).toHaveLength(81);
  });
});

describe("recorded truth", () => {
  async function scored(times_s: number[]): Promise<TimedSlice[]> {
    const slices = await replay({
      "gyro.csv": gyroCsv(series(8, 0.5)),
      "truth.csv": truthCsv(times_s),
    });
    return slices.filter(({ truth }) => truth);
  }

  it("is given only where a row matches, if the grids coincide", async () => {
    expect((await scored(series(4, 1, 1.0004))).map(since_s)).toEqual([1, 2, 3, 4]);
    expect(await scored(series(400, 0.01))).toHaveLength(8);
  });

  it("is interpolated if they never do, but not across a gap", async () => {
    const slices = await scored([0.2, 1.2, 2.2, 30.2]);
    expectNear(
      slices.map(({ truth }) => toEuler(truth!.q_BN)[2]),
      [0.05, 0.1, 0.15, 0.2],
      1e-12,
    );
  });
});

describe("a bad recording", () => {
  it.each<[Record<string, string>, string | RegExp]>([
    [{ "phase.csv": "" }, "phase.csv: the file is empty"],
    [{ "phase.csv": phaseCsv([]) }, "no row holds a GPS satellite"],
    [
      { "phase.csv": phaseCsv([1]).replace(",dphi3_cyc", ",x") },
      "line 1: the header lacks dphi3_cyc",
    ],
    [{ "phase.csv": phaseCsv([1]).replace(",5,", ",0,") }, "line 2: prn"],
    [{ "gyro.csv": gyroCsv([1]).replace(/14\d+\.\d+/, "1.4E+09") }, /line 2: .* has been rounded/],
    [{ "gyro.csv": gyroCsv([1]).replace(/14\d+\.\d+/, "") }, "line 2: gps_time_s"],
    [{ "gyro.csv": gyroCsv(series(4, 1, 10 - T0_S)) }, /phase.csv, line 2: .* 7 days/],
    [{ "gyro.csv": gyroCsv(series(4, 10)) }, "rows are 10 s apart"],
    [
      { "truth.csv": table("q1,q2,q3,q4", [1], () => "0,0,0,2") },
      "line 2: q1 to q4 have a length of 2",
    ],
    [
      { "scenario.json": '{"gps": {"almanac": "gone.alm"}}' },
      "gone.alm: cannot read: no such file",
    ],
  ])("is refused with the cause, case %#", async (files, message) => {
    await expect(replay(files)).rejects.toThrow(message);
  });
});
