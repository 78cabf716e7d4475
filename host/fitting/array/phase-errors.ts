/** The scenario's model of phase noise (thesis 2.2), as the noise states of the fit. */
import { L1_WAVELENGTH_M, M_PER_MM, US_PER_S } from "../../common/constants.js";
import { dot, unit, type Vec3 } from "../../common/vector.js";
import { boresight_B } from "../../formats/scenario/boresight.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import {
  baselines_m,
  lengthTau_s,
  lineBiasTau_s,
  noiseTable_m,
} from "../../formats/scenario/values.js";
import { LIMITS } from "../../link/definitions/limits.js";
import { MAIN_GROUP } from "../../scoring/offset-groups.js";
import { atElevation } from "../../world/interferometer.js";
import { elevationOf } from "../../world/visibility.js";
import { ATTITUDE, ATTITUDE_STATES } from "./attitude-errors.js";
import { sensitivities, TERMS } from "./corrections.js";
import type { NormalEquations } from "./normal-equations.js";
import type { Residual } from "./residuals.js";

const GROUP = LIMITS.MAX_BASELINES;
/** Each of these states has a variance of one, and is scaled where it is observed. */
const LINE_BIAS = ATTITUDE_STATES;
const LENGTH = LINE_BIAS + GROUP;
/** The part of one satellite's white noise that its baselines share. */
const SHARED_WHITE = LENGTH + GROUP;
/** To begin with. Satellites and offset groups add theirs as they come, since each costs time. */
export const NOISE_STATES = SHARED_WHITE + 1;

const FLOATING_SIGMA_M = 5 * L1_WAVELENGTH_M;

export class PhaseErrors {
  /** Baselines whose line-bias state stands for an offset that is new at each epoch. */
  readonly floating: boolean[];
  private readonly white_m: number[];
  private readonly correlated_m: number[];
  private readonly directions_B: Vec3[];
  private readonly lengthSigma_m: number;
  /** The first of each satellite's correlated states. It keeps them until a newcomer needs them. */
  private readonly correlated = new Map<number, number>();
  /** The first of the states for each further group's offsets, which are new at each epoch. */
  private readonly offsets = new Map<string, number>();
  private time_us = -Infinity;

  constructor(
    private readonly equations: NormalEquations,
    private readonly scenario: Scenario,
  ) {
    const { array, gps, frame } = scenario;
    this.white_m = noiseTable_m(gps.white_noise_mm);
    this.correlated_m = noiseTable_m(gps.correlated_noise_mm);
    this.directions_B = baselines_m(scenario).map(unit);
    this.floating = this.directions_B.map(() => array.separate_clocks);
    this.lengthSigma_m = frame === "rooftop" ? 0 : array.length_sigma_mm * M_PER_MM;
  }

  /** At the last epoch; zero for an offset that does not float. */
  offset_m(residual: Residual): number {
    if (!this.floats(residual)) return 0;
    return FLOATING_SIGMA_M * this.equations.estimate(this.offsetState(residual));
  }

  observe(time_us: number, residuals: readonly Residual[]): void {
    const prns = new Set(residuals.map(({ prn }) => prn));
    for (const { group } of residuals) {
      if (group !== MAIN_GROUP && !this.offsets.has(group))
        this.offsets.set(group, this.equations.addStates(GROUP));
    }
    this.advanceTo(time_us, prns);
    for (const [prn, first] of this.correlated) {
      if (!prns.has(prn)) continue;
      this.renew(SHARED_WHITE, 1, 0, 0);
      for (const residual of residuals) if (residual.prn === prn) this.add(residual, first);
    }
  }

  private advanceTo(time_us: number, prns: ReadonlySet<number>): void {
    const { scenario } = this;
    const { correlated_tau_s, baseline_correlation: rho } = scenario.gps;
    const span_s = (time_us - this.time_us) / US_PER_S;
    const kept = (tau_s: number): number => Math.exp(-span_s / tau_s);
    this.time_us = time_us;
    this.renew(LINE_BIAS, GROUP, kept(lineBiasTau_s(scenario)), rho);
    this.floating.forEach(
      (floats, baseline) => floats && this.renew(LINE_BIAS + baseline, 1, 0, 0),
    );
    for (const first of this.offsets.values()) this.renew(first, GROUP, 0, 0);
    this.renew(LENGTH, GROUP, kept(lengthTau_s(scenario)), 0);
    for (const first of this.correlated.values())
      this.renew(first, GROUP, kept(correlated_tau_s), rho);
    for (const prn of prns) {
      if (!this.correlated.has(prn)) this.renew(this.admit(prn, prns), GROUP, 0, rho);
    }
  }

  /** Gives a newcomer the states of a satellite that is absent, or new ones. Returns the first. */
  private admit(prn: number, present: ReadonlySet<number>): number {
    const absent = [...this.correlated].find(([other]) => !present.has(other));
    if (absent) this.correlated.delete(absent[0]);
    const first = absent?.[1] ?? this.equations.addStates(GROUP);
    this.correlated.set(prn, first);
    return first;
  }

  private floats({ baseline, group }: Residual): boolean {
    return group !== MAIN_GROUP || this.floating[baseline];
  }

  private offsetState({ baseline, group }: Residual): number {
    return (this.offsets.get(group) ?? LINE_BIAS) + baseline;
  }

  /** One step of Markov states, which keep this share of their values. */
  private renew(first: number, count: number, kept: number, correlation: number): void {
    for (let state = first; state < first + count; state++) this.equations.decay(state, kept);
    this.equations.disturb(first, count, 1 - kept * kept, correlation);
  }

  private add(residual: Residual, correlated: number): void {
    const { baseline, los_B, lever_B_m, value_m } = residual;
    const rho = this.scenario.gps.baseline_correlation;
    const lineBias_m = this.scenario.array.line_bias_sigma_mm * M_PER_MM;
    const elevation_rad = elevationOf(los_B, boresight_B(this.scenario));
    const white_m = atElevation(this.white_m, elevation_rad);
    this.equations.add({
      value: value_m,
      variance: white_m ** 2 * (1 - rho),
      states: [
        ...lever_B_m.map((part, axis) => [ATTITUDE + axis, part] as const),
        [this.offsetState(residual), this.floats(residual) ? FLOATING_SIGMA_M : lineBias_m],
        [LENGTH + baseline, this.lengthSigma_m * dot(this.directions_B[baseline], los_B)],
        [SHARED_WHITE, white_m * Math.sqrt(rho)],
        [correlated + baseline, atElevation(this.correlated_m, elevation_rad)],
      ],
      unknowns: { first: baseline * TERMS, values: sensitivities(los_B) },
    });
  }
}
