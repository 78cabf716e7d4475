/** A satellite that follows a navigation file's ephemerides, and passes smoothly from each to the next. */
import { EARTH_RATE_RAD_S, SPEED_OF_LIGHT_M_S } from "../common/constants.js";
import { clamp } from "../common/numbers.js";
import { addScaled, norm, scale, subtract, type Vec3 } from "../common/vector.js";
import { broadcastState, turnedEast } from "../formats/orbits/broadcast-orbit.js";
import type { NavigationRecord } from "../formats/rinex/navigation.js";
import type { Motion } from "./orbit.js";
import { Transmitter } from "./signal.js";

interface State {
  position_I_m: Vec3;
  clock_s: number;
}

const NO_STEP: State = { position_I_m: [0, 0, 0], clock_s: 0 };
const FADE_S = 300;
/** A larger step is a manoeuvre or a reset clock, and the old orbit is simply wrong. */
const MAX_STEP_M = 100;
/** Rates are central differences over this span, which leaves 0.004 mm/s. */
const DIFFERENCE_S = 1;

export class EphemerisSatellite extends Transmitter {
  isUsable: boolean = false;
  private record: NavigationRecord | undefined;
  /** Where it was when its ephemeris changed, less where the new one put it. */
  private step: State = NO_STEP;
  private changed_s: number = 0;

  /** `start_s` is the GPS time at which the inertial frame is the Earth-fixed one. */
  constructor(
    readonly prn: number,
    private readonly start_s: number,
  ) {
    super();
  }

  follow(record: NavigationRecord | undefined, time_s: number): void {
    const before = this.isUsable ? this.stateAt(time_s) : undefined;
    this.record = record;
    this.isUsable = record?.elements.healthy === 1;
    this.step = NO_STEP;
    this.changed_s = time_s;
    if (!before || !this.isUsable) return;
    const after = this.stateAt(time_s);
    const position_I_m = subtract(before.position_I_m, after.position_I_m);
    const clock_s = before.clock_s - after.clock_s;
    const size_m = Math.hypot(norm(position_I_m), clock_s * SPEED_OF_LIGHT_M_S);
    if (size_m <= MAX_STEP_M) this.step = { position_I_m, clock_s };
  }

  motionAt(time_s: number): Motion {
    const [early, now, late] = this.statesAround(time_s);
    const velocity_I_m_s = scale(subtract(late.position_I_m, early.position_I_m), 1 / DIFFERENCE_S);
    return { position_I_m: now.position_I_m, velocity_I_m_s };
  }

  clockAt(time_s: number): { error_s: number; rate_s_s: number } {
    const [early, now, late] = this.statesAround(time_s);
    return { error_s: now.clock_s, rate_s_s: (late.clock_s - early.clock_s) / DIFFERENCE_S };
  }

  private statesAround(time_s: number): State[] {
    return [-0.5, 0, 0.5].map((share) => this.stateAt(time_s + share * DIFFERENCE_S));
  }

  private stateAt(time_s: number): State {
    const { record, step } = this;
    if (!record) throw new Error("a satellite with no ephemeris is nowhere");
    const state = broadcastState(record.elements, this.start_s - record.toe_s + time_s);
    const position_I_m = turnedEast(state.position_E_m, EARTH_RATE_RAD_S * time_s);
    const share = (1 + Math.cos(Math.PI * clamp((time_s - this.changed_s) / FADE_S, 0, 1))) / 2;
    return {
      position_I_m: addScaled(position_I_m, step.position_I_m, share),
      clock_s: state.clock_s + share * step.clock_s,
    };
  }
}
