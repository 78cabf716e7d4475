import type { Column } from "../../scoring/envelope.js";
import type { Tables } from "../../scoring/history.js";
import type { Sighting, SkyLog } from "../../scoring/sky-log.js";
import { DEG_PER_RAD, M_PER_MM } from "../../common/constants.js";
import {
  satelliteName,
  type System,
  SYSTEM_NAMES,
  systemOf,
  systemsAmong,
} from "../../common/satellites.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { baselinesInUse, systemsOf } from "../../formats/scenario/values.js";
import { LIMITS } from "../../link/definitions/limits.js";
import { columns, stack } from "../kit/blocks.js";
import type { Panel, Series } from "../kit/chart-data.js";
import { seconds } from "../kit/format.js";
import type { Html } from "../kit/html.js";
import type { Section } from "../kit/page.js";
import { skyPlot } from "../kit/sky-plot.js";
import type { Colour } from "../kit/style.js";
import { line, rejected, scaled, threeSigma, type TimeCharts } from "./time-charts.js";

const MM_PER_M = 1 / M_PER_MM;
const NO_PHASE = "The filter never locked on to the phase.";
const SYSTEM_COLOURS: Record<System, Colour> = { G: "blue", E: "green", C: "orange", J: "purple" };

export function gpsSection(
  charts: TimeCharts,
  tables: Tables,
  sky: SkyLog,
  scenario: Scenario,
): Section {
  const { interval_s } = scenario.gps;
  const { separate_clocks } = scenario.array;
  const baselines = baselinesInUse(scenario).flatMap((used, index) => (used ? [index] : []));
  const perBaseline = (seriesOn: (baseline: number) => Series[]): Panel[] =>
    baselines.map((index) => ({
      label: `Baseline ${index + 1}`,
      unit: "mm",
      series: seriesOn(index),
    }));
  const phaseChart = (title: string, caption: string, panels: Panel[]): Html =>
    charts.chart(tables.phase, { title, caption, panels, whenEmpty: NO_PHASE }, interval_s);
  const phase = tables.phase.columns;

  // Dots at the extremes alone would look like two clusters; lines fill the space between them.
  const condensed = tables.phase.bucket_s > 2 * interval_s;
  const folded = scenario.gps.channels > LIMITS.MAX_CHANNELS;
  const residuals = phaseChart(
    "Phase residuals",
    residualsCaption(folded, condensed ? tables.phase.bucket_s : null),
    perBaseline((index) => residualsOn(index, phase, condensed ? "line" : "dots")),
  );
  const lineBiases = phaseChart(
    separate_clocks ? "Receiver offsets" : "Line biases",
    separate_clocks
      ? "Each receiver's clock against the master's, as a part of a cycle. It is new at every epoch."
      : "The delay in each antenna's cable, beyond its calibration.",
    perBaseline((index) => estimateOf(phase.lineBias_m[index], phase.lineBiasSigma_m[index])),
  );
  const lengthErrors = phaseChart(
    "Baseline length errors",
    "How much longer each baseline is than stated.",
    perBaseline((index) => estimateOf(phase.lengthError_m[index], phase.lengthSigma_m[index])),
  );
  const dilution = phaseChart(
    "Attitude dilution of precision",
    "The attitude error that a millimetre of phase noise causes.",
    [
      {
        label: "ADOP",
        unit: "°/mm",
        series: [line("ADOP", phase.adop_rad_m[0], DEG_PER_RAD * M_PER_MM)],
      },
    ],
  );
  return {
    title: systemsOf(scenario).some((system) => system !== "G") ? "GNSS" : "GPS",
    body: [
      columns(
        skyTracks(sky),
        stack(
          satelliteCounts(charts, tables.satellites, interval_s),
          baselines.length > 1 ? dilution : [],
        ),
      ),
      residuals,
      scenario.frame === "rooftop" ? lineBiases : columns(lineBiases, lengthErrors),
    ],
  };
}

function residualsCaption(folded: boolean, bucket_s: number | null): string {
  const shown =
    bucket_s === null
      ? `a dot for each ${folded ? "fold" : "satellite"}`
      : `as its range in every ${seconds(bucket_s)}`;
  return [
    `Measured less predicted phase, ${shown}; a cycle is 190 mm.`,
    folded &&
      "The filter takes four folds: weighted sums of all the satellites' phases, each with the noise of one. A phase that is rejected is left out of them.",
    bucket_s === null && "Of those not used, each epoch's largest is shown.",
  ]
    .filter(Boolean)
    .join(" ");
}

function estimateOf(value_m: Column, sigma_m: Column): Series[] {
  return [threeSigma(sigma_m, MM_PER_M, "estimate"), line("estimate", value_m, MM_PER_M)];
}

function residualsOn(
  baseline: number,
  phase: Tables["phase"]["columns"],
  mark: Series["mark"],
): Series[] {
  const channels = phase.fused_m.filter((_, index) => index % LIMITS.MAX_BASELINES === baseline);
  return [
    ...channels.map((column) => ({ ...line("used", column, MM_PER_M), mark })),
    {
      label: "set aside",
      mark: "dots",
      colour: "orange",
      values: scaled(phase.unused_m[baseline], MM_PER_M),
    },
    rejected(phase.rejected_m[baseline], MM_PER_M),
  ];
}

function satelliteCounts(
  charts: TimeCharts,
  table: Tables["satellites"],
  interval_s: number,
): Html {
  const { reported, inUse } = table.columns;
  const series: Series[] = [
    { label: "reported", mark: "steps", colour: "grey", values: reported[0] },
    { label: "in use", mark: "steps", colour: "blue", values: inUse[0] },
  ];
  const content = {
    title: "Satellites",
    caption: "How many the receiver saw, and the filter used.",
    whenEmpty: "The receiver gave no measurements.",
    panels: [{ label: "Satellites", unit: "count", series }],
  };
  return charts.chart(table, content, interval_s);
}

function skyTracks({ sightings, lastEpoch }: SkyLog): Html {
  const used = sightings.filter(({ inUse }) => inUse);
  const systems = systemsAmong(used.map(({ prn }) => prn));
  const colourOf = ({ prn, inUse }: Sighting): Colour =>
    inUse ? SYSTEM_COLOURS[systemOf(prn)] : "grey";
  return skyPlot({
    title: "Sky plot",
    caption: "Tracks about the zenith; names mark the last epoch.",
    whenEmpty: "Without a position fix the module knows no directions.",
    compass: ["+x, ahead", "+y", "−x", "−y"],
    clouds: [
      { label: "not in use", colour: "grey", directions: sightings.filter(({ inUse }) => !inUse) },
      ...systems.map((system) => ({
        label: systems.length > 1 ? SYSTEM_NAMES[system] : "in use",
        colour: SYSTEM_COLOURS[system],
        directions: used.filter(({ prn }) => systemOf(prn) === system),
      })),
    ],
    badges: lastEpoch.map((sighting) => ({
      ...sighting,
      text: satelliteName(sighting.prn),
      colour: colourOf(sighting),
    })),
  });
}
