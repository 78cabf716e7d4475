// Turns a receiver epoch into an orbit, and into lines of sight with their phases.
import { enabledBaselines, onRoof, parameters } from "../config/parameters";
import {
  EventId,
  MAX_BASELINES,
  MAX_SATELLITES,
  OrbitStatus,
  PSEUDORANGE_BIT,
  RANGE_RATE_BIT,
} from "../generated/constants";
import { Observation, ReceiverEpochPacket } from "../generated/packets";
import * as archive from "../link/archive";
import * as events from "../link/events";
import { Mat3 } from "../math/mat3";
import { hasBit, microseconds, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import * as cables from "../sensors/cables";
import { SPEED_OF_LIGHT_M_S, WAVELENGTH_M } from "../sensors/receiver";
import { EARTH_RADIUS_M, MU_M3_S2, toEarthFixed } from "./earth";
import * as gpsOrbit from "./gps-orbit";
import * as orbit from "./orbit";
import * as store from "./orbit-store";
import * as fix from "./position-fix";
import { Sighting, Sky } from "./sky";

/** Ionosphere, troposphere and broadcast errors. None is modelled: attitude needs only kilometres. */
const EPHEMERIS_ERROR_M: f64 = 30;
const RATE_MODEL_ERROR_M_S: f64 = 0.2;
/** An almanac's error turns at twice the satellite's orbit rate, and its direction with ours. */
const ALMANAC_ERROR_RATE_PER_S: f64 = 1e-3;
const TYPICAL_FLIGHT_S: f64 = 0.07;
const NEAR_M: f64 = 3000;
const MAX_CLOCK_CORRECTION_S: f64 = 0.01;
const MIN_SPEED_M_S: f64 = 1000;
/** Its orbit, its line of sight and its weighing for a channel. */
const SATELLITE_COST: i32 = 700;

export const sky = Sky.reserve();
/** The navigation frame at the epoch. */
export const dcm_NI = Mat3.reserve();
export let status: OrbitStatus = OrbitStatus.UNKNOWN;
/** The receiver's clock and the geometry, as of the last fix. */
export let clockBias_m: f64 = 0;
export let clockDrift_m_s: f64 = 0;
export let pdop: f64 = 0;
/** Bit PRN − 1: left out of the last fix. */
let excludedPrns = 0;

/** Leaves the orbit at the epoch's time. Without an orbit, the sky is empty. */
export function process(epoch: ReceiverEpochPacket): void {
  sky.count = 0;
  for (let i = 0; i < MAX_SATELLITES; i++) admit(epoch.satellites.at(i), epoch.time_us);
  orbit.advanceTo(receptionTime_us(epoch));
  const wasKnown = orbit.known;
  const fixed = updateOrbit(epoch);
  sky.time_us = receptionTime_us(epoch);
  if (!orbit.known) {
    status = OrbitStatus.UNKNOWN;
    sky.count = 0;
    return;
  }
  status = fixed ? OrbitStatus.FIXED : OrbitStatus.COASTING;
  if (!wasKnown) events.raise(EventId.ORBIT_ACQUIRED, 0, orbit.position_I.norm());
  orbit.navigationDcm(dcm_NI);
  sky.down_I.copy(dcm_NI.row(2));
  const sinMask: f64 = onRoof ? Math.sin(parameters.roof_mask_rad) : -1;
  for (let i = 0; i < sky.count; i++) {
    const sighting = sky.at(i);
    sighting.los_I.setDifference(fix.satellites_I.at(i), orbit.position_I);
    sighting.los_I.setUnit(sighting.los_I);
    const isLow = onRoof && -sighting.los_I.dot(sky.down_I) < sinMask;
    // What contradicts a range may be the satellite's orbit, and then its line of sight is wrong too.
    if (isLow || hasBit(excludedPrns, sighting.prn - 1))
      sighting.baselines = sighting.halfCycle = 0;
  }
}

/** The time tag is by the receiver's clock, which may be off by a millisecond. */
function receptionTime_us(epoch: ReceiverEpochPacket): i64 {
  const bias_s = clockBias_m * (1 / SPEED_OF_LIGHT_M_S);
  const limit_s = MAX_CLOCK_CORRECTION_S;
  return epoch.time_us - microseconds(max(-limit_s, min(limit_s, bias_s)));
}

function admit(observation: Observation, tag_us: i64): void {
  if (observation.prn == 0 || observation.valid == 0) return;
  const source = store.select(observation.prn, tag_us);
  if (source == store.Source.NONE) return;
  work.spend(SATELLITE_COST);
  const index = sky.count++;
  const hasRange = (observation.valid & PSEUDORANGE_BIT) != 0;
  const flight_s = hasRange ? observation.pseudorange_m / SPEED_OF_LIGHT_M_S : TYPICAL_FLIGHT_S;
  gpsOrbit.evaluate(store.selected, tag_us, flight_s);
  if (onRoof) toEarthFixed(fix.satellites_I.at(index), gpsOrbit.position_I, tag_us);
  else fix.satellites_I.at(index).copy(gpsOrbit.position_I);
  fix.satelliteVelocities_I.at(index).copy(gpsOrbit.velocity_I);
  noteRanging(fix.rangings.at(index), observation, source);
  notePhases(sky.at(index), observation);
}

function noteRanging(ranging: fix.Ranging, observation: Observation, source: store.Source): void {
  const almanac_m: f64 = source == store.Source.ALMANAC ? parameters.almanac_error_m : 0;
  const range_m = parameters.pseudorange_noise_m + EPHEMERIS_ERROR_M + almanac_m;
  const rate_m_s =
    parameters.range_rate_noise_m_s + RATE_MODEL_ERROR_M_S + almanac_m * ALMANAC_ERROR_RATE_PER_S;
  ranging.range_m = observation.pseudorange_m + SPEED_OF_LIGHT_M_S * gpsOrbit.clockOffset_s;
  ranging.rate_m_s = observation.range_rate_m_s + SPEED_OF_LIGHT_M_S * gpsOrbit.clockDrift;
  ranging.rangeWeight = observation.valid & PSEUDORANGE_BIT ? 1 / square(range_m) : 0;
  ranging.rateWeight = observation.valid & RANGE_RATE_BIT ? 1 / square(rate_m_s) : 0;
}

/** Only the fraction of a cycle is kept, so a cycle slip changes nothing. */
function notePhases(sighting: Sighting, observation: Observation): void {
  sighting.prn = observation.prn;
  sighting.baselines = observation.valid & enabledBaselines;
  sighting.halfCycle = observation.half_cycle & sighting.baselines;
  for (let i = 0; i < MAX_BASELINES; i++) {
    const cycles = observation.phase_cyc[i];
    const phase_m = (cycles - nearest(cycles)) * WAVELENGTH_M - cables.lineBias_m(i);
    sighting.phase_m.setComponent(i, phase_m);
  }
}

function updateOrbit(epoch: ReceiverEpochPacket): bool {
  const guess_I = Vec3.reserve();
  guess_I.clear();
  if (orbit.hasPosition) guess_I.copy(orbit.position_I);
  const near = orbit.known && orbit.coastError_m() < NEAR_M;
  const solved =
    (near && fix.solvePosition(sky.count, guess_I, true)) ||
    fix.solvePosition(sky.count, guess_I, false);
  if (!solved || !isBelievablePosition()) return false;

  clockBias_m = fix.clockBias_m;
  pdop = fix.pdop;
  orbit.advanceTo(receptionTime_us(epoch));
  if (onRoof) {
    orbit.setSite(fix.position_I);
  } else if (fix.solveVelocity(sky.count) && isBelievableVelocity()) {
    clockDrift_m_s = fix.clockDrift_m_s;
    orbit.setFix(fix.position_I, fix.velocity_I);
  } else {
    orbit.setPositionFix(fix.position_I);
  }
  reportExclusions();
  return true;
}

/** Four satellites always agree with each other, so the coasted orbit has to vouch for them. */
function isBelievablePosition(): bool {
  const radius_m = fix.position_I.norm();
  if (!(radius_m > 0.99 * EARTH_RADIUS_M && radius_m < 8 * EARTH_RADIUS_M)) return false;
  if (fix.used > 4 || !orbit.known) return true;
  const miss_I = Vec3.reserve();
  miss_I.setDifference(fix.position_I, orbit.position_I);
  const fixError_m = (fix.pdop + pdop) * (EPHEMERIS_ERROR_M + parameters.almanac_error_m);
  return miss_I.norm() <= NEAR_M + 3 * orbit.coastError_m() + fixError_m;
}

/** Below escape speed, with enough across the radius to define an orbit plane. */
function isBelievableVelocity(): bool {
  const radius_m = fix.position_I.norm();
  const v = Vec3.reserve();
  v.setCross(fix.position_I, fix.velocity_I);
  if (v.norm() < MIN_SPEED_M_S * radius_m) return false;
  if (fix.velocity_I.dot(fix.velocity_I) * radius_m > 2 * MU_M3_S2) return false;
  if (fix.ratesUsed > 4 || !orbit.known) return true;
  v.setDifference(fix.velocity_I, orbit.velocity_I);
  return v.norm() <= 20 + 0.05 * orbit.sinceFix_s();
}

function reportExclusions(): void {
  const earlier = excludedPrns;
  excludedPrns = 0;
  for (let i = 0; i < sky.count; i++) {
    if (!hasBit(fix.excluded, i)) continue;
    const prn = sky.at(i).prn;
    excludedPrns |= 1 << (prn - 1);
    if (!hasBit(earlier, prn - 1)) events.raise(EventId.RANGE_EXCLUDED, prn);
  }
}

export function transfer(): void {
  clockBias_m = archive.real(clockBias_m);
  clockDrift_m_s = archive.real(clockDrift_m_s);
  pdop = archive.real(pdop);
  excludedPrns = archive.word(excludedPrns);
}
