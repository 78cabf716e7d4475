// Torque that the model does not know of. While it lasts, each gyro's rate may change from tick to
// tick by an amount that follows its innovations, so the attitude simply follows the gyros.
import { inverseInertia, parameters, standsStill } from "../config/parameters";
import * as doubt from "../filter/doubt";
import { EventId } from "../generated/constants";
import * as archive from "../link/archive";
import * as events from "../link/events";
import { clearRecord, Table } from "../math/arrays";
import { SECOND_US } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as gyroHealth from "./gyro-health";

/** It ends once the rate has kept to the model, within this many sigmas of noise, for this long. */
const QUIET_SIGMAS: f64 = 6;
const QUIET_US: i64 = 10 * SECOND_US;
const MIN_AGILITY_SIGMAS: f64 = 3;
const AGILITY_FADE: f64 = 0.7;

@unmanaged
class Axis {
  /** 1σ of the unmodelled change of rate in a tick; 0 outside a manoeuvre. */
  agility_rad_s: f64;
  /** Unmodelled change of rate since the axis was last seen to be busy. */
  excursion_rad_s: f64;
  quietAt_us: i64;
}

const axes = changetype<Table<Axis>>(memory.data(3 * offsetof<Axis>()));
/** A manoeuvre has been reported, as opposed to the settling of a gyro's first samples. */
export let active: bool = false;

let announcedUntil_us: i64 = 0;

export function reset(): void {
  for (let gyro = 0; gyro < 3; gyro++) clearRecord(axes.at(gyro));
  active = false;
  announcedUntil_us = 0;
}

export function isOn(gyro: i32): bool {
  return axes.at(gyro).agility_rad_s > 0;
}

export function loosen(gyro: i32, agility_rad_s: f64, now_us: i64): void {
  const axis = axes.at(gyro);
  axis.agility_rad_s = max(axis.agility_rad_s, abs(agility_rad_s));
  axis.excursion_rad_s = 0;
  axis.quietAt_us = now_us + QUIET_US;
}

export function detect(gyro: i32, agility_rad_s: f64, now_us: i64): void {
  loosen(gyro, agility_rad_s, now_us);
  report(gyro + 1);
}

export function announce(until_us: i64): void {
  announcedUntil_us = until_us;
  report(0);
}

/** The gyros still have to be quiet for a while before it counts as ended. */
export function withdraw(): void {
  announcedUntil_us = 0;
}

function report(subject: i32): void {
  if (standsStill) return;
  if (!active) events.raise(EventId.MANOEUVRE_STARTED, subject);
  active = true;
}

/**
 * A change at the start of the tick, not spread over it: that is what a mean rate shows. A manoeuvre
 * about one axis may hide torque in the noise of the others, which must not pass for misalignment.
 */
export function addNoise(gyro: i32, interval_s: f64, noiseVariance: f64): void {
  if (isOn(gyro)) doubt.rateChange(gyro, axes.at(gyro).agility_rad_s, interval_s);
  else if (active) doubt.rateChange(gyro, sqrt(noiseVariance), interval_s);
}

/** Takes each innovation that is fused during a manoeuvre. */
export function follow(gyro: i32, innovation_rad_s: f64, noiseVariance: f64, now_us: i64): void {
  const axis = axes.at(gyro);
  const noise_rad_s = sqrt(noiseVariance);
  const floor_rad_s = MIN_AGILITY_SIGMAS * noise_rad_s;
  axis.agility_rad_s = max(
    max(AGILITY_FADE * axis.agility_rad_s, abs(innovation_rad_s)),
    floor_rad_s,
  );
  axis.excursion_rad_s += innovation_rad_s;
  if (abs(axis.excursion_rad_s) > QUIET_SIGMAS * noise_rad_s) loosen(gyro, 0, now_us);
}

/** Torque noise about one gyro's axis. Where the gyro is in use, its agility stands for it. */
function admitAnnouncedTorque(gyro: i32, interval_s: f64, now_us: i64): void {
  const response = Vec3.reserve();
  inverseInertia.apply(response, parameters.gyro_axes_B.row(gyro));
  const density = parameters.manoeuvre_torque_noise * response.norm();
  loosen(gyro, density * sqrt(interval_s), now_us);
  if (!gyroHealth.isInUse(gyro)) doubt.randomAcceleration(gyro, density, interval_s);
}

export function step(interval_s: f64, now_us: i64): void {
  let anyOn = false;
  for (let gyro = 0; gyro < 3; gyro++) {
    if (now_us <= announcedUntil_us) admitAnnouncedTorque(gyro, interval_s, now_us);
    if (now_us >= axes.at(gyro).quietAt_us) axes.at(gyro).agility_rad_s = 0;
    if (isOn(gyro)) anyOn = true;
  }
  if (active && !anyOn) {
    active = false;
    events.raise(EventId.MANOEUVRE_ENDED);
  }
}

export function transfer(): void {
  for (let gyro = 0; gyro < 3; gyro++) {
    const axis = axes.at(gyro);
    axis.agility_rad_s = archive.real(axis.agility_rad_s);
    axis.excursion_rad_s = archive.real(axis.excursion_rad_s);
    axis.quietAt_us = archive.time(axis.quietAt_us);
  }
  active = archive.flag(active);
  announcedUntil_us = archive.time(announcedUntil_us);
}
