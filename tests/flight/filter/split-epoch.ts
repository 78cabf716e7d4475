import * as cycle from "../../../assembly/filter/cycle";
import * as estimate from "../../../assembly/filter/estimate";
import { PHASES, phases } from "../../../assembly/filter/phase-model";
import * as phaseUpdate from "../../../assembly/filter/phase-update";
import * as stated from "../../../assembly/filter/stated-values";
import { ALL_STATES, STATES } from "../../../assembly/filter/states";
import * as timeUpdate from "../../../assembly/filter/time-update";
import { Outcome } from "../../../assembly/generated/constants";
import * as work from "../../../assembly/math/work";
import * as channels from "../../../assembly/navigation/channels";
import { observe, SIGMA_M } from "../ambiguity/epoch";
import { dcmOf, restoreDefaultParameters } from "../support/flight-values";
import { Matrix, turnBetween } from "../support/matrix";
import { Random } from "../support/random";
import { expectFilterAt, Snapshot, startCorrelated } from "./correlated";

const GATE: f64 = 25;
const UNWANTED = 13;
const OUTLIER = 16;
const WANTED = ((1 << PHASES) - 1) ^ (1 << UNWANTED);

/** An epoch that is 1.5 s old, and the same at each call. Returns the attitude before it. */
function compareEpoch(states: i32): Matrix {
  const random = new Random(50);
  startCorrelated(random, states);
  timeUpdate.forgetMotion();
  channels.release();
  const sky = observe(random, dcmOf(estimate.q_BI), 6, SIGMA_M);
  sky.time_us = -1_500_000;
  cycle.compareEpoch(sky, 0, 0b111, 0);
  phases.at(OUTLIER).residual_m = 0.09;
  return dcmOf(estimate.q_BI);
}

function phasesWith(outcome: Outcome): i32 {
  let bits = 0;
  for (let i = 0; i < PHASES; i++) if (phases.at(i).outcome == outcome) bits |= 1 << i;
  return bits;
}

function expectSameWhenSplit(states: i32): void {
  compareEpoch(states);
  work.grant(i32.MAX_VALUE);
  cycle.fuseEpoch(WANTED, GATE);
  expect(cycle.isFusing()).toBe(false);
  const whole = new Snapshot();

  for (let early = 0; early <= 4; early++) {
    const before_BI = compareEpoch(states);
    work.grant(3 * early * phaseUpdate.cost() + stated.extraCost() + 1);
    cycle.fuseEpoch(WANTED, GATE);
    expect(cycle.isFusing()).toBe(true);
    expect(phasesWith(Outcome.FUSED)).toBe(WANTED & ((1 << (3 * early)) - 1));
    const between_BI = dcmOf(estimate.q_BI);
    work.grant(i32.MAX_VALUE);
    cycle.resumeEpoch(GATE);
    expect(cycle.isFusing()).toBe(false);
    expect(phasesWith(Outcome.UNUSED)).toBe(1 << UNWANTED);
    expect(phasesWith(Outcome.REJECTED)).toBe(1 << OUTLIER);
    // Two turns differ from their sum by half their cross product.
    const cross = turnBetween(before_BI, between_BI).cross(turnBetween(between_BI, whole.dcm_BI));
    expectFilterAt(whole, 0.51 * cross.norm() + 1e-11);
  }
}

describe("an epoch that runs out of operations, and is resumed, ends as if fused at once", () => {
  beforeEach(restoreDefaultParameters);

  it("with 33 states", () => {
    expectSameWhenSplit(STATES);
  });

  it("with the gyros' scale errors awake", () => {
    expectSameWhenSplit(ALL_STATES);
  });
});
