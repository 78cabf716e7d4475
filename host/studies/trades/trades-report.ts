/** The report of the thesis's trade studies. */
import { type Claim, type Mark, TOLERANCE } from "./claims.js";
import type { Plot } from "./plots.js";
import type { Statement } from "./statements.js";
import type { TradesSummary } from "./summary.js";
import { median } from "../../common/numbers.js";
import { barChart } from "../../report/kit/bar-chart.js";
import { columns, figure, headlines, table } from "../../report/kit/blocks.js";
import { fixed } from "../../report/kit/format.js";
import { type Html, markup } from "../../report/kit/html.js";
import { renderPage, type Section } from "../../report/kit/page.js";
import { nthColour } from "../../report/kit/style.js";
import { xyChart } from "../../report/kit/xy-chart.js";
import { CLAIM_HEADINGS, claimCells } from "./claim-text.js";

const WITHIN = `${fixed(100 * TOLERANCE)}%`;
const MARKS: Record<Mark, string> = {
  fitted: "our defaults were fitted to these, so they confirm nothing",
  predicted: "met without any further fitting",
  "not reproduced": "our result differs from the thesis's",
};
const TERMS = [
  [
    "Array",
    "Four GPS antennas at the corners of a square, named by its side. The differences between their carrier phases give the attitude. A baseline runs from the master antenna to another.",
  ],
  [
    "Error",
    "One standard deviation (1σ) as the filter computes it, just after a GPS update unless a curve says otherwise. The total is the root sum of squares of roll, pitch and yaw.",
  ],
  [
    "Gyros",
    "Three, which carry the attitude between updates. Good ones are the thesis's suite 2: a bias of 5 °/h, and noise of 0.25 °/√h.",
  ],
  [
    "Unmodelled torque",
    "The random torque that the filter allows for; it is the root of a spectral density. 1.2e-5 N·m·√s is optimistic, and 1.5e-4 is used where a figure names none.",
  ],
];
/** A bar this many times the median would flatten the others. */
const LONGEST_BAR = 2;

export function renderTradesReport({ claims, statements, figures }: TradesSummary): string {
  const marks = [...claims, ...statements].map(({ mark }) => mark);
  const topics = [...new Set(figures.map(({ topic }) => topic))];
  const plotsOn = (topic: string): Section => {
    const charts = figures.filter((plot) => plot.topic === topic).map(chart);
    const paired = charts.length - (charts.length % 2);
    return { title: topic, body: [columns(charts.slice(0, paired)), charts.slice(paired)] };
  };
  return renderPage({
    title: "Trade studies",
    subtitle:
      "How accuracy and power depend on the antennas, the gyros and the use of GPS. The studies are those of A. Giustino's thesis (MIT, 1998), recomputed with this flight software.",
    lead: headlines(
      Object.entries(MARKS).map(([label, note]) => ({
        label: `Thesis results ${label}`,
        value: fixed(marks.filter((mark) => mark === label).length),
        note,
      })),
    ),
    sections: [
      { title: "Terms", body: terms() },
      {
        title: "Thesis and ours",
        body: markup`<div class="whole">${claimsTable(claims)}${statementsTable(statements)}</div>`,
      },
      ...topics.map(plotsOn),
    ],
    footnote:
      "Our copy of the thesis has its text but not its plots, so their ranges here are our choice. figures.csv holds every plotted point.",
  });
}

function terms(): Html {
  const rows = TERMS.map(([term, meaning]) => [markup`<b>${term}</b>`, meaning]);
  return figure(
    {
      title: "How to read this page",
      caption: "Drag across a chart to zoom, and double-click to go back.",
    },
    table([{ heading: "Term" }, { heading: "Meaning" }], rows),
  );
}

function claimsTable(claims: readonly Claim[]): Html {
  const numbers = CLAIM_HEADINGS.map((heading) => ({ heading, numeric: true }));
  return figure(
    {
      title: "Its numbers",
      caption: `A number is met if ours is within ${WITHIN} of it, unless the thesis gives only a bound or an order of magnitude.`,
    },
    table(
      [{ heading: "Quantity" }, ...numbers, { heading: "Mark" }, { heading: "Section" }],
      claims.map((claim) => [claim.name, ...claimCells(claim), marked(claim.mark), claim.section]),
    ),
  );
}

function statementsTable(statements: readonly Statement[]): Html {
  return figure(
    {
      title: "Its conclusions in words",
      caption: `One error counts as better or worse than another if they differ by more than ${WITHIN}.`,
    },
    table(
      ["The thesis finds", "We find", "Mark", "Section"].map((heading) => ({ heading })),
      statements.map(({ name, evidence, mark, section }) => [
        name,
        evidence,
        marked(mark),
        section,
      ]),
    ),
  );
}

function marked(mark: Mark): Html {
  return markup`<b class="${mark === "not reproduced" ? "alarm" : ""}">${mark}</b>`;
}

function chart({ figure, title, caption, x, y, curves }: Plot): Html {
  const heading = { title: `Figure ${figure}: ${title}`, caption };
  const series = curves.map((curve, at) => ({ ...curve, colour: nthColour(at) }));
  const { values: places, ...axis } = x;
  if (places.every((place) => typeof place === "number")) {
    return xyChart({
      ...heading,
      x: axis,
      y: { ...y, fromZero: !y.log },
      series: series.map(({ values, ...style }) => ({
        mark: "curve",
        ...style,
        points: places.map((place, at) => [place, values[at]]),
      })),
    });
  }
  const all = curves.flatMap(({ values }) => values);
  const rows = places.map((label, at) => ({
    label,
    values: curves.map(({ values }) => values[at]),
  }));
  const max = Math.min(Math.max(...all), LONGEST_BAR * (median(all) ?? 0));
  return barChart({ ...heading, ...y, series, rows, max });
}
