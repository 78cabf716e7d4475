// The last few epochs of each antenna's own receiver. Holding one costs no arithmetic, so the
// receivers may send at their own pace, and only the epochs that are wanted are worked on.
import {
  Apid,
  Carrier,
  HALF_CYCLE_BIT,
  LOST_LOCK_BIT,
  MAX_ANTENNAS,
  MAX_TRACKED,
  PHASE_BIT,
  TICK_US,
} from "../generated/constants";
import { AntennaEpochPacket, Tracking } from "../generated/packets";
import * as events from "../link/events";
import { copyRecord, Table } from "../math/arrays";
import { admits } from "./setup";

export const MASTER: i32 = 0;
/** At two epochs a second, this covers the longest wait for a slave. */
export const DEPTH: i32 = 4;
/** Of a faster receiver, the first epoch in each half second is kept. A tag may be this early. */
const EARLY_US: i64 = 30_000;
const NONE: i32 = -1;

@unmanaged
export class Signal {
  pseudorange_m: f64;
  phase_cyc: f64;
  doppler_hz: f32;
  prn: u8;
  carrier: u8;
  valid: u8;
  cn0_db_hz: u8;

  has(bit: i32): bool {
    return ((<i32>this.valid) & bit) != 0;
  }

  get hasLockedPhase(): bool {
    return this.has(PHASE_BIT) && !this.has(LOST_LOCK_BIT);
  }

  get isHalfCycle(): bool {
    return this.has(HALF_CYCLE_BIT);
  }

  copyTo(tracking: Tracking): void {
    tracking.pseudorange_m = this.pseudorange_m;
    tracking.phase_cyc = this.phase_cyc;
    tracking.doppler_hz = this.doppler_hz;
    tracking.prn = this.prn;
    tracking.carrier = this.carrier;
    tracking.valid = this.valid;
    tracking.cn0_db_hz = this.cn0_db_hz;
  }
}

/** Its signals follow it in memory, the strongest first. */
@unmanaged
export class Epoch {
  tag_us: i64;
  count: i32;
  private padding: i32;

  @inline at(index: i32): Signal {
    return changetype<Table<Signal>>(changetype<usize>(this) + offsetof<Epoch>()).at(index);
  }

  /** The index of a satellite's signal on that carrier, or -1. */
  find(prn: i32, carrier: Carrier): i32 {
    for (let i = 0; i < this.count; i++)
      if (<i32>this.at(i).prn == prn && <i32>this.at(i).carrier == carrier) return i;
    return -1;
  }

  copy(epoch: Epoch): void {
    copyRecord(this, epoch);
    for (let i = 0; i < epoch.count; i++) copyRecord(this.at(i), epoch.at(i));
  }

  remove(index: i32): void {
    this.count--;
    for (let i = index; i < this.count; i++) copyRecord(this.at(i), this.at(i + 1));
  }

  /** A full epoch gives up its least signal for a better one. False if that one is no better. */
  makeRoomFor(tracking: Tracking): bool {
    if (this.count < MAX_TRACKED) return true;
    let least = NONE;
    let leastWorth = worthOf(tracking.carrier, tracking.cn0_db_hz);
    for (let i = this.count - 1; i >= 0; i--) {
      const worth = worthOf(this.at(i).carrier, this.at(i).cn0_db_hz);
      if (worth >= leastWorth) continue;
      least = i;
      leastWorth = worth;
    }
    if (least != NONE) this.remove(least);
    return least != NONE;
  }

  /** Keeps the order of strength. */
  insert(tracking: Tracking): void {
    let place = this.count++;
    for (; place > 0 && <i32>this.at(place - 1).cn0_db_hz < tracking.cn0_db_hz; place--)
      copyRecord(this.at(place), this.at(place - 1));
    const signal = this.at(place);
    signal.pseudorange_m = tracking.pseudorange_m;
    signal.phase_cyc = tracking.phase_cyc;
    signal.doppler_hz = <f32>tracking.doppler_hz;
    signal.prn = <u8>tracking.prn;
    signal.carrier = <u8>tracking.carrier;
    signal.valid = <u8>tracking.valid;
    signal.cn0_db_hz = <u8>tracking.cn0_db_hz;
  }
}

/** Any first carrier is worth more than a second one. */
function worthOf(carrier: Carrier, cn0_db_hz: i32): i32 {
  return carrier == Carrier.B3I ? cn0_db_hz - 256 : cn0_db_hz;
}

export const EPOCH_BYTES: i32 = offsetof<Epoch>() + MAX_TRACKED * offsetof<Signal>();

@unmanaged
export class Antenna {
  /** How many epochs it holds, and the place of the newest in its ring. */
  count: i32;
  private head: i32;
  private index: i32;
  /** An epoch is being filled in. Meanwhile it has the place of the oldest. */
  isDrafting: bool;

  static numbered(index: i32): Antenna {
    const antenna = antennas.at(index);
    antenna.index = index;
    return antenna;
  }

  /** 0 is the newest. */
  back(age: i32): Epoch {
    const place = (this.head + DEPTH - age) % DEPTH;
    return changetype<Epoch>(rings + (this.index * DEPTH + place) * EPOCH_BYTES);
  }

  /** The longest step between the epochs that it holds; 0 while there is none. */
  get interval_us(): i64 {
    let longest_us: i64 = 0;
    for (let age = 1; age < this.count; age++)
      longest_us = max(longest_us, this.back(age - 1).tag_us - this.back(age).tag_us);
    return longest_us;
  }

  /** Whether every step that it holds is longer than that. A gap does not make a receiver slow. */
  isSlowerThan(step_us: i64): bool {
    for (let age = 1; age < this.count; age++)
      if (this.back(age - 1).tag_us - this.back(age).tag_us <= step_us) return false;
    return true;
  }

  /** The age of the epoch nearest to a time. It must hold one. */
  nearest(tag_us: i64): i32 {
    let best = 0;
    for (let age = 1; age < this.count; age++)
      if (abs(this.back(age).tag_us - tag_us) <= abs(this.back(best).tag_us - tag_us)) best = age;
    return best;
  }

  get draft(): Epoch {
    return this.back(DEPTH - 1);
  }

  /** It starts none unless the time is in a later half second than its newest epoch's. */
  startDraft(tag_us: i64): void {
    const newest_us: i64 = this.count > 0 ? this.back(0).tag_us : -TICK_US;
    this.isDrafting = halfSecondOf(tag_us) > halfSecondOf(newest_us);
    if (!this.isDrafting) return;
    this.count = min(this.count, DEPTH - 1);
    this.draft.tag_us = tag_us;
    this.draft.count = 0;
  }

  /** Takes its newest epoch back to add to it, if that has this time. */
  resumeDraft(tag_us: i64): void {
    this.isDrafting = this.count > 0 && this.back(0).tag_us == tag_us;
    if (!this.isDrafting) return;
    this.head = (this.head + DEPTH - 1) % DEPTH;
    this.count--;
  }

  keepDraft(): void {
    this.head = (this.head + 1) % DEPTH;
    this.count++;
    this.isDrafting = false;
  }
}

const rings: usize = memory.data(MAX_ANTENNAS * DEPTH * EPOCH_BYTES, 8);
const antennas = changetype<Table<Antenna>>(
  memory.data(MAX_ANTENNAS * ((offsetof<Antenna>() + 7) & ~7), 8),
);

export function forget(): void {
  for (let i = 0; i < MAX_ANTENNAS; i++) {
    antennas.at(i).count = 0;
    antennas.at(i).isDrafting = false;
  }
}

function halfSecondOf(tag_us: i64): i64 {
  return (tag_us + EARLY_US) / TICK_US;
}

export function accept(packet: AntennaEpochPacket): void {
  const antenna = Antenna.numbered(packet.antenna);
  const newest_us: i64 = antenna.count > 0 ? antenna.back(0).tag_us : -TICK_US;
  if (packet.time_us == newest_us) events.packetDuplicate(Apid.ANTENNA_EPOCH);
  else if (packet.time_us < newest_us) events.packetLate(Apid.ANTENNA_EPOCH, 0);
  antenna.startDraft(packet.time_us);
  if (!antenna.isDrafting) return;
  const epoch = antenna.draft;
  for (let i = 0; i < MAX_TRACKED; i++) {
    const tracking = packet.satellites.at(i);
    if (admits(tracking.prn, tracking.cn0_db_hz) && tracking.valid != 0) epoch.insert(tracking);
  }
  antenna.keepDraft();
}
