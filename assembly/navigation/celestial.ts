// From the celestial frame G (GCRF) to the filter's frame I, after the IERS Conventions (2010), chapter 5.
//
// The Earth-fixed frame is G tilted to the celestial pole (X, Y), and turned about that by the Earth
// rotation angle of UT1. I differs from it by a turn at the same rate, so G and I drift apart only as
// the pole moves. Left out: polar motion and all but the two largest nutations, each under 0.0002°.
import { onRoof, parameters } from "../config/parameters";
import { Quaternion } from "../math/quaternion";
import { RAD_PER_DEG, seconds } from "../math/scalar";
import { scratchRecord } from "../math/scratch";
import { Vec3 } from "../math/vec3";
import { EARTH_RATE_RAD_S, earthAngle_rad } from "./earth";

const RAD_PER_ARCSECOND: f64 = RAD_PER_DEG / 3600;
const DAY_S: f64 = 86_400;
const CENTURY_DAYS: f64 = 36_525;
/** From GPS time zero to noon on 1 January 2000. */
const J2000_DAYS: f64 = 7300.5;
/** The turn is worked out once for each 2³² µs, which is 72 minutes. The pole moves 0.003″ in that time. */
const SPAN_BITS: i64 = 32;

/** The days since GPS time zero at whose start UTC fell another second behind (IERS Bulletin C). */
const LEAPS: i32 = 18;
const LEAP_DAYS: usize = memory.data<u16>([
  542, 907, 1272, 2003, 2917, 3648, 4013, 4560, 4925, 5290, 5839, 6386, 6935, 9492, 10588, 11865,
  12960, 13510,
]);

const q_IG = Quaternion.reserve();
/** What it was worked out for. It depends on nothing else, so a checkpoint need not hold it. */
let span: i64 = -1;
let ut1Offset_s: f64 = 0;

/** Turns an attitude relative to I into one relative to G. */
export function toCelestial(q_BG: Quaternion, q_BI: Quaternion, time_us: i64): void {
  if (time_us >> SPAN_BITS != span || parameters.ut1_minus_utc_s != ut1Offset_s) {
    span = time_us >> SPAN_BITS;
    ut1Offset_s = parameters.ut1_minus_utc_s;
    findFrame((2 * span + 1) << (SPAN_BITS - 1));
  }
  q_BG.copy(q_IG);
  // On the roof, I stands for the Earth-fixed frame.
  if (onRoof) turnAboutPole(q_BG, earthAngle_rad(time_us));
  q_BG.setProduct(q_BI, q_BG);
}

function findFrame(time_us: i64): void {
  const gps_days = seconds(time_us) / DAY_S;
  const days = gps_days - J2000_DAYS;
  const t = days / CENTURY_DAYS;
  const moonNode_rad = 2.18244 - 33.75705 * t;
  const twiceSun_rad = 3.50694 + 1256.66393 * t;
  let x_arcsec = t * (2004.1919 - t * (0.4298 + t * 0.1986)) - 0.0166;
  x_arcsec -= 6.8443 * Math.sin(moonNode_rad) + 0.5239 * Math.sin(twiceSun_rad);
  let y_arcsec = -t * (0.0259 + t * 22.4073) - 0.007;
  y_arcsec += 9.2052 * Math.cos(moonNode_rad) + 0.573 * Math.cos(twiceSun_rad);
  const tilt_rad = scratchRecord<Vec3>();
  tilt_rad.set(-y_arcsec * RAD_PER_ARCSECOND, x_arcsec * RAD_PER_ARCSECOND, 0);
  q_IG.setRotation(tilt_rad);

  const turns = 0.779057273264 + 1.0027378119113546 * days;
  const ut1Lead_s = ut1Offset_s - <f64>leapSeconds(gps_days);
  const rotation_rad = 2 * Math.PI * (turns - nearest(turns)) + EARTH_RATE_RAD_S * ut1Lead_s;
  turnAboutPole(q_IG, rotation_rad - earthAngle_rad(time_us));
}

function turnAboutPole(q: Quaternion, angle_rad: f64): void {
  const turn_rad = scratchRecord<Vec3>();
  turn_rad.set(0, 0, angle_rad);
  q.turn(turn_rad);
}

/** GPS time less UTC. */
function leapSeconds(gps_days: f64): i32 {
  let count = 0;
  while (count < LEAPS && <f64>load<u16>(LEAP_DAYS + 2 * count) <= gps_days) count++;
  return count;
}
