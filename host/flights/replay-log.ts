import { basename } from "node:path";
import type { Summary } from "../scoring/summary.js";
import { PacketLogReader } from "../formats/packets/log-reader.js";
import type { Comparison } from "../link/comparison.js";
import { hashesOf } from "../link/processor.js";
import { LoggedFlight } from "./logged-flight.js";
import { run, type RunOptions } from "./run.js";

export interface LogComparison extends Comparison {
  /** The SHA-256 of ads.wasm in the log, if it has one. */
  wasm_sha256: string | null;
  /** The same for receiver.wasm. It is null too if that module did not fly. */
  receiver_wasm_sha256: string | null;
  /** Whether these modules wrote the log. An `earlier` one did if the log is from before hashes. */
  module: "same" | "changed" | "earlier" | "unknown";
}

export interface LogSummary extends Summary {
  /** The modules' output now, against the logged one. */
  log: LogComparison;
}

/** Runs the modules on a log's inboxes. Rejects with an InputError if the log is not whole. */
export async function replayLog(file: string, options: RunOptions = {}): Promise<LogSummary> {
  const reader = await PacketLogReader.open(file);
  const source = new LoggedFlight(reader);
  const { scenario, wasm_sha256, receiver_wasm_sha256 = null } = reader.header;
  const running = hashesOf(options.processor);
  const origin = (): Omit<LogComparison, keyof Comparison> => {
    const flew = source.modules.has("receiver");
    const ads = compareModules(wasm_sha256, running.ads);
    const receiver = flew ? compareModules(receiver_wasm_sha256, running.receiver) : "same";
    return {
      wasm_sha256: wasm_sha256 ?? null,
      receiver_wasm_sha256: flew ? receiver_wasm_sha256 : null,
      module: ads === "same" || receiver === "changed" ? receiver : ads,
    };
  };
  const title = `Replay of ${basename(file)}`;
  const findings = async (): Promise<object> => ({
    ...(await options.findings?.()),
    log: { ...source.comparer.result, ...origin() },
  });
  const flight = { title, scenario, source, simulated: false, fly: source.fly, logFile: file };
  return (await run(flight, { ...options, findings })) as LogSummary;
}

function compareModules(
  logged: string | null | undefined,
  running: string | null,
): LogComparison["module"] {
  if (logged === undefined) return "earlier";
  if (logged === null || running === null) return "unknown";
  return logged === running ? "same" : "changed";
}
