/** How the commands that fly the module behave on a terminal. */
import { join } from "node:path";
import { isFile } from "../formats/paths.js";
import type { Summary } from "../scoring/summary.js";
import { seconds } from "../report/kit/format.js";
import { OUTPUT_FILES } from "../flights/output-names.js";
import type { RunOptions } from "../flights/run.js";
import type { OutputOptions } from "./options.js";
import { headlineRows, printResult, reportLine, warn } from "./printing.js";
import { withProgress } from "./progress.js";

/** `more` is a paragraph of the command's own, which follows the headlines. */
export async function flyAndPrint<Result extends Summary>(
  { out, json, log, aem }: OutputOptions,
  fly: (options: RunOptions) => Promise<Result>,
  more?: (summary: Result) => string,
): Promise<Result> {
  const summary = await withProgress("Flying", (controls) => fly({ out, log, aem, ...controls }));
  const { diagnosisOf, headlinesOf, warningsOf } = await import("../report/flight/overview.js");
  printResult({ json }, summary, () =>
    [
      `Flew ${seconds(summary.duration_s)}.`,
      headlineRows(headlinesOf(summary)).join("\n"),
      ...(more ? [more(summary)] : []),
      reportLine(out),
    ].join("\n\n"),
  );
  warn([...diagnosisOf(summary), ...warningsOf(summary)]);
  if (aem && summary.first_fix_s === null) {
    warn([`no attitude was valid, so there is no ${OUTPUT_FILES.aem}`]);
  } else if (aem && !isFile(join(out, OUTPUT_FILES.aem))) {
    warn([`no two attitudes in a row were valid, so there is no ${OUTPUT_FILES.aem}`]);
  }
  return summary;
}
