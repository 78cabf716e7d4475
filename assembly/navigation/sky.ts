import { MAX_SATELLITES } from "../generated/constants";
import { copyRecord, Table } from "../math/arrays";
import { Vec3 } from "../math/vec3";

/** One satellite as the attitude code needs it. */
@unmanaged
export class Sighting {
  private losX: f64;
  private losY: f64;
  private losZ: f64;
  private phase1: f64;
  private phase2: f64;
  private phase3: f64;
  prn: i32;
  /** Bit i: baseline i is enabled and has a phase. */
  baselines: i32;
  /** Bit i: that phase may be off by half a cycle. */
  halfCycle: i32;

  @inline get los_I(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + offsetof<Sighting>("losX"));
  }

  /** Differential phase of each baseline, less its calibrated line bias and any whole cycles. */
  @inline get phase_m(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + offsetof<Sighting>("phase1"));
  }
}

/** The satellites of one epoch. */
@unmanaged
export class Sky {
  time_us: i64;
  count: i32;
  private downX: f64;
  private downY: f64;
  private downZ: f64;
  private firstSighting: u64;

  @inline static reserve(): Sky {
    return changetype<Sky>(memory.data(<i32>SKY_BYTES, 8));
  }

  /** The navigation frame's z axis. */
  @inline get down_I(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + offsetof<Sky>("downX"));
  }

  @inline at(index: i32): Sighting {
    const start = changetype<usize>(this) + offsetof<Sky>("firstSighting");
    return changetype<Table<Sighting>>(start).at(index);
  }

  /** The index of a satellite, or -1. */
  find(prn: i32): i32 {
    for (let i = 0; i < this.count; i++) if (this.at(i).prn == prn) return i;
    return -1;
  }

  /** A bit for each baseline that has any phase. */
  heardBaselines(): i32 {
    let heard = 0;
    for (let i = 0; i < this.count; i++) heard |= this.at(i).baselines;
    return heard;
  }

  copy(sky: Sky): void {
    this.time_us = sky.time_us;
    this.count = sky.count;
    this.down_I.copy(sky.down_I);
    for (let i = 0; i < sky.count; i++) copyRecord(this.at(i), sky.at(i));
  }
}

export const SKY_BYTES: usize =
  offsetof<Sky>() + ((offsetof<Sighting>() + 7) & ~7) * MAX_SATELLITES;
