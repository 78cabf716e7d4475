/** Recomputes the thesis's trade studies, and sets its numbers beside ours. */
import { checkClaims } from "./claims.js";
import { STUDIES } from "./figures.js";
import type { Plot } from "./plots.js";
import { checkStatements } from "./statements.js";
import type { TradesSummary } from "./summary.js";
import { CsvWriter } from "../../formats/csv/writer.js";
import { type OutputFile, withOutputFolder } from "../../formats/output-folder.js";
import { renderTradesReport } from "./trades-report.js";
import { OUTPUT_FILES } from "../../flights/output-names.js";
import type { RunOptions } from "../../flights/run.js";
import { createBench } from "./trade-bench.js";

export type TradesOptions = Pick<RunOptions, "out" | "onProgress" | "signal">;

const FIGURES_SHARE_OF_PROGRESS = 0.85;
const CSV_COLUMNS = ["figure", "title", "curve", "x", "x_unit", "y", "y_unit"];

/** Resolves also when a claim is not reproduced: its `mark` tells. */
export async function trades({
  out,
  onProgress,
  signal,
}: TradesOptions = {}): Promise<TradesSummary> {
  return withOutputFolder(out, async (folder) => {
    const bench = createBench(signal);
    const figures: Plot[] = [];
    for (const { compute, ...heading } of STUDIES) {
      figures.push({ ...heading, ...(await compute(bench)) });
      onProgress?.((FIGURES_SHARE_OF_PROGRESS * figures.length) / STUDIES.length);
    }
    const claims = await checkClaims(bench);
    const summary = { claims, statements: await checkStatements(bench), figures };
    onProgress?.(1);

    folder?.writeJson(OUTPUT_FILES.summary, summary);
    folder?.writeFile(OUTPUT_FILES.report, renderTradesReport(summary));
    if (folder) writePoints(folder.open(OUTPUT_FILES.figures), figures);
    return summary;
  });
}

function writePoints(file: OutputFile, plots: readonly Plot[]): void {
  const csv = new CsvWriter(file, CSV_COLUMNS);
  for (const { figure, title, x, y, curves } of plots) {
    for (const { label, values } of curves) {
      values.forEach((value, at) =>
        csv.write([figure, title, label, x.values[at], x.unit, value, y.unit]),
      );
    }
  }
  csv.close();
}
