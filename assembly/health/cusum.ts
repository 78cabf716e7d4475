import * as archive from "../link/archive";
import { SECOND_US } from "../math/scalar";

const SLACK: f64 = 0.6;
/** Corrections are pooled over this, so that the test is as keen at any GPS rate. */
const BLOCK_US: i64 = 9 * SECOND_US + 500_000;

/**
 * Page's two-sided cumulative sum, on the corrections of one state. While the model holds, each
 * correction is independent and normal, with the variance that the update removed.
 */
@unmanaged
export class Cusum {
  private rising: f64;
  private falling: f64;
  private correction: f64;
  private variance: f64;
  private blockStart_us: i64;

  clear(): void {
    this.rising = this.falling = this.correction = this.variance = 0;
    this.blockStart_us = 0;
  }

  /** How far the corrections have leaned one way, in sigmas. */
  get lean(): f64 {
    return max(this.rising, this.falling);
  }

  /** Returns the latest block in sigmas, or 0 while that is still open. */
  add(correction: f64, varianceRemoved: f64, now_us: i64): f64 {
    this.correction += correction;
    this.variance += varianceRemoved;
    if (now_us - this.blockStart_us < BLOCK_US || !(this.variance > 0)) return 0;
    const sigmas = this.correction / sqrt(this.variance);
    this.rising = max(0, this.rising + sigmas - SLACK);
    this.falling = max(0, this.falling - sigmas - SLACK);
    this.correction = this.variance = 0;
    this.blockStart_us = now_us;
    return sigmas;
  }

  transfer(): void {
    this.rising = archive.real(this.rising);
    this.falling = archive.real(this.falling);
    this.correction = archive.real(this.correction);
    this.variance = archive.real(this.variance);
    this.blockStart_us = archive.time(this.blockStart_us);
  }
}
