/** Where the satellites stood, in bounded memory. */
import type { SeenSatellite } from "./sky.js";

export interface Sighting {
  prn: number;
  inUse: boolean;
  /** In the navigation frame: from +x towards +y, and above the x-y plane. */
  azimuth_rad: number;
  elevation_rad: number;
}

const MAX_EPOCHS = 512;

/** Keeps epochs that are evenly spread over the run, by dropping every other one when it is full. */
export class SkyLog {
  private kept: Sighting[][] = [];
  private stride = 1;
  private seen = 0;
  private newest: readonly SeenSatellite[] = [];

  add(sky: readonly SeenSatellite[]): void {
    if (sky.length === 0) return;
    this.newest = sky;
    if (this.seen++ % this.stride !== 0) return;
    this.kept.push(sightingsOf(sky));
    if (this.kept.length <= MAX_EPOCHS) return;
    this.kept = this.kept.filter((_, index) => index % 2 === 0);
    this.stride *= 2;
  }

  get sightings(): Sighting[] {
    return this.kept.flat();
  }

  get lastEpoch(): Sighting[] {
    return sightingsOf(this.newest);
  }
}

function sightingsOf(sky: readonly SeenSatellite[]): Sighting[] {
  return sky.map(({ prn, inUse, los_N: [x, y, z] }) => ({
    prn,
    inUse,
    azimuth_rad: Math.atan2(y, x),
    elevation_rad: Math.atan2(-z, Math.hypot(x, y)),
  }));
}
