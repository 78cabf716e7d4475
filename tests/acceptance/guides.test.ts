/** The guides' commands run as they are printed. The firmware's guide is among the firmware tests. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { followGuide } from "../support/guides.js";
import { lacksShared, SHARED } from "../support/needs.js";
import { folderWith } from "../support/scratch-files.js";

const summaryIn = (folder, run) =>
  JSON.parse(readFileSync(join(folder, run, "summary.json"), "utf8"));

it("the sizing guide misses its aim with GPS alone, and meets it with three systems", async () => {
  const folder = folderWith();
  await followGuide("sizing", folder);
  expect(summaryIn(folder, "budget").rss_deg).toBeGreaterThan(0.75);
  expect(summaryIn(folder, "sun").rss_deg).toBeLessThan(0.75);
});

it.skipIf(lacksShared())(
  "the roof's guide finds the heading and length that RTKLIB does",
  async () => {
    const read = (name) => readFileSync(join(SHARED, "data", "rooftop", "nagoya", name));
    const folder = folderWith({
      "base.obs": gunzipSync(read("base.obs.gz")),
      "rover.obs": gunzipSync(read("rover.obs.gz")),
      "base.nav": read("base.nav"),
    });
    const printed = await followGuide("roof", folder);
    expect(Number(/Heading +([\d.]+)°/.exec(printed)[1])).toBeCloseTo(193.09, 1);
    const { array } = JSON.parse(readFileSync(join(folder, "fit", "calibrated.json"), "utf8"));
    expect(Math.abs(Math.hypot(...array.baselines_m[0]) - 0.989)).toBeLessThan(0.003);
  },
);
