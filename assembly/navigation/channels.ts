// Chooses the satellites for the filter's channels, by attitude dilution of precision (thesis C.2).
import { isFolding, isLone, parameters, separateClocks, unseenAxis_B } from "../config/parameters";
import {
  MAX_BASELINES,
  MAX_CHANNELS,
  MAX_SATELLITE_NUMBER,
  MAX_SIGHTLINES,
} from "../generated/constants";
import * as archive from "../link/archive";
import { Ints, Table } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { hasBit } from "../math/scalar";
import { SCRATCH, SCRATCH_BYTES } from "../math/scratch";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import { Sky } from "./sky";

/** A swap forfeits what the filter knows of a channel's noise, so it must gain this much ADOP². */
const SWAP_GAIN: f64 = 0.85;
/** Lets geometries be ranked while they still leave an axis unseen. */
const REGULARISER_M2: f64 = 1e-4;

/** Of a selection: in all, and for each satellite; and for each that is tried on a channel. */
const SELECT_COST: i32 = 400;
const SATELLITE_COST: i32 = 100;
const TRIAL_COST: i32 = 30;

/** The satellite on each channel; 0 where there is none. */
export const prns = changetype<Ints>(memory.data(MAX_CHANNELS * sizeof<i32>()));
/** Its index in the sky, or -1. */
export const sightings = changetype<Ints>(memory.data(MAX_CHANNELS * sizeof<i32>()));
/** Bit i: channel i took a new satellite in the last selection. */
export let restarted: i32 = 0;
/** Attitude error per unit of phase error; 0 if an axis is unseen. */
export let adop_rad_m: f64 = 0;

/** A symmetric matrix, by its six distinct entries. */
@unmanaged
class Information {
  xx: f64;
  yy: f64;
  zz: f64;
  yz: f64;
  xz: f64;
  xy: f64;

  reset(diagonal: f64): void {
    this.xx = this.yy = this.zz = diagonal;
    this.yz = this.xz = this.xy = 0;
  }

  addRow(h: Vec3): void {
    this.xx += h.x * h.x;
    this.yy += h.y * h.y;
    this.zz += h.z * h.z;
    this.yz += h.y * h.z;
    this.xz += h.x * h.z;
    this.xy += h.x * h.y;
  }

  setSum(a: Information, b: Information): void {
    this.xx = a.xx + b.xx;
    this.yy = a.yy + b.yy;
    this.zz = a.zz + b.zz;
    this.yz = a.yz + b.yz;
    this.xz = a.xz + b.xz;
    this.xy = a.xy + b.xy;
  }

  setDifference(a: Information, b: Information): void {
    this.xx = a.xx - b.xx;
    this.yy = a.yy - b.yy;
    this.zz = a.zz - b.zz;
    this.yz = a.yz - b.yz;
    this.xz = a.xz - b.xz;
    this.xy = a.xy - b.xy;
  }

  /** Trace of the inverse: ADOP². */
  dilution(): f64 {
    const cx = this.yy * this.zz - this.yz * this.yz;
    const cy = this.xx * this.zz - this.xz * this.xz;
    const cz = this.xx * this.yy - this.xy * this.xy;
    const determinant =
      this.xx * cx +
      this.xy * (this.yz * this.xz - this.xy * this.zz) +
      this.xz * (this.xy * this.yz - this.yy * this.xz);
    return (cx + cy + cz) / determinant;
  }
}

const contributions = changetype<Table<Information>>(SCRATCH);
if (offsetof<Information>() * MAX_SIGHTLINES > SCRATCH_BYTES) ERROR("Too little scratch memory");
const chosen = changetype<Information>(memory.data(offsetof<Information>()));
const trial = changetype<Information>(memory.data(offsetof<Information>()));
/** Bit i: sighting i could have a channel, and has none. */
let spare = 0;
/** Bit i: it could only be folded. */
let others = 0;

export function release(): void {
  prns.clear(MAX_CHANNELS);
}

/** The channel of a satellite, or -1. */
export function prnChannel(prn: i32): i32 {
  for (let channel = 0; channel < MAX_CHANNELS; channel++) if (prns[channel] == prn) return channel;
  return -1;
}

/** Of `select`, but for filling the channels. */
export function cost(sky: Sky): i32 {
  return SELECT_COST + SATELLITE_COST * sky.count;
}

/**
 * Keeps the channels that can stay, fills the empty ones, and makes at most one swap. Only group 0 can
 * have them, and no sighting whose bit is set in `barred`.
 */
export function select(sky: Sky, dcm_BI: Mat3, baselines: i32, barred: i32): void {
  const channels = min(<i32>parameters.channels, MAX_CHANNELS);
  work.spend(cost(sky));
  weigh(sky, dcm_BI, baselines, barred);
  chosen.reset(REGULARISER_M2);
  // The turn about a lone baseline would swamp the two that a choice can improve.
  if (isLone) chosen.addRow(unseenAxis_B);
  restarted = 0;
  for (let channel = 0; channel < MAX_CHANNELS; channel++) {
    const index = channel < channels ? sky.find(prns[channel]) : -1;
    sightings[channel] = -1;
    if (index >= 0 && hasBit(spare, index)) assign(sky, channel, index);
    else prns[channel] = 0;
  }
  for (let channel = 0; channel < channels && spare != 0; channel++) {
    if (sightings[channel] < 0) assign(sky, channel, bestSpare(sky));
  }
  if (spare != 0) considerSwap(sky, channels);
  for (let i = 0; i < sky.count && isFolding(); i++)
    if (hasBit(spare | others, i)) chosen.setSum(chosen, contributions.at(i));
  const dilution = chosen.dilution();
  adop_rad_m = !isLone && dilution < 0.5 / REGULARISER_M2 ? sqrt(dilution) : 0;
}

function weigh(sky: Sky, dcm_BI: Mat3, baselines: i32, barred: i32): void {
  const los_B = Vec3.reserve();
  const sensitivity = Vec3.reserve();
  // With separate clocks, only how a satellite differs from the others on the channels says anything.
  const middle_I = Vec3.reserve();
  middle_I.clear();
  if (separateClocks) findMiddle(middle_I, sky);
  spare = others = 0;
  for (let i = 0; i < sky.count; i++) {
    const sighting = sky.at(i);
    const usable = sighting.baselines & baselines;
    if (usable == 0 || hasBit(barred, i)) continue;
    if (sighting.group == 0 && !sighting.isSecond) spare |= 1 << i;
    else others |= 1 << i;
    los_B.setDifference(sighting.los_I, middle_I);
    dcm_BI.apply(los_B, los_B);
    contributions.at(i).reset(0);
    for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
      if (!hasBit(usable, baseline)) continue;
      sensitivity.setCross(parameters.baselines_B_m.row(baseline), los_B);
      contributions.at(i).addRow(sensitivity);
    }
  }
}

/** The mean line of sight of the satellites that have channels, or of all while too few have. */
function findMiddle(middle_I: Vec3, sky: Sky): void {
  let held = 0;
  for (let channel = 0; channel < MAX_CHANNELS; channel++) {
    const index = sky.find(prns[channel]);
    if (index >= 0) held |= 1 << index;
  }
  if (popcnt(held) < 3) held = -1 >>> (32 - sky.count);
  for (let i = 0; i < sky.count; i++)
    if (hasBit(held, i)) middle_I.addScaled(sky.at(i).los_I, 1 / <f64>popcnt(held));
}

function assign(sky: Sky, channel: i32, index: i32): void {
  if (prns[channel] != <i32>sky.at(index).prn) restarted |= 1 << channel;
  prns[channel] = sky.at(index).prn;
  sightings[channel] = index;
  spare &= ~(1 << index);
  chosen.setSum(chosen, contributions.at(index));
}

function bestSpare(sky: Sky): i32 {
  work.spend(TRIAL_COST * popcnt(spare));
  let best = ctz(spare);
  let bestDilution = f64.MAX_VALUE;
  for (let i = 0; i < sky.count; i++) {
    if (!hasBit(spare, i)) continue;
    trial.setSum(chosen, contributions.at(i));
    const dilution = trial.dilution();
    if (dilution < bestDilution) {
      bestDilution = dilution;
      best = i;
    }
  }
  return best;
}

function considerSwap(sky: Sky, channels: i32): void {
  const newcomer = bestSpare(sky);
  let bestDilution = SWAP_GAIN * chosen.dilution();
  let leaving = -1;
  for (let channel = 0; channel < channels; channel++) {
    trial.setSum(chosen, contributions.at(newcomer));
    trial.setDifference(trial, contributions.at(sightings[channel]));
    const dilution = trial.dilution();
    if (dilution < bestDilution) {
      bestDilution = dilution;
      leaving = channel;
    }
  }
  if (leaving < 0) return;
  chosen.setDifference(chosen, contributions.at(sightings[leaving]));
  spare |= 1 << sightings[leaving];
  assign(sky, leaving, newcomer);
}

export function transfer(): void {
  archive.smalls(prns, MAX_CHANNELS, MAX_SATELLITE_NUMBER);
}
