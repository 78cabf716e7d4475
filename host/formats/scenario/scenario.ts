/** From a file and `--set` overrides to a validated scenario. */
import { dirname, resolve } from "node:path";
import { InputError } from "../../common/errors.js";
import { quoted } from "../file-errors.js";
import { readJson } from "../json.js";
import { readTextSync } from "../text.js";
import { chooseTle } from "../tle.js";
import { ACTUAL_KEY, actualProblems, actualScenario } from "./actual.js";
import { findProblems, type Problem } from "./checks.js";
import { orExample } from "./examples.js";
import { fillImplied, hasUsualCapacity } from "./implied.js";
import { explainIssues } from "./messages.js";
import { type Scenario, SCENARIO_SCHEMA, type ScenarioInput } from "./schema.js";
import { gpsTimeOfDate_s } from "./start-date.js";

type Section = Record<string, unknown>;

export interface ScenarioOptions {
  /** Paths in the scenario are relative to this; the working directory if absent. */
  baseDir?: string;
  /** What an error message calls the scenario. */
  origin?: string;
  /** Lets an array pass that cannot see all three axes: it can be analysed, though not flown. */
  anyArray?: boolean;
}

const MAX_PROBLEMS_SHOWN = 10;
const FROM_SET = { baseDir: ".", origin: "--set" };
const PROTOTYPE_KEYS = ["__proto__", "constructor", "prototype"];

/** Validates a scenario and fills in its defaults. Its result is itself a valid input. */
export function parseScenario(input: unknown = {}, options: ScenarioOptions = {}): Scenario {
  const { baseDir = ".", origin = "scenario", anyArray } = options;
  return validate(input, () => ({ baseDir, origin }), anyArray);
}

/** Each override is `key.path=VALUE`. They apply in order, on top of the file. */
export async function loadScenario(
  file: string | undefined,
  overrides: readonly string[] = [],
  { anyArray, defaults = {} }: Pick<ScenarioOptions, "anyArray"> & { defaults?: Section } = {},
): Promise<Scenario> {
  file &&= orExample(file);
  const input = file === undefined ? {} : await readJson(file);
  if (!isSection(input)) throw new InputError(`${file}: a scenario is a JSON object, {...}`);
  const overridden = overrides.map((override) => applyOverride(input, override));

  fillIn(input, defaults);

  const isOverridden = (key: string): boolean =>
    overridden.some((parent) => isWithin(key, parent) || isWithin(parent, key));
  const fromFile = { baseDir: dirname(file ?? "."), origin: file ?? "scenario" };
  return validate(input, (key) => (isOverridden(key) ? FROM_SET : fromFile), anyArray);
}

/** A copy of a scenario with some keys overridden, each as `key.path=VALUE`. */
export function withOverrides(
  scenario: Scenario,
  overrides: readonly string[],
  options: ScenarioOptions = {},
): Scenario {
  const input: ScenarioInput = structuredClone(scenario);
  if (hasUsualCapacity(scenario)) delete input.gps?.max_satellites;
  for (const override of overrides) applyOverride(input, override, options.origin);
  return parseScenario(input, options);
}

function validate(
  input: unknown,
  sourceOf: (key: string) => { baseDir: string; origin: string },
  anyArray: boolean | undefined,
): Scenario {
  const parsed = applySchema(input);
  const problems = parsed.success
    ? problemsOf(parsed.data, anyArray)
    : explainIssues(parsed.error.issues);
  if (!parsed.success || problems.length > 0) {
    const describe = ({ key, cause }: Problem): string =>
      [sourceOf(key).origin, key, cause].filter((part) => part !== "").join(": ");
    throw new InputError(problems.slice(0, MAX_PROBLEMS_SHOWN).map(describe).join("\n"));
  }
  const {
    gps,
    gyro: { drift_run },
  } = parsed.data;
  if (gps.almanac !== undefined)
    gps.almanac = resolve(sourceOf("gps.almanac").baseDir, gps.almanac);
  if (gps.nav !== undefined) gps.nav = resolve(sourceOf("gps.nav").baseDir, gps.nav);
  if (drift_run.file !== undefined)
    drift_run.file = resolve(sourceOf("gyro.drift_run.file").baseDir, drift_run.file);
  fillImplied(parsed.data, input as ScenarioInput);
  settleStart(parsed.data);
  embedTle(parsed.data, sourceOf("orbit.tle"));
  return parsed.data;
}

/** The validator's lists hold boxed numbers, which would slow all the vector code that they touch. */
function applySchema(input: unknown): ReturnType<typeof SCENARIO_SCHEMA.safeParse> {
  const parsed = SCENARIO_SCHEMA.safeParse(input, { reportInput: true });
  if (parsed.success) parsed.data = JSON.parse(JSON.stringify(parsed.data)) as Scenario;
  return parsed;
}

/** The world's version of the scenario must be a valid one too. */
function problemsOf(scenario: Scenario, anyArray?: boolean): Problem[] {
  const problems = [...findProblems(scenario, anyArray), ...actualProblems(scenario)];
  if (problems.length > 0 || scenario.truth.actual === undefined) return problems;
  const actual = applySchema(actualScenario(scenario));
  const found = actual.success
    ? findProblems(actual.data, true)
    : explainIssues(actual.error.issues);
  return found.map(({ key, cause }) => ({ key: `${ACTUAL_KEY}.${key}`, cause }));
}

/** For a command whose defaults are not the schema's. */
function fillIn(input: Section, defaults: Section): void {
  for (const [key, value] of Object.entries(defaults)) {
    const given = input[key];
    if (given === undefined) input[key] = structuredClone(value);
    else if (isSection(given) && isSection(value)) fillIn(given, value);
  }
}

/** A validated scenario has one way to state its start. */
function settleStart(scenario: Scenario): void {
  if (scenario.start_utc === undefined) return;
  scenario.start_gps_time_s = gpsTimeOfDate_s(scenario.start_utc);
  delete scenario.start_utc;
}

/** The chosen set takes its file's place, so that a recording or a log needs no other file. */
function embedTle(scenario: Scenario, from: { baseDir: string; origin: string }): void {
  const { orbit, start_gps_time_s: near_s } = scenario;
  if (orbit.tle === undefined) return;
  const file = Array.isArray(orbit.tle)
    ? `${from.origin}: orbit.tle`
    : resolve(from.baseDir, orbit.tle);
  const text = Array.isArray(orbit.tle) ? orbit.tle.join("\n") : readTextSync(file);
  orbit.tle = [...chooseTle(text, file, { satellite: orbit.satellite, near_s })];
}

/** Returns the key that it set. */
function applyOverride(input: Section, override: string, origin: string = "--set"): string {
  const match = /^\s*([\w-]+(?:\.[\w-]+)*)\s*=(.*)$/s.exec(override);
  if (!match) throw new InputError(`${origin}: expected key.path=VALUE, not ${quoted(override)}`);
  const [, key, text] = match;
  const names = key.split(".");
  if (names.some((name) => PROTOTYPE_KEYS.includes(name))) {
    throw new InputError(`${origin}: ${key}: unknown key`);
  }

  let section = input;
  for (const name of names.slice(0, -1)) {
    const inner = Object.hasOwn(section, name) ? section[name] : (section[name] = {});
    if (!isSection(inner))
      throw new InputError(`${origin}: ${key}: ${name} has no keys; set it whole`);
    section = inner;
  }
  section[names[names.length - 1]] = parseValue(key, text.trim());
  // A key that replaces this one would defeat the override.
  if (key === "array.side_m") delete section.baselines_m;
  if (key === "orbit.node_deg") delete section.raan_deg;
  if (key === "start_utc") delete section.start_gps_time_s;
  if (key === "start_gps_time_s") delete section.start_utc;
  return key;
}

/** JSON, or else a bare word. */
export function parseValue(key: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    if (/^[[{"]/.test(text))
      throw new InputError(`--set: ${key}: ${quoted(text)} is not valid JSON`);
    // JSON has no .5 or +2, but people do.
    return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : text;
  }
}

function isSection(value: unknown): value is Section {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isWithin(key: string, parent: string): boolean {
  return key === parent || key.startsWith(`${parent}.`) || key.startsWith(`${parent}[`);
}
