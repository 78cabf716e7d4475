/** A sweep: the values of one or two scenario keys, and the scenario for each combination. */
import { InputError } from "../../common/errors.js";
import { quoted } from "../file-errors.js";
import { parseValue, withOverrides } from "./scenario.js";
import type { Scenario } from "./schema.js";

export interface SweepAxis {
  /** As `--set` spells it. */
  key: string;
  values: readonly unknown[];
}

export interface SweepCase {
  /** A value for each axis. */
  values: unknown[];
  scenario: Scenario;
}

const ORIGIN = "--sweep";
const MAX_AXES = 2;
const MAX_CASES = 10_000;
/** Enough for any design, and few enough that a range of whole numbers comes out whole. */
const RANGE_DIGITS = 6;

/** `key=A,B,C`, `key=FROM:TO:COUNT` or `key=FROM:TO:COUNT:log`. */
export function parseSweep(text: string): SweepAxis {
  const match = /^\s*([\w.-]+)\s*=\s*(\S.*)$/s.exec(text);
  if (!match) {
    throw new InputError(`${ORIGIN}: expected key=A,B,C or key=FROM:TO:COUNT, not ${quoted(text)}`);
  }
  const [, key, values] = match;
  return { key, values: /^[^[{"]*:/.test(values) ? rangeOf(key, values) : listOf(key, values) };
}

/** The last axis varies fastest. Every case is checked before any is returned. */
export function sweepCases(base: Scenario, axes: readonly SweepAxis[]): SweepCase[] {
  const count = axes.reduce((product, { values }) => product * values.length, 1);
  if (axes.length > MAX_AXES) throw new InputError(`${ORIGIN}: at most two keys can be swept`);
  if (axes.length > 1 && axes[0].key === axes[1].key) throw fault(axes[0].key, "is swept twice");
  if (count === 0 || count > MAX_CASES) {
    throw new InputError(`${ORIGIN}: a sweep has 1 to ${MAX_CASES} cases, not ${count}`);
  }
  const combinations = axes.reduce<unknown[][]>(
    (heads, { values }) => heads.flatMap((head) => values.map((value) => [...head, value])),
    [[]],
  );
  return combinations.map((values) => {
    const overrides = axes.map(({ key }, at) => `${key}=${JSON.stringify(values[at])}`);
    return { values, scenario: withOverrides(base, overrides, { origin: ORIGIN, anyArray: true }) };
  });
}

/** A swept value as a user would type it. */
export function valueText(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}

function listOf(key: string, text: string): unknown[] {
  if (!/^[[{"]/.test(text)) return text.split(",").map((word) => parseValue(key, word.trim()));
  try {
    const values = JSON.parse(`[${text}]`) as unknown[];
    // Nobody sweeps one value, so a lone list is the values in brackets.
    return values.length === 1 && Array.isArray(values[0]) ? values[0] : values;
  } catch {
    throw fault(key, `${quoted(text)} is not a list of JSON values`);
  }
}

function rangeOf(key: string, text: string): number[] {
  const words = text.split(":").map((word) => word.trim());
  const log = words.at(-1) === "log";
  const numbers = (log ? words.slice(0, -1) : words).map((word) => (word ? Number(word) : NaN));
  const [from, to, count] = numbers;
  if (numbers.length !== 3 || !numbers.every(Number.isFinite)) {
    throw fault(key, `a range is FROM:TO:COUNT or FROM:TO:COUNT:log, not ${quoted(text)}`);
  }
  if (!Number.isInteger(count) || count < 2 || count > MAX_CASES) {
    throw fault(key, `the COUNT of FROM:TO:COUNT is a whole number from 2 to ${MAX_CASES}`);
  }
  if (log && !(from > 0 && to > 0)) throw fault(key, "both ends of a log range must be above zero");
  return Array.from({ length: count }, (_, at) => {
    const share = at / (count - 1);
    const value = log ? from * (to / from) ** share : from * (1 - share) + to * share;
    return Number(value.toPrecision(RANGE_DIGITS));
  });
}

function fault(key: string, cause: string): InputError {
  return new InputError(`${ORIGIN}: ${key}: ${cause}`);
}
