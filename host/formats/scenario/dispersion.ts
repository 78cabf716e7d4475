/** A dispersion as a user writes it: `gyro.arw_deg_rt_h*=uniform(0.5,2)`. */
import { InputError } from "../../common/errors.js";
import type { Random } from "../../common/random.js";
import { quoted } from "../file-errors.js";

export type Path = (string | number)[];

export interface Dispersion {
  /** Its standard spelling. */
  text: string;
  /** What an error message calls its source. */
  origin: string;
  key: string;
  path: Path;
  /** The draw replaces the scenario's value, is added to it, or multiplies it. */
  operator: "=" | "+=" | "*=";
  draw(random: Random): number;
}

interface Law {
  usage: string;
  accepts(args: number[]): boolean;
  draw(random: Random, args: number[]): number;
}

const isSpan = (args: number[]): boolean => args.length === 2 && args[0] <= args[1];

const LAWS: Readonly<Record<string, Law>> = {
  normal: {
    usage: "normal(MEAN,SIGMA), with SIGMA at least 0",
    accepts: (args) => args.length === 2 && args[1] >= 0,
    draw: (random, [mean, sigma]) => mean + sigma * random.normal(),
  },
  uniform: {
    usage: "uniform(LOW,HIGH), with LOW at most HIGH",
    accepts: isSpan,
    draw: (random, [low, high]) => low + (high - low) * random.uniform(),
  },
  loguniform: {
    usage: "loguniform(LOW,HIGH), with LOW above 0 and at most HIGH",
    accepts: (args) => isSpan(args) && args[0] > 0,
    draw: (random, [low, high]) => low * Math.exp(Math.log(high / low) * random.uniform()),
  },
  integer: {
    usage: "integer(LOW,HIGH), with whole numbers and LOW at most HIGH",
    accepts: (args) => isSpan(args) && args.every(Number.isInteger),
    draw: (random, [low, high]) => low + Math.floor((high - low + 1) * random.uniform()),
  },
  choice: {
    usage: "choice(A,B,...), with numbers",
    accepts: () => true,
    draw: (random, args) => args[Math.floor(args.length * random.uniform())],
  },
};

const FORM = /^([a-z]\w*(?:\.[a-z]\w*|\[\d+\])*)([+*]?=)(\w+)\((.*)\)$/;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** A campaign gives each run its seed, and sets runs of one length side by side. */
const FIXED_KEYS: readonly string[] = ["seed", "duration_s"];

export function parseDispersion(given: string, origin: string = "--vary"): Dispersion {
  const match = FORM.exec(given.replace(/\s*([=+*(),])\s*/g, "$1").trim());
  if (!match) {
    throw new InputError(
      `${origin}: expected a form like key.path=uniform(1,2), not ${quoted(given)}`,
    );
  }
  const [, key, operator, name, list] = match;
  const path = key
    .split(/[.[]/)
    .map((step) => (step.endsWith("]") ? Number(step.slice(0, -1)) : step));
  if (FIXED_KEYS.includes(key)) throw dispersionError({ origin, key }, "cannot be dispersed");
  if (path.some((step) => step in Object.prototype))
    throw dispersionError({ origin, key }, "unknown key");
  if (!Object.hasOwn(LAWS, name)) {
    throw dispersionError(
      { origin, key },
      `${quoted(name)} is not one of ${Object.keys(LAWS).join(", ")}`,
    );
  }
  const law = LAWS[name];
  const args = list.split(",").map((text) => (NUMBER.test(text) ? Number(text) : NaN));
  if (!args.every(Number.isFinite) || !law.accepts(args)) {
    throw dispersionError({ origin, key }, `write ${law.usage}`);
  }
  return {
    text: `${key}${operator}${name}(${args.join(",")})`,
    origin,
    key,
    path,
    operator: operator as Dispersion["operator"],
    draw: (random) => law.draw(random, args),
  };
}

export function dispersionError(
  { origin, key }: Pick<Dispersion, "origin" | "key">,
  cause: string,
): InputError {
  return new InputError(`${origin}: ${key}: ${cause}`);
}
