import * as cycle from "../../../assembly/filter/cycle";
import * as estimate from "../../../assembly/filter/estimate";
import { PHASES, phases } from "../../../assembly/filter/phase-model";
import * as phaseUpdate from "../../../assembly/filter/phase-update";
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
  const whole = new Snapshot();

  for (let early = 0; early <= 13; early++) {
    compareEpoch(states);
    cycle.openEpoch(WANTED);
    work.grant(i32.MAX_VALUE);
    cycle.fusePhases(GATE, cycle.epochCost() - early * phaseUpdate.cost(), 0);
    expect(phasesWith(Outcome.FUSED)).toBe((1 << early) - 1);
    work.grant(phaseUpdate.cost());
    cycle.fusePhases(GATE, 0, 0);
    expect(phasesWith(Outcome.FUSED)).toBe((1 << early) - 1, "with no allowance");
    work.grant(i32.MAX_VALUE);
    cycle.fusePhases(GATE, 0, 0);
    cycle.closeEpoch();
    expect(phasesWith(Outcome.UNUSED)).toBe(1 << UNWANTED);
    expect(phasesWith(Outcome.REJECTED)).toBe(1 << OUTLIER);
    expectFilterAt(whole);
  }
}

describe("an epoch that is fused in two parts ends as if fused at once", () => {
  beforeEach(restoreDefaultParameters);

  it("with 33 states", () => {
    expectSameWhenSplit(STATES);
  });

  it("and leaves the turn that takes its correction out again", () => {
    const before_BI = compareEpoch(STATES);
    cycle.q_unfused.setIdentity();
    work.grant(i32.MAX_VALUE);
    cycle.fuseEpoch(WANTED, GATE);
    const after_BI = dcmOf(estimate.q_BI);
    expect(turnBetween(before_BI, after_BI).norm()).toBeGreaterThan(1e-4);
    expect(turnBetween(before_BI, after_BI.times(dcmOf(cycle.q_unfused))).norm()).toBeLessThan(
      1e-12,
    );
  });

  it("with the gyros' scale errors awake", () => {
    expectSameWhenSplit(ALL_STATES);
  });
});
