/**
 * Page's two-sided cumulative sum, on the corrections of one state. While the model holds, each
 * correction is independent and normal, with the variance that the update removed.
 */
@unmanaged
export class Cusum {
  private rising: f64;
  private falling: f64;

  clear(): void {
    this.rising = this.falling = 0;
  }

  /** True, and starts afresh, when the corrections have leaned one way beyond `limit`. */
  alarms(correction: f64, varianceRemoved: f64, limit: f64): bool {
    const SLACK = 0.6;
    if (!(varianceRemoved > 0)) return false;
    const sigmas = correction / sqrt(varianceRemoved);
    this.rising = max(0, this.rising + sigmas - SLACK);
    this.falling = max(0, this.falling - sigmas - SLACK);
    if (max(this.rising, this.falling) < limit) return false;
    this.clear();
    return true;
  }
}
