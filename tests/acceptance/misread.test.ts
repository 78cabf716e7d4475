/** Real files that were once refused, or read as something else. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { readNavigation } from "../../host/formats/rinex/navigation.js";
import { gyro, parseScenario, replayRinex, satellites } from "../../host/index.js";
import { warningsOf } from "../../host/report/flight/overview.js";
import { lacksShared, SHARED } from "../support/needs.js";
import { fileWith, folderWith } from "../support/scratch-files.js";

const mishap = (name: string) => join(SHARED, "mishaps", name);
/** Its first 30 s or so, cut in the middle of an epoch. */
const startOf = (name: string) =>
  fileWith(name, gunzipSync(readFileSync(mishap(`${name}.obs.gz`))).subarray(0, 24_000));

async function replayed(names: string[], out?: string) {
  const navigation = [join(SHARED, "data", "rooftop", "nagoya", "base.nav")];
  const overrides = ["array.baselines_m=[[0.989,0,0]]"];
  const observations = names.map(startOf);
  const summary = await replayRinex({ observations, navigation }, { overrides, out });
  expect(Math.abs(summary.pointing.mean_deg[2] - 193.09)).toBeLessThan(0.3);
  return warningsOf(summary).join("\n");
}

describe.skipIf(lacksShared())("a misread file", () => {
  it.each([
    ["base-negated", "rover-negated", 2],
    ["base", "rover-negated", 1],
    ["base-deviations", "rover-deviations", 0],
  ])("%s with %s gives the true heading", async (base, rover, negated) => {
    const warnings = await replayed([base, rover]);
    expect(warnings.match(/-negated: the phases run against/g) ?? []).toHaveLength(negated);
    expect(warnings).toMatch(/A damaged epoch is left out: .*, line \d+: .*cut short/);
  });

  it("plots the heading that its card shows", async () => {
    const out = folderWith();
    await replayed(["base", "rover"], out);
    const report = readFileSync(join(out, "report.html"), "utf8");
    const [, values] = /"label":"Heading".*?"values":(\[.*?\])/.exec(report);
    expect(JSON.parse(values).at(-1)).toBeCloseTo(193.09, 0);
  });

  it("misfiled.20n loses the other satellite's record, and no other", async () => {
    const found = await satellites(mishap("misfiled.20n"), "2020-11-05T12:00:00");
    expect(found.rejected).toMatchObject([{ prn: 7, line: 57 }]);
    expect(found.satellites).toMatchObject([{ prn: 7, healthy: false }]);
  });

  it("exponent.12n is read", async () => {
    const [{ elements }] = await readNavigation(mishap("exponent.12n"));
    expect(elements).toMatchObject({ prn: 9, sqrt_a: 5153.65886879, reference_s: 266_400 });
  });

  it("omm.csv is an orbit, and sgp4-xp.tle is named for what it is", () => {
    const { orbit } = parseScenario({ orbit: { tle: mishap("omm.csv") } });
    expect(orbit.tle[2]).toContain("97.5000  10.0000 0010000  20.0000  30.0000 15.10000000");
    expect(() => parseScenario({ orbit: { tle: mishap("sgp4-xp.tle") } })).toThrow(/SGP4-XP/);
  });

  it("two-imus.csv asks for a unit, and then fits that one", async () => {
    const fit = (sensor?: number) =>
      gyro(mishap("two-imus.csv"), { format: { unit: "rad/s", sensor } });
    await expect(fit()).rejects.toThrow(/line 3: "I" names several gyros: "0", "1"/);
    const summary = await fit(0);
    expect(summary.rate_hz).toBeCloseTo(50, 6);
    [0.1, -0.2, 0.3].forEach((mean_deg_s, axis) => {
      expect(summary.mean_deg_s[axis]).toBeCloseTo(mean_deg_s, 2);
      // A minute of data knows the noise at half a second to about 7%.
      expect(Math.abs(summary.arw_deg_rt_h[axis] / 0.6 - 1)).toBeLessThan(0.14);
    });
  });
});
