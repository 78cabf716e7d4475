/** How a command ends. */
import { constants } from "node:os";
import { CommanderError } from "commander";
import { InputError, TargetError } from "../common/errors.js";
import { stopReadingOn } from "../formats/bytes.js";

export const CHECK_FAILED = 1;
const BAD_INPUT = 2;
/** EX_SOFTWARE. Node's own status for a crash is 1, which here means that a check failed. */
const DEFECT = 70;
const SIGNALLED = 128;
const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** Under `npm run` and `npx`, one Ctrl-C comes twice: from the terminal, and passed on by npm. */
const ECHO_MS = 500;

class Interruption extends Error {
  constructor(readonly signal: NodeJS.Signals) {
    super(`stopped by ${signal}; nothing was written`);
  }
}

/** Lets the work clean up after the first Ctrl-C. A second one ends the process at once. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  // Reading stops a little later, so that work which ends in good order on Ctrl-C may do so.
  const reading = new AbortController();
  stopReadingOn(reading.signal);
  const release = (): void => STOP_SIGNALS.forEach((signal) => process.off(signal, abort));
  const abort = (signal: NodeJS.Signals): void => {
    controller.abort(new Interruption(signal));
    setTimeout(release, ECHO_MS).unref();
    setTimeout(() => reading.abort(controller.signal.reason), ECHO_MS).unref();
  };
  for (const signal of STOP_SIGNALS) process.on(signal, abort);
  try {
    return await work(controller.signal);
  } finally {
    stopReadingOn(undefined);
    if (!controller.signal.aborted) release();
  }
}

/** Tells the user what went wrong, and returns the exit status. */
export function explainFailure(error: unknown): number {
  // Commander has printed its own message, or the help or version that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  if (
    error instanceof InputError ||
    error instanceof TargetError ||
    error instanceof Interruption
  ) {
    console.error(error.message.replace(/^/gm, "error: "));
    if (error instanceof TargetError) return CHECK_FAILED;
    return error instanceof Interruption ? SIGNALLED + constants.signals[error.signal] : BAD_INPUT;
  }
  console.error(error);
  return DEFECT;
}
