/** What runs with a receiver on each antenna have in common: the scenario, the gyros and the truth. */
import { resolve } from "node:path";
import { InputError } from "../common/errors.js";
import { RecordedTruth } from "../formats/recording/recorded-truth.js";
import { loadScenario } from "../formats/scenario/scenario.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { baselines_m, baselinesInUse } from "../formats/scenario/values.js";
import { LIMITS } from "../link/definitions/limits.js";
import type { Antennas } from "./antenna-files.js";
import { type Gyros, openGyros } from "./gyros.js";

const MAX_INTERVAL_S = 3600;
const DEFAULTS = {
  frame: "rooftop",
  array: { separate_clocks: true },
  gps: { channels: LIMITS.MAX_SIGHTLINES },
};

/** `names` are the receivers' files or addresses, which the user gave with `option`. */
export async function scenarioFor(
  option: string,
  names: readonly string[],
  { scenario: file, overrides }: { scenario?: string; overrides?: readonly string[] },
  noun: string = "file",
): Promise<Scenario> {
  const scenario = await loadScenario(file, overrides, { defaults: DEFAULTS });
  const [slaves, baselines] = [names.length - 1, baselines_m(scenario).length];
  if (slaves < 1 || slaves > LIMITS.MAX_BASELINES) {
    throw new InputError(
      `${option} takes two to four ${noun}s: the master antenna's, then each slave's`,
    );
  }
  if (slaves !== baselines) {
    throw new InputError(
      `array.baselines_m: needs a baseline for each slave's ${noun}: ${slaves}, not ${baselines}. ` +
        "For one slave 1 m ahead of the master, use --set 'array.baselines_m=[[1,0,0]]'",
    );
  }
  const paths = names.map((name) => resolve(name));
  const twice = names.find((_, index) => paths.indexOf(paths[index]) < index);
  if (twice !== undefined) throw new InputError(`${twice}: given for two antennas`);
  return scenario;
}

/** Null for a slave that the scenario leaves out. */
export function inUse(
  [master, ...slaves]: readonly string[],
  scenario: Scenario,
): [string, ...(string | null)[]] {
  const used = baselinesInUse(scenario);
  return [master, ...slaves.map((name, baseline) => (used[baseline] ? name : null))];
}

/** Fits the scenario to them. If it fails, it closes the antennas. */
export async function openCompanions(
  files: { gyro?: string; truth?: string },
  scenario: Scenario,
  antennas: Antennas,
): Promise<{ gyros: Gyros; truth: RecordedTruth }> {
  if (files.gyro === undefined) scenario.gyro.axes = [false, false, false];
  // A module that expected more would take the wait for each epoch for an outage.
  const interval_s = Math.min(Math.round(antennas.interval_s), MAX_INTERVAL_S);
  scenario.gps.interval_s = Math.max(scenario.gps.interval_s, interval_s);
  let gyros: Gyros | undefined;
  try {
    gyros = await openGyros(files.gyro, scenario, antennas.start_us);
    return { gyros, truth: await RecordedTruth.open(files.truth, gyros.start_us) };
  } catch (error) {
    await gyros?.close();
    await antennas.close();
    throw error;
  }
}
