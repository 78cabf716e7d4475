/** Each run's scenario. It depends on the campaign's scenario, the dispersions and the run's number. */
import { Random } from "../../common/random.js";
import type { Dispersion } from "../../formats/scenario/dispersion.js";
import { type Draw, draw } from "../../formats/scenario/draws.js";
import type { Scenario } from "../../formats/scenario/schema.js";

export interface DrawnRun extends Draw {
  /** From 1. */
  run: number;
}

const SEEDS = 2 ** 32;

export function drawRun(base: Scenario, dispersions: readonly Dispersion[], run: number): DrawnRun {
  // Seeds count up from a hash, so that no two runs share one, and nor do campaigns 1 and 2.
  const seed = (new Random(base.seed, "campaign").uniform() * SEEDS + run) % SEEDS;
  return { run, ...draw({ ...base, seed }, dispersions) };
}
