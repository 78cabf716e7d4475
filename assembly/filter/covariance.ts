// The 33 × 33 covariance, as a compressed Kalman filter (Guivant and Nebot, 2001).
//
// Between receiver epochs nothing measures the 24 slow states and nothing couples them to the 9 fast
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
import { sparseDot, Symmetric } from "../math/symmetric";
import { BODY_STATES, FAST_STATES, GYRO_BIAS, SLOW_STATES, STATES } from "./states";

/** Outside the fast block it is current only after `settle`. */
export const P = changetype<Symmetric>(memory.data(((STATES * (STATES + 1)) / 2) * F64_BYTES));
/** The sum of the updates since `clearCorrection`, not yet applied to the estimate. */
export const correction = changetype<Floats>(memory.data(STATES * F64_BYTES));

/** By columns, so that each column is a fast state vector. */
const M = changetype<Floats>(memory.data(FAST_STATES * FAST_STATES * F64_BYTES));
const psi = changetype<Symmetric>(memory.data(((FAST_STATES * (FAST_STATES + 1)) / 2) * F64_BYTES));
const zeta = changetype<Floats>(memory.data(FAST_STATES * F64_BYTES));

const Ph = changetype<Floats>(memory.data(STATES * F64_BYTES));
const column = changetype<Floats>(memory.data(FAST_STATES * F64_BYTES));
const product = changetype<Floats>(memory.data(BODY_STATES * BODY_STATES * F64_BYTES));

function columnOfM(j: i32): Floats {
  return M.from(j * FAST_STATES);
}

function dot6(a: Floats, b: Floats): f64 {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] + a[4] * b[4] + a[5] * b[5];
}

function dot9(a: Floats, b: Floats): f64 {
  return dot6(a, b) + a[6] * b[6] + a[7] * b[7] + a[8] * b[8];
}

export function clear(): void {
  P.clear(STATES);
  clearDebt();
}

function clearDebt(): void {
  M.clear(FAST_STATES * FAST_STATES);
  for (let j = 0; j < FAST_STATES; j++) columnOfM(j).set(j, 1);
  psi.clear(FAST_STATES);
  zeta.clear(FAST_STATES);
}

export function clearCorrection(): void {
  correction.clear(STATES);
}

/** Makes a state independent of all others. A slow one may be restarted only after `settle`. */
export function restart(state: i32, variance: f64): void {
  if (state < FAST_STATES) {
    for (let j = 0; j < FAST_STATES; j++) {
      P.put(state, j, 0);
      columnOfM(j).set(state, 0);
    }
  } else {
    for (let j = 0; j < STATES; j++) P.put(state, j, 0);
  }
  P.put(state, state, variance);
}

/** v = Φ v for the attitude and rate entries of v. Φ is 6 × 6, by rows. */
function transform(transition: Floats, v: Floats): void {
  column.copy(v, BODY_STATES);
  for (let i = 0; i < BODY_STATES; i++) v[i] = dot6(transition.from(i * BODY_STATES), column);
}

/** P = Φ P Φᵀ on the fast block. The caller adds the process noise. */
export function propagate(transition: Floats, biasDecay: f64): void {
  for (let j = 0; j < BODY_STATES; j++) {
    for (let k = 0; k < BODY_STATES; k++) column[k] = P.at(k, j);
    for (let i = 0; i < BODY_STATES; i++) {
      product[i * BODY_STATES + j] = dot6(transition.from(i * BODY_STATES), column);
    }
  }
  for (let i = 0; i < BODY_STATES; i++) {
    const row = P.row(i);
    for (let j = 0; j <= i; j++) {
      row[j] = dot6(product.from(i * BODY_STATES), transition.from(j * BODY_STATES));
    }
  }
  const decay2 = biasDecay * biasDecay;
  for (let i = GYRO_BIAS; i < FAST_STATES; i++) {
    const row = P.row(i);
    transform(transition, row);
    for (let j = 0; j <= i; j++) row[j] *= j < GYRO_BIAS ? biasDecay : decay2;
  }
  for (let j = 0; j < FAST_STATES; j++) {
    const m = columnOfM(j);
    transform(transition, m);
    for (let i = GYRO_BIAS; i < FAST_STATES; i++) m[i] *= biasDecay;
  }
}

/** hᵀ P h, for a row over the first `size` states. It readies `update` for that row. */
export function project(h: Floats, size: i32): f64 {
  P.apply(Ph, h, size);
  return sparseDot(h, Ph, size);
}

/**
 * Fuses the row last projected, whose innovation has the given variance. An update that would leave
 * a variance negative or a number not finite is refused whole, so there is nothing to undo.
 */
export function update(h: Floats, size: i32, innovation: f64, variance: f64): bool {
  if (!(variance > 0) || !finite(variance) || !finite(innovation)) return false;
  const weight = 1 / variance;
  for (let i = 0; i < size; i++) if (!(P.at(i, i) >= Ph[i] * weight * Ph[i])) return false;

  const step = innovation * weight;
  for (let i = 0; i < size; i++) correction[i] += Ph[i] * step;
  P.addOuter(Ph, -weight, size);
  if (size == FAST_STATES) defer(h, weight, step);
  return true;
}

function defer(h: Floats, weight: f64, step: f64): void {
  const v = column;
  for (let j = 0; j < FAST_STATES; j++) {
    const m = columnOfM(j);
    v[j] = sparseDot(h, m, FAST_STATES);
    zeta[j] += v[j] * step;
    const share = v[j] * weight;
    for (let i = 0; i < FAST_STATES; i++) m[i] -= Ph[i] * share;
  }
  psi.addOuter(v, weight, FAST_STATES);
}

/** Brings the slow states up to date, but for their process noise. Both lists start at LINE_BIAS. */
export function settle(decay: Floats, slowEstimate: Floats): void {
  const psiX = Ph;
  for (let a = 0; a < SLOW_STATES; a++) {
    const row = P.row(FAST_STATES + a);
    slowEstimate[a] = decay[a] * (slowEstimate[a] + dot9(row, zeta));
    psi.apply(psiX, row, FAST_STATES);
    for (let b = 0; b <= a; b++) {
      const owed = dot9(psiX, P.row(FAST_STATES + b));
      row[FAST_STATES + b] = (row[FAST_STATES + b] - owed) * decay[a] * decay[b];
    }
  }
  for (let a = 0; a < SLOW_STATES; a++) {
    const row = P.row(FAST_STATES + a);
    column.copy(row, FAST_STATES);
    for (let i = 0; i < FAST_STATES; i++) {
      let sum = M[i] * column[0];
      for (let j = 1; j < FAST_STATES; j++) sum += columnOfM(j)[i] * column[j];
      row[i] = sum * decay[a];
    }
  }
  clearDebt();
}

/** Adds k times one state to another. Only after `settle`; the opposite k undoes it. */
export function shear(target: i32, source: i32, k: f64): void {
  const diagonal = P.at(target, target) + k * (2 * P.at(target, source) + k * P.at(source, source));
  for (let j = 0; j < STATES; j++) if (j != target) P.add(target, j, k * P.at(source, j));
  P.put(target, target, diagonal);
  correction[target] += k * correction[source];
}

/** Whether the variances of the first `size` states are finite and not negative. */
export function isSound(size: i32): bool {
  for (let i = 0; i < size; i++) if (!(P.at(i, i) >= 0 && finite(P.at(i, i)))) return false;
  return true;
}

export function transfer(): void {
  archive.reals(P.row(0), (STATES * (STATES + 1)) / 2);
  archive.reals(M, FAST_STATES * FAST_STATES);
  archive.reals(psi.row(0), (FAST_STATES * (FAST_STATES + 1)) / 2);
  archive.reals(zeta, FAST_STATES);
}
