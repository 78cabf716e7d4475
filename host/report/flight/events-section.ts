import { type EventLog, type LoggedEvent, MAX_EVENTS_OF_A_KIND } from "../../scoring/event-log.js";
import { MODES, type Tables } from "../../scoring/history.js";
import type { Mode } from "../../scoring/observation.js";
import { eventParts } from "../event-text.js";
import { code, figure, nothingToShow, table } from "../kit/blocks.js";
import type { Series } from "../kit/chart-data.js";
import { fixed, plural } from "../kit/format.js";
import { type Content, type Html, markup } from "../kit/html.js";
import type { Section } from "../kit/page.js";
import type { Colour } from "../kit/style.js";
import type { TimeCharts } from "./time-charts.js";

const MODE_COLOURS: Record<Mode, Colour> = { acquire: "orange", track: "green", coast: "sky" };

export function eventsSection(
  charts: TimeCharts,
  attitude: Tables["attitude"],
  log: EventLog,
): Section {
  return { title: "Events", body: [timeline(charts, attitude), eventTable(log)] };
}

function timeline(charts: TimeCharts, attitude: Tables["attitude"]): Html {
  const { mode, invalid } = attitude.columns;
  const series: Series[] = MODES.map((label, index) => ({
    label,
    mark: "lane",
    colour: MODE_COLOURS[label],
    values: mode[index],
  }));
  series.push({ label: "not valid", mark: "lane", colour: "red", values: invalid[0] });
  return charts.chart(attitude, {
    title: "Modes",
    caption:
      "The module acquires the phase's whole cycles, tracks the phase, or coasts without it. In red, its attitude must not be used.",
    whenEmpty: "The run had no ticks.",
    showFaults: true,
    panels: [{ label: "Mode", unit: "", series }],
  });
}

function eventTable({ events, leftOut }: EventLog): Html {
  const omission = ` These are the first ${MAX_EVENTS_OF_A_KIND} of each kind; ${plural(leftOut, "later event is", "later events are")} left out.`;
  const caption = `What the module reported, in order.${leftOut > 0 ? omission : ""}`;
  const layout = [
    { heading: "Time (s)", numeric: true },
    { heading: "Event" },
    { heading: "Meaning" },
  ];
  const rows = events.map((event) => [fixed(event.elapsed_s, 1), code(event.id), meaningOf(event)]);
  return figure(
    { title: "Event log", caption },
    rows.length > 0 ? table(layout, rows) : nothingToShow("There were no events."),
  );
}

function meaningOf(event: LoggedEvent): Content {
  return eventParts(event).map((part, index) => (index % 2 === 0 ? part : markup`<b>${part}</b>`));
}
