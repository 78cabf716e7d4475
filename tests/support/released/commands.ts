/** The commands as a user meets them: their help, and the JSON that they print. */
import { type Fact, UNBOUNDED } from "./facts.js";

/** Gives a command's standard output. */
export type Run = (args: string) => Promise<string>;

export async function usageFacts(run: Run): Promise<Fact[]> {
  const overview = await run("--help");
  const names = Array.from(overview.matchAll(/^ {2}(\w+) \[options\]/gm), ([, name]) => name);
  const facts = [...factsOfHelp("igps-ads", overview)];
  const helps = await Promise.all(names.map((name) => run(`${name} --help`)));
  names.forEach((name, at) => facts.push(...factsOfHelp(name, helps[at])));
  return facts;
}

function* factsOfHelp(command: string, help: string): Iterable<Fact> {
  const usage = help.split("\n")[0].replace("[options]", "");
  const most = usage.includes("...") ? UNBOUNDED : (usage.match(/[<[]/g) ?? []).length;
  yield [`command ${command}: arguments`, [(usage.match(/</g) ?? []).length, most]];

  const unwrapped = help.replace(/\n {4,}/g, " ");
  for (const [, short, flag, value, text] of unwrapped.matchAll(
    /^ {2}(?:(-\w), )?(--[\w-]+)( [<[]\S+)?(.*)$/gm,
  )) {
    const option = `command ${command} ${flag}`;
    const takes = value?.includes("...>") ? UNBOUNDED : Number(value !== undefined);
    yield [`${option}: values`, [Number(value?.includes("<") ?? false), takes]];
    if (short) yield `${option}: also ${short}`;
    const choices = /choices: ((?:"[^"]+"(?:, )?)+)/.exec(text)?.[1] ?? "";
    for (const [choice] of choices.matchAll(/"[^"]+"/g)) yield `${option}: ${choice}`;
  }
}

/** In this order, each finds the files that it needs. Slower commands have only their types held. */
const QUICK_COMMANDS = [
  "simulate --set duration_s=60 --log --out run",
  "replay run",
  "replay run/packets.log",
  "decode run/packets.log",
  "gyro run/gyro.csv",
  "satellites run/almanac.alm --at 1451520000",
  "montecarlo --set duration_s=20 --runs 1 --workers 1",
  "covariance --set covariance.duration_s=60",
  "power",
  "budget --set duration_s=5 --cold-starts 0",
  "dictionary",
];

/** Only the outermost keys, since which of the others appear depends on how the flight went. */
export async function printedFacts(run: Run): Promise<Fact[]> {
  const facts: Fact[] = [];
  for (const args of QUICK_COMMANDS) {
    const keys = Object.keys(JSON.parse(await run(`${args} --json`)));
    facts.push(...keys.map((key) => `${args} prints ${key}`));
  }
  return facts;
}
