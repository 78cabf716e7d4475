// A satellite's position, velocity and clock, by IS-GPS-200 table 20-IV. Galileo, BeiDou and QZSS
// have the same equations, with their own constants and time scales. Leaving out the table's Earth
// rotation gives them in the inertial frame, where light time needs no Sagnac term.
import { IN_RECEIVER } from "../generated/constants";
import { EphemerisPacket } from "../generated/packets";
import { microseconds, RAD_PER_DEG, SECOND_US, seconds } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import { prnOf, System, systemOf } from "../sensors/signals";
import { EARTH_RATE_RAD_S, earthAngle_rad, MU_M3_S2 } from "./earth";

const WEEK_S: f64 = 604_800;
const WEEK_US: i64 = 604_800 * SECOND_US;
const ROLLOVER_US: i64 = 1024 * WEEK_US;
const RELATIVITY_S_RT_M: f64 = -4.442807633e-10;
/** Galileo and BeiDou fit their orbits with this, and BeiDou also with its own Earth rate. */
const NEWER_MU_M3_S2: f64 = 3.986004418e14;
const BEIDOU_EARTH_RATE_RAD_S: f64 = 7.292115e-5;
/** BeiDou's time began 14 s into GPS week 1356. Galileo's weeks are GPS's, modulo 1024. */
const BEIDOU_START_US: i64 = (1356 - 1024) * WEEK_US + 14 * SECOND_US;
const GEOSTATIONARY_TILT_RAD: f64 = 5 * RAD_PER_DEG;
const HALF_HOUR_US: i64 = 1800 * SECOND_US;
/** An ephemeris is first broadcast at the very start of its fit interval. */
const FIT_MARGIN_US: i64 = 600 * SECOND_US;
/** Newton's method from the mean anomaly reaches 1e-12 in four steps at eccentricity 0.2. */
const MAX_KEPLER_STEPS: i32 = 4;

export const position_I = Vec3.reserve();
export const velocity_I = Vec3.reserve();
/** Satellite time less GPS time, for an L1 user, and its rate. */
export let clockOffset_s: f64 = 0;
export let clockDrift: f64 = 0;

let sinAnomaly: f64 = 0;
let cosAnomaly: f64 = 1;

/** The attitude module holds only GPS orbits, and is compiled without the rest. */
function isOf(system: System, elements: EphemerisPacket): bool {
  return IN_RECEIVER && systemOf(elements.prn) == system;
}

function isGeostationary(elements: EphemerisPacket): bool {
  return isOf(System.BEIDOU, elements) && (prnOf(elements.prn) <= 5 || prnOf(elements.prn) >= 59);
}

/** Whether a time lies within an ephemeris's fit interval. */
export function isCurrent(ephemeris: EphemerisPacket, time_us: i64): bool {
  const reach_us = <i64>ephemeris.fit_interval_h * HALF_HOUR_US + FIT_MARGIN_US;
  return abs(sinceReference_us(ephemeris, time_us)) <= reach_us;
}

/** Time since the elements' reference time, taking the ten-bit week that is nearest. */
export function sinceReference_us(elements: EphemerisPacket, time_us: i64): i64 {
  let reference_us = <i64>elements.week * WEEK_US + microseconds(elements.reference_s);
  if (isOf(System.BEIDOU, elements)) reference_us += BEIDOU_START_US;
  const half_us = ROLLOVER_US / 2;
  return ((time_us - reference_us + 2 * ROLLOVER_US + half_us) % ROLLOVER_US) - half_us;
}

/**
 * The state when the satellite's own clock read `time_us` less `before_s`. An almanac is an
 * ephemeris whose further terms are zero, and its clock has no relativistic term.
 */
export function evaluate(elements: EphemerisPacket, time_us: i64, before_s: f64): void {
  const since_us = sinceReference_us(elements, time_us);
  const read_s = seconds(since_us) - before_s;
  const clockLead_s = elements.reference_s - elements.clock_reference_s;
  const clockAge_s = read_s + clockLead_s - WEEK_S * nearest(clockLead_s / WEEK_S);
  clockOffset_s = elements.af0_s + (elements.af1_s_s + elements.af2_s_s2 * clockAge_s) * clockAge_s;
  clockDrift = elements.af1_s_s + 2 * elements.af2_s_s2 * clockAge_s;
  const t = read_s - clockOffset_s;

  const e = elements.eccentricity;
  const a = elements.sqrt_a * elements.sqrt_a;
  const isNewer = isOf(System.GALILEO, elements) || isOf(System.BEIDOU, elements);
  const rootMu = isNewer ? sqrt(NEWER_MU_M3_S2) : sqrt(MU_M3_S2);
  const meanMotion = rootMu / (a * elements.sqrt_a) + elements.delta_n_rad_s;
  solveKepler(elements.mean_anomaly_rad + meanMotion * t, e);
  if (elements.fit_interval_h > 0) {
    const relativity_s = RELATIVITY_S_RT_M * e * elements.sqrt_a * sinAnomaly;
    clockOffset_s += relativity_s - elements.group_delay_s;
  }

  const closeness = 1 / (1 - e * cosAnomaly);
  const roundness = sqrt(1 - e * e);
  const sinTrue = roundness * sinAnomaly * closeness;
  const cosTrue = (cosAnomaly - e) * closeness;
  const sinPerigee = Math.sin(elements.perigee_rad);
  const cosPerigee = Math.cos(elements.perigee_rad);
  const sinPhi = sinTrue * cosPerigee + cosTrue * sinPerigee;
  const cosPhi = cosTrue * cosPerigee - sinTrue * sinPerigee;
  const phiRate = meanMotion * roundness * closeness * closeness;
  const sin2 = 2 * sinPhi * cosPhi;
  const cos2 = 1 - 2 * sinPhi * sinPhi;

  const du = elements.cus_rad * sin2 + elements.cuc_rad * cos2;
  const cosDu = 1 - 0.5 * du * du;
  const sinU = sinPhi * cosDu + cosPhi * du;
  const cosU = cosPhi * cosDu - sinPhi * du;
  const uRate = phiRate * (1 + 2 * (elements.cus_rad * cos2 - elements.cuc_rad * sin2));
  const r = a / closeness + elements.crs_m * sin2 + elements.crc_m * cos2;
  const rRate =
    a * e * sinAnomaly * meanMotion * closeness +
    2 * phiRate * (elements.crs_m * cos2 - elements.crc_m * sin2);
  const inclination =
    elements.inclination_rad +
    elements.inclination_rate_rad_s * t +
    (elements.cis_rad * sin2 + elements.cic_rad * cos2);
  const inclinationRate =
    elements.inclination_rate_rad_s +
    2 * phiRate * (elements.cis_rad * cos2 - elements.cic_rad * sin2);

  position_I.set(r * cosU, r * sinU, 0);
  velocity_I.set(rRate * cosU - uRate * position_I.y, rRate * sinU + uRate * position_I.x, 0);
  tilt(inclination, inclinationRate);
  placePlane(elements, t, earthAngle_rad(time_us - since_us));
}

/** `earth_rad` is how far the Earth had turned at the reference time, `t` seconds ago. */
function placePlane(elements: EphemerisPacket, t: f64, earth_rad: f64): void {
  let ownRate_rad_s = EARTH_RATE_RAD_S;
  if (isOf(System.BEIDOU, elements)) {
    ownRate_rad_s = BEIDOU_EARTH_RATE_RAD_S;
    earth_rad += (EARTH_RATE_RAD_S - BEIDOU_EARTH_RATE_RAD_S) * t;
  }
  const node = elements.node_rad + elements.node_rate_rad_s * t;
  const weekAngle = ownRate_rad_s * elements.reference_s;
  if (!isGeostationary(elements)) {
    swing(node + (earth_rad - weekAngle), elements.node_rate_rad_s);
    return;
  }
  // An orbit in the equator has no node, so these are described in a frame that is tilted.
  swing(node - weekAngle, elements.node_rate_rad_s);
  tilt(GEOSTATIONARY_TILT_RAD, 0);
  swing(earth_rad, 0);
}

/** Later steps are so small that a series turns the sine and cosine, in place of new ones. */
function solveKepler(meanAnomaly: f64, e: f64): void {
  let lead: f64 = 0;
  sinAnomaly = Math.sin(meanAnomaly);
  cosAnomaly = Math.cos(meanAnomaly);
  for (let i = 0; i < MAX_KEPLER_STEPS; i++) {
    const step = (e * sinAnomaly - lead) / (1 - e * cosAnomaly);
    const step2 = step * step;
    const small = abs(step) < 1e-4;
    const s = small ? step * (1 - step2 * (1.0 / 6)) : Math.sin(step);
    const c = small ? 1 - 0.5 * step2 : Math.cos(step);
    const turned = sinAnomaly * c + cosAnomaly * s;
    cosAnomaly = cosAnomaly * c - sinAnomaly * s;
    sinAnomaly = turned;
    lead += step;
    if (e * step2 < 1e-12) break;
  }
}

/** Turns the orbit about the x axis, which is at first its line of nodes. */
function tilt(angle: f64, rate: f64): void {
  const s = Math.sin(angle);
  const c = Math.cos(angle);
  const p = position_I;
  const v = velocity_I;
  p.set(p.x, p.y * c - p.z * s, p.y * s + p.z * c);
  v.set(v.x, v.y * c - v.z * s - rate * p.z, v.y * s + v.z * c + rate * p.y);
}

/** Turns it about the Earth's axis. */
function swing(angle: f64, rate: f64): void {
  const s = Math.sin(angle);
  const c = Math.cos(angle);
  const p = position_I;
  const v = velocity_I;
  p.set(p.x * c - p.y * s, p.x * s + p.y * c, p.z);
  v.set(v.x * c - v.y * s - rate * p.y, v.x * s + v.y * c + rate * p.x, v.z);
}
