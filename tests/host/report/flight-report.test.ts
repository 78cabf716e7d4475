import { describe, expect, it } from "vitest";
import { History } from "../../../host/analysis/history.js";
import { parseScenario } from "../../../host/formats/scenario.js";
import { renderFlightReport } from "../../../host/report/flight/flight-report.js";
import { warningsOf } from "../../../host/report/flight/overview.js";
import { observed, type Script, summarize } from "../analysis/scripted-ticks.js";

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

  it("name the step at which a run that never locked stopped", () => {
    const never = { ...summarize(10, () => ({ valid: false })), epochs_received: 10 };
    expect(warningsOf({ ...never, epochs_received: 0 })[0]).toMatch(/no measurements/);
    expect(warningsOf(never)[0]).toMatch(/no position fix/);
    expect(warningsOf({ ...never, events: { orbit_acquired: 1 } })[0]).toMatch(
      /check the baselines/,
    );
    expect(warningsOf({ ...never, events: { orbit_acquired: 1, integers_fixed: 1 } })[0]).toMatch(
      /valid_sigma_deg/,
    );
  });

  it("own up to a wrong fix", () => {
    expect(warningsOf({ ...summarize(301, () => ({})), wrong_fixes: 2 })[0]).toMatch(
      /2 wrong fixes/,
    );
  });
});
