// Decides what a gyro's innovation means. One that fails the gate is held back until the next few
// show its shape: a spike goes away, a ramp is a manoeuvre, and a step is most likely the bias.
import { parameters } from "../config/parameters";
import * as doubt from "../filter/doubt";
import * as archive from "../link/archive";
import { clearRecord, Table } from "../math/arrays";
import { square } from "../math/scalar";
import * as manoeuvre from "./manoeuvre";

/** Five sigmas. */
export const GATE: f64 = 25;
/** A small step takes more than the usual four samples to tell from a slow ramp. */
const SAMPLES_TO_JUDGE_SMALL: i32 = 7;
const SMALL_SIGMAS: f64 = 25;
/** A ramp has grown by this share of its size, and by four sigmas of a difference of two samples. */
const RAMP_GROWTH: f64 = 0.2;
const RAMP_GATE: f64 = 32;
/** A running mean of the normalised innovations; on noise its 1σ is 0.42. */
const TREND_WEIGHT: f64 = 0.3;
const TREND_ALARM: f64 = 2.3;
const TREND_HINT: f64 = 1;
/** The first samples are linearised about a rate that may be far off. */
const START_UP_AGILITY: f64 = 0.2;

export const enum Judgement {
  FUSE,
  /** The covariance was widened: compare again, then fuse. */
  WIDENED,
  HOLD,
  STEP,
}

@unmanaged
class Gate {
  trend: f64;
  /** Of the innovations held back: the second (a step may begin within the first) and the last two. */
  second_rad_s: f64;
  last_rad_s: f64;
  beforeLast_rad_s: f64;
  /** The angle that they add up to. */
  withheld_rad: f64;
  held: i32;
  /** How many in a row have lain on a straight line with the two before. */
  smooth: i32;
  primed: bool;
}

const gates = changetype<Table<Gate>>(memory.data(3 * (offsetof<Gate>() + 7)));

/** What the caller knows of one measurement. */
@unmanaged
export class GyroEvidence {
  innovation_rad_s: f64;
  variance: f64;
  noiseVariance: f64;
  /** The time that the reading covers. */
  span_s: f64;
  now_us: i64;
  /** The gyro gave the same count again, so it may be stuck. */
  repeating: bool;
  /** Its noise is rising, so a trend may be chance. */
  erratic: bool;
}

export function reset(): void {
  for (let gyro = 0; gyro < 3; gyro++) clearRecord(gates.at(gyro));
}

/** The turn that the held samples claim. The published sigma covers it until they are judged. */
export function withheld_rad(gyro: i32): f64 {
  return gates.at(gyro).withheld_rad;
}

export function release(gyro: i32): void {
  gates.at(gyro).held = 0;
  gates.at(gyro).withheld_rad = 0;
}

export function judge(gyro: i32, evidence: GyroEvidence): Judgement {
  const gate = gates.at(gyro);
  const innovation = evidence.innovation_rad_s;
  if (!gate.primed) {
    gate.primed = true;
    doubt.rateChange(gyro, innovation, 0);
    manoeuvre.loosen(gyro, START_UP_AGILITY * parameters.initial_rate_rad_s, evidence.now_us);
    return Judgement.WIDENED;
  }
  const sigmas = innovation / sqrt(evidence.variance);
  if (square(sigmas) > GATE) return judgeOutlier(gyro, evidence, sigmas);

  release(gyro);
  if (manoeuvre.isOn(gyro)) {
    manoeuvre.follow(gyro, innovation, evidence.noiseVariance, evidence.now_us);
    return Judgement.FUSE;
  }
  gate.trend += TREND_WEIGHT * (sigmas - gate.trend);
  if (abs(gate.trend) < TREND_ALARM || evidence.erratic) return Judgement.FUSE;
  return admitManoeuvre(gyro, evidence, evidence.span_s);
}

function judgeOutlier(gyro: i32, evidence: GyroEvidence, sigmas: f64): Judgement {
  const gate = gates.at(gyro);
  const innovation = evidence.innovation_rad_s;
  const continuesTrend = gate.trend * copysign(1, sigmas) > TREND_HINT && square(sigmas) < 2 * GATE;
  if (continuesTrend && !evidence.erratic) return admitManoeuvre(gyro, evidence, evidence.span_s);

  const bend = innovation - 2 * gate.last_rad_s + gate.beforeLast_rad_s;
  gate.beforeLast_rad_s = gate.last_rad_s;
  gate.last_rad_s = innovation;
  gate.withheld_rad += innovation * evidence.span_s;
  gate.held = min(gate.held + 1, SAMPLES_TO_JUDGE_SMALL);
  if (gate.held == 2) gate.second_rad_s = innovation;
  // Noise and a stuck output are neither ramp nor step: they stay held until the gyro is isolated.
  const smooth = square(bend) <= max(60 * evidence.noiseVariance, square(0.2 * innovation));
  gate.smooth = smooth && gate.held > 2 ? min(gate.smooth + 1, 2) : 0;
  if (gate.smooth < 2 || evidence.repeating) return Judgement.HOLD;

  const least = max(RAMP_GATE * evidence.noiseVariance, square(RAMP_GROWTH * innovation));
  if (square(innovation - gate.second_rad_s) > least || manoeuvre.isOn(gyro)) {
    return admitManoeuvre(gyro, evidence, gate.withheld_rad / innovation);
  }
  const waiting = abs(sigmas) < SMALL_SIGMAS && gate.held < SAMPLES_TO_JUDGE_SMALL;
  return waiting ? Judgement.HOLD : Judgement.STEP;
}

function admitManoeuvre(gyro: i32, evidence: GyroEvidence, since_s: f64): Judgement {
  doubt.rateChange(gyro, 3 * evidence.innovation_rad_s, since_s);
  manoeuvre.detect(gyro, evidence.innovation_rad_s, evidence.now_us);
  gates.at(gyro).trend = 0;
  release(gyro);
  return Judgement.WIDENED;
}

export function transfer(): void {
  for (let gyro = 0; gyro < 3; gyro++) {
    const gate = gates.at(gyro);
    gate.trend = archive.real(gate.trend);
    gate.second_rad_s = archive.real(gate.second_rad_s);
    gate.last_rad_s = archive.real(gate.last_rad_s);
    gate.beforeLast_rad_s = archive.real(gate.beforeLast_rad_s);
    gate.withheld_rad = archive.real(gate.withheld_rad);
    gate.held = archive.small(gate.held);
    gate.smooth = archive.small(gate.smooth);
    gate.primed = archive.flag(gate.primed);
  }
}
