import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { History } from "../../../host/scoring/history.js";
import { parseScenario } from "../../../host/formats/scenario/scenario.js";
import { type ScenarioInput, simulate } from "../../../host/index.js";
import { renderFlightReport } from "../../../host/report/flight/flight-report.js";
import { warningsOf } from "../../../host/report/flight/overview.js";
import type { ChartData } from "../../../host/report/kit/chart-data.js";
import { folderWith } from "../../support/scratch-files.js";
import { observed, type Script, summarize } from "../scoring/scripted-ticks.js";

function reportOf(duration_s: number, step_s: number, scriptAt: (t: number) => Script): string {
  const history = new History();
  for (let t = step_s; t <= duration_s; t += step_s) history.add(observed(t, scriptAt(t)));
  const summary = summarize(duration_s, scriptAt, step_s);
  return renderFlightReport({
    title: "Test",
    scenario: parseScenario(),
    simulated: true,
    summary,
    history,
  });
}

describe("the flight report", () => {
  it("is about as large for a month as for an orbit", () => {
    const noisy = (t: number): Script => ({
      error_deg: [Math.sin(t), Math.cos(t), 0],
      events: ["packet_late"],
    });
    const month = reportOf(30 * 86_400, 64, noisy);
    expect(month.length).toBeLessThan(1.3 * reportOf(7000, 0.5, noisy).length);
    expect(month).toContain('"unit":"days"');
    expect(month).toContain("40,460 later events are left out");
  });

  it("puts an event's fields into its meaning", () => {
    const report = reportOf(1, 1, () => ({ events: ["gyro_frozen", "mode_changed"] }));
    expect(report).toContain("Gyro <b>1</b> repeats one value");
    expect(report).toContain("<b>track</b> is the new mode");
  });

  it("dates the run on the GPS time scale", () => {
    // 1.4e9 s is 16,203 days and 60,800 s.
    expect(reportOf(1, 1, () => ({}))).toContain("2024-05-17 16:53:20 GPS time");
  });
});

describe("the warnings", () => {
  it("are none for a good run", () => {
    expect(warningsOf(summarize(301, () => ({})))).toEqual([]);
  });

  it("own up to a wrong fix", () => {
    expect(warningsOf({ ...summarize(301, () => ({})), wrong_fixes: 2 })[0]).toMatch(
      /2 wrong fixes/,
    );
  });
});

it("shows each injected fault, and the span in which its sensor was isolated", async () => {
  const out = folderWith();
  const faults: ScenarioInput["faults"] = [
    { kind: "antenna_silent", antenna: 0, at_s: 40, until_s: 120 },
    { kind: "gyro_bias", gyro: 1, bias_deg_h: 0.01, at_s: 150 },
  ];
  const summary = await simulate({ duration_s: 200, faults }, { out });
  const page = readFileSync(join(out, "report.html"), "utf8");
  expect(page).toContain("did not name 1 injected fault: gyro_bias at 150 s");

  const { x, axis, panels } = JSON.parse(/\{"[^<]*"Isolated"[^<]*/.exec(page)![0]) as ChartData;
  const named_s = 40 + summary.faults[0].named_after_s!;
  expect(axis.markers?.map((marker) => marker.x)).toEqual([40, named_s, 150]);
  const lanes = panels.find(({ label }) => label === "Isolated")!.series;
  expect(lanes.map(({ label }) => label)).toEqual(["baseline 1", "baseline 2", "baseline 3"]);
  const isolated_s = x.filter((_, index) => lanes[0].values[index] !== null);
  expect(isolated_s[0]).toBe(named_s);
  expect(isolated_s.at(-1)).toBeGreaterThan(120);
  expect(isolated_s.at(-1)).toBeLessThan(170);
});
