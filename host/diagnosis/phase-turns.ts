/**
 * How the body turned, going by the phases. The module's attitude partly follows its gyros, right or
 * wrong, so each epoch's is first moved by what that epoch's phases leave unexplained.
 */
import { EARTH_RATE_RAD_S, RAD_PER_DEG, US_PER_S } from "../common/constants.js";
import { attitudeError, fromRotationVector, multiply, toDcm } from "../common/quaternion.js";
import {
  add,
  cross,
  dot,
  norm,
  type Quaternion,
  scale,
  transform,
  triple,
  type Vec3,
} from "../common/vector.js";
import type { ReceiverSample } from "../formats/samples.js";
import { boresight_B } from "../formats/scenario/boresight.js";
import type { Scenario } from "../formats/scenario/schema.js";
import type { Body } from "../link/packets.js";
import { hasAttitude, type Observation } from "../scoring/observation.js";
import { wavelengthOf_m } from "../scoring/offset-groups.js";
import type { SeenSatellite } from "../scoring/sky.js";
import { PhaseFit, type Sighted } from "./phase-fit.js";

/** Times are since the start. */
export interface Turn {
  from_s: number;
  to_s: number;
  /** Against inertial space, in body axes. */
  turn_B_rad: Vec3;
}

/** Wiring is wrong from the start, so the first hours are enough. */
const MAX_TURNS = 2048;
const SHORTEST_S = 5;
const LONGEST_S = 120;
/** Beyond this, a turn is no longer the integral of the rate, and might be a whole turn more. */
const LARGEST_RAD = 90 * RAD_PER_DEG;
/** An epoch's tag differs from the module's time for it by the receiver's clock error. */
const SAME_EPOCH_US = 50_000;
const EPOCHS_KEPT = 8;
const OLDEST_S = 5;
const BEHIND_MARGIN_DEG = 10;

export class PhaseTurns {
  readonly turns: Turn[] = [];
  /** Satellites at the epochs that fitted, and those of them that were behind the antennas. */
  readonly satellites = { seen: 0, behind: 0 };
  private readonly fit: PhaseFit;
  private readonly epochs: ReceiverSample[] = [];
  private waiting: Body<"Navigation"> | null = null;
  private sky: readonly SeenSatellite[] = [];
  private previous: { at_s: number; q_BN: Quaternion } | null = null;

  constructor(private readonly scenario: Scenario) {
    this.fit = new PhaseFit(scenario);
  }

  /** The satellites of each of the tick's `epochs` must be of one offset group. */
  add(observation: Observation, epochs: readonly ReceiverSample[]): void {
    if (this.turns.length >= MAX_TURNS) return;
    for (const epoch of epochs) {
      if (this.epochs.push(epoch) > EPOCHS_KEPT) this.epochs.shift();
    }
    this.sky = observation.sky ?? this.sky;
    const navigation = (this.waiting = observation.navigation ?? this.waiting);
    if (!navigation) return;
    const age_s = (observation.time_us - navigation.time_us) / US_PER_S;
    const tooSoon = observation.elapsed_s - age_s < (this.previous?.at_s ?? -Infinity) + SHORTEST_S;
    // A search may take some ticks to find the attitude that fits.
    if (tooSoon || age_s > OLDEST_S || this.take(observation, navigation, age_s))
      this.waiting = null;
  }

  private take(observation: Observation, navigation: Body<"Navigation">, age_s: number): boolean {
    if (!hasAttitude(observation) || navigation.status === "unknown") return false;
    const [x, y, z] = observation.attitude.omega_BI_B;
    const omega_BI_B: Vec3 = [x, y, z];
    const omega_NI_N = this.frameRate_rad_s(navigation);
    const q_then = multiply(
      multiply(fromRotationVector(scale(omega_BI_B, -age_s)), observation.q_BN),
      fromRotationVector(scale(omega_NI_N, age_s)),
    );
    const sighted = this.sighted(navigation, q_then);
    const correction_rad = this.fit.correction_rad(sighted);
    if (!correction_rad) return false;
    this.countBehind(sighted);

    const { previous } = this;
    const at_s = observation.elapsed_s - age_s;
    const q_BN = multiply(fromRotationVector(correction_rad), q_then);
    this.previous = { at_s, q_BN };
    if (!previous || !this.fit.isSettled) return true;
    const span_s = at_s - previous.at_s;
    const q_now = multiply(q_BN, fromRotationVector(scale(omega_NI_N, span_s)));
    const turn_B_rad = attitudeError(q_now, previous.q_BN);
    const largest_rad = Math.max(norm(turn_B_rad), norm(omega_BI_B) * span_s);
    if (span_s <= LONGEST_S && largest_rad < LARGEST_RAD) {
      this.turns.push({ from_s: previous.at_s, to_s: at_s, turn_B_rad });
    }
    return true;
  }

  /** On the roof the Earth's rate is left out, and passes for a small gyro bias. */
  private frameRate_rad_s({ position_E_m, velocity_E_m_s }: Body<"Navigation">): Vec3 {
    if (this.scenario.frame === "rooftop") return [0, 0, 0];
    const position_m = triple((axis) => position_E_m[axis]);
    const velocity_m_s = add(
      triple((axis) => velocity_E_m_s[axis]),
      cross([0, 0, EARTH_RATE_RAD_S], position_m),
    );
    return [0, -norm(cross(position_m, velocity_m_s)) / norm(position_m) ** 2, 0];
  }

  private sighted({ time_us }: Body<"Navigation">, q_BN: Quaternion): Sighted[] {
    const epoch = this.epochs.find((each) => Math.abs(each.time_us - time_us) < SAME_EPOCH_US);
    const dcm_BN = toDcm(q_BN);
    return (epoch?.satellites ?? []).flatMap((sample) => {
      const { prn, phase_cyc, half_cycle } = sample;
      const los_N = this.sky.find((record) => record.prn === prn)?.los_N;
      if (!los_N || half_cycle !== 0) return [];
      const wavelength_m = wavelengthOf_m(sample);
      return {
        los_B: transform(dcm_BN, los_N),
        phase_m: phase_cyc.map((cycles) => (cycles === null ? null : cycles * wavelength_m)),
        wavelength_m,
      };
    });
  }

  private countBehind(sighted: readonly Sighted[]): void {
    const lowest_deg = Math.min(this.scenario.array.mask_deg, 0) - BEHIND_MARGIN_DEG;
    const lowest = Math.sin(lowest_deg * RAD_PER_DEG);
    this.satellites.seen += sighted.length;
    const ahead_B = boresight_B(this.scenario);
    this.satellites.behind += sighted.filter(({ los_B }) => dot(los_B, ahead_B) < lowest).length;
  }
}
