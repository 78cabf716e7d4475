/** How the commands that fly the module behave on a terminal. */
import { join } from "node:path";
import type { Summary } from "../analysis/summary.js";
import type { Headline } from "../report/kit/blocks.js";
import { seconds } from "../report/kit/format.js";
import { OUTPUT_FILES } from "../runs/output-names.js";
import type { RunOptions } from "../runs/run.js";
import { interruptible } from "./exit.js";
import { headlineRows } from "./headlines.js";
import type { OutputOptions } from "./options.js";
import { Progress } from "./progress.js";

export async function flyAndPrint<Result extends Summary>(
  { out, json, log, aem }: OutputOptions,
  fly: (options: RunOptions) => Promise<Result>,
): Promise<Result> {
  const progress = new Progress("Flying");
  const onProgress = (fraction: number): void => progress.update(fraction);
  const summary = await interruptible((signal) =>
    fly({ out, log, aem, signal, onProgress }),
  ).finally(() => progress.finish());
  const { headlinesOf, warningsOf } = await import("../report/flight/overview.js");
  console.log(
    json ? JSON.stringify(summary, null, 2) : describe(summary, headlinesOf(summary), out),
  );
  for (const warning of warningsOf(summary)) console.error(`warning: ${warning}`);
  if (aem && summary.first_fix_s === null) {
    console.error(`warning: no attitude was valid, so there is no ${OUTPUT_FILES.aem}`);
  }
  return summary;
}

function describe(summary: Summary, headlines: readonly Headline[], out: string): string {
  const rows = headlineRows(headlines);
  const report = `Report: ${join(out, OUTPUT_FILES.report)}`;
  return [`Flew ${seconds(summary.duration_s)}.`, "", ...rows, "", report].join("\n");
}
