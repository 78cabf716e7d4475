// The covariance, as a compressed Kalman filter (Guivant and Nebot, 2001).
//
// Between receiver epochs nothing measures the slow states and nothing couples them to the 9 fast
// ones. So only the fast block is kept current, and what the ticks owe the rest is summed in 9 × 9
// form. With X the cross block as the last epoch left it and D the slow states' decay, `settle`
// pays it exactly:
//
//   cross = M X D      slow = D (slow − Xᵀ Ψ X) D      slow estimate = D (estimate + Xᵀ ζ)
//
// M is the product of the fast transitions and each I − k hᵀ. With v = Mᵀ h before an update,
// Ψ sums v vᵀ / s and ζ sums v · innovation / s. The code keeps −Ψ, which shrinks as P does.
import * as archive from "../link/archive";
import { F64_BYTES, Floats } from "../math/arrays";
import {
  addDots9,
  dot9,
  multiply9,
  setScaledSum9,
  subtractOuter9,
  subtractProduct9,
} from "../math/nine";
import { finite, isFiniteAndNotNegative } from "../math/scalar";
import { SCRATCH } from "../math/scratch";
import { SparseRow } from "../math/sparse-row";
import { Symmetric } from "../math/symmetric";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import {
  ALL_STATES,
  BODY_STATES,
  EPOCH_STATES,
  FAST_STATES,
  FOLDS,
  GYRO_BIAS,
  RATE,
  STATES,
} from "./states";

/** For each slow state that is owed anything, and for each pair of those; then for any pair. */
const SETTLE_COST: i32 = 334;
const SETTLE_PAIR_COST: i32 = 18;
const DECAY_COST: i32 = 2;
const DEFER_COST: i32 = 340;
const GYRO_PROJECT_COST: i32 = 22;

/** The states in use: the thesis's, or all. */
export let size: i32 = STATES;

/** Outside the fast block it is current only after `settle`. */
export const P = changetype<Symmetric>(
  memory.data(((EPOCH_STATES * (EPOCH_STATES + 1)) / 2) * F64_BYTES),
);
/** The sum of the updates since `clearCorrection`, not yet applied to the estimate. */
export const correction = changetype<Floats>(memory.data(EPOCH_STATES * F64_BYTES));

/** By rows. */
const M = changetype<Floats>(memory.data(FAST_STATES * FAST_STATES * F64_BYTES));
const minusPsi = changetype<Symmetric>(
  memory.data(((FAST_STATES * (FAST_STATES + 1)) / 2) * F64_BYTES),
);
const zeta = changetype<Floats>(memory.data(FAST_STATES * F64_BYTES));

/** The row of the measurement in hand. */
export const h = SparseRow.reserve();

const Ph = changetype<Floats>(memory.data(EPOCH_STATES * F64_BYTES));
const column = changetype<Floats>(memory.data(FAST_STATES * F64_BYTES));
/** The scratch block's start is left to the caller of `settle`. */
const square = changetype<Floats>(SCRATCH).from(ALL_STATES);

function rowOfM(i: i32): Floats {
  return M.from(i * FAST_STATES);
}

/** States that join must be restarted. */
export function resize(states: i32): void {
  size = states;
}

export function clear(): void {
  P.clear(size);
  clearDebt();
}

function clearDebt(): void {
  M.clear(FAST_STATES * FAST_STATES);
  for (let j = 0; j < FAST_STATES; j++) rowOfM(j).set(j, 1);
  minusPsi.clear(FAST_STATES);
  zeta.clear(FAST_STATES);
}

export function clearCorrection(): void {
  correction.clear(EPOCH_STATES);
}

/** Makes a state independent of all others. A slow one may be restarted only after `settle`. */
export function restart(state: i32, variance: f64): void {
  if (state < FAST_STATES) {
    for (let j = 0; j < FAST_STATES; j++) P.put(state, j, 0);
    rowOfM(state).clear(FAST_STATES);
  } else {
    P.row(state).clear(state);
    for (let j = state; j < size; j++) P.row(j).set(state, 0);
  }
  P.put(state, state, variance);
}

/** The first `rows` of Φ v, `stride` apart in `out`. The entries of v lie `step` apart. */
function transform(
  out: Floats,
  stride: i32,
  transition: Floats,
  rows: i32,
  v: Floats,
  step: i32,
): void {
  const x = v[0];
  const y = (v = v.from(step))[0];
  const z = (v = v.from(step))[0];
  const dx = (v = v.from(step))[0];
  const dy = (v = v.from(step))[0];
  const dz = v[step];
  out[0] = times(transition, x, y, z, dx, dy, dz);
  if (rows > 1) (out = out.from(stride)).set(0, times(transition.from(6), x, y, z, dx, dy, dz));
  if (rows > 2) (out = out.from(stride)).set(0, times(transition.from(12), x, y, z, dx, dy, dz));
  if (rows > 3) (out = out.from(stride)).set(0, times(transition.from(18), x, y, z, dx, dy, dz));
  if (rows > 4) (out = out.from(stride)).set(0, times(transition.from(24), x, y, z, dx, dy, dz));
  if (rows > 5) out[stride] = times(transition.from(30), x, y, z, dx, dy, dz);
}

function times(row: Floats, x: f64, y: f64, z: f64, dx: f64, dy: f64, dz: f64): f64 {
  return row[0] * x + row[1] * y + row[2] * z + (row[3] * dx + row[4] * dy + row[5] * dz);
}

/** Copies a leading block in full, by rows of nine. */
function unfold(source: Symmetric, rows: i32): void {
  let entry = source.row(0);
  for (let i = 0; i < rows; i++) {
    let across = square.from(i * FAST_STATES);
    const end = entry.from(i + 1);
    for (let down = square.from(i); entry != end; down = down.from(FAST_STATES)) {
      const value = entry[0];
      across[0] = value;
      down[0] = value;
      across = across.from(1);
      entry = entry.from(1);
    }
  }
}

/** P = Φ P Φᵀ on the fast block. Φ is 6 × 6, by rows. The caller adds the process noise. */
export function propagate(transition: Floats, biasDecay: f64): void {
  unfold(P, BODY_STATES);
  for (let i = 0; i < BODY_STATES; i++) {
    const row = square.from(i * FAST_STATES);
    transform(row, 1, transition, BODY_STATES, row, 1);
  }
  for (let i = 0; i < BODY_STATES; i++)
    transform(P.row(i), 1, transition, i + 1, square.from(i), FAST_STATES);
  for (let j = 0; j < FAST_STATES; j++)
    transform(M.from(j), FAST_STATES, transition, BODY_STATES, M.from(j), FAST_STATES);

  const decay2 = biasDecay * biasDecay;
  for (let i = GYRO_BIAS; i < FAST_STATES; i++) {
    const row = P.row(i);
    transform(row, 1, transition, BODY_STATES, row, 1);
    row.setScaled(row, biasDecay, GYRO_BIAS);
    row.from(GYRO_BIAS).setScaled(row.from(GYRO_BIAS), decay2, i + 1 - GYRO_BIAS);
  }
  rowOfM(GYRO_BIAS).setScaled(rowOfM(GYRO_BIAS), biasDecay, 3 * FAST_STATES);
}

/** hᵀ P h, for a row over the first `states`. It readies one `update` for that row. */
export function project(states: i32): f64 {
  work.spend(projectCost(states));
  P.applySparse(Ph, h, states);
  return h.dot(Ph);
}

/** The same for the sum of a gyro's bias and the rate about the body axis on which it lies. */
export function projectGyro(axis: i32): f64 {
  work.spend(GYRO_PROJECT_COST);
  P.sumColumns9(Ph, GYRO_BIAS + axis, RATE + axis);
  return Ph[GYRO_BIAS + axis] + Ph[RATE + axis];
}

function projectCost(states: i32): i32 {
  let cost = 2 * h.count;
  for (let term = 0; term < h.count; term++) cost += h.isOne(term) ? states : 2 * states;
  return cost;
}

/**
 * Fuses the row last projected, whose innovation has the given variance. An update that would leave
 * a variance negative or a number not finite is refused whole, so there is nothing to undo.
 */
export function update(states: i32, innovation: f64, variance: f64): bool {
  if (!(variance > 0) || !finite(variance) || !finite(innovation)) return false;
  work.spend(updateCost(states));
  // Over the innovation's sigma, P h is both the gain and the root of what P loses.
  const perSigma = 1 / sqrt(variance);
  let diagonal = P.row(0);
  for (let i = 0; i < states; diagonal = diagonal.from(++i + 1)) {
    const gain = Ph[i] * perSigma;
    Ph[i] = gain;
    if (!(diagonal[0] >= gain * gain)) return false;
  }
  const sigmas = innovation * perSigma;
  if (states == FAST_STATES) {
    correction.addShort(Ph, sigmas, FAST_STATES);
    subtractOuter9(P.row(0), Ph);
    defer(perSigma, sigmas);
  } else {
    correction.addScaled(Ph, sigmas, states);
    P.subtractOuter(Ph, states);
  }
  return true;
}

export function updateCost(states: i32): i32 {
  return states * (states + 5) + 3;
}

function defer(perSigma: f64, sigmas: f64): void {
  work.spend(DEFER_COST);
  const v = column;
  // A gyro on a body axis measures the plain sum of two states.
  if (h.count == 2 && h.isOne(0) && h.isOne(1))
    setScaledSum9(v, rowOfM(h.columns[0]), rowOfM(h.columns[1]), perSigma);
  else carryBack(v, perSigma);
  subtractProduct9(M, Ph, v);
  zeta.addShort(v, sigmas, FAST_STATES);
  subtractOuter9(minusPsi.row(0), v);
}

/** v = k Mᵀ h */
function carryBack(v: Floats, k: f64): void {
  let term = 0;
  if (h.count > 0 && h.isOne(0)) v.copy(rowOfM(h.columns[term++]), FAST_STATES);
  else v.clear(FAST_STATES);
  for (; term < h.count; term++) {
    if (h.isOne(term)) v.add(rowOfM(h.columns[term]), FAST_STATES);
    else v.addScaled(rowOfM(h.columns[term]), h.values[term], FAST_STATES);
  }
  v.setScaled(v, k, FAST_STATES);
}

/** The most that `settle` can cost. */
export function settleCost(): i32 {
  let tied = 0;
  for (let state = FAST_STATES; state < size; state++) tied += <i32>isTied(state);
  const slowStates = size - FAST_STATES;
  const pairs = SETTLE_PAIR_COST * tied * (tied + 1) + DECAY_COST * slowStates * (slowStates + 2);
  return SETTLE_COST * tied + pairs / 2;
}

/** A state that no measurement has touched, such as one of an idle channel, is owed nothing. */
function isTied(state: i32): bool {
  return !P.row(state).isZero(FAST_STATES);
}

/** Brings the slow states up to date, but for their process noise. Both lists start at LINE_BIAS. */
export function settle(decay: Floats, slowEstimate: Floats): void {
  work.spend(settleCost());
  const slowStates = size - FAST_STATES;
  const loss = Ph;
  unfold(minusPsi, FAST_STATES);
  let tied: u64 = 0;
  let decaying: u64 = 0;
  for (let a = 0; a < slowStates; a++) {
    const row = P.row(FAST_STATES + a);
    const own = row.from(FAST_STATES);
    if (isTied(FAST_STATES + a)) {
      tied |= 1 << (<u64>a);
      slowEstimate[a] += dot9(row, zeta);
      multiply9(loss, square, row);
      addDots9(own, P.row(FAST_STATES), tied, loss);
    }
    if (decay[a] != 1) {
      decaying |= 1 << (<u64>a);
      slowEstimate[a] *= decay[a];
      own.setScaled(own, decay[a], a + 1);
    }
    for (let rest = decaying; rest != 0; rest &= rest - 1)
      own[<i32>ctz(rest)] *= decay[<i32>ctz(rest)];
  }
  for (; tied != 0; tied &= tied - 1) {
    const a = <i32>ctz(tied);
    const row = P.row(FAST_STATES + a);
    row.setScaled(row, decay[a], FAST_STATES);
    multiply9(row, M, row);
  }
  clearDebt();
}

/** What an error of the fast states at the last `settle` has made of one of them by now. */
export function carry(state: i32, error: Floats): f64 {
  return dot9(rowOfM(state), error);
}

/** The same for an error of the attitude alone, as a row of its matrix. */
export function turnSinceSettling(axis: i32): Vec3 {
  return changetype<Vec3>(rowOfM(axis));
}

/** Only after `settle`. */
export function scale(factor: f64): void {
  const entries = (size * (size + 1)) / 2;
  work.spend(entries);
  P.row(0).setScaled(P.row(0), factor, entries);
}

export function shearCost(): i32 {
  return 2 * size + 6;
}

/** Adds k times one state to another. Only after `settle`; the opposite k undoes it. */
export function shear(target: i32, source: i32, k: f64): void {
  work.spend(shearCost());
  const diagonal = P.at(target, target) + k * (2 * P.at(target, source) + k * P.at(source, source));
  P.addColumnTo(target, source, k, size);
  P.put(target, target, diagonal);
  correction[target] += k * correction[source];
}

/** v = T v, for four entries that lie `stride` apart. T is 4 × 4, by rows. */
export function mixFour(T: Floats, v: Floats, stride: i32): void {
  const a = v[0];
  const b = v[stride];
  const c = v[2 * stride];
  const d = v[3 * stride];
  for (let i = 0; i < FOLDS; i++) {
    const row = T.from(i * FOLDS);
    v[i * stride] = row[0] * a + row[1] * b + row[2] * c + row[3] * d;
  }
}

/** Four slow states that lie `stride` apart become T times themselves. Only after `settle`. */
export function mix(T: Floats, first: i32, stride: i32): void {
  const block = Ph;
  for (let j = 0; j < size; j++) {
    const own = (j - first) / stride;
    const isOwn = j >= first && own < FOLDS && j == first + own * stride;
    const v = isOwn ? block.from(own * FOLDS) : column;
    for (let k = 0; k < FOLDS; k++) v[k] = P.at(first + k * stride, j);
    mixFour(T, v, 1);
    for (let k = 0; k < FOLDS && !isOwn; k++) P.put(first + k * stride, j, v[k]);
  }
  for (let k = 0; k < FOLDS; k++) {
    mixFour(T, block.from(k), FOLDS);
    for (let l = 0; l <= k; l++)
      P.put(first + k * stride, first + l * stride, block[l * FOLDS + k]);
  }
}

/** Whether the variances of the first `states` are finite and not negative. */
export function isSound(states: i32): bool {
  let diagonal = P.row(0);
  for (let i = 1; i <= states; diagonal = diagonal.from(++i))
    if (!isFiniteAndNotNegative(diagonal[0])) return false;
  return true;
}

export function transfer(): void {
  archive.reals(P.row(0), (STATES * (STATES + 1)) / 2);
  archive.reals(M, FAST_STATES * FAST_STATES);
  const psi = minusPsi.row(0);
  for (let i = 0; i < (FAST_STATES * (FAST_STATES + 1)) / 2; i++) psi[i] = -archive.real(-psi[i]);
  archive.reals(zeta, FAST_STATES);
}

export function transferGyroScale(): void {
  size = archive.flag(size == ALL_STATES) ? ALL_STATES : STATES;
  // Out of use, these rows hold only what the last epoch left there.
  const entries = (ALL_STATES * (ALL_STATES + 1) - STATES * (STATES + 1)) / 2;
  if (size == STATES && archive.pass == archive.Pass.SAVE) P.row(STATES).clear(entries);
  archive.reals(P.row(STATES), entries);
}
