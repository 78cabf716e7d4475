import { basename, resolve } from "node:path";
import type { Summary } from "../scoring/summary.js";
import { openRecording, type RecordingOptions } from "../formats/recording/reader.js";
import { run, type RunOptions } from "./run.js";

export interface ReplayOptions extends RecordingOptions, RunOptions {}

/** Flies the module on a recording. Rejects with an InputError if one of its files is bad. */
export async function replay(folder: string, options: ReplayOptions = {}): Promise<Summary> {
  const { scenario, source } = await openRecording(folder, options);
  const title = `Replay of ${basename(resolve(folder))}`;
  return run({ title, scenario, source, simulated: false }, options);
}
