/** Many seeded runs with dispersions, on every core or on many machines. */
import { availableParallelism } from "node:os";
import type { RunRecord } from "./run-record.js";
import type { CampaignSummary } from "./summary.js";
import { InputError } from "../../common/errors.js";
import type { Scenario, ScenarioInput } from "../../formats/scenario/schema.js";
import { readShard, type Shard } from "../../formats/shard-file.js";
import type { DrawnRun } from "./draws.js";
import { type DispersionOptions, Plan } from "./plan.js";
import { flyInOrder } from "./pool.js";
import { gatherResults } from "./results.js";
import { gatherShards, runsOf } from "./shards.js";
import type { RunOptions } from "../../flights/run.js";

export type MergeOptions = Pick<RunOptions, "out" | "onProgress" | "signal">;

export interface MonteCarloOptions extends DispersionOptions, MergeOptions {
  /** Of the whole campaign. */
  runs?: number;
  /** Threads; one for each core if absent. The results do not depend on it. */
  workers?: number;
  /** Flies only this part, and writes it into `out` for `mergeShards`. */
  shard?: Shard;
}

const DEFAULT_RUNS = 100;
const MAX_RUNS = 10_000_000;
const MAX_WORKERS = 1024;

/** Rejects with an InputError if the scenario or a dispersion is bad. */
export async function montecarlo(
  input: ScenarioInput = {},
  options: MonteCarloOptions = {},
): Promise<CampaignSummary> {
  const { runs = DEFAULT_RUNS, workers = availableParallelism(), onProgress, signal } = options;
  requireCount("--runs", runs, MAX_RUNS);
  requireCount("--workers", workers, MAX_WORKERS);
  const { first, last } = runsOf(options.shard ?? { index: 1, count: 1 }, runs);
  const count = last - first + 1;
  const plan = await Plan.of(input, options);

  function* draws(): Generator<DrawnRun> {
    for (let run = first; run <= last; run++) yield plan.draw(run);
  }
  const records = flyInOrder(draws(), {
    workers: Math.min(workers, count),
    onProgress: (done) => onProgress?.(done / count),
    signal,
  });
  return gatherResults(await plan.campaign(runs), records, options);
}

/** The scenario of one run, counted from 1. `simulate` repeats that run from it, bit for bit. */
export async function scenarioOfRun(
  input: ScenarioInput,
  run: number,
  options: DispersionOptions = {},
): Promise<Scenario> {
  requireCount("--only", run, MAX_RUNS);
  return (await Plan.of(input, options)).draw(run).scenario;
}

/**
 * Gives what the campaign would have given in one piece. Each path is a shard or a folder of them.
 * Rejects with an InputError if a shard is missing, doubled, damaged or of another campaign.
 */
export async function mergeShards(
  paths: readonly string[],
  { out, onProgress, signal }: MergeOptions = {},
): Promise<CampaignSummary> {
  const { campaign, files } = await gatherShards(paths, signal);

  async function* records(): AsyncGenerator<RunRecord> {
    for (const file of files) {
      for await (const record of readShard<RunRecord>(file)) {
        signal?.throwIfAborted();
        yield record;
        onProgress?.(record.run / campaign.runs);
      }
    }
  }
  return gatherResults(campaign, records(), { out });
}

function requireCount(name: string, count: number, max: number): void {
  if (Number.isInteger(count) && count >= 1 && count <= max) return;
  throw new InputError(`${name}: must be a whole number from 1 to ${max}, not ${count}`);
}
