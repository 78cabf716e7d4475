import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { gyro, type GyroSummary, simulate } from "../../host/index.js";
import { command } from "../support/command.js";
import { FULL } from "../support/flying.js";
import { expectNear } from "../support/near.js";
import { lacksShared, SHARED } from "../support/needs.js";
import { folderWith } from "../support/scratch-files.js";

interface NistVector {
  freq?: number[];
  file?: string;
  tau: number[];
  oadev: number[];
}

const DATA = join(SHARED, "data", "gyro");
const ADIS = join(DATA, "adis16405_static_10Hz.csv.gz");
const CUBESAT = join(DATA, "pan_cubesat_tvac_2020-03-07.csv");

describe.skipIf(lacksShared())("real gyro logs", () => {
  it.each(["nbs14_9", "nbs14_1000"])("match NIST's %s to six digits", async (name) => {
    const vectors = JSON.parse(readFileSync(join(DATA, "nbs14_expected.json"), "utf8")) as Record<
      string,
      NistVector
    >;
    const { freq, file, tau, oadev } = vectors[name];
    const folder = folderWith({ "nist.txt": freq?.join("\n") ?? readFileSync(join(DATA, file!)) });
    const { stdout } = await command(folder, "gyro nist.txt --rate 1 --unit deg/h --json");
    const { allan } = JSON.parse(stdout) as GyroSummary;
    const found = allan.filter(({ tau_s }) => tau.includes(tau_s));
    expectNear(
      found.map(({ deviation }, at) => deviation[0]! / oadev[at]),
      tau.map(() => 1),
      5e-7,
    );
  });

  it("name the option for a unit that they lack", async () => {
    const { status, stderr } = await command(
      folderWith({ "a.txt": "1\n2\n3\n" }),
      "gyro a.txt --rate 1",
    );
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/a\.txt: column 1 has no unit of rate; give --unit/),
    ]);
  });

  it("give the ADIS16405's noise, and keys that fly it, also with its whole bias unknown", async () => {
    const { arw_deg_rt_h, mean_deg_s, scenario } = await gyro(ADIS);
    expectNear(arw_deg_rt_h, [2.45, 2.58, 2.32], 0.1);
    expectNear(mean_deg_s, [0.4, -0.42, -0.29], 0.005);
    for (const frame of ["orbit", "rooftop"] as const) {
      const summary = await simulate({
        frame,
        duration_s: FULL ? 7000 : 900,
        gyro: { ...scenario.gyro, offset_deg_h: [0, 0, 0], drift_run: { file: ADIS } },
      });
      expect(summary).toMatchObject({ valid_fraction: 1, resets: 0, wrong_fixes: 0 });
      expect(summary.within_3_sigma_fraction).toBeGreaterThan(0.98);
      expect(Object.keys(summary.events).filter((id) => /^(gyro|manoeuvre)/.test(id))).toEqual([]);
    }
  });

  it("give the CubeSat's temperature slope across its gaps", async () => {
    const { gaps, temperature } = await gyro(CUBESAT);
    expect(gaps).toBe(24);
    expect(temperature).toMatchObject({ unit: "raw", significant: true });
    // From the means of the first and the last burst, which are 2,089 counts apart.
    const chords_deg_h = [0.0086, -0.004, 0.0004].map((change) => (change / 2089) * 206_265);
    expectNear(temperature!.slope_deg_h, chords_deg_h, 0.02);
  });
});
