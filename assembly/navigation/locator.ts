// From one epoch's pseudoranges to the orbit and the receiver's clock. Both modules use it.
import { onRoof } from "../config/frame";
import { IN_RECEIVER, PSEUDORANGE_BIT, RANGE_RATE_BIT } from "../generated/constants";
import { EphemerisPacket } from "../generated/packets";
import * as archive from "../link/archive";
import { microseconds, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import { SPEED_OF_LIGHT_M_S } from "../sensors/signals";
import * as broadcast from "./broadcast-orbit";
import { EARTH_RADIUS_M, EarthTurn, MU_M3_S2 } from "./earth";
import * as orbit from "./orbit";
import * as fix from "./position-fix";

/** Ionosphere, troposphere and broadcast errors. None is modelled: attitude needs only kilometres. */
const EPHEMERIS_ERROR_M: f64 = 30;
const RATE_MODEL_ERROR_M_S: f64 = 0.2;
/** An almanac's error turns at twice the satellite's orbit rate, and its direction with ours. */
const ALMANAC_ERROR_RATE_PER_S: f64 = 1e-3;
const TYPICAL_FLIGHT_S: f64 = 0.07;
const NEAR_M: f64 = 3000;
/** The filter takes no epoch from far outside its tick. */
const MAX_CLOCK_CORRECTION_S: f64 = IN_RECEIVER ? 0.5 : 0.01;
const MIN_SPEED_M_S: f64 = 1000;

/** The receiver's clock and the geometry, as of the last fix. */
export let clockBias_m: f64 = 0;
export let clockDrift_m_s: f64 = 0;
export let pdop: f64 = 0;

const turn = EarthTurn.reserve();
let tag_us: i64 = 0;
let rangeNoise_m: f64 = 0;
let rateNoise_m_s: f64 = 0;
let almanacError_m: f64 = 0;

/** Each is a 1σ. */
export function expectErrors(range_m: f64, rate_m_s: f64, almanac_m: f64): void {
  rangeNoise_m = range_m;
  rateNoise_m_s = rate_m_s;
  almanacError_m = almanac_m;
}

/** For a fix that was made elsewhere. */
export function setClock(bias_m: f64, drift_m_s: f64, dilution: f64): void {
  clockBias_m = bias_m;
  clockDrift_m_s = drift_m_s;
  pdop = dilution;
}

/** Starts an epoch with that time tag. */
export function open(epochTag_us: i64): void {
  tag_us = epochTag_us;
  if (onRoof) turn.set(tag_us);
}

/** Readies one satellite for `update`. `valid` has the bits of an Observation. */
export function addSatellite(
  index: i32,
  elements: EphemerisPacket,
  valid: i32,
  pseudorange_m: f64,
  rangeRate_m_s: f64,
): void {
  const hasRange = (valid & PSEUDORANGE_BIT) != 0;
  const flight_s = hasRange ? pseudorange_m / SPEED_OF_LIGHT_M_S : TYPICAL_FLIGHT_S;
  broadcast.evaluate(elements, tag_us, flight_s);
  if (onRoof) turn.toEarthFixed(fix.satellites_I.at(index), broadcast.position_I);
  else fix.satellites_I.at(index).copy(broadcast.position_I);
  fix.satelliteVelocities_I.at(index).copy(broadcast.velocity_I);

  const ranging = fix.rangings.at(index);
  const almanac_m: f64 = elements.fit_interval_h == 0 ? almanacError_m : 0;
  const range_m = rangeNoise_m + EPHEMERIS_ERROR_M + almanac_m;
  const rate_m_s = rateNoise_m_s + RATE_MODEL_ERROR_M_S + almanac_m * ALMANAC_ERROR_RATE_PER_S;
  ranging.range_m = pseudorange_m + SPEED_OF_LIGHT_M_S * broadcast.clockOffset_s;
  ranging.rate_m_s = rangeRate_m_s + SPEED_OF_LIGHT_M_S * broadcast.clockDrift;
  ranging.rangeWeight = hasRange ? 1 / square(range_m) : 0;
  ranging.rateWeight = valid & RANGE_RATE_BIT ? 1 / square(rate_m_s) : 0;
}

/** The time tag is by the receiver's clock, which may be off by a millisecond. */
export function receptionTime_us(time_us: i64): i64 {
  const bias_s = clockBias_m * (1 / SPEED_OF_LIGHT_M_S);
  const limit_s = MAX_CLOCK_CORRECTION_S;
  return time_us - microseconds(max(-limit_s, min(limit_s, bias_s)));
}

/** Leaves the orbit at the time of reception. True if the satellites gave a fix. */
export function update(count: i32): bool {
  const guess_I = Vec3.reserve();
  orbit.advanceTo(receptionTime_us(tag_us));
  guess_I.clear();
  if (orbit.hasPosition) guess_I.copy(orbit.position_I);
  const near = orbit.known && orbit.coastError_m() < NEAR_M;
  const solved =
    (near && fix.solvePosition(count, guess_I, true)) || fix.solvePosition(count, guess_I, false);
  if (!solved || !isBelievablePosition()) return false;

  clockBias_m = fix.clockBias_m;
  pdop = fix.pdop;
  orbit.advanceTo(receptionTime_us(tag_us));
  if (onRoof) {
    orbit.setSite(fix.position_I);
  } else if (fix.solveVelocity(count) && isBelievableVelocity()) {
    clockDrift_m_s = fix.clockDrift_m_s;
    orbit.setFix(fix.position_I, fix.velocity_I);
  } else {
    orbit.setPositionFix(fix.position_I);
  }
  return true;
}

export function isPlausiblePosition(position_I: Vec3): bool {
  const radius_m = position_I.norm();
  return radius_m > 0.99 * EARTH_RADIUS_M && radius_m < 8 * EARTH_RADIUS_M;
}

/** Below escape speed, with enough across the radius to define an orbit plane. */
export function isPlausibleOrbit(position_I: Vec3, velocity_I: Vec3): bool {
  const radius_m = position_I.norm();
  const momentum = Vec3.reserve();
  momentum.setCross(position_I, velocity_I);
  if (momentum.norm() < MIN_SPEED_M_S * radius_m) return false;
  return velocity_I.dot(velocity_I) * radius_m <= 2 * MU_M3_S2;
}

/** Four satellites always agree with each other, so the coasted orbit has to vouch for them. */
function isBelievablePosition(): bool {
  if (!isPlausiblePosition(fix.position_I)) return false;
  if (fix.used > 4 || !orbit.known) return true;
  const fixError_m = (fix.pdop + pdop) * (EPHEMERIS_ERROR_M + almanacError_m);
  return (
    fix.position_I.distance(orbit.position_I) <= NEAR_M + 3 * orbit.coastError_m() + fixError_m
  );
}

function isBelievableVelocity(): bool {
  if (!isPlausibleOrbit(fix.position_I, fix.velocity_I)) return false;
  if (fix.ratesUsed > 4 || !orbit.known) return true;
  return fix.velocity_I.distance(orbit.velocity_I) <= 20 + 0.05 * orbit.sinceFix_s();
}

export function transfer(): void {
  setClock(archive.real(clockBias_m), archive.real(clockDrift_m_s), archive.real(pdop));
}
