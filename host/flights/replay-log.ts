import { basename } from "node:path";
import type { Summary } from "../scoring/summary.js";
import { PacketLogReader } from "../formats/packets/log-reader.js";
import type { Comparison } from "../link/comparison.js";
import { LoggedFlight } from "./logged-flight.js";
import { run, type RunOptions } from "./run.js";

export interface LogSummary extends Summary {
  /** The module's output now, against the logged one. */
  log: Comparison;
}

/** Runs the module on a log's inboxes. Rejects with an InputError if the log is not whole. */
export async function replayLog(file: string, options: RunOptions = {}): Promise<LogSummary> {
  const reader = await PacketLogReader.open(file);
  const source = new LoggedFlight(reader);
  const { scenario } = reader.header;
  const title = `Replay of ${basename(file)}`;
  const findings = async (): Promise<object> => ({
    ...(await options.findings?.()),
    log: source.comparer.result,
  });
  const flight = { title, scenario, source, simulated: false, fly: source.fly };
  return (await run(flight, { ...options, findings })) as LogSummary;
}
