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
// Ψ sums v vᵀ / s and ζ sums v · innovation / s.
import * as archive from "../link/archive";
import { F64_BYTES, Floats } from "../math/arrays";
import { finite } from "../math/scalar";
import { SCRATCH } from "../math/scratch";
import { sparseDot, Symmetric } from "../math/symmetric";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import {
  ALL_STATES,
  BODY_STATES,
  EPOCH_STATES,
  FAST_STATES,
  FOLDS,
  GYRO_BIAS,
  STATES,
} from "./states";

/** For each slow state and each pair of them, apart from what `Symmetric` charges. */
const SETTLE_COST: i32 = 183;
const SETTLE_PAIR_COST: i32 = 18;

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
const psi = changetype<Symmetric>(memory.data(((FAST_STATES * (FAST_STATES + 1)) / 2) * F64_BYTES));
const zeta = changetype<Floats>(memory.data(FAST_STATES * F64_BYTES));

const Ph = changetype<Floats>(memory.data(EPOCH_STATES * F64_BYTES));
const column = changetype<Floats>(memory.data(FAST_STATES * F64_BYTES));
const product = changetype<Floats>(SCRATCH);

function rowOfM(i: i32): Floats {
  return M.from(i * FAST_STATES);
}

function dot9(a: Floats, b: Floats): f64 {
  const attitude = a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const rate = a[3] * b[3] + a[4] * b[4] + a[5] * b[5];
  return attitude + rate + (a[6] * b[6] + a[7] * b[7] + a[8] * b[8]);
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
  psi.clear(FAST_STATES);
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
    for (let j = 0; j < size; j++) P.put(state, j, 0);
  }
  P.put(state, state, variance);
}

/** v = Φ v from row `first` on, for six entries that lie `stride` apart. Φ is 6 × 6, by rows. */
function transform(transition: Floats, v: Floats, stride: i32, first: i32 = 0): void {
  const x = v[0];
  const y = v[stride];
  const z = v[2 * stride];
  const dx = v[3 * stride];
  const dy = v[4 * stride];
  const dz = v[5 * stride];
  for (let i = first; i < BODY_STATES; i++) {
    const row = transition.from(i * BODY_STATES);
    v[i * stride] =
      row[0] * x + row[1] * y + row[2] * z + (row[3] * dx + row[4] * dy + row[5] * dz);
  }
}

/** P = Φ P Φᵀ on the fast block. The caller adds the process noise. */
export function propagate(transition: Floats, biasDecay: f64): void {
  for (let i = 0; i < BODY_STATES; i++) {
    const row = P.row(i);
    for (let j = 0; j <= i; j++)
      product[i * BODY_STATES + j] = product[j * BODY_STATES + i] = row[j];
  }
  for (let i = 0; i < BODY_STATES; i++) transform(transition, product.from(i * BODY_STATES), 1);
  for (let j = 0; j < BODY_STATES; j++) transform(transition, product.from(j), BODY_STATES, j);
  for (let i = 0; i < BODY_STATES; i++) P.row(i).copy(product.from(i * BODY_STATES), i + 1);
  for (let j = 0; j < FAST_STATES; j++) transform(transition, M.from(j), FAST_STATES);

  const decay2 = biasDecay * biasDecay;
  for (let i = GYRO_BIAS; i < FAST_STATES; i++) {
    const row = P.row(i);
    transform(transition, row, 1);
    for (let j = 0; j <= i; j++) row[j] *= j < GYRO_BIAS ? biasDecay : decay2;
    const m = rowOfM(i);
    for (let j = 0; j < FAST_STATES; j++) m[j] *= biasDecay;
  }
}

/** hᵀ P h, for a row over the first `states`. It readies `update` for that row. */
export function project(h: Floats, states: i32): f64 {
  P.apply(Ph, h, states);
  return sparseDot(h, Ph, states);
}

/**
 * Fuses the row last projected, whose innovation has the given variance. An update that would leave
 * a variance negative or a number not finite is refused whole, so there is nothing to undo.
 */
export function update(h: Floats, states: i32, innovation: f64, variance: f64): bool {
  if (!(variance > 0) || !finite(variance) || !finite(innovation)) return false;
  const weight = 1 / variance;
  let row = P.row(0);
  for (let i = 0; i < states; row = row.from(++i))
    if (!(row[i] >= Ph[i] * weight * Ph[i])) return false;

  work.spend(4 * states);
  const step = innovation * weight;
  correction.addScaled(Ph, step, states);
  P.addOuter(Ph, -weight, states);
  if (states == FAST_STATES) defer(h, weight, step);
  return true;
}

function defer(h: Floats, weight: f64, step: f64): void {
  const v = column;
  v.clear(FAST_STATES);
  for (let i = 0; i < FAST_STATES; i++)
    if (h[i] != 0) v.addScaledShort(rowOfM(i), h[i], FAST_STATES);
  for (let i = 0; i < FAST_STATES; i++) rowOfM(i).addScaledShort(v, -Ph[i] * weight, FAST_STATES);
  zeta.addScaledShort(v, step, FAST_STATES);
  psi.addOuter(v, weight, FAST_STATES);
}

/** Brings the slow states up to date, but for their process noise. Both lists start at LINE_BIAS. */
export function settle(decay: Floats, slowEstimate: Floats): void {
  const slowStates = size - FAST_STATES;
  const psiX = Ph;
  // A state that no measurement has touched, such as one of an idle channel, is owed nothing.
  let tied: u64 = 0;
  for (let a = 0; a < slowStates; a++) {
    const row = P.row(FAST_STATES + a);
    const isTied = !row.isZero(FAST_STATES);
    if (isTied) {
      tied |= 1 << (<u64>a);
      work.spend(SETTLE_COST + SETTLE_PAIR_COST * <i32>popcnt(tied));
      slowEstimate[a] += dot9(row, zeta);
      psi.apply(psiX, row, FAST_STATES);
    }
    work.spend(2 * a);
    slowEstimate[a] *= decay[a];
    for (let b = 0; b <= a; b++) {
      let entry = row[FAST_STATES + b];
      if (isTied && ((tied >> b) & 1) != 0) entry -= dot9(psiX, P.row(FAST_STATES + b));
      if (entry != 0) entry = entry * decay[a] * decay[b];
      row[FAST_STATES + b] = entry;
    }
  }
  for (let a = 0; a < slowStates; a++) {
    if (((tied >> a) & 1) == 0) continue;
    const row = P.row(FAST_STATES + a);
    column.copy(row, FAST_STATES);
    for (let i = 0; i < FAST_STATES; i++) row[i] = dot9(rowOfM(i), column) * decay[a];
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
  const values = P.row(0);
  for (let i = 0; i < entries; i++) values[i] *= factor;
}

/** Adds k times one state to another. Only after `settle`; the opposite k undoes it. */
export function shear(target: i32, source: i32, k: f64): void {
  const diagonal = P.at(target, target) + k * (2 * P.at(target, source) + k * P.at(source, source));
  for (let j = 0; j < size; j++) if (j != target) P.add(target, j, k * P.at(source, j));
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
  let row = P.row(0);
  for (let i = 0; i < states; row = row.from(++i))
    if (!(row[i] >= 0 && finite(row[i]))) return false;
  return true;
}

export function transfer(): void {
  archive.reals(P.row(0), (STATES * (STATES + 1)) / 2);
  archive.reals(M, FAST_STATES * FAST_STATES);
  archive.reals(psi.row(0), (FAST_STATES * (FAST_STATES + 1)) / 2);
  archive.reals(zeta, FAST_STATES);
}

export function transferGyroScale(): void {
  size = archive.flag(size == ALL_STATES) ? ALL_STATES : STATES;
  // Out of use, these rows hold only what the last epoch left there.
  const entries = (ALL_STATES * (ALL_STATES + 1) - STATES * (STATES + 1)) / 2;
  if (size == STATES && archive.pass == archive.Pass.SAVE) P.row(STATES).clear(entries);
  archive.reals(P.row(STATES), entries);
}
