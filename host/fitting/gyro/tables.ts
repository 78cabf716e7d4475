/** The wording that the `gyro` command's terminal output and its report share. */
import type { GyroSummary, PerAxis } from "./summary.js";
import { plural, significant } from "../../report/kit/format.js";
import type { TextTable } from "../../report/kit/text-table.js";

export function describeLog({ samples, rate_hz, duration_s, gaps }: GyroSummary): string {
  const log = `${plural(samples, "sample")} at ${significant(rate_hz, 4)} Hz over ${significant(duration_s)} s`;
  return `${log}, with ${gaps > 0 ? plural(gaps, "gap") : "no gaps"}`;
}

export function resultsTable(summary: GyroSummary): TextTable {
  const rows = [
    row("Angle random walk, °/√h", summary.arw_deg_rt_h),
    row("Drifting bias, 1σ, °/h", summary.bias_deg_h),
    row("Its time constant, h", summary.tau_h),
    row("Bias instability, °/h", summary.bias_instability_deg_h),
    row("Mean rate, °/s", summary.mean_deg_s),
  ];
  const { temperature } = summary;
  if (temperature) {
    const unit = temperature.unit === "c" ? "°C" : "raw unit";
    rows.push(row(`Temperature slope, °/h per ${unit}`, temperature.slope_deg_h));
    rows.push(row("That slope in its own sigmas", temperature.slope_sigmas));
    if (temperature.curve_deg_h.some(Boolean)) {
      rows.push(row("Temperature curve, °/h per °C²", temperature.curve_deg_h));
    }
  }
  return {
    title: "Fitted model",
    caption: "White noise and a first-order Markov bias, as the filter models a gyro.",
    headings: ["Quantity", "x", "y", "z"],
    rows,
  };
}

export function allanTable({ allan }: GyroSummary): TextTable {
  return {
    title: "Overlapping Allan deviation, °/h",
    caption: "The points of the plot.",
    headings: ["Averaging time, s", "x", "y", "z"],
    rows: allan.map(({ tau_s, deviation_deg_h }) => row(significant(tau_s), deviation_deg_h, 4)),
  };
}

/** A whole scenario, with each list on one line. */
export function keysText({ scenario }: GyroSummary): string {
  const oneLine = (list: string): string => list.replace(/,\n */g, ", ").replace(/\n */g, "");
  return JSON.stringify(scenario, null, 2).replace(/\[\n.*?\n *\]/gs, oneLine);
}

function row(label: string, values: PerAxis, digits: number = 3): string[] {
  return [label, ...values.map((value) => (value === null ? "–" : significant(value, digits)))];
}
