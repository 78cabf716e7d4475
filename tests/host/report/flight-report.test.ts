import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { History } from "../../../host/scoring/history.js";
import { parseScenario } from "../../../host/formats/scenario/scenario.js";
import type { ReceiverSample } from "../../../host/formats/samples.js";
import { type ScenarioInput, simulate } from "../../../host/index.js";
import { renderFlightReport } from "../../../host/report/flight/flight-report.js";
import { warningsOf } from "../../../host/report/flight/overview.js";
import type { ChartData } from "../../../host/report/kit/chart-data.js";
import { eventText } from "../../../host/report/event-text.js";
import { scenarioTable } from "../../../host/report/scenario-table.js";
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

  it("names a satellite by its system", () => {
    const body = { time_us: 0, id: "orbit_rejected", subject: 75, value: 900 } as const;
    const report = reportOf(1, 1, () => ({ packets: [{ name: "ReceiverEvent", body }] }));
    expect(report).toContain("satellite <b>E11</b> keep missing");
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

it("shows every satellite of three systems, and what became of faults among them", async () => {
  const out = folderWith();
  const gps: ScenarioInput["gps"] = { systems: ["G", "E", "C"], channels: 32 };
  const faults: ScenarioInput["faults"] = [
    { kind: "phase_outliers", probability: 0.05, at_s: 60, until_s: 100 },
    { kind: "packets_duplicated", packets: "gps", at_s: 100, until_s: 130 },
    { kind: "pseudorange", error_m: 30_000, at_s: 130, until_s: 230 },
  ];
  let last: ReceiverSample | undefined;
  const summary = await simulate(
    { duration_s: 400, gps, faults },
    { out, onTick: ({ slice }) => (last = slice.sensors.epochs.at(-1) ?? last) },
  );
  expect(summary.faults.map(({ status }) => status)).toEqual(["tolerated", "named", "named"]);
  expect(summary.faults[2].cleared_after_s).toBeGreaterThan(0);

  const page = readFileSync(join(out, "report.html"), "utf8");
  const names = last!.satellites.map(({ prn }) => "GEC"[prn >> 6] + `${prn % 64}`.padStart(2, "0"));
  const badges = [...page.matchAll(/class="badge".*?translate\((\S+) (\S+)\).*?<text>(\w+)/g)];
  expect(names.length).toBeGreaterThan(18);
  expect(badges.map((badge) => badge[3]).sort()).toEqual(names.sort());
  const gaps = badges.flatMap((a, at) =>
    badges.slice(0, at).map((b) => Math.hypot(+a[1] - +b[1], +a[2] - +b[2])),
  );
  expect(Math.min(...gaps)).toBeGreaterThan(2 * Number(/class="badge".*? r="(\d+)/.exec(page)![1]));

  const valuesOf = (panel: string, label: string): number[] =>
    [...page.matchAll(/\{(?=")[^<]*"panels"[^<]*/g)]
      .flatMap(([text]) => (JSON.parse(text) as ChartData).panels)
      .filter((each) => each.label === panel)
      .flatMap(({ series }) => series.filter((each) => each.label === label))
      .flatMap(({ values }) => values.flatMap((value) => value ?? []));
  expect(valuesOf("Satellites", "in use").at(-1)).toBe(names.length);
  // An outlier is up to half a cycle, 95 mm, and no fold ever sees it.
  const worst_mm = Math.max(...valuesOf("Baseline 1", "rejected").map(Math.abs));
  expect(worst_mm).toBeGreaterThan(40);
  expect(worst_mm).toBeLessThan(96);
  expect(page).toContain("a dot for each fold");
});

it("the scenario's table has a row in words for each fault", () => {
  const faults = [{ kind: "gyro_silent", at_s: 30, until_s: 60, gyro: 1 }] as const;
  const html = scenarioTable(parseScenario({ faults: [...faults] })).markup;
  expect(html.replaceAll("\u00a0", " ")).toContain(">gyro_silent, at_s 30, until_s 60, gyro 1");
  expect(html).toContain(">4.5, 5.5, 1.8<");
  expect(html).not.toMatch(/[{}]|&quot;/);
});

it("the report has one count of the fixes that were asked for", async () => {
  const out = folderWith();
  await simulate({ duration_s: 60 }, { out });
  const report = readFileSync(join(out, "report.html"), "utf8");
  const [, counter] = /Fixes that the module asked for\D+(\d+)/.exec(report);
  expect(report).toContain(`The ${counter} fixes that the module asked for`);
});

it("an event reads as a sentence on a terminal", () => {
  expect(eventText({ id: "mode_changed", subject: 1, value: 0 })).toBe("The mode is now track");
  expect(eventText({ id: "range_excluded", subject: 75, value: 0 })).toMatch(/satellite E11$/);
});
