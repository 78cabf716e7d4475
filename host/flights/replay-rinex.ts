import { basename } from "node:path";
import type { Summary } from "../scoring/summary.js";
import { openAntennas, type RinexFiles, type RinexOptions } from "../receivers/rinex-source.js";
import { run, type RunOptions } from "./run.js";

export interface RinexReplayOptions extends RinexOptions, RunOptions {}

/** Flies the module on RINEX files. Rejects with an InputError if one of them is bad. */
export async function replayRinex(
  files: RinexFiles,
  options: RinexReplayOptions = {},
): Promise<Summary> {
  const { scenario, source } = await openAntennas(files, options);
  const title = `Replay of ${files.observations.map((file) => basename(file)).join(", ")}`;
  const findings = async (): Promise<object> => ({
    rinex: source.findings(),
    ...(await options.findings?.()),
  });
  const onTick: RunOptions["onTick"] = (tick) => {
    source.hear(tick.telemetry);
    options.onTick?.(tick);
  };
  return run({ title, scenario, source, simulated: false }, { ...options, findings, onTick });
}
