/** The sensors that are isolated, since when and why. */
import type { Scenario } from "../formats/scenario/schema.js";
import { baselinesInUse } from "../formats/scenario/values.js";
import { seconds } from "../report/kit/format.js";
import type { Finding } from "../scoring/findings.js";
import type { EventId, Observation } from "../scoring/observation.js";
import { type Health, SensorHealth } from "../scoring/sensor-health.js";
import { capitalised, numbered } from "./wording.js";

type Kind = "gyro" | "baseline";

const CAUSES: Partial<Record<EventId, string>> = {
  gyro_silent: "No valid samples came. Check the wiring, and where the gyro data ends.",
  gyro_saturated:
    "The rate was at the end of its range. Check that it is in rad/s, and gyro.range_deg_s.",
  gyro_frozen: "One value was repeated. Check the gyro, and that its data has enough digits.",
  gyro_noisy:
    "The noise was far above the stated. Check that the rates are in rad/s, and gyro.arw_deg_rt_h.",
  gyro_runaway: "The rate kept contradicting GPS. Check its axis, sign, unit and time tags.",
  baseline_silent: "No phase came. Check the antenna and its cable.",
  baseline_faulty:
    "The phases kept failing their tests. Check the antenna, its cable, and its place and length in array.baselines_m.",
};
const UNKNOWN_CAUSE = "Check the sensor and its wiring.";

export class IsolationLog {
  private readonly health = new SensorHealth();
  /** By the sensor's index. */
  private readonly causes: Record<Kind, { advice: string; at_s: number }[]> = {
    gyro: [],
    baseline: [],
  };

  constructor(private readonly scenario: Scenario) {}

  add(observation: Observation): void {
    this.health.add(observation);
    for (const { id, subject } of observation.events) {
      const advice = CAUSES[id];
      const kind = id.startsWith("gyro") ? "gyro" : "baseline";
      if (advice) this.causes[kind][subject - 1] = { advice, at_s: observation.elapsed_s };
    }
  }

  gyros(): Finding[] {
    return this.findings("gyro", this.health.gyros, this.scenario.gyro.axes);
  }

  baselines(): Finding[] {
    return this.findings("baseline", this.health.baselines, baselinesInUse(this.scenario));
  }

  /** Sensors with one cause share a finding. */
  private findings(kind: Kind, health: readonly Health[], inUse: readonly boolean[]): Finding[] {
    const causes = this.causes[kind];
    const adviceFor = (at: number): string => causes.at(at)?.advice ?? UNKNOWN_CAUSE;
    const isolated = [0, 1, 2].filter((at) => inUse[at] && health[at] === "isolated");
    return [...new Set(isolated.map(adviceFor))].map((advice) => {
      const sensors = isolated.filter((at) => adviceFor(at) === advice);
      const times_s = sensors.flatMap((at) => causes.at(at)?.at_s ?? []);
      const since = times_s.length > 0 ? ` from ${seconds(Math.max(...times_s))}` : "";
      const subject = `${capitalised(numbered(kind, sensors))} ${sensors.length > 1 ? "were" : "was"}`;
      return {
        code: `${kind}_isolated`,
        message: `${subject} isolated${since} to the end. ${advice}`,
      };
    });
  }
}
