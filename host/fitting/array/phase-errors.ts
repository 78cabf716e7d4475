/** The scenario's model of phase noise (thesis 2.2), as the noise states of the fit. */
import { L1_WAVELENGTH_M, M_PER_MM, US_PER_S } from "../../common/constants.js";
import { dot, unit, type Vec3 } from "../../common/vector.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import {
  baselines_m,
  lengthTau_s,
  lineBiasTau_s,
  noiseTable_m,
} from "../../formats/scenario/values.js";
import { LIMITS } from "../../link/definitions/limits.js";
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
const CORRELATED = SHARED_WHITE + 1;
export const NOISE_STATES = CORRELATED + GROUP * LIMITS.MAX_SATELLITES;

const FLOATING_SIGMA_M = 5 * L1_WAVELENGTH_M;

export class PhaseErrors {
  /** Baselines whose line-bias state stands for an offset that is new at each epoch. */
  readonly floating: boolean[];
  private readonly white_m: number[];
  private readonly correlated_m: number[];
  private readonly directions_B: Vec3[];
  private readonly lengthSigma_m: number;
  /** The satellite whose noise each group of correlated states holds. */
  private readonly prns = new Array<number>(LIMITS.MAX_SATELLITES).fill(0);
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

  /** At the last epoch; zero for a baseline that does not float. */
  offset_m(baseline: number): number {
    if (!this.floating[baseline]) return 0;
    return FLOATING_SIGMA_M * this.equations.estimate(LINE_BIAS + baseline);
  }

  observe(time_us: number, residuals: readonly Residual[]): void {
    const prns = new Set(residuals.map(({ prn }) => prn));
    this.advanceTo(time_us, prns);
    for (const prn of prns) {
      this.renew(SHARED_WHITE, 1, 0, 0);
      const first = CORRELATED + GROUP * this.prns.indexOf(prn);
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
    this.renew(LENGTH, GROUP, kept(lengthTau_s(scenario)), 0);

    // A satellite that misses an epoch keeps its states, until a newcomer needs them.
    const newcomers = [...prns].filter((prn) => !this.prns.includes(prn));
    this.prns.forEach((prn, slot) => {
      const newcomer = prns.has(prn) ? undefined : newcomers.pop();
      this.prns[slot] = newcomer ?? prn;
      this.renew(CORRELATED + GROUP * slot, GROUP, newcomer ? 0 : kept(correlated_tau_s), rho);
    });
  }

  /** One step of Markov states, which keep this share of their values. */
  private renew(first: number, count: number, kept: number, correlation: number): void {
    for (let state = first; state < first + count; state++) this.equations.decay(state, kept);
    this.equations.disturb(first, count, 1 - kept * kept, correlation);
  }

  private add({ baseline, los_B, lever_B_m, value_m }: Residual, correlated: number): void {
    const rho = this.scenario.gps.baseline_correlation;
    const lineBias_m = this.scenario.array.line_bias_sigma_mm * M_PER_MM;
    const elevation_rad = elevationOf(los_B);
    const white_m = atElevation(this.white_m, elevation_rad);
    this.equations.add({
      value: value_m,
      variance: white_m ** 2 * (1 - rho),
      states: [
        ...lever_B_m.map((part, axis) => [ATTITUDE + axis, part] as const),
        [LINE_BIAS + baseline, this.floating[baseline] ? FLOATING_SIGMA_M : lineBias_m],
        [LENGTH + baseline, this.lengthSigma_m * dot(this.directions_B[baseline], los_B)],
        [SHARED_WHITE, white_m * Math.sqrt(rho)],
        [correlated + baseline, atElevation(this.correlated_m, elevation_rad)],
      ],
      unknowns: { first: baseline * TERMS, values: sensitivities(los_B) },
    });
  }
}
