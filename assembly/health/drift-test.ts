// The one test for a bias that moves faster than its model: gyro or line bias.
//
// While the model holds, the filter's innovations are independent and normal with known variance.
// Page's cumulative sum alarms when their pull on a bias leans one way. For each bias that is tested,
// a false alarm comes once in 90 hours at a 10 s interval. At 1 Hz it is once in 40, because the
// single-block limit is tried at every epoch.
import * as archive from "../link/archive";
import { SECOND_US } from "../math/scalar";

/** In sigmas of one block. */
const SLACK: f64 = 0.6;
const LIMIT: f64 = 8;
const LURCH: f64 = 4.5;
/** A healthy sum is above this for 3% of the time. From here on the published sigmas grow. */
const NOTICE: f64 = 3;
/** Corrections are pooled over this, so that the test is as keen at any GPS rate. */
const BLOCK_US: i64 = 9 * SECOND_US + 500_000;

export const enum Drift {
  NONE,
  CREEP,
  /** One block, or the part of it so far, alarmed by itself. */
  LURCH,
}

@unmanaged
export class DriftTest {
  private rising: f64;
  private falling: f64;
  private correction: f64;
  private variance: f64;
  private blockStart_us: i64;

  clear(): void {
    this.rising = this.falling = this.correction = this.variance = 0;
    this.blockStart_us = 0;
  }

  /** From 0, while the corrections are as usual, to 1 at the alarm. */
  get suspicion(): f64 {
    const sum = max(this.rising, this.falling);
    return sum > NOTICE ? (sum - NOTICE) * (1 / (LIMIT - NOTICE)) : 0;
  }

  /** An alarm starts the test afresh. Longer blocks show a slower drift, and later. */
  add(correction: f64, varianceRemoved: f64, now_us: i64, block_us: i64 = BLOCK_US): Drift {
    this.correction += correction;
    this.variance += varianceRemoved;
    if (!(this.variance > 0)) return Drift.NONE;
    const sigmas = this.correction / sqrt(this.variance);
    const lurched = abs(sigmas) > LURCH;
    if (!lurched && now_us - this.blockStart_us < block_us) return Drift.NONE;
    this.rising = max(0, this.rising + sigmas - SLACK);
    this.falling = max(0, this.falling - sigmas - SLACK);
    this.correction = this.variance = 0;
    this.blockStart_us = now_us;
    if (!lurched && max(this.rising, this.falling) < LIMIT) return Drift.NONE;
    this.rising = this.falling = 0;
    return lurched ? Drift.LURCH : Drift.CREEP;
  }

  transfer(): void {
    this.rising = archive.real(this.rising);
    this.falling = archive.real(this.falling);
    this.correction = archive.real(this.correction);
    this.variance = archive.real(this.variance);
    this.blockStart_us = archive.time(this.blockStart_us);
  }
}
