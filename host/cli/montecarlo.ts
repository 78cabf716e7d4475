import { join } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { CampaignSummary } from "../studies/campaign/summary.js";
import { InputError } from "../common/errors.js";
import type { Shard } from "../formats/shard-file.js";
import type { Headline } from "../report/kit/blocks.js";
import { plural, seconds } from "../report/kit/format.js";
import type { MergeOptions } from "../studies/campaign/montecarlo.js";
import { flyAndPrint } from "./flight-command.js";
import {
  type OutputOptions,
  repeatable,
  type ScenarioOverrides,
  whole,
  withOutputOptions,
  withScenario,
} from "./options.js";
import { headlineRows, printResult, reportLine, warn } from "./printing.js";
import { withProgress } from "./progress.js";

interface Options extends ScenarioOverrides, OutputOptions {
  runs?: number;
  workers?: number;
  vary?: string[];
  standard: boolean;
  only?: number;
  shard?: Shard;
  merge?: string[];
}

const EXAMPLES = `
Writes summary.json, runs.csv and report.html. Each run has its own seed, start time,
attitude, rate and place in orbit.

--vary takes KEY=LAW, KEY+=LAW or KEY*=LAW for any numeric scenario key. A LAW is
normal(MEAN,SIGMA), uniform(LOW,HIGH), loguniform(LOW,HIGH), integer(LOW,HIGH) or
choice(A,B,...). The module is not told of keys under truth, or truth.actual.
A scenario's own vary key lists more.

Examples:
  igps-ads montecarlo --runs 200
  igps-ads montecarlo mission.json --runs 50 --vary 'array.side_m=uniform(0.5,1)'
  igps-ads montecarlo --vary 'truth.actual.gyro.arw_deg_rt_h*=uniform(1,2)'
  igps-ads montecarlo examples/as-built.json --runs 200
  igps-ads montecarlo --only 17                 one run alone, with its full report
  igps-ads montecarlo --runs 1000 --shard 3/8 --out parts
  igps-ads montecarlo --merge parts --out results`;

export function addMontecarlo(program: Command): void {
  const command = program
    .command("montecarlo")
    .description("fly many seeded runs with dispersions, and give their statistics");
  withScenario(command)
    .option("--runs <n>", "how many runs (default: 100)", whole)
    .option("--workers <n>", "how many threads (default: one for each core)", whole)
    .option("--vary <key=LAW>", "disperse a scenario key; repeatable", repeatable)
    .option("--no-standard", "leave out the standard dispersions")
    .option("--only <run>", "fly this run alone, into run-<run> in the output folder", whole)
    .option("--shard <i/n>", "fly the i-th of n parts of the runs, from 1/n to n/n", shard)
    .addOption(
      new Option("--merge <path...>", "join shards, or folders of them, into one result").conflicts(
        ["set", "runs", "vary", "standard", "only", "shard"],
      ),
    );
  withOutputOptions(command).addHelpText("after", EXAMPLES).action(action);
}

function shard(text: string): Shard {
  const match = /^(\d+)\/(\d+)$/.exec(text);
  if (!match) throw new InvalidArgumentError("Give it as i/n, such as 3/8.");
  return { index: Number(match[1]), count: Number(match[2]) };
}

async function action(file: string | undefined, options: Options): Promise<void> {
  const [{ loadScenario }, { simulate }, { mergeShards, montecarlo, scenarioOfRun }] =
    await Promise.all([
      import("../formats/scenario/scenario.js"),
      import("../flights/simulate.js"),
      import("../studies/campaign/montecarlo.js"),
    ]);
  const { merge, only, runs = Infinity } = options;
  if (merge) {
    if (file !== undefined) throw new InputError(`${file}: a merge takes the shards' own scenario`);
    return gatherAndPrint("Merging", options, (run) => mergeShards(merge, run));
  }
  const scenario = await loadScenario(file, options.set);
  if (only === undefined) {
    return gatherAndPrint("Flying", options, (run) => montecarlo(scenario, { ...options, ...run }));
  }
  if (only > runs) throw new InputError(`--only: there is no run ${only} among ${runs}`);
  const alone = await scenarioOfRun(scenario, only, options);
  await flyAndPrint({ ...options, out: join(options.out, `run-${only}`) }, (run) =>
    simulate(alone, { ...run, scenarioFile: file }),
  );
}

async function gatherAndPrint(
  label: string,
  options: Options,
  gather: (options: MergeOptions) => Promise<CampaignSummary>,
): Promise<void> {
  const summary = await withProgress(label, (controls) =>
    gather({ out: options.out, ...controls }),
  );
  const { headlinesOf, warningsOf } = await import("../studies/campaign/overview.js");
  printResult(options, summary, () => describe(summary, headlinesOf(summary), options));
  warn(warningsOf(summary));
}

function describe(
  summary: CampaignSummary,
  headlines: readonly Headline[],
  { out, shard }: Options,
): string {
  const runs = `${plural(summary.runs, "run")} of ${seconds(summary.duration_s)}`;
  return [
    shard ? `Shard ${shard.index}/${shard.count}: ${runs}.` : `${runs}.`,
    ...summary.dispersions.map((text) => `  varying ${text}`),
    "",
    ...headlineRows(headlines),
    "",
    `Add --only ${summary.worst_runs[0].run} to the campaign's command to fly its worst run alone.`,
    shard ? `When all shards are done: igps-ads montecarlo --merge ${out}` : reportLine(out),
  ].join("\n");
}
