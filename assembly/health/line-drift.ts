// A line bias that creeps, and drags the attitude with it. At an alarm all line biases are set free,
// and the antenna is named once the filter has seen which of them moved.
import { longestBaseline_m, parameters } from "../config/parameters";
import { P } from "../filter/covariance";
import * as doubt from "../filter/doubt";
import { slowValue_m } from "../filter/estimate";
import { ATTITUDE, LINE_BIAS } from "../filter/states";
import { EventId, MAX_BASELINES } from "../generated/constants";
import * as archive from "../link/archive";
import * as events from "../link/events";
import { Table } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { SECOND_US, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import { WAVELENGTH_M } from "../sensors/signals";
import { Drift, DriftTest } from "./drift-test";
import { Wander } from "./wander";

/** Antenna 0 is the master, whose offset is on every baseline. */
const ANTENNAS: i32 = MAX_BASELINES + 1;
const UNNAMED: i32 = ANTENNAS;
/** Each antenna has a quick test and a slow one. */
const TESTS: i32 = 2 * ANTENNAS;
const SLOW_BLOCK_US: i64 = 160 * SECOND_US;
/** At an alarm a line bias has typically moved this far, in this time. */
const ALARM_M: f64 = WAVELENGTH_M / 8;
const CREEP_S: f64 = 300;
/** In χ²: one antenna's move explains this much of the shift, and this much more than any other's. */
const NAMING_GATE: f64 = 25;
const NAMING_LEAD: f64 = 6;
/** A walk no longer stands for the bias between epochs that are so far apart. */
const MAX_SPAN_S: f64 = 120;

const tests = changetype<Table<DriftTest>>(memory.data(TESTS * offsetof<DriftTest>()));
const wander = changetype<Wander>(memory.data(offsetof<Wander>(), 8));
/** The line biases before suspicion fell. */
const reference_m = Vec3.reserve();
/** Working space, which `afterEpoch` is done with before it judges. */
const shift_m = Vec3.reserve();
const spread = Mat3.reserve();
const weight = Mat3.reserve();
const direction = Vec3.reserve();
let named = UNNAMED;

/** Before the epoch in hand: the line biases and their covariance. */
const prior_m = Vec3.reserve();
const prior = Mat3.reserve();

export function reset(): void {
  for (let i = 0; i < TESTS; i++) tests.at(i).clear();
  wander.stop();
  named = UNNAMED;
}

export function isSuspect(baseline: i32): bool {
  return named == 0 || named == baseline + 1;
}

/** What the attitude may have been dragged by before any alarm. */
export function suspected_rad(): f64 {
  let suspicion: f64 = 0;
  for (let i = 0; i < TESTS; i++) suspicion = max(suspicion, tests.at(i).suspicion);
  return (0.5 * ALARM_M * suspicion) / longestBaseline_m;
}

/** Before an epoch is fused, `span_s` after the last. */
export function beforeEpoch(span_s: f64): void {
  if (wander.active) addVariance(square(wander.density) * min(span_s, MAX_SPAN_S));
  read(prior_m, prior);
}

export function afterEpoch(now_us: i64): void {
  const bias_m = shift_m;
  const removed = spread;
  if (!weight.setPositiveInverse(prior)) return;
  read(bias_m, removed);
  bias_m.setDifference(bias_m, prior_m);
  for (let i = 0; i < 3; i++) removed.row(i).setDifference(prior.row(i), removed.row(i));
  let alarmed = false;
  for (let antenna = 0; antenna < ANTENNAS; antenna++) {
    weighDirection(antenna);
    const correction = direction.dot(bias_m);
    const variance = removed.quadratic(direction);
    const quick = tests.at(antenna).add(correction, variance, now_us);
    const slow = tests.at(ANTENNAS + antenna).add(correction, variance, now_us, SLOW_BLOCK_US);
    if (quick != Drift.NONE || slow != Drift.NONE) alarmed = true;
  }
  if (alarmed) alarm(now_us);
  else if (wander.active) judge(now_us);
}

function read(bias_m: Vec3, covariance: Mat3): void {
  for (let i = 0; i < MAX_BASELINES; i++) {
    bias_m[i] = slowValue_m(LINE_BIAS + i);
    for (let j = 0; j < MAX_BASELINES; j++)
      covariance.put(i, j, P.at(LINE_BIAS + i, LINE_BIAS + j));
  }
}

/** The weight matrix, times the way in which an antenna's offset moves the line biases. */
function weighDirection(antenna: i32): void {
  if (antenna > 0) {
    direction.copy(weight.row(antenna - 1));
    return;
  }
  direction.setSum(weight.row(0), weight.row(1));
  direction.setSum(direction, weight.row(2));
}

function alarm(now_us: i64): void {
  if (!wander.active) reference_m.copy(prior_m);
  for (let i = 0; i < TESTS; i++) tests.at(i).clear();
  const dragged_rad = ALARM_M / longestBaseline_m;
  const before = named;
  named = UNNAMED;
  addVariance(square(ALARM_M));
  named = before;
  for (let i = 0; i < 3; i++) {
    P.add(ATTITUDE + i, ATTITUDE + i, square(dragged_rad));
    // The filter may have put part of the creep down to the gyros.
    doubt.hiddenDrift(i, dragged_rad / CREEP_S, 0);
  }
  prior_m.setDifference(prior_m, reference_m);
  wander.raise(ALARM_M / sqrt(CREEP_S), prior_m.norm(), now_us);
}

function judge(now_us: i64): void {
  read(shift_m, spread);
  shift_m.setDifference(shift_m, reference_m);
  if (named == UNNAMED) name();
  const modelled = parameters.line_bias_sigma_m * sqrt(2 / parameters.line_bias_tau_s);
  if (!wander.review(shift_m.norm(), modelled, now_us)) return;
  if (named != UNNAMED) events.raise(EventId.BASELINE_READMITTED, named);
  named = UNNAMED;
  wander.stop();
}

function name(): void {
  spread.addDiagonal(square(parameters.line_bias_sigma_m));
  if (!weight.setPositiveInverse(spread)) return;
  let best: f64 = 0;
  let second: f64 = 0;
  let likeliest = 0;
  let offset_m: f64 = 0;
  for (let antenna = 0; antenna < ANTENNAS; antenna++) {
    weighDirection(antenna);
    const information =
      antenna > 0 ? direction[antenna - 1] : direction.x + direction.y + direction.z;
    const explained = square(direction.dot(shift_m)) / information;
    second = max(second, min(best, explained));
    if (explained <= best) continue;
    best = explained;
    likeliest = antenna;
    offset_m = direction.dot(shift_m) / information;
  }
  if (best < NAMING_GATE || best - second < NAMING_LEAD) return;
  named = likeliest;
  events.raise(EventId.BASELINE_BIAS_SHIFT, named, offset_m);
}

/** To the offset of the antenna that has been named, or else of each. */
function addVariance(variance_m2: f64): void {
  for (let i = 0; i < MAX_BASELINES; i++) {
    if (named == UNNAMED || named == i + 1) P.add(LINE_BIAS + i, LINE_BIAS + i, variance_m2);
    if (named != UNNAMED && named != 0) continue;
    for (let j = 0; j <= i; j++) P.add(LINE_BIAS + i, LINE_BIAS + j, variance_m2);
  }
}

export function transfer(): void {
  for (let i = 0; i < TESTS; i++) tests.at(i).transfer();
  wander.transfer();
  archive.vector(reference_m);
  named = archive.small(named, UNNAMED);
}
