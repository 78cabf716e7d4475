// Gathers an epoch from one message or several, in the place where its antenna will hold it.
import {
  Apid,
  Carrier,
  HALF_CYCLE_BIT,
  LOST_LOCK_BIT,
  PHASE_BIT,
  PSEUDORANGE_BIT,
  RANGE_RATE_BIT,
} from "../../generated/constants";
import { ReceiverTimePacket } from "../../generated/packets";
import { System, systemOf } from "../../sensors/signals";
import { Antenna, Epoch } from "../antennas";
import * as clock from "../clock";
import { isSatellite } from "../orbits";
import { admits } from "../setup";
import * as calendar from "./calendar";
import * as echo from "./echo";
import { Stream } from "./stream";
import { tracking } from "./workspace";

/** The ends of the ranges in AntennaEpoch. */
const MAX_PSEUDORANGE_M: f64 = 1e9;
const MAX_PHASE_CYC: f64 = 4e9;
const MAX_DOPPLER_HZ: f64 = 5e6;
const MAX_CN0_DB_HZ: i32 = 99;
const UNRANKED: u32 = 0xffff_ffff;

/** Of the newest epoch that this call has completed; 0 if there is none. */
export const newest = ReceiverTimePacket.reserve();

export function open(stream: Stream, tag_us: i64): void {
  const antenna = Antenna.numbered(stream.antenna);
  // With no clock to judge them by, one wild tag must not shut out the epochs after it.
  if (echo.isOn && antenna.count > 0 && tag_us < antenna.back(0).tag_us) antenna.count = 0;
  stream.tag_us = tag_us;
  stream.ranks = UNRANKED;
  antenna.startDraft(tag_us);
}

/** Whether a phase that has been locked for so long may have slipped since the last epoch that was kept. */
export function mayHaveSlipped(stream: Stream, locked_ms: i32, longest_ms: i32): bool {
  const antenna = Antenna.numbered(stream.antenna);
  if (locked_ms == 0 || stream.hasReset) return true;
  if (locked_ms >= longest_ms || antenna.count == 0) return false;
  return 1000 * <i64>locked_ms < stream.tag_us - antenna.back(0).tag_us;
}

/**
 * Adds the workspace's `tracking`. Signals differ by quarter cycles, so an epoch has only one of
 * each system's, besides B3I: that of the lowest rank.
 */
export function add(stream: Stream, system: System, prn: i32, rank: i32): void {
  const antenna = Antenna.numbered(stream.antenna);
  if (!antenna.isDrafting || !isSatellite(system, prn)) return;
  tracking.prn = 64 * system + prn;
  screen();
  if (tracking.valid == 0 || !admits(tracking.prn, tracking.cn0_db_hz)) return;
  const draft = antenna.draft;
  if (tracking.carrier != Carrier.B3I) {
    const held = <i32>((stream.ranks >> (8 * system)) & 0xff);
    if (rank > held) return;
    if (rank < held) removeFirstCarriers(draft, system);
    stream.ranks ^= (held ^ rank) << (8 * system);
  } else if ((tracking.valid & PHASE_BIT) == 0) {
    return;
  }
  if (draft.find(tracking.prn, tracking.carrier) < 0 && draft.makeRoomFor(tracking))
    draft.insert(tracking);
}

/** A value that AntennaEpoch could not carry is invalid, and every invalid one is zero. */
function screen(): void {
  tracking.pseudorange_m = screened(tracking.pseudorange_m, MAX_PSEUDORANGE_M, PSEUDORANGE_BIT);
  tracking.phase_cyc = screened(tracking.phase_cyc, MAX_PHASE_CYC, PHASE_BIT);
  tracking.doppler_hz = screened(tracking.doppler_hz, MAX_DOPPLER_HZ, RANGE_RATE_BIT);
  tracking.cn0_db_hz = min(tracking.cn0_db_hz, MAX_CN0_DB_HZ);
  if ((tracking.valid & PHASE_BIT) == 0) tracking.valid &= ~(HALF_CYCLE_BIT | LOST_LOCK_BIT);
  if ((tracking.valid & (PHASE_BIT | PSEUDORANGE_BIT)) == 0) tracking.valid = 0;
}

function screened(value: f64, limit: f64, bit: i32): f64 {
  if (!(abs(value) <= limit)) tracking.valid &= ~bit;
  return (tracking.valid & bit) != 0 ? value : 0;
}

function removeFirstCarriers(epoch: Epoch, system: System): void {
  for (let i = epoch.count - 1; i >= 0; i--)
    if (systemOf(epoch.at(i).prn) == system && epoch.at(i).carrier != Carrier.B3I) epoch.remove(i);
}

export function close(stream: Stream): void {
  const antenna = Antenna.numbered(stream.antenna);
  stream.isGathering = false;
  calendar.set(stream.tag_us);
  if (stream.tag_us > newest.epoch_us) {
    newest.epoch_us = stream.tag_us;
    newest.antenna = stream.antenna;
  }
  if (!antenna.isDrafting) return;
  antenna.isDrafting = false;
  if (echo.isOn) echo.sendEpoch(stream.antenna, antenna.draft);
  else if (clock.now_us == 0 || !clock.isTimely(Apid.RECEIVER_BYTES, stream.tag_us)) return;
  antenna.keepDraft();
  stream.hasReset = false;
}
