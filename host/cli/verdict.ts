import { type Comparison, describeMismatch } from "../link/comparison.js";
import { CHECK_FAILED } from "./exit.js";
import type { OutputOptions } from "./options.js";

/** Says whether the output equals a reference, and fails the command if it does not. */
export function printVerdict(result: Comparison, reference: string, { json }: OutputOptions): void {
  const { ticks, mismatched_ticks, first_mismatch } = result;
  if (first_mismatch) {
    console.error(
      `error: the output differs from ${reference} in ${mismatched_ticks} of ${ticks} ticks`,
    );
    console.error(`error: first at ${describeMismatch(first_mismatch)}`);
    process.exitCode = CHECK_FAILED;
  } else if (!json) {
    console.log(`The output equals ${reference} in every byte of ${ticks} ticks.`);
  }
}
