/** What a command says at its end: the result on standard output, all else on standard error. */
import { join } from "node:path";
import type { Headline } from "../report/kit/blocks.js";
import { OUTPUT_FILES } from "../flights/output-names.js";

export function printResult(
  { json }: { json?: boolean },
  summary: object,
  describe: () => string,
): void {
  console.log(json ? JSON.stringify(summary, null, 2) : describe());
}

export function warn(warnings: Iterable<string>): void {
  for (const warning of warnings) console.error(`warning: ${warning}`);
}

export function reportLine(out: string): string {
  return `Report: ${join(out, OUTPUT_FILES.report)}`;
}

/** A report's headlines as aligned lines for the terminal. */
export function headlineRows(headlines: readonly Headline[]): string[] {
  const labelWidth = Math.max(...headlines.map(({ label }) => label.length));
  const valueWidth = Math.max(...headlines.map(({ value }) => value.length));
  return headlines.map(
    ({ label, value, note }) =>
      `  ${label.padEnd(labelWidth)}  ${value.padStart(valueWidth)}  ${note}`,
  );
}
