/** Telemetry written by the test, so that every score is known beforehand. */
import {
  type EventId,
  type Mode,
  type Observation,
  observe,
} from "../../../host/scoring/observation.js";
import { Summarizer, type Summary } from "../../../host/scoring/summary.js";
import type { Quaternion, Vec3 } from "../../../host/common/vector.js";
import { parseScenario } from "../../../host/formats/scenario/scenario.js";
import type { Telemetry } from "../../../host/link/packets.js";

export const DEG = Math.PI / 180;
const START_US = 1.4e15;

export interface Script {
  /** The estimate is the identity, and the truth is turned from it by this. Null for no truth. */
  error_deg?: Vec3 | null;
  rateError_deg_s?: Vec3;
  sigma_deg?: Vec3;
  correlation?: Vec3;
  valid?: boolean;
  mode?: Mode;
  events?: EventId[];
  packets?: Telemetry[];
}

function radians(angles_deg: Vec3): Vec3 {
  return [angles_deg[0] * DEG, angles_deg[1] * DEG, angles_deg[2] * DEG];
}

function turnedBy(rotation_rad: Vec3): Quaternion {
  const angle_rad = Math.hypot(...rotation_rad);
  const [x, y, z] = rotation_rad.map((part) => (part * Math.sin(angle_rad / 2)) / (angle_rad || 1));
  return [x, y, z, Math.cos(angle_rad / 2)];
}

export function observed(elapsed_s: number, script: Script = {}): Observation {
  const { error_deg = [0, 0, 0], rateError_deg_s, events = [], packets = [] } = script;
  const time_us = START_US + elapsed_s * 1e6;
  const attitude: Telemetry = {
    name: "Attitude",
    body: {
      time_us,
      mode: script.mode ?? "track",
      valid: script.valid === false ? 0 : 1,
      manoeuvring: 0,
      resets: 0,
      q_BN: [0, 0, 0, 1],
      omega_BI_B: [0, 0, 0],
      sigma_attitude_rad: radians(script.sigma_deg ?? [1, 1, 1]),
      attitude_correlation: script.correlation ?? [0, 0, 0],
      sigma_rate_rad_s: [1e-4, 1e-4, 1e-4],
    },
  };
  const raised = events.map((id): Telemetry => ({
    name: "Event",
    body: { time_us, id, subject: 1, value: 0 },
  }));
  const truth = error_deg && {
    time_us,
    q_BN: turnedBy(radians(error_deg)),
    omega_BI_B: rateError_deg_s && radians(rateError_deg_s),
  };
  const sensors = { gyro: [], epochs: [], torque_B_n_m: null, commands: [] };
  return observe(
    { time_us, slice: { sensors, truth }, telemetry: [...raised, attitude, ...packets] },
    START_US,
  );
}

export function summarize(
  duration_s: number,
  scriptAt: (elapsed_s: number) => Script,
  step_s: number = 0.5,
): Summary {
  const summarizer = new Summarizer(START_US, parseScenario());
  for (let elapsed_s = step_s; elapsed_s <= duration_s; elapsed_s += step_s) {
    summarizer.add(observed(elapsed_s, scriptAt(elapsed_s)));
  }
  return summarizer.result({
    ticks: duration_s / step_s,
    gyro_slips: 0,
    gps_slips: 0,
    tick_slips: 0,
    inbox_deferrals: 0,
  });
}
