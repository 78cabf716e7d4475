/** Flies, fits, and flies again with the result, until the fit no longer moves. */
import { Matrix } from "ml-matrix";
import type { Summary } from "../../scoring/summary.js";
import { DEG_PER_RAD } from "../../common/constants.js";
import { InputError } from "../../common/errors.js";
import { norm, type Vec3 } from "../../common/vector.js";
import { parseScenario } from "../../formats/scenario/scenario.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { baselines_m } from "../../formats/scenario/values.js";
import { corrected, type Corrections, noCorrections, notTooShort } from "./corrections.js";
import { oriented, type TurnAxis, turnAxes } from "./orientation.js";
import type { Pass } from "./pass.js";
import { LOOSE_PRIOR_M, type Solution, solve } from "./solution.js";

export interface Flown {
  pass: Pass;
  summary: Summary;
}

/** Flies the whole recording with `flown`, and gathers the equations of `model`. */
export type FlyPass = (model: Scenario, flown: Scenario) => Promise<Flown>;

/** What the module was told to put up with. */
export interface Allowance {
  /** Added to the correlated noise, in quadrature. */
  noise_mm: number;
  /** It flew as if with separate clocks, so that line biases did not matter. */
  any_line_bias: boolean;
}

export interface Round extends Flown {
  allowance: Allowance;
}

export interface Fit {
  stated: Scenario;
  /** As flown in the last round. */
  calibrated: Scenario;
  corrections: Corrections;
  /** From the last round's data. */
  solution: Solution;
  axes: TurnAxis[];
  rounds: Round[];
  converged: boolean;
}

const NO_ALLOWANCE: Allowance = { noise_mm: 0, any_line_bias: false };
/** Tried in turn on an array that is not yet calibrated. */
const ALLOWANCES: readonly Allowance[] = [
  { noise_mm: 8, any_line_bias: true },
  { noise_mm: 8, any_line_bias: false },
  { noise_mm: 14, any_line_bias: true },
  { noise_mm: 14, any_line_bias: false },
  { noise_mm: 0, any_line_bias: true },
  NO_ALLOWANCE,
];
const MAX_NOISE_MM = 50;
/** An attitude that places an antenna this well will do, though on a small array that is degrees. */
const USEFUL_SIGMA_M = 0.01;
/** A flight will do if the fit can use this share of its epochs. */
const GOOD_SHARE = 0.6;
const MIN_EPOCHS = 10;
const MAX_ROUNDS = 6;
/** No combination of the unknowns would move by more than this many of its sigmas. */
const SETTLED_SIGMAS = 0.5;
/** A looser hold on the array's turn could make a well-built array worse. */
const MEASURED_TURN_M = 3e-3;

export async function iterate(stated: Scenario, maps: boolean, fly: FlyPass): Promise<Fit> {
  const rounds: Round[] = [];
  let corrections: Corrections = noCorrections(stated);
  for (;;) {
    const calibrated = flyable(corrected(stated, corrections));
    const allowances = rounds.length === 0 ? ALLOWANCES : [NO_ALLOWANCE, rounds[0].allowance];
    const round = await bestRound(calibrated, [...new Set(allowances)], fly);
    rounds.push(round);

    const sums = round.pass.equations.sums();
    const heard = round.pass.sky.map(({ count }) => count > 0);
    const baselines = new Map<number, Vec3>(
      [...baselines_m(calibrated).entries()].filter(([index]) => heard[index]),
    );
    const limit_m = round.pass.epochs.referenced > 0 ? LOOSE_PRIOR_M : MEASURED_TURN_M;
    const axes = turnAxes(sums.information, baselines, limit_m);
    const freedom = { baselines: heard, lineBiases: !stated.array.separate_clocks, maps };
    const solution = oriented(solve(sums, corrections, freedom), baselines, axes);

    const next = notTooShort(stated, solution.corrections);
    const step = Matrix.columnVector(next.map((to, at) => to - corrections[at]));
    const stepSquared =
      step.dot(sums.information.mmul(step)) / Math.max(1, solution.varianceFactor);
    const converged = rounds.length > 1 && stepSquared < SETTLED_SIGMAS ** 2;
    if (converged || rounds.length === MAX_ROUNDS) {
      return { stated, calibrated, corrections, solution, axes, rounds, converged };
    }
    corrections = next;
  }
}

async function bestRound(model: Scenario, allowances: Allowance[], fly: FlyPass): Promise<Round> {
  const tried: Round[] = [];
  for (const allowance of allowances) {
    if (allowance.any_line_bias && model.array.separate_clocks) continue;
    const round = { ...(await fly(model, allowing(model, allowance))), allowance };
    tried.push(round);
    if (round.pass.epochs.used >= GOOD_SHARE * round.pass.epochs.offered) break;
  }
  const best = tried.reduce((a, b) => (b.pass.epochs.used > a.pass.epochs.used ? b : a));
  const { used, offered } = best.pass.epochs;
  if (used >= MIN_EPOCHS) return best;
  throw new InputError(
    `only ${used} of ${offered} epochs have a valid attitude and phases that fit it; a calibration needs ${MIN_EPOCHS}. ` +
      (offered < 2 * MIN_EPOCHS
        ? "Record for longer, or lower gps.interval_s"
        : "Check the frame, the almanac, and that array.baselines_m is right to about 3 cm"),
  );
}

function allowing(model: Scenario, { noise_mm, any_line_bias }: Allowance): Scenario {
  const widen = (sigma_mm: number): number =>
    Math.min(Math.hypot(sigma_mm, noise_mm), MAX_NOISE_MM);
  const { correlated_noise_mm: table_mm } = model.gps;
  const correlated_noise_mm = typeof table_mm === "number" ? widen(table_mm) : table_mm.map(widen);
  const separate_clocks = model.array.separate_clocks || any_line_bias;
  const useful_deg = (USEFUL_SIGMA_M / Math.min(...baselines_m(model).map(norm))) * DEG_PER_RAD;
  const valid_sigma_deg = Math.max(model.filter.valid_sigma_deg, useful_deg);
  return {
    ...model,
    filter: { ...model.filter, valid_sigma_deg },
    array: { ...model.array, separate_clocks },
    gps: { ...model.gps, correlated_noise_mm },
  };
}

function flyable(scenario: Scenario): Scenario {
  parseScenario(scenario, { origin: "the fitted array cannot be flown" });
  return scenario;
}
