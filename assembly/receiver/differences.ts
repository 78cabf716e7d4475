// The phases that one receiver with all the antennas would have measured at the master's instant.
//
// A slave's phase is carried there from its nearest epoch. The orbits give the change of range. If the
// two did not measure together, the little that the orbits miss comes from a second epoch of the slave's.
import { onRoof } from "../config/frame";
import { PHASE_BIT } from "../generated/constants";
import * as robust from "../math/robust";
import { seconds } from "../math/scalar";
import { frequencyRatio, WAVELENGTH_M } from "../sensors/signals";
import { Antenna, Epoch } from "./antennas";
import { SIMULTANEOUS_US } from "./meeting";
import { change_m } from "./range-model";
import * as timing from "./timing";
import { signalIn, UNTIMED } from "./timing";
import * as view from "./view";

/** A step of phase is a slip if it stands out from the others' by more than all of these together. */
const SLIP_SPREADS: f64 = 6;
const SLIP_M: f64 = 0.06;
const AIR_RATE_M_S: f64 = 0.01;
/** Between a slave's two epochs, the model of the ranges must hold to millimetres. */
const MAX_ROOF_SPAN_S: f64 = 35;
const MAX_ORBIT_SPAN_S: f64 = 5;

/** The slave's epoch that is nearest, and the one on the other side, or else the one before. */
let near = changetype<Epoch>(0);
let far = changetype<Epoch>(0);
let near_s: f64 = 0;
let far_s: f64 = 0;
let commonStep_m: f64 = 0;
let slip_m: f64 = 0;

/** Gives the view's satellites their phases on one slave's baseline. */
export function add(antenna: i32, master: Epoch): void {
  const slave = Antenna.numbered(antenna);
  const age = slave.nearest(master.tag_us);
  near = slave.back(age);
  near_s = timing.follow(antenna, near);
  if (near_s == UNTIMED) return;
  const together = abs(near_s) <= seconds(SIMULTANEOUS_US);
  if (!together && !bracket(antenna, near_s < 0 && age > 0 ? age - 1 : age + 1)) return;
  for (let i = 0; i < view.count; i++) {
    const rate_m_s: f64 = together ? 0 : unmodelledRate_m_s(i);
    if (rate_m_s != UNTIMED) addPhase(i, antenna - 1, master, rate_m_s);
  }
}

function bracket(antenna: i32, age: i32): bool {
  const slave = Antenna.numbered(antenna);
  if (age >= slave.count) return false;
  far = slave.back(age);
  far_s = timing.beside(antenna, far, near, near_s);
  const span_s = abs(far_s - near_s);
  if (!(span_s > 0 && span_s <= (onRoof ? MAX_ROOF_SPAN_S : MAX_ORBIT_SPAN_S))) return false;
  timing.gatherPhaseSteps(near, near_s, far, far_s);
  commonStep_m = robust.median();
  slip_m = SLIP_SPREADS * robust.spread() + SLIP_M + AIR_RATE_M_S * span_s;
  return true;
}

/** UNTIMED unless the phase is unbroken between the two epochs. */
function unmodelledRate_m_s(index: i32): f64 {
  const step_m = timing.phaseStep_m(index, near, near_s, far, far_s);
  if (!(abs(step_m - commonStep_m) <= slip_m)) return UNTIMED;
  const one = near.at(signalIn(near, index, PHASE_BIT));
  const other = far.at(signalIn(far, index, PHASE_BIT));
  const later = far_s > near_s ? other : one;
  if (!later.hasLockedPhase || one.isHalfCycle != other.isHalfCycle) return UNTIMED;
  return (step_m - commonStep_m) / (far_s - near_s);
}

function addPhase(index: i32, baseline: i32, master: Epoch, rate_m_s: f64): void {
  const ownAt = signalIn(master, index, PHASE_BIT);
  const otherAt = signalIn(near, index, PHASE_BIT);
  if (ownAt < 0 || otherAt < 0) return;
  const own = master.at(ownAt);
  const other = near.at(otherAt);
  if (!own.hasLockedPhase || !other.hasLockedPhase) return;
  const sightline = view.sightlines.at(index);
  const ahead_m = change_m(index, near_s) + rate_m_s * near_s;
  const ahead_cyc = ahead_m * frequencyRatio(sightline.carrier) * (1 / WAVELENGTH_M);
  // Phase grows with range, and a baseline towards the satellite shortens the slave's.
  const phase_cyc = own.phase_cyc - other.phase_cyc + ahead_cyc;
  if (!(abs(phase_cyc) < 1e10)) return;
  sightline.phase_cyc.setComponent(baseline, phase_cyc);
  sightline.valid |= PHASE_BIT << baseline;
  if (own.isHalfCycle || other.isHalfCycle) sightline.half_cycle |= 1 << baseline;
}
