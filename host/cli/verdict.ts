import type { LogComparison } from "../flights/replay-log.js";
import { type Comparison, describeMismatch } from "../link/comparison.js";
import { flightModuleSha256, MODULE_NAMES } from "../link/processor.js";
import { CHECK_FAILED } from "./exit.js";
import type { OutputOptions } from "./options.js";

const HASH_DIGITS_SHOWN = 12;

/**
 * Says whether the output equals a reference, and fails the command if it does not. A known `cause`
 * is given in place of the first field that differs.
 */
export function printVerdict(
  result: Comparison,
  reference: string,
  { json }: OutputOptions,
  cause?: string,
): void {
  const { ticks, mismatched_ticks, first_mismatch } = result;
  if (first_mismatch) {
    console.error(
      `error: the output differs from ${reference} in ${mismatched_ticks} of ${ticks} ticks`,
    );
    console.error(`error: ${cause ?? `first at ${describeMismatch(first_mismatch)}`}`);
    process.exitCode = CHECK_FAILED;
  } else if (!json) {
    console.log(`The output equals ${reference} in every byte of ${ticks} ticks.`);
  }
}

export function printLogVerdict(log: LogComparison, options: OutputOptions): void {
  printVerdict(log, "the logged one", options, changeOfModule(log));
}

function changeOfModule(log: LogComparison): string | undefined {
  const { module, wasm_sha256: ads, receiver_wasm_sha256: receiver } = log;
  if (module === "earlier") {
    return "the flight module has changed: the log has no SHA-256, so an earlier module wrote it";
  }
  if (module !== "changed") return undefined;
  const changes = MODULE_NAMES.flatMap((name) => {
    const [logged, running] = [{ ads, receiver }[name], flightModuleSha256(name)];
    if (logged === null || logged === running) return [];
    const [was, is] = [logged, running].map((hash) => hash.slice(0, HASH_DIGITS_SHOWN));
    return `the SHA-256 of ${name}.wasm starts ${is}, and the log's starts ${was}`;
  });
  return `the flight module has changed: ${changes.join("; ")}`;
}
