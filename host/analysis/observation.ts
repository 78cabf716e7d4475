/** One tick's telemetry, sorted by kind and set against the truth. */
import { US_PER_S } from "../common/constants.js";
import { attitudeError } from "../common/quaternion.js";
import { type Quaternion, subtract, type Vec3 } from "../common/vector.js";
import type { TruthSample } from "../formats/samples.js";
import type { Tick } from "../harness/flight.js";
import type { Body } from "../link/packets.js";

export type Mode = Body<"Attitude">["mode"];
export type EventId = Body<"Event">["id"];

export interface Observation {
  time_us: number;
  /** Since the source's start. */
  elapsed_s: number;
  attitude: Body<"Attitude">;
  truth: TruthSample | null;
  /** True less estimated, in body axes; null where the truth is unknown. */
  error_B_rad: Vec3 | null;
  rateError_B_rad_s: Vec3 | null;
  gyro?: Body<"GyroReport">;
  navigation?: Body<"Navigation">;
  phase?: Body<"PhaseReport">;
  housekeeping?: Body<"Housekeeping">;
  events: Body<"Event">[];
  resets: number;
  fixRequests: number;
  /** Epochs that the receiver measured in this tick. */
  epochs: number;
}

export function observe(
  tick: Pick<Tick, "time_us" | "slice" | "telemetry">,
  start_us: number,
): Observation {
  const { time_us, slice, telemetry } = tick;
  const { truth } = slice;
  const attitude = telemetry.find((packet) => packet.name === "Attitude")?.body;
  if (!attitude) throw new Error(`The module sent no attitude at ${time_us / US_PER_S} s GPS time`);

  const observation: Observation = {
    time_us,
    elapsed_s: (time_us - start_us) / US_PER_S,
    attitude,
    truth,
    error_B_rad: truth && attitudeError(truth.q_BN, attitude.q_BN as Quaternion),
    rateError_B_rad_s: truth?.omega_BI_B
      ? subtract(truth.omega_BI_B, attitude.omega_BI_B as Vec3)
      : null,
    gyro: undefined,
    navigation: undefined,
    phase: undefined,
    housekeeping: undefined,
    events: [],
    resets: 0,
    fixRequests: 0,
    epochs: slice.sensors.epochs.length,
  };
  for (const { name, body } of telemetry) {
    if (name === "GyroReport") observation.gyro = body;
    else if (name === "Navigation") observation.navigation = body;
    else if (name === "PhaseReport") observation.phase = body;
    else if (name === "Housekeeping") observation.housekeeping = body;
    else if (name === "Event") observation.events.push(body);
    else if (name === "Reset") observation.resets++;
    else if (name === "FixRequest") observation.fixRequests++;
  }
  return observation;
}

/** With no attitude the module sends a placeholder, and a sigma of half a turn. */
export function hasAttitude({ sigma_attitude_rad }: Body<"Attitude">): boolean {
  return sigma_attitude_rad.some((sigma_rad) => sigma_rad < Math.PI);
}
