import * as archive from "../link/archive";
import { SECOND_US, seconds } from "../math/scalar";

const REVIEW_US: i64 = 60 * SECOND_US;
const REVIEW_FADE: f64 = 0.6;
/** Below this many times the model's own walk, the bias is as steady as it ever was. */
const SETTLED: f64 = 2;

/** An extra random walk for a bias that has been seen to move. It lasts as long as the bias keeps moving. */
@unmanaged
export class Wander {
  /** In the bias's unit per √s. */
  density: f64;
  private reviewed: f64;
  private review_us: i64;

  get active(): bool {
    return this.review_us != 0;
  }

  stop(): void {
    this.density = 0;
    this.review_us = 0;
  }

  raise(density: f64, bias: f64, now_us: i64): void {
    this.density = max(this.density, density);
    this.reviewed = bias;
    this.review_us = now_us + REVIEW_US;
  }

  /** Sets the walk by how far the bias has moved of late. True at a review that finds it settled. */
  review(bias: f64, modelledDensity: f64, now_us: i64): bool {
    if (now_us < this.review_us) return false;
    const shown = abs(bias - this.reviewed) / sqrt(seconds(REVIEW_US));
    this.density *= REVIEW_FADE;
    this.raise(REVIEW_FADE * shown, bias, now_us);
    return this.density <= SETTLED * modelledDensity;
  }

  transfer(): void {
    this.density = archive.real(this.density);
    this.reviewed = archive.real(this.reviewed);
    this.review_us = archive.time(this.review_us);
  }
}
