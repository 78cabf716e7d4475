/** What the module learnt of the hardware, and whether that differs from what was stated. */
import { L1_WAVELENGTH_M, M_PER_MM, RAD_S_PER_DEG_H } from "../common/constants.js";
import { median } from "../common/numbers.js";
import { norm, triple } from "../common/vector.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { baselines_m, baselinesInUse, gyroModel } from "../formats/scenario/values.js";
import { PRIORS } from "../link/definitions/priors.js";
import type { Body } from "../link/packets.js";
import type { Observation } from "./observation.js";
import { wrappedTo_m } from "./offset-groups.js";

export interface Estimate {
  value: number;
  /** Null for a noise factor, and for a length that a search measured and no fix refined. */
  sigma: number | null;
  /** Whether it is significantly not as stated. */
  differs: boolean;
}

/** Each value is beyond the stated one. Null means not learnt, or a sensor that is not in use. */
export interface Learnt {
  line_bias_mm: (Estimate | null)[];
  length_error_mm: (Estimate | null)[];
  gyro_bias_deg_h: (Estimate | null)[];
  /** At 3 i + j: what gyro i reads too much of the rate about gyro j's stated axis. */
  gyro_scale_error: (Estimate | null)[];
  white_noise_factor: Estimate | null;
  correlated_noise_factor: Estimate | null;
  gyro_noise_factor: (Estimate | null)[];
}

const LEARNT_SHARE_OF_PRIOR = 0.7;
/** Some twenty values are tested in each flight, and a healthy one must not fail by chance. */
const SIGMAS = 5;
/** The scenario states no sigma for a scale, and a calibration leaves about this. */
const SCALE_ALLOWANCE = 0.002;
/** An antenna's phase centre moves by about this with the direction of the signal. */
const PHASE_CENTRE_MM = 2;
const NOTABLE_NOISE_FACTOR = 1.3;
const BELIEVABLE_LOG10_CHANCE = -2.5;
const BELIEVABLE_EPOCHS = 3;
const LENGTHS_KEPT = 15;
/** A noise factor leaps at a burst of bad samples, so its median over these is taken. */
const REPORTS_KEPT = 15;

export class LearntLog {
  private readonly reports: Body<"Commissioning">[] = [];
  /** What the newest believable searches measured, for each baseline. */
  private readonly lengths_m: number[][] = triple(() => []);

  constructor(private readonly scenario: Scenario) {}

  add({ attitude, commissioning, acquisition, events }: Observation): void {
    // While the attitude is in doubt, so is all that was learnt along with it.
    if (commissioning && attitude.valid && this.reports.push(commissioning) > REPORTS_KEPT) {
      this.reports.shift();
    }
    if (acquisition && isBelievable(acquisition)) {
      acquisition.length_m.forEach((length_m, baseline) => this.keepLength(baseline, length_m));
    }
    for (const { id, subject, value } of events) {
      if (id === "length_mismatch") this.keepLength(subject - 1, value);
    }
  }

  result(): Learnt {
    const { reports, scenario } = this;
    const learnt = reports.length > 0 ? estimatesIn(reports, scenario) : nothingLearnt();
    const length_error_mm = learnt.length_error_mm.map(
      (estimate, baseline) => estimate ?? this.searchedLength(baseline),
    );
    return { ...learnt, length_error_mm };
  }

  private keepLength(baseline: number, length_m: number): void {
    const kept_m = this.lengths_m[baseline];
    if (length_m > 0 && kept_m.push(length_m) > LENGTHS_KEPT) kept_m.shift();
  }

  private searchedLength(baseline: number): Estimate | null {
    const length_m = median(this.lengths_m[baseline]);
    if (length_m === undefined || !baselinesInUse(this.scenario)[baseline]) return null;
    const error_m = length_m - norm(baselines_m(this.scenario)[baseline]);
    return {
      value: error_m / M_PER_MM,
      sigma: null,
      differs: Math.abs(error_m) > PRIORS.UNKNOWN_LENGTH_M,
    };
  }
}

export function nothingLearnt(): Learnt {
  const none = (count: number): null[] => new Array<null>(count).fill(null);
  return {
    line_bias_mm: none(3),
    length_error_mm: none(3),
    gyro_bias_deg_h: none(3),
    gyro_scale_error: none(9),
    white_noise_factor: null,
    correlated_noise_factor: null,
    gyro_noise_factor: none(3),
  };
}

function isBelievable({ log10_chance, epochs }: Body<"Acquisition">): boolean {
  return log10_chance < BELIEVABLE_LOG10_CHANCE && epochs >= BELIEVABLE_EPOCHS;
}

function estimatesIn(reports: readonly Body<"Commissioning">[], scenario: Scenario): Learnt {
  const report = reports[reports.length - 1];
  const { array, gyro } = scenario;
  const inUse = baselinesInUse(scenario);
  const statedBias_deg_h = Math.hypot(
    gyroModel(scenario).bias_rad_s / RAD_S_PER_DEG_H,
    gyro.turn_on_bias_deg_h,
  );
  const lineBias = estimator(PRIORS.UNKNOWN_LINE_BIAS_M, M_PER_MM, array.line_bias_sigma_mm);
  const length = estimator(
    PRIORS.UNKNOWN_LENGTH_M,
    M_PER_MM,
    Math.hypot(array.length_sigma_mm, PHASE_CENTRE_MM),
  );
  const bias = estimator(PRIORS.UNKNOWN_GYRO_BIAS_RAD_S, RAD_S_PER_DEG_H, statedBias_deg_h);
  const scale = estimator(PRIORS.UNKNOWN_GYRO_SCALE, 1, SCALE_ALLOWANCE);
  return {
    line_bias_mm: report.line_bias_m.map((value_m, at) =>
      inUse[at] && !array.separate_clocks
        ? lineBias(withinHalfCycle_m(value_m), report.sigma_line_bias_m[at])
        : null,
    ),
    length_error_mm: report.length_error_m.map((value_m, at) =>
      inUse[at] ? length(value_m, report.sigma_length_error_m[at]) : null,
    ),
    gyro_bias_deg_h: report.gyro_bias_rad_s.map((value_rad_s, at) =>
      gyro.axes[at] ? bias(value_rad_s, report.sigma_gyro_bias_rad_s[at]) : null,
    ),
    gyro_scale_error: report.gyro_scale_error.map((value, at) =>
      gyro.axes[Math.floor(at / 3)] ? scale(value, report.sigma_gyro_scale_error[at]) : null,
    ),
    white_noise_factor: noiseFactor(reports.map((each) => each.white_noise_factor)),
    correlated_noise_factor: noiseFactor(reports.map((each) => each.correlated_noise_factor)),
    gyro_noise_factor: triple((at) =>
      gyro.axes[at] ? noiseFactor(reports.map((each) => each.gyro_noise_factor[at])) : null,
    ),
  };
}

/** `prior` is in telemetry's unit; `statedSigma`, which the scenario allows anyway, is in `unit`. */
function estimator(
  prior: number,
  unit: number,
  statedSigma: number,
): (value: number, sigma: number) => Estimate | null {
  return (reported, reportedSigma) => {
    if (!(reportedSigma > 0 && reportedSigma < LEARNT_SHARE_OF_PRIOR * prior)) return null;
    const [value, sigma] = [reported / unit, reportedSigma / unit];
    return { value, sigma, differs: Math.abs(value) > SIGMAS * Math.hypot(sigma, statedSigma) };
  };
}

function noiseFactor(factors: readonly number[]): Estimate {
  const value = median(factors) ?? 1;
  return { value, sigma: null, differs: value > NOTABLE_NOISE_FACTOR };
}

/** Phase cannot tell whole wavelengths. */
export function withinHalfCycle_m(path_m: number): number {
  return wrappedTo_m(path_m, L1_WAVELENGTH_M);
}
