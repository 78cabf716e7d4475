import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { fromEuler } from "../../host/common/quaternion.js";
import { Random } from "../../host/common/random.js";
import type { Vec3 } from "../../host/common/vector.js";
import { gyro } from "../../host/fitting/gyro/gyro.js";
import { replayRinex } from "../../host/flights/replay-rinex.js";
import { command } from "../support/command.js";
import { DEG, FULL } from "../support/flying.js";
import { lacksShared, SHARED } from "../support/needs.js";
import { navigationText, observationText, START_S } from "../support/roof-receivers.js";
import { fileWith, folderWith } from "../support/scratch-files.js";

const NAGOYA = join(SHARED, "data", "rooftop", "nagoya");
const AALBORG = join(SHARED, "data", "rooftop", "aalborg");
const WETTZELL = join(SHARED, "data", "rooftop", "wettzell");
const ESBJERG = "ESBC00DNK_R_20201770000_01D_MN.rnx.gz";
const [BASE, ROVER, NAV] = ["base.obs.gz", "rover.obs.gz", "base.nav"].map((name) =>
  join(NAGOYA, name),
);
const BASELINE = "array.baselines_m=[[0.989,0,0]]";
const QUIET = ["integers_fixed", "mode_changed", "orbit_acquired"];

/** The published answer, by RTKLIB. */
const NAGOYA_DEG: Angles = { heading: 193.09, pitch: 0.34 };

type Angles = Record<"heading" | "pitch", number>;

/** RMS, in degrees. */
function errorsOf(pointing: Record<"mean_deg" | "scatter_deg", number[]>, known: Angles): Angles {
  const missOf = (axis: number, known_deg: number): number =>
    Math.hypot(pointing.mean_deg[axis] - known_deg, pointing.scatter_deg[axis]);
  return { heading: missOf(2, known.heading), pitch: missOf(1, known.pitch) };
}

function expectNagoya(what: string, { pointing, events, resets, first_fix_s }): void {
  const { heading, pitch } = errorsOf(pointing, NAGOYA_DEG);
  if (FULL) console.log(what, { heading, pitch, valid: pointing.valid_fraction, first_fix_s });
  expect(pointing.valid_fraction).toBeGreaterThan(0.95);
  expect(heading).toBeLessThan(0.2);
  expect(pitch).toBeLessThan(0.4);
  expect([Object.keys(events).sort(), resets]).toEqual([QUIET, 0]);
}

function everyOtherEpoch(file: string, parity: number): string {
  const [header, ...epochs] = gunzipSync(readFileSync(file))
    .toString()
    .split(/^(?=>)/m);
  return fileWith("thin.obs", header + epochs.filter((_, at) => at % 2 === parity).join(""));
}

describe.skipIf(lacksShared())("real receivers", () => {
  test("Nagoya gives the known heading and pitch", async () => {
    const out = folderWith();
    const args = `replay --rinex ${BASE} ${ROVER} --nav ${NAV} --set frame=rooftop --set ${BASELINE}`;
    const { status, stdout, stderr } = await command(out, `${args} --out . --json`);
    expect([status, stderr]).toEqual([0, ""]);
    expectNagoya("as it is", JSON.parse(stdout));
    expect(readFileSync(join(out, "report.html"), "utf8")).toMatch(
      /Heading.*193\.\d\d°.*SEPT MOSAIC-X5/s,
    );
  });

  test("and with a real gyro's drift run, and the keys that are fitted to it", async () => {
    const drift = join(SHARED, "data", "gyro", "adis16405_static_10Hz.csv.gz");
    const scenario = fileWith("gyro.json", JSON.stringify((await gyro(drift)).scenario));
    const overrides = [BASELINE];
    let fused = 0;
    const onTick = ({ telemetry }) => {
      const report = telemetry.find(({ name }) => name === "GyroReport")?.body;
      fused += report?.gyros.filter(({ outcome }) => outcome === "fused").length ?? 0;
    };
    const files = { observations: [BASE, ROVER], navigation: [NAV], gyro: drift };
    expectNagoya("drift run", await replayRinex(files, { scenario, overrides, onTick }));
    expect(fused).toBeGreaterThan(0.95 * 3 * 600);
  });

  test("and with the master on even seconds and the slave on odd ones", async () => {
    const observations = [everyOtherEpoch(BASE, 0), everyOtherEpoch(ROVER, 1)];
    expectNagoya(
      "interleaved",
      await replayRinex({ observations, navigation: [NAV] }, { overrides: [BASELINE] }),
    );
  });

  test("and is at least as accurate with all systems as on GPS alone", async () => {
    const [all, gps] = await Promise.all(
      ["GECJ", "G"].map(async (systems) => {
        const overrides = [BASELINE, `gps.systems=${systems}`];
        const files = { observations: [BASE, ROVER], navigation: [NAV] };
        const { pointing } = await replayRinex(files, { overrides });
        return { ...errorsOf(pointing!, NAGOYA_DEG), valid: pointing!.valid_fraction };
      }),
    );
    if (FULL) console.log("Nagoya", { all, gps });
    expect(all.heading).toBeLessThanOrEqual(gps.heading);
    expect(all.pitch).toBeLessThanOrEqual(gps.pitch);
    // The first fix among more satellites may take one tick more, of the file's 601.
    expect(Math.round(601 * (gps.valid - all.valid))).toBeLessThanOrEqual(1);
  });

  test.each(FULL ? ["E", "C", "G", "GEC"] : ["E", "C"])(
    "Wettzell gives the known heading on %s alone",
    async (systems) => {
      const observations = ["WTZR", "WTZZ"].map((name) =>
        join(WETTZELL, `${name}_20201770000_1h.rnx.gz`),
      );
      const { pointing, resets, first_fix_s } = await replayRinex(
        { observations, navigation: [join(SHARED, "data", "orbits", ESBJERG)] },
        { overrides: ["array.baselines_m=[[1.593,0,0]]", `gps.systems=${systems}`] },
      );
      const { heading, pitch } = errorsOf(pointing!, { heading: 344.81, pitch: 3.02 });
      const valid = pointing!.valid_fraction;
      if (FULL) console.log("Wettzell", systems, { heading, pitch, valid, first_fix_s });
      expect(valid).toBeGreaterThanOrEqual(0.7);
      expect(heading).toBeLessThan(0.3);
      expect(pitch).toBeLessThan(0.4);
      expect(resets).toBe(0);
    },
  );

  test("Aalborg gives the known answer or no fix", async () => {
    const observations = ["site24_1.01o", "site247j.01o"].map((name) => join(AALBORG, name));
    const { pointing, events, epochs_received } = await replayRinex(
      { observations, navigation: [join(AALBORG, "site247j.01n")] },
      { overrides: ["array.baselines_m=[[8.423,0,0]]"] },
    );
    expect(events.orbit_acquired).toBe(1);
    expect(epochs_received).toBeGreaterThan(2);
    if (pointing)
      expect(Math.hypot(pointing.mean_deg[2] - 91.46, pointing.mean_deg[1] - 1.08)).toBeLessThan(
        0.2,
      );
  });
});

test("four receivers hold the attitude for hours, through new ephemerides and a new week", async () => {
  const attitude: Vec3 = [3 * DEG, -4 * DEG, 140 * DEG];
  const baselines: Vec3[] = [
    [1, 0, 0],
    [0, 1, 0],
    [0.8, 0.8, 0],
  ];
  const until_s = (FULL ? 12 : 2.2) * 3600;
  const texts = [[0, 0, 0] as Vec3, ...baselines].map((at_B_m, index) =>
    observationText({
      ...{ at_B_m, until_s, interval_s: 30, noise_m: 0.003, version: 2 + (index % 2) },
      attitude_rad: () => attitude,
      late_s: (t) => ((index + 1) * 3e-7 * t + 3e-4 * index) % 1e-3,
    }),
  );
  const rows = Array.from({ length: until_s / 0.5 }, (_, at) => [
    START_S + at / 2,
    ...fromEuler(attitude),
  ]);
  const truth = ["gps_time_s,q1,q2,q3,q4", ...rows].join("\n");
  const folder = folderWith({ ...texts, nav: navigationText(14), truth });
  const summary = await replayRinex(
    {
      observations: texts.map((_, at) => join(folder, String(at))),
      navigation: [join(folder, "nav")],
      truth: join(folder, "truth"),
    },
    { overrides: [`array.baselines_m=${JSON.stringify(baselines)}`] },
  );
  expect(Object.keys(summary.events).sort()).toEqual(QUIET);
  expect(summary.mode_time_s.coast).toBe(0);
  expect(summary.rinex?.receivers[3].clock_jumps).toBeGreaterThan(8);
  expect(summary).toMatchObject({ valid_fraction: 1, resets: 0, wrong_fixes: 0 });
  expect(summary.housekeeping).toMatchObject({ packets_refused: 0, packets_late: 0 });
  expect(summary.rss_deg).toBeLessThan(0.2);
});

test("a gyro in GPS time that starts earlier follows a turntable between fixes", async () => {
  const rate_rad_s = 2 * DEG;
  const attitude_rad = (t: number): Vec3 => [0, 0, rate_rad_s * t];
  const texts = [0, 1].map((x_m) =>
    observationText({ at_B_m: [x_m, 0, 0], until_s: 100, noise_m: 0.003, attitude_rad }),
  );
  const random = new Random(1, "gyro");
  const noise = () => 2e-4 * random.normal();
  const rowsFrom = (from_s: number) =>
    ["gps_time_s,wx_rad_s,wy_rad_s,wz_rad_s"]
      .concat(
        Array.from(
          { length: 1500 },
          (_, at) => `${from_s + at / 10},${noise()},${noise()},${rate_rad_s + noise()}`,
        ),
      )
      .join("\n");
  const folder = folderWith({
    ...texts,
    nav: navigationText(),
    now: rowsFrom(START_S - 40.03),
    old: rowsFrom(START_S - 200),
  });
  const [master, slave, nav, now, old] = ["0", "1", "nav", "now", "old"].map((name) =>
    join(folder, name),
  );
  const overrides = [
    "array.baselines_m=[[1,0,0]]",
    "filter.rate_walk_deg_s_rt_s=1",
    "gps.interval_s=2",
  ];
  const fly = (gyro: string) =>
    replayRinex({ observations: [master, slave], navigation: [nav], gyro }, { overrides });

  const { final, start_gps_time_s, duration_s, pointing } = await fly(now);
  expect(pointing?.valid_fraction).toBeGreaterThan(0.9);
  const heading_deg = 2 * (start_gps_time_s + duration_s - START_S);
  expect(Math.abs(final!.euler_deg[2] + 360 - heading_deg)).toBeLessThan(0.5);
  await expect(fly(old)).rejects.toThrow(/old: has no row within an hour after/);
});

test.each([
  ["replay --rinex a b", /give --nav/],
  [
    "replay --rinex a b --nav n",
    /array\.baselines_m: needs a baseline for each slave's file: 1, not 3/,
  ],
])("%s is refused", async (args, message) => {
  const { status, stderr } = await command(folderWith(), args);
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});
