/** Accuracy against power, and the choice that a requirement leads to. */
import { type ArrayTrade, cheaperFirst, type Design, type OperatingPoint } from "./design.js";
import { degrees, seconds } from "../../report/kit/format.js";
import type { Html } from "../../report/kit/html.js";
import type { Section } from "../../report/kit/page.js";
import type { Colour } from "../../report/kit/style.js";
import { tableFigure } from "../../report/kit/text-table.js";
import { type Point, xyChart, type XySeries } from "../../report/kit/xy-chart.js";
import { arrayName, milliwatts } from "./overview.js";

const COLOURS: readonly Colour[] = ["blue", "orange", "green", "purple", "sky", "grey"];

export function designSection(design: Design): Section {
  return { title: "Requirement", body: [tradeChart(design), arraysTable(design)] };
}

function pointOf({ total_mw, rss_before_update_deg }: OperatingPoint): Point {
  return [total_mw, rss_before_update_deg];
}

function tradeChart({ arrays, best, accuracy_deg }: Design): Html {
  const shown = arrays.filter(leadsItsKind(arrays));
  const series = shown.map((array, at): XySeries => ({
    label: arrayName(array),
    colour: COLOURS[at % COLOURS.length],
    mark: "curve",
    points: [...array.curve, ...(array.best ? [array.best] : [])].map(pointOf),
  }));
  if (best)
    series.push({ label: "the choice", colour: "red", mark: "rings", points: [pointOf(best)] });
  const markers = best
    ? [
        {
          x: best.total_mw,
          label: `the least power: ${milliwatts(best.total_mw)}`,
          colour: "grey" as const,
        },
      ]
    : [];
  return xyChart({
    title: "Accuracy against power",
    caption:
      "Each dot is a GPS interval: a fix every second at the right, and fewer towards the left. Dots below the red line meet the requirement. The errors come from the covariance analysis.",
    x: { label: "Total power", unit: "mW", log: true, markers },
    y: { label: "Attitude error just before a fix, 1σ", unit: "°", log: true },
    series,
    levels: [{ label: `required: ${degrees(accuracy_deg)}`, colour: "red", y: accuracy_deg }],
    whenEmpty: "No array holds lock at any interval.",
  });
}

/** Curves of one size and number of antennas would hide each other, so only the best is drawn. */
function leadsItsKind(arrays: readonly ArrayTrade[]): (array: ArrayTrade) => boolean {
  const finest_deg = ({ curve }: ArrayTrade): number => curve.at(0)?.rss_before_update_deg ?? 180;
  const ranked = arrays.toSorted((a, b) =>
    a.best && b.best
      ? cheaperFirst(a.best, b.best)
      : Number(!a.best) - Number(!b.best) || finest_deg(a) - finest_deg(b),
  );
  return (array) =>
    array ===
    ranked.find(({ side_m, antennas }) => side_m === array.side_m && antennas === array.antennas);
}

function arraysTable(design: Design): Html {
  const rows = design.arrays.map((array) => {
    const { best } = array;
    if (!best) return [arrayName(array), "none meets it", "", "", ""];
    const errors = [best.rss_before_update_deg, best.rss_mean_deg].map(degrees);
    return [arrayName(array), seconds(best.interval_s), milliwatts(best.total_mw), ...errors];
  });
  return tableFigure({
    title: "The least power for each array",
    caption:
      "The sky is frozen and there is no margin, so confirm a choice with igps-ads montecarlo.",
    headings: ["Array", "GPS interval", "Power", "Error before a fix", "RMS error"],
    rows,
  });
}
