import { type Scenario, SCENARIO_SCHEMA } from "../formats/scenario/schema.js";
import { code, figure, table } from "./kit/blocks.js";
import { type Html, markup } from "./kit/html.js";

type Setting = [key: string, json: string];

/** Every key as `--set` spells it. Those that differ from their defaults come first. */
export function scenarioTable(scenario: Scenario, remark: string = ""): Html {
  const defaults = new Map(flatten(SCENARIO_SCHEMA.parse({})));
  const settings = flatten(scenario);
  const isDefault = ([key, json]: Setting): boolean => defaults.get(key) === json;
  const changed = settings.filter((setting) => !isDefault(setting));
  const rows = [
    ...changed.map((setting) => setting.map((text) => markup`<b>${code(text)}</b>`)),
    ...settings.filter(isDefault).map((setting) => setting.map(code)),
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

function flatten(section: object, prefix: string = ""): Setting[] {
  return Object.entries(section).flatMap(([name, value]: [string, unknown]): Setting[] => {
    if (value === undefined) return [];
    const isSection = typeof value === "object" && value !== null && !Array.isArray(value);
    if (isSection) return flatten(value, `${prefix}${name}.`);
    // The spaces let a long list wrap.
    return [[prefix + name, JSON.stringify(value).replace(/,(?=[-\d[tf])/g, ", ")]];
  });
}
