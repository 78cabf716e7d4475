// Turns an epoch into an orbit, and into lines of sight with their phases. A ReceiverEpoch has the
// pseudoranges for that, and Sightlines have the receiver module's result.
import { enabledBaselines, hasBiasMap, onRoof, parameters } from "../config/parameters";
import {
  Carrier,
  EventId,
  MAX_BASELINES,
  MAX_SATELLITES,
  MAX_SIGHTLINES,
  OrbitStatus,
} from "../generated/constants";
import { ReceiverEpochPacket, SightlinesHead } from "../generated/packets";
import * as archive from "../link/archive";
import * as events from "../link/events";
import { clearRecord } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { hasBit } from "../math/scalar";
import { EPOCH_SCRATCH } from "../math/scratch";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import * as cables from "../sensors/cables";
import * as receiver from "../sensors/receiver";
import { frequencyRatio, SECOND_CARRIER, WAVELENGTH_M } from "../sensors/signals";
import * as channels from "./channels";
import { EARTH_RATE_RAD_S, EarthTurn } from "./earth";
import * as groups from "./groups";
import * as locator from "./locator";
import * as orbit from "./orbit";
import * as store from "./orbit-store";
import * as fix from "./position-fix";
import { Sighting, Sky } from "./sky";

/** For each satellite: its orbit and its phases; and the same with no orbit to work out. */
const SATELLITE_COST: i32 = 520;
const SIGHTLINE_COST: i32 = 50;

/** It lasts until the end of the tick. */
export const sky = changetype<Sky>(EPOCH_SCRATCH);
/** The navigation frame at the epoch, and the Earth's turn. */
export const dcm_NI = Mat3.reserve();
export const turn = EarthTurn.reserve();
export let status: OrbitStatus = OrbitStatus.UNKNOWN;
export let rangesUsed: i32 = 0;
/** Bit PRN − 1: left out of the last fix. */
let excludedPrns = 0;

/** Takes the receiver's epoch. Leaves the orbit at its time. Without an orbit, the sky is empty. */
export function process(): void {
  const wasKnown = orbit.known;
  sky.count = 0;
  const fixed = receiver.hasSightlines ? adoptFix(receiver.head) : makeFix(receiver.epoch);
  status = !orbit.known ? OrbitStatus.UNKNOWN : fixed ? OrbitStatus.FIXED : OrbitStatus.COASTING;
  if (!fixed) rangesUsed = 0;
  if (!orbit.known) {
    sky.count = 0;
    return;
  }
  if (!wasKnown) events.raise(EventId.ORBIT_ACQUIRED, 0, orbit.position_I.norm());
  orbit.navigationDcm(dcm_NI);
  sky.down_I.copy(dcm_NI.row(2));
  if (receiver.hasSightlines) takeSightlines();
  else findLinesOfSight();
  if (onRoof) applyMask();
  groups.sort(sky, channels.prns[0]);
}

function makeFix(epoch: ReceiverEpochPacket): bool {
  const almanac_m = parameters.almanac_error_m;
  locator.expectErrors(parameters.pseudorange_noise_m, parameters.range_rate_noise_m_s, almanac_m);
  locator.open(epoch.time_us);
  for (let i = 0; i < MAX_SATELLITES; i++) {
    const one = epoch.satellites.at(i);
    if (one.prn == 0 || one.valid == 0) continue;
    if (store.select(one.prn, epoch.time_us) == store.Source.NONE) continue;
    work.spend(SATELLITE_COST);
    locator.addSatellite(
      sky.count,
      store.selected,
      one.valid,
      one.pseudorange_m,
      one.range_rate_m_s,
    );
    addSighting(one.prn, Carrier.L1, one.valid, one.half_cycle, one.phase_cyc);
  }
  const fixed = locator.update(sky.count);
  if (fixed) reportExclusions();
  rangesUsed = fix.used;
  sky.time_us = locator.receptionTime_us(epoch.time_us);
  if (!onRoof) turn.set(sky.time_us);
  return fixed;
}

function findLinesOfSight(): void {
  for (let i = 0; i < sky.count; i++) {
    const sighting = sky.at(i);
    sighting.los_I.setDifference(fix.satellites_I.at(i), orbit.position_I);
    sighting.los_I.setUnit(sighting.los_I);
    // What contradicts a range may be the satellite's orbit, and then its line of sight is wrong too.
    if (hasBit(excludedPrns, sighting.prn - 1)) sighting.baselines = sighting.halfCycle = 0;
  }
}

function reportExclusions(): void {
  const earlier = excludedPrns;
  excludedPrns = 0;
  for (let i = 0; i < sky.count; i++) {
    if (!hasBit(fix.excluded, i)) continue;
    const prn: i32 = sky.at(i).prn;
    excludedPrns |= 1 << (prn - 1);
    if (!hasBit(earlier, prn - 1)) events.raise(EventId.RANGE_EXCLUDED, prn);
  }
}

/** The receiver module's coasted position is no better than our own, and its age is unknown. */
function adoptFix(head: SightlinesHead): bool {
  const position_I = fix.position_I;
  const velocity_I = fix.velocity_I;
  sky.time_us = head.time_us;
  orbit.advanceTo(head.time_us);
  if (!onRoof) turn.set(head.time_us);
  if (head.status != OrbitStatus.FIXED || !locator.isPlausiblePosition(head.position_E_m))
    return false;
  if (onRoof) {
    orbit.setSite(head.position_E_m);
  } else {
    turn.toInertial(position_I, head.position_E_m);
    turn.toInertial(velocity_I, head.velocity_E_m_s);
    velocity_I.x -= EARTH_RATE_RAD_S * position_I.y;
    velocity_I.y += EARTH_RATE_RAD_S * position_I.x;
    if (!locator.isPlausibleOrbit(position_I, velocity_I)) return false;
    orbit.setFix(position_I, velocity_I);
  }
  locator.setClock(head.clock_bias_m, head.clock_drift_m_s, head.pdop);
  rangesUsed = head.ranges_used;
  return true;
}

function takeSightlines(): void {
  const los = fix.position_I;
  const phase_cyc = fix.velocity_I;
  for (let i = 0; i < MAX_SIGHTLINES; i++) {
    const held = receiver.sightlines.at(i);
    const isSecond = held.carrier == Carrier.B3I;
    const prn: i32 = isSecond ? SECOND_CARRIER + held.prn : held.prn;
    // A bias map shows that the antennas have errors, and says nothing of them on another band.
    if (held.prn == 0 || sky.find(prn) >= 0 || (isSecond && hasBiasMap)) continue;
    work.spend(SIGHTLINE_COST);
    held.unpack(los, phase_cyc);
    const length = los.norm();
    if (abs(length - 1) > 0.01) continue;
    if (!onRoof) turn.toInertial(los, los);
    const sighting = addSighting(prn, held.carrier, held.valid, held.halfCycle, phase_cyc);
    sighting.los_I.setScaled(los, frequencyRatio(held.carrier) / length);
  }
}

/** Only the fraction of a cycle is kept, so a cycle slip changes nothing. */
function addSighting(
  prn: i32,
  carrier: Carrier,
  valid: i32,
  halfCycle: i32,
  phase_cyc: Vec3,
): Sighting {
  const sighting = sky.at(sky.count++);
  clearRecord(sighting);
  sighting.prn = <u16>prn;
  sighting.group = <u8>groups.kindOf(prn, carrier);
  sighting.baselines = <u8>(valid & enabledBaselines);
  sighting.halfCycle = <u8>(halfCycle & valid & enabledBaselines);
  for (let i = 0; i < MAX_BASELINES; i++) {
    const cycles = phase_cyc[i];
    const phase_m = (cycles - nearest(cycles)) * WAVELENGTH_M - cables.lineBias_m(i);
    sighting.phase_m.setComponent(i, phase_m);
  }
  return sighting;
}

function applyMask(): void {
  const sinMask = Math.sin(parameters.roof_mask_rad);
  for (let i = 0; i < sky.count; i++) {
    const sighting = sky.at(i);
    const scale: f64 = receiver.hasSightlines ? sighting.los_I.norm() : 1;
    if (-sighting.los_I.dot(sky.down_I) < sinMask * scale)
      sighting.baselines = sighting.halfCycle = 0;
  }
}

export function transfer(): void {
  locator.transfer();
  excludedPrns = archive.word(excludedPrns);
}
