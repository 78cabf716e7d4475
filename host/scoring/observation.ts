/** One tick's telemetry, sorted by kind and set against the truth. */
import { US_PER_S } from "../common/constants.js";
import { attitudeError, normalize } from "../common/quaternion.js";
import { type Quaternion, subtract, type Vec3 } from "../common/vector.js";
import type { GyroSample, ReceiverSample, TruthSample } from "../formats/samples.js";
import type { Tick } from "../harness/flight.js";
import type { Body, Telemetry } from "../link/packets.js";
import { type SeenSatellite, skyOf } from "./sky.js";

export type Mode = Body<"Attitude">["mode"];
export type EventId = Body<"Event">["id"];

export interface Observation {
  time_us: number;
  /** Since the source's start. */
  elapsed_s: number;
  attitude: Body<"Attitude">;
  q_BN: Quaternion;
  /** Relative to GCRF. Null while the module has no attitude. */
  q_BG: Quaternion | null;
  sigma_rad: Vec3;
  truth: TruthSample | null;
  /** True less estimated, in body axes; null where the truth is unknown. */
  error_B_rad: Vec3 | null;
  rateError_B_rad_s: Vec3 | null;
  gyro?: Body<"GyroReport">;
  navigation?: Body<"Navigation">;
  /** With each Navigation packet: all the satellites of its epoch. */
  sky?: SeenSatellite[];
  phase?: Body<"PhaseReport">;
  housekeeping?: Body<"Housekeeping">;
  acquisition?: Body<"Acquisition">;
  commissioning?: Body<"Commissioning">;
  events: Body<"Event">[];
  resets: number;
  /** The times at which the module asked the receiver to measure. */
  fixRequests_us: number[];
  /** Epochs that the receiver measured in this tick. */
  epochs: readonly ReceiverSample[];
  gyroSamples: readonly GyroSample[];
}

export function observe(
  tick: Pick<Tick, "time_us" | "slice" | "telemetry">,
  start_us: number,
): Observation {
  const { time_us, slice, telemetry } = tick;
  const { truth } = slice;
  const attitude = attitudeIn(telemetry, time_us);
  if (!attitude) throw new Error(`The module sent no attitude at ${time_us / US_PER_S} s GPS time`);

  // V8 boxes the numbers of a decoded list, and would then box every vector that shares code with it.
  const { q_BN: q, omega_BI_B: omega, sigma_attitude_rad: sigma } = attitude;
  const q_BN: Quaternion = [q[0], q[1], q[2], q[3]];
  const omega_BI_B: Vec3 = [omega[0], omega[1], omega[2]];
  const observation: Observation = {
    time_us,
    elapsed_s: (time_us - start_us) / US_PER_S,
    attitude,
    q_BN,
    q_BG: null,
    sigma_rad: [sigma[0], sigma[1], sigma[2]],
    truth,
    error_B_rad: truth && attitudeError(truth.q_BN, q_BN),
    rateError_B_rad_s: truth?.omega_BI_B ? subtract(truth.omega_BI_B, omega_BI_B) : null,
    gyro: undefined,
    navigation: undefined,
    sky: undefined,
    phase: undefined,
    housekeeping: undefined,
    acquisition: undefined,
    commissioning: undefined,
    events: [],
    resets: 0,
    fixRequests_us: [],
    epochs: slice.sensors.epochs,
    gyroSamples: slice.sensors.gyro,
  };
  let skyReport: Body<"SkyReport"> | undefined;
  for (const { name, body } of telemetry) {
    if (name === "GyroReport") observation.gyro = body;
    else if (name === "InertialAttitude" && hasAttitude(observation))
      observation.q_BG = normalize([body.q_BG[0], body.q_BG[1], body.q_BG[2], body.q_BG[3]]);
    else if (name === "Navigation") observation.navigation = body;
    else if (name === "SkyReport") skyReport = body;
    else if (name === "PhaseReport") observation.phase = body;
    else if (name === "Housekeeping") observation.housekeeping = body;
    else if (name === "Acquisition") observation.acquisition = body;
    else if (name === "Commissioning") observation.commissioning = body;
    else if (name === "Event" || name === "ReceiverEvent") observation.events.push(body);
    else if (name === "Reset") observation.resets++;
    else if (name === "FixRequest") observation.fixRequests_us.push(body.time_us);
  }
  if (observation.navigation) observation.sky = skyOf(observation.navigation, skyReport);
  return observation;
}

/** The tick that restores a checkpoint does nothing else, and counts as one with no attitude. */
export function attitudeIn(
  telemetry: readonly Telemetry[],
  time_us: number,
): Body<"Attitude"> | null {
  const sent = telemetry.find((packet) => packet.name === "Attitude")?.body;
  if (sent) return sent;
  if (!telemetry.some(({ name, body }) => name === "Event" && body.id === "checkpoint_restored"))
    return null;
  return {
    time_us,
    mode: "acquire",
    valid: 0,
    manoeuvring: 0,
    resets: 0,
    q_BN: [0, 0, 0, 1],
    omega_BI_B: [0, 0, 0],
    sigma_attitude_rad: [Math.PI, Math.PI, Math.PI],
    attitude_correlation: [0, 0, 0],
    sigma_rate_rad_s: [0, 0, 0],
  };
}

/** With no attitude the module sends a placeholder, and a sigma of half a turn. */
export function hasAttitude({ sigma_rad }: Observation): boolean {
  return sigma_rad[0] < Math.PI || sigma_rad[1] < Math.PI || sigma_rad[2] < Math.PI;
}
