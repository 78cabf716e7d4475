import { type Scenario, SCENARIO_SCHEMA } from "../formats/scenario/schema.js";
import { figure, table } from "./kit/blocks.js";
import { type Html, markup } from "./kit/html.js";

type Setting = [key: string, text: string];

/** A fault's kind and a command's name need no label. */
const SELF_EVIDENT = ["kind", "name"];

/** Every key as `--set` spells it, with its value in plain words. Those that differ from their defaults come first. */
export function scenarioTable(scenario: Scenario, remark: string = ""): Html {
  const defaults = new Map(flatten(SCENARIO_SCHEMA.parse({})));
  const settings = flatten(scenario);
  const isDefault = ([key, text]: Setting): boolean => defaults.get(key) === text;
  const changed = settings.filter((setting) => !isDefault(setting));
  const rows = [
    ...changed.map((setting) => cellsOf(setting).map((cell) => markup`<b>${cell}</b>`)),
    ...settings.filter(isDefault).map(cellsOf),
  ];
  const caption =
    changed.length > 0
      ? "Keys that differ from their defaults come first, in bold."
      : "Every key has its default value.";
  return figure(
    { title: "Scenario", caption: `${caption} ${remark}`.trim() },
    table([{ heading: "Key" }, { heading: "Value" }], rows),
  );
}

function cellsOf([key, text]: Setting): Html[] {
  // A long key may wrap at its dots, which leaves the value room on a phone.
  const parts = key.split(/(?<=\.)/).map((part) => markup`${part}<wbr>`);
  return [markup`<code>${parts}</code>`, markup`<span class="setting">${text}</span>`];
}

function isSection(value: unknown): value is object {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Each entry of a list of faults, commands or the like has a row of its own. */
function flatten(section: object, prefix: string = ""): Setting[] {
  return Object.entries(section).flatMap(([name, value]: [string, unknown]): Setting[] => {
    const key = prefix + name;
    if (value === undefined) return [];
    if (isSection(value)) return flatten(value, `${key}.`);
    if (!Array.isArray(value)) return [[key, wordsFor(value)]];
    if (value.some(isSection)) return value.map((entry, at) => [`${key}[${at}]`, wordsFor(entry)]);
    const isLong = value.some((entry) => Array.isArray(entry) || String(entry).includes(" "));
    return [[key, isLong ? value.map(wordsFor).join("\n") : wordsFor(value)]];
  });
}

function wordsFor(value: unknown): string {
  const inner = (part: unknown): string =>
    typeof part === "object" && part !== null ? `(${wordsFor(part)})` : wordsFor(part);
  if (Array.isArray(value)) return value.map(inner).join(", ") || "none";
  if (isSection(value)) {
    const given = Object.entries(value).filter(([, part]) => part !== undefined);
    const named = given.map(([name, part]) =>
      SELF_EVIDENT.includes(name) ? inner(part) : `${name}\u00a0${inner(part)}`,
    );
    return named.join(", ") || "none";
  }
  // A fitted value has more digits than meaning, but a GPS time needs all of its own.
  if (typeof value === "number" && !Number.isInteger(value)) {
    return String(Math.abs(value) < 1e6 ? Number(value.toPrecision(7)) : value);
  }
  return typeof value === "string" ? value : value === null ? "none" : JSON.stringify(value);
}
