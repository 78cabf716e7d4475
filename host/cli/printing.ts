/** What a command says at its end: the result on standard output, all else on standard error. */
import { join } from "node:path";
import { OUTPUT_FILES } from "../runs/output-names.js";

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
