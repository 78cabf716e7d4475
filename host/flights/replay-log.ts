import { basename } from "node:path";
import type { Summary } from "../scoring/summary.js";
import { PacketLogReader } from "../formats/packets/log-reader.js";
import type { Comparison } from "../link/comparison.js";
import { flightModuleSha256 } from "../link/processor.js";
import { LoggedFlight } from "./logged-flight.js";
import { run, type RunOptions } from "./run.js";

export interface LogComparison extends Comparison {
  /** The SHA-256 in the log, if it has one. */
  wasm_sha256: string | null;
  /** Whether this module wrote the log. An `earlier` one did if the log is from before hashes. */
  module: "same" | "changed" | "earlier" | "unknown";
}

export interface LogSummary extends Summary {
  /** The module's output now, against the logged one. */
  log: LogComparison;
}

/** Runs the module on a log's inboxes. Rejects with an InputError if the log is not whole. */
export async function replayLog(file: string, options: RunOptions = {}): Promise<LogSummary> {
  const reader = await PacketLogReader.open(file);
  const source = new LoggedFlight(reader);
  const { scenario, wasm_sha256: logged } = reader.header;
  const running = options.processor ? options.processor.wasm_sha256 : flightModuleSha256();
  const origin = { wasm_sha256: logged ?? null, module: compareModules(logged, running) };
  const title = `Replay of ${basename(file)}`;
  const findings = async (): Promise<object> => ({
    ...(await options.findings?.()),
    log: { ...source.comparer.result, ...origin },
  });
  const flight = { title, scenario, source, simulated: false, fly: source.fly };
  return (await run(flight, { ...options, findings })) as LogSummary;
}

function compareModules(logged?: string | null, running?: string): LogComparison["module"] {
  if (logged === undefined) return "earlier";
  if (logged === null || running === undefined) return "unknown";
  return logged === running ? "same" : "changed";
}
