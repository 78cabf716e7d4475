/** A receiver that sleeps until it is asked for a fix. */
import { RAD_PER_DEG, SPEED_OF_LIGHT_M_S, US_PER_S } from "../common/constants.js";
import { roundTo } from "../common/numbers.js";
import { toDcm } from "../common/quaternion.js";
import { Random } from "../common/random.js";
import { dot, transform, transpose, type Vec3 } from "../common/vector.js";
import type { ReceiverSample } from "../formats/samples.js";
import { boresight_B } from "../formats/scenario/boresight.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { LIMITS } from "../link/definitions/limits.js";
import { Interferometer, type Sighting } from "./interferometer.js";
import type { Platform } from "./platform.js";
import { ReceiverFaults } from "./receiver-faults.js";
import type { Signal, Transmitter } from "./signal.js";
import { elevationOf, signalStrength_db_hz } from "./visibility.js";

const MILLISECOND_M = SPEED_OF_LIGHT_M_S / 1000;
/** With no satellite in view, it looks again after this long. */
const RETRY_US = 1_000_000;
const STEPS_PER_M = 1e3;
const STEPS_PER_M_S = 1e4;
/** No line of sight turns faster: 12 km/s at a distance of 6,000 km. */
const MAX_SIGHT_RATE_RAD_S = 2e-3;

type Tracked = Sighting & { signal: Signal; elevation_rad: number };

export class Receiver {
  /** Where each satellite was when it was last looked for. */
  private readonly lastSeen: ({ time_s: number; sight_I: Vec3 } | undefined)[] = [];
  private readonly interferometer: Interferometer;
  private readonly rangeNoise: Random;
  private readonly rateNoise: Random;
  private readonly faults: ReceiverFaults;
  private readonly boresight_B: Vec3;
  private requested_us: number = Infinity;

  constructor(
    private readonly scenario: Scenario,
    private readonly satellites: readonly Transmitter[],
    private readonly platform: Platform,
    private readonly start_us: number,
  ) {
    this.interferometer = new Interferometer(scenario);
    this.boresight_B = boresight_B(scenario);
    this.rangeNoise = new Random(scenario.seed, "pseudorange noise");
    this.rateNoise = new Random(scenario.seed, "range rate noise");
    this.faults = new ReceiverFaults(scenario);
  }

  requestFix(time_us: number): void {
    this.requested_us = Math.min(this.requested_us, Math.round(time_us));
  }

  /** The epoch, if any, of the tick which the body has just flown. */
  sampleTick(tickEnd_us: number): ReceiverSample[] {
    if (this.requested_us > tickEnd_us) return [];
    const cameTooLate = this.requested_us <= tickEnd_us - LIMITS.TICK_US;
    const epoch = this.measure(cameTooLate ? tickEnd_us : this.requested_us);
    const found = epoch.satellites.length > 0;
    this.requested_us = found ? Infinity : epoch.time_us + RETRY_US;
    return found ? [epoch] : [];
  }

  /** The time is by the receiver's own clock. */
  private measure(time_us: number): ReceiverSample {
    const { gps, truth } = this.scenario;
    const tag_s = (time_us - this.start_us) / US_PER_S;
    const clockBias_m = this.clockBias_m(tag_s);
    const time_s = tag_s - clockBias_m / SPEED_OF_LIGHT_M_S;
    const tracked = this.track(time_s).slice(0, this.faults.capacity(tag_s));
    const phases_cyc = this.interferometer.measure(time_s, tracked);

    const satellites = tracked.map(({ prn, signal, sight_B }, index) => {
      const rangeError_m = clockBias_m + gps.pseudorange_noise_m * this.rangeNoise.normal();
      const rateError_m_s =
        truth.clock_drift_m_s + gps.range_rate_noise_m_s * this.rateNoise.normal();
      return {
        prn,
        pseudorange_m: roundTo(signal.range_m + rangeError_m, STEPS_PER_M),
        range_rate_m_s: roundTo(signal.range_rate_m_s + rateError_m_s, STEPS_PER_M_S),
        cn0_db_hz: signalStrength_db_hz(sight_B, this.boresight_B),
        phase_cyc: phases_cyc[index],
        half_cycle: 0,
      };
    });
    this.faults.distort(tag_s, satellites);
    return { time_us, satellites };
  }

  /** As in real receivers, the clock is stepped back whenever it drifts to a whole millisecond. */
  private clockBias_m(time_s: number): number {
    const { clock_bias_m, clock_drift_m_s } = this.scenario.truth;
    const fraction_m = clock_bias_m % MILLISECOND_M;
    return clock_bias_m - fraction_m + ((fraction_m + clock_drift_m_s * time_s) % MILLISECOND_M);
  }

  /** Highest first. */
  private track(time_s: number): Tracked[] {
    const mask_rad = this.scenario.array.mask_deg * RAD_PER_DEG;
    const motion = this.platform.orbit.motionAt(time_s);
    const dcm_BI = toDcm(this.platform.body.stateAt(time_s).q_BI);
    const boresight_I = transform(transpose(dcm_BI), this.boresight_B);
    const lowest = Math.sin(mask_rad);
    const tracked: Tracked[] = [];
    for (const [index, satellite] of this.satellites.entries()) {
      if (!satellite.isUsable) continue;
      // Most satellites are far below the mask, and their orbits need not be worked out.
      const last = this.lastSeen[index];
      const reach = last ? MAX_SIGHT_RATE_RAD_S * Math.abs(time_s - last.time_s) : 0;
      if (last && reach + dot(boresight_I, last.sight_I) < lowest) continue;

      const signal = satellite.signalAt(time_s, motion);
      const { prn, sight_I } = signal;
      this.lastSeen[index] = { time_s, sight_I };
      const sight_B = transform(dcm_BI, sight_I);
      const elevation_rad = elevationOf(sight_B, this.boresight_B);
      if (elevation_rad >= mask_rad && this.platform.hasClearView(motion.position_I_m, sight_I)) {
        tracked.push({ prn, signal, sight_B, elevation_rad });
      }
    }
    return tracked.sort((a, b) => b.elevation_rad - a.elevation_rad);
  }
}
