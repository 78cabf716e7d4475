import { openRaw, type RawFiles, type RawOptions } from "../receivers/raw/raw-source.js";
import type { Summary } from "../scoring/summary.js";
import { receiversRun, replayTitle } from "./replay-rinex.js";
import { run, type RunOptions } from "./run.js";

export interface RawReplayOptions extends RawOptions, RunOptions {}

/** Flies the modules on UBX or RTCM 3 logs. Rejects with an InputError if one of them is bad. */
export async function replayRaw(files: RawFiles, options: RawReplayOptions = {}): Promise<Summary> {
  const opened = await openRaw(files, options);
  return run(...receiversRun(replayTitle(files.logs), "raw", opened, options));
}
