import { describe, expect, it } from "vitest";
import { FaultLog, type FaultOutcome } from "../../../host/scoring/fault-log.js";
import type { EventId } from "../../../host/scoring/observation.js";
import { parseScenario } from "../../../host/formats/scenario/scenario.js";

type Raised = [elapsed_s: number, id: EventId, subject: number];

function outcomes(faults: object[], ...events: Raised[]): FaultOutcome[] {
  const log = new FaultLog(parseScenario({ faults }));
  for (const [elapsed_s, id, subject] of events)
    log.add(elapsed_s, { time_us: 0, id, subject, value: 0 });
  return log.result(1000);
}

const FROZEN = { kind: "gyro_frozen", gyro: 2, at_s: 100, until_s: 200 };

describe("an injected fault", () => {
  it("is timed by the first event that names it, and by its readmission", () => {
    const events: Raised[] = [
      [103, "gyro_frozen", 2],
      [150, "gyro_frozen", 2],
      [212, "gyro_readmitted", 2],
    ];
    expect(outcomes([FROZEN], ...events)).toMatchObject([
      { status: "named", named_by: "gyro_frozen", named_after_s: 3, cleared_after_s: 12 },
    ]);
  });

  it.each<Raised>([
    [99, "gyro_frozen", 2],
    [231, "gyro_frozen", 2],
    [103, "gyro_frozen", 1],
    [103, "gyro_noisy", 2],
  ])("is missed despite an event at %d s, %s of gyro %d", (...event) => {
    expect(outcomes([FROZEN], event)).toMatchObject([{ status: "missed", named_by: null }]);
  });

  it("does not take a later fault's readmission for its own", () => {
    const again = { ...FROZEN, at_s: 300, until_s: 400 };
    const events: Raised[] = [
      [103, "gyro_frozen", 2],
      [303, "gyro_frozen", 2],
      [410, "gyro_readmitted", 2],
    ];
    expect(outcomes([again, FROZEN], ...events)).toMatchObject([
      { key: "faults[1]", cleared_after_s: null },
      { key: "faults[0]", cleared_after_s: 10 },
    ]);
  });

  it("is tolerated if it needs no naming, and left out if the run ends first", () => {
    const late = { kind: "packets_late", packets: "gps", at_s: 1 };
    const faults = [
      { ...late, delay_s: 1 },
      { ...late, delay_s: 5 },
      { kind: "gps_outage", at_s: 1000 },
    ];
    expect(outcomes(faults).map(({ status }) => status)).toEqual(["tolerated", "missed"]);
  });
});
