/** What the module learnt of the hardware: its last word, and how it came to it. */
import { M_PER_MM } from "../../common/constants.js";
import type { Tables } from "../../scoring/history.js";
import type { Estimate, Learnt } from "../../scoring/learnt.js";
import { columns, figure, nothingToShow, stack, table } from "../kit/blocks.js";
import type { Panel, Series } from "../kit/chart-data.js";
import { fixed } from "../kit/format.js";
import { type Content, type Html, markup } from "../kit/html.js";
import type { Section } from "../kit/page.js";
import { line, threeSigma, type TimeCharts } from "./time-charts.js";

const AXES = ["x", "y", "z"];
const COLOURS = ["blue", "orange", "green"] as const;
const REPORT_INTERVAL_S = 10;

export function learntSection(
  charts: TimeCharts,
  history: Tables["learnt"],
  learnt: Learnt,
): Section {
  const { lineBias_m, lineBiasSigma_m, scale, scaleSigma, phaseNoise, gyroNoise } = history.columns;
  const chart = (title: string, caption: string, panels: Panel[]): Html[] =>
    panels.length > 0
      ? [
          charts.chart(
            history,
            { title, caption, panels, whenEmpty: "Nothing was learnt." },
            REPORT_INTERVAL_S,
          ),
        ]
      : [];
  const known = (estimates: readonly (Estimate | null)[]): number[] =>
    estimates.flatMap((estimate, at) => (estimate ? [at] : []));
  const noises = (label: string, series: Series[]): Panel[] =>
    series.length > 0 ? [{ label, unit: "× stated", series }] : [];

  const delays = chart(
    "Cable delays",
    "Beyond the stated line biases, and less any whole wavelengths.",
    known(learnt.line_bias_mm).map((at) => ({
      label: `Baseline ${at + 1}`,
      unit: "mm",
      series: [
        threeSigma(lineBiasSigma_m[at], 1 / M_PER_MM, "estimate"),
        line("estimate", lineBias_m[at], 1 / M_PER_MM),
      ],
    })),
  );
  const scales = chart(
    "Gyro scale errors",
    "They show only as the rate changes.",
    [0, 1, 2]
      .filter((gyro) => learnt.gyro_scale_error[4 * gyro])
      .map((gyro) => ({
        label: `Gyro ${AXES[gyro]}`,
        unit: "%",
        series: [threeSigma(scaleSigma[gyro], 100, "estimate"), line("estimate", scale[gyro], 100)],
      })),
  );
  const noise = chart(
    "Noise in use",
    "The module raises its noise models when the residuals ask for it.",
    [
      ...noises(
        "Phase",
        known([learnt.white_noise_factor, learnt.correlated_noise_factor]).map((at) => ({
          ...line(["white", "correlated"][at], phaseNoise[at], 1),
          colour: at === 0 ? "grey" : "purple",
        })),
      ),
      ...noises(
        "Gyros",
        known(learnt.gyro_noise_factor).map((at) => ({
          ...line(`gyro ${AXES[at]}`, gyroNoise[at], 1),
          colour: COLOURS[at],
        })),
      ),
    ],
  );
  const body = [
    columns(stack(arrayTable(learnt), delays), stack(gyroTable(learnt), scales)),
    noise,
  ];
  return { title: "Learnt", body };
}

function arrayTable(learnt: Learnt): Html {
  return estimateTable("The array as measured", [
    ...rowsOf(learnt.line_bias_mm, (at) => `Line bias ${at + 1}, mm`, 1),
    ...rowsOf(learnt.length_error_mm, (at) => `Baseline ${at + 1} length, mm`, 1),
    ...rowsOf([learnt.white_noise_factor], () => "White noise, × stated", 2),
    ...rowsOf([learnt.correlated_noise_factor], () => "Correlated noise, × stated", 2),
  ]);
}

function gyroTable(learnt: Learnt): Html {
  const scaleLabel = (at: number): string => {
    const [gyro, about] = [AXES[Math.floor(at / 3)], AXES[at % 3]];
    return gyro === about ? `Gyro ${gyro} scale, %` : `Gyro ${gyro} towards ${about}, %`;
  };
  return estimateTable("The gyros as measured", [
    ...rowsOf(learnt.gyro_bias_deg_h, (at) => `Gyro ${AXES[at]} bias, °/h`, 1),
    ...rowsOf(learnt.gyro_scale_error, scaleLabel, 2, 100),
    ...rowsOf(learnt.gyro_noise_factor, (at) => `Gyro ${AXES[at]} noise, × stated`, 2),
  ]);
}

function rowsOf(
  estimates: readonly (Estimate | null)[],
  label: (at: number) => string,
  decimals: number,
  factor: number = 1,
): Content[][] {
  return estimates.flatMap((estimate, at) => {
    if (!estimate) return [];
    const { value, sigma, differs } = estimate;
    const verdict = differs ? markup`<b class="alarm">yes</b>` : "no";
    return [
      [
        label(at),
        fixed(value * factor, decimals),
        sigma === null ? "" : fixed(sigma * factor, decimals),
        verdict,
      ],
    ];
  });
}

function estimateTable(title: string, rows: readonly Content[][]): Html {
  const layout = [
    { heading: "What" },
    { heading: "Measured", numeric: true },
    { heading: "1σ", numeric: true },
    { heading: "Significant" },
  ];
  const caption =
    "Errors beyond the stated values; what was not learnt is left out. learnt.json has the corrected scenario.";
  return figure(
    { title, caption },
    rows.length > 0 ? table(layout, rows) : nothingToShow("Nothing was learnt."),
  );
}
