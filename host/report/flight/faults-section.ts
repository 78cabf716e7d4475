import type { FaultOutcome, Injected } from "../../scoring/fault-log.js";
import { type Family, SIGNS } from "../../scoring/fault-signs.js";
import { type Ailment, SENSORS } from "../../scoring/health-log.js";
import type { Tables } from "../../scoring/history.js";
import { code, figure, table } from "../kit/blocks.js";
import type { Panel } from "../kit/chart-data.js";
import { fixed } from "../kit/format.js";
import { type Content, type Html, markup } from "../kit/html.js";
import type { Section } from "../kit/page.js";
import type { Colour } from "../kit/style.js";
import { hasValues, type TimeCharts } from "./time-charts.js";

const FAMILIES: readonly Family[] = ["gyro", "antenna", "receiver", "link", "motion"];
const STATES: readonly { state: Ailment; label: string; colour: Colour }[] = [
  { state: "isolated", label: "Isolated", colour: "red" },
  { state: "suspect", label: "Suspect", colour: "orange" },
  { state: "disabled", label: "Switched off", colour: "grey" },
];
/** The table has columns for these. */
const SHOWN_KEYS = ["kind", "at_s", "until_s", "duration_s"];

export function faultsSection(
  charts: TimeCharts,
  health: Tables["health"],
  outcomes: readonly FaultOutcome[],
  injected: Injected,
): Section {
  const body = [healthChart(charts, health, outcomes)];
  if (outcomes.length > 0) body.push(outcomeTable(outcomes, injected));
  return { title: "Faults", body };
}

function healthChart(
  charts: TimeCharts,
  health: Tables["health"],
  outcomes: readonly FaultOutcome[],
): Html {
  const panels = STATES.map(({ state, label, colour }): Panel => ({
    label,
    unit: "",
    series: health.columns[state].flatMap((values, sensor) =>
      hasValues([values]) ? [{ label: SENSORS[sensor], mark: "lane", colour, values }] : [],
    ),
  }));
  return charts.chart(health, {
    title: "Sensor health",
    caption:
      "An isolated sensor is not used until it passes probation; a suspect one is used with a looser model. Sensors that stayed healthy have no row.",
    whenEmpty: "Every sensor was healthy throughout.",
    showFaults: true,
    panels: [injectedPanel(health.time_s, outcomes), ...panels],
  });
}

/** A point stands for the span up to the next, so a fault briefer than that still shows. */
function injectedPanel(time_s: readonly number[], outcomes: readonly FaultOutcome[]): Panel {
  const series = FAMILIES.flatMap((family): Panel["series"] => {
    const members = outcomes.filter(({ kind }) => SIGNS[kind].family === family);
    const values = time_s.map((from_s, index) => {
      const to_s = time_s.at(index + 1) ?? Infinity;
      const overlaps = ({ at_s, until_s }: FaultOutcome): boolean =>
        at_s < to_s && (until_s ?? Infinity) > from_s;
      return members.some(overlaps) ? 1 : null;
    });
    return members.length > 0 ? [{ label: family, mark: "lane", colour: "blue", values }] : [];
  });
  return { label: "Injected", unit: "", series };
}

function outcomeTable(outcomes: readonly FaultOutcome[], injected: Injected): Html {
  const settings = settingsByKey(injected);
  const layout = [
    { heading: "From (s)", numeric: true },
    { heading: "To (s)", numeric: true },
    { heading: "Fault" },
    { heading: "Named by" },
    { heading: "After (s)", numeric: true },
    { heading: "Cleared (s)", numeric: true },
  ];
  const time = (time_s: number | null): string => (time_s === null ? "" : fixed(time_s, 1));
  const rows = outcomes.map((outcome) => [
    time(outcome.at_s),
    time(outcome.until_s),
    markup`<b>${code(outcome.kind)}</b> ${settings.get(outcome.key) ?? ""}`,
    verdict(outcome),
    time(outcome.named_after_s),
    time(outcome.cleared_after_s),
  ]);
  const caption =
    "What the scenario did, and the event that named it. The last column is the time from its end until the sensor was taken back, or the manoeuvre was declared over.";
  return figure(
    { title: "Injected faults and manoeuvres", caption },
    markup`<div class="whole">${table(layout, rows)}</div>`,
  );
}

function verdict({ status, named_by }: FaultOutcome): Content {
  if (named_by !== null) return code(named_by);
  return status === "missed" ? markup`<b class="alarm">not named</b>` : "needs no naming";
}

function settingsByKey({ faults, manoeuvres }: Injected): Map<string, string> {
  const describe = (entry: object): string =>
    Object.entries(entry)
      .filter(([key]) => !SHOWN_KEYS.includes(key))
      .map(([key, value]) => `${key} ${JSON.stringify(value).replaceAll('"', "")}`)
      .join(", ");
  return new Map([
    ...faults.map((entry, index) => [`faults[${index}]`, describe(entry)] as const),
    ...manoeuvres.map((entry, index) => [`manoeuvres[${index}]`, describe(entry)] as const),
  ]);
}
