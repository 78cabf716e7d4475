import { basename } from "node:path";
import type { Scenario } from "../formats/scenario/schema.js";
import type { Summary } from "../scoring/summary.js";
import {
  openAntennas,
  type RinexFiles,
  type RinexOptions,
  type RinexSource,
} from "../receivers/rinex-source.js";
import type { Flight } from "./flight.js";
import { run, type RunOptions } from "./run.js";

export interface RinexReplayOptions extends RinexOptions, RunOptions {}

/** Flies the module on RINEX files. Rejects with an InputError if one of them is bad. */
export async function replayRinex(
  files: RinexFiles,
  options: RinexReplayOptions = {},
): Promise<Summary> {
  const opened = await openAntennas(files, options);
  return run(...receiversRun(replayTitle(files.observations), "rinex", opened, options));
}

export function replayTitle(files: readonly string[]): string {
  return `Replay of ${files.map((file) => basename(file)).join(", ")}`;
}

/** The arguments of `run`, such that the summary tells of the receivers under `key`. */
export function receiversRun(
  title: string,
  key: "rinex" | "raw",
  { scenario, source }: { scenario: Scenario; source: RinexSource },
  options: RunOptions,
): [Flight, RunOptions] {
  const findings = async (): Promise<object> => ({
    [key]: source.findings(),
    ...(await options.findings?.()),
  });
  const onTick: RunOptions["onTick"] = (tick) => {
    source.hear(tick.telemetry);
    options.onTick?.(tick);
  };
  return [
    { title, scenario, source, simulated: false },
    { ...options, findings, onTick },
  ];
}
