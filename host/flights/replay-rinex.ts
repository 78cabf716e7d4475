import { basename } from "node:path";
import type { Summary } from "../scoring/summary.js";
import { openRinex, type RinexFiles, type RinexOptions } from "../receivers/rinex-source.js";
import { run, type RunOptions } from "./run.js";

export interface RinexReplayOptions extends RinexOptions, RunOptions {}

/** Flies the module on RINEX files. Rejects with an InputError if one of them is bad. */
export async function replayRinex(
  files: RinexFiles,
  options: RinexReplayOptions = {},
): Promise<Summary> {
  const { scenario, source } = await openRinex(files, options);
  const title = `Replay of ${files.observations.map((file) => basename(file)).join(", ")}`;
  const findings = async (): Promise<object> => ({
    rinex: source.findings(),
    ...(await options.findings?.()),
  });
  return run({ title, scenario, source, simulated: false }, { ...options, findings });
}
