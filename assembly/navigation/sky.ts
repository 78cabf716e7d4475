import { copyRecord, Table } from "../math/arrays";
import { Vec3 } from "../math/vec3";
import { SECOND_CARRIER } from "../sensors/signals";

/** One satellite as the attitude code needs it. */
@unmanaged
export class Sighting {
  private losX: f64;
  private losY: f64;
  private losZ: f64;
  private phase1: f64;
  private phase2: f64;
  private phase3: f64;
  /** With SECOND_CARRIER added if it is that. */
  prn: u16;
  /** The phases of a group share an offset. That of group 0 is the line bias; the others are unknown. */
  group: u8;
  /** Bit i: baseline i is enabled and has a phase. */
  baselines: u8;
  /** Bit i: that phase may be off by half a cycle. */
  halfCycle: u8;
  /** Bit i: that phase could be rounded safely; it lay within the gate; it went to the filter. */
  tested: u8;
  passed: u8;
  used: u8;

  get isSecond(): bool {
    return <i32>this.prn >= SECOND_CARRIER;
  }

  /**
   * The unit vector towards it, times its carrier's frequency over that of L1. With that every carrier
   * can be rounded to the one wavelength.
   */
  @inline get los_I(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + offsetof<Sighting>("losX"));
  }

  /** Differential phase of each baseline, less its calibrated line bias and any whole cycles. */
  @inline get phase_m(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + offsetof<Sighting>("phase1"));
  }
}

/** The satellites of one epoch, in the order of their groups. */
@unmanaged
export class Sky {
  time_us: i64;
  count: i32;
  private downX: f64;
  private downY: f64;
  private downZ: f64;
  private firstSighting: u64;

  /** The navigation frame's z axis. */
  @inline get down_I(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + offsetof<Sky>("downX"));
  }

  get lastGroup(): i32 {
    return this.count == 0 ? 0 : this.at(this.count - 1).group;
  }

  @inline at(index: i32): Sighting {
    const start = changetype<usize>(this) + offsetof<Sky>("firstSighting");
    return changetype<Table<Sighting>>(start).at(index);
  }

  /** The index of a satellite, or -1. */
  find(prn: i32): i32 {
    for (let i = 0; i < this.count; i++) if (<i32>this.at(i).prn == prn) return i;
    return -1;
  }

  /** A bit for each baseline that has any phase. */
  heardBaselines(): i32 {
    let heard = 0;
    for (let i = 0; i < this.count; i++) heard |= this.at(i).baselines;
    return heard;
  }

  /** Of more satellites than `most`, it takes the first that have a phase. */
  copy(sky: Sky, most: i32): void {
    this.time_us = sky.time_us;
    this.count = 0;
    this.down_I.copy(sky.down_I);
    for (let i = 0; i < sky.count && this.count < most; i++)
      if (sky.count <= most || sky.at(i).baselines != 0)
        copyRecord(this.at(this.count++), sky.at(i));
  }
}

export const SKY_HEAD_BYTES: i32 = offsetof<Sky>("firstSighting");
export const SIGHTING_BYTES: i32 = (offsetof<Sighting>() + 7) & ~7;
