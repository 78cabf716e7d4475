/** A scenario with its dispersions drawn. The draws depend on its seed and on nothing else. */
import { RAD_PER_DEG, RAD_S_PER_DEG_H, S_PER_HOUR } from "../../common/constants.js";
import { InputError } from "../../common/errors.js";
import { Random } from "../../common/random.js";
import { LIMITS } from "../../link/definitions/limits.js";
import { ACTUAL_KEY, actualScenario } from "./actual.js";
import { type Dispersion, dispersionError, parseDispersion, type Path } from "./dispersion.js";
import { hasUsualCapacity } from "./implied.js";
import { parseScenario } from "./scenario.js";
import type { Scenario } from "./schema.js";
import * as values from "./values.js";

export interface Draw {
  /** It has no `vary`, so flying it draws nothing more. */
  scenario: Scenario;
  /** Each number that was drawn, by its key. */
  drawn: Record<string, number>;
  /** Whether an earlier draw made no valid scenario. */
  redrawn: boolean;
}

type Container = Record<string | number, unknown>;

const MAX_DRAWS = 100;
const ACTUAL_PATH = ACTUAL_KEY.split(".");

/** What a key that the scenario leaves out stands for. */
const IMPLIED: Readonly<Record<string, (scenario: Scenario) => unknown>> = {
  "gyro.bias_deg_h": (scenario) => values.gyroModel(scenario).bias_rad_s / RAD_S_PER_DEG_H,
  "gyro.tau_h": (scenario) => values.gyroModel(scenario).tau_s / S_PER_HOUR,
  "gyro.arw_deg_rt_h": (scenario) =>
    (values.gyroModel(scenario).arw_rad_rt_s * Math.sqrt(S_PER_HOUR)) / RAD_PER_DEG,
  "array.baselines_m": values.baselines_m,
  "array.line_bias_tau_s": values.lineBiasTau_s,
  "array.length_tau_s": values.lengthTau_s,
  "truth.baseline_error_mm": (scenario) => values.baselines_m(scenario).map(() => [0, 0, 0]),
  "truth.multipath_map_mm": (scenario) =>
    values.baselines_m(scenario).map(() => new Array<number>(LIMITS.BIAS_MAP_TERMS).fill(0)),
};

/** The scenario's own, then those of `--vary`. Of two for one key, the later counts. */
export function listedDispersions(scenario: Scenario, more: readonly string[] = []): Dispersion[] {
  const all = [
    ...(scenario.vary ?? []).map((text, at) => parseDispersion(text, `vary[${at}]`)),
    ...more.map((text) => parseDispersion(text)),
  ];
  // What really is starts from what the module is told, so that is drawn first.
  const rank = ({ key }: Dispersion): number => Number(key.startsWith(ACTUAL_KEY));
  return [...new Map(all.map((each) => [each.key, each])).values()].sort(
    (a, b) => rank(a) - rank(b),
  );
}

/** What a single simulation flies: one draw of the scenario's own dispersions, from its seed. */
export function drawnOnce(scenario: Scenario): Scenario {
  return scenario.vary ? draw(scenario, listedDispersions(scenario)).scenario : scenario;
}

export function draw(base: Scenario, dispersions: readonly Dispersion[]): Draw {
  const streams = dispersions.map(({ key }) => new Random(base.seed, `dispersion of ${key}`));
  const origin = base.vary ? "vary" : "--vary";
  const capacityFollows =
    hasUsualCapacity(base) && !dispersions.some(({ key }) => key === "gps.max_satellites");
  for (let attempt = 1; ; attempt++) {
    const input = structuredClone({ ...base, vary: undefined });
    const drawn: Record<string, number> = {};
    dispersions.forEach((dispersion, at) => disperse(input, dispersion, streams[at], drawn));
    const gps = capacityFollows ? { ...input.gps, max_satellites: undefined } : input.gps;
    try {
      return {
        scenario: parseScenario({ ...input, gps }, { origin }),
        drawn,
        redrawn: attempt > 1,
      };
    } catch (error) {
      if (!(error instanceof InputError) || attempt === MAX_DRAWS) throw error;
    }
  }
}

/** Each number of a list gets a draw of its own. */
function disperse(
  scenario: Scenario,
  dispersion: Dispersion,
  random: Random,
  drawn: Record<string, number>,
): void {
  const { key, path, operator } = dispersion;
  const change = (value: unknown, name: string): unknown => {
    if (Array.isArray(value)) return value.map((item, at) => change(item, `${name}[${at}]`));
    if (value === undefined && operator !== "=") {
      throw dispersionError(dispersion, "has no value to start from; check its name, or set it");
    }
    if (value !== undefined && typeof value !== "number") {
      throw dispersionError(dispersion, "is not a number or a list of numbers");
    }
    const number = dispersion.draw(random);
    if (value === undefined || operator === "=") return (drawn[name] = number);
    return (drawn[name] = operator === "+=" ? value + number : value * number);
  };
  if (key === "array.side_m" && scenario.array.baselines_m) {
    throw dispersionError(dispersion, "has no effect beside array.baselines_m");
  }
  if (path[0] === "orbit" && values.tleOf(scenario)) {
    throw dispersionError(dispersion, "has no effect beside orbit.tle");
  }
  spellOut(scenario, dispersion);
  const parent = containerOf(scenario, path, dispersion);
  const last = path[path.length - 1];
  parent[last] = change(parent[last], key);
}

/** Writes into the scenario the value that a dispersed key has without being there. */
function spellOut(scenario: Scenario, dispersion: Dispersion): void {
  const { key, path } = dispersion;
  const isActual = key.startsWith(`${ACTUAL_KEY}.`);
  const from = isActual ? ACTUAL_PATH.length : 0;
  const [group, name] = path.slice(from);
  if (name === undefined || (!isActual && !(`${group}.${name}` in IMPLIED))) return;
  const source = isActual ? actualScenario(scenario) : scenario;
  const stated = (source[group as keyof Scenario] as Container | undefined)?.[name];
  const value = stated ?? IMPLIED[`${group}.${name}`]?.(source);
  containerOf(scenario, path.slice(0, from + 2), dispersion)[name] = structuredClone(value);
}

/** What holds the path's last step. A group that is missing is made; a list's entry is not. */
function containerOf(scenario: Scenario, path: Path, dispersion: Dispersion): Container {
  let container: unknown = scenario;
  for (const [at, step] of path.entries()) {
    const fits = Array.isArray(container)
      ? typeof step === "number" && step < container.length
      : typeof step === "string" && typeof container === "object";
    if (!fits) throw dispersionError(dispersion, "the scenario has no such entry");
    if (at < path.length - 1) container = (container as Container)[step] ??= {};
  }
  return container as Container;
}
