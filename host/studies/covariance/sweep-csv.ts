/** sweep.csv: a row for each case, with the swept keys first. */
import type { Sweep } from "./summary.js";
import { type Cell, CsvWriter } from "../../formats/csv/writer.js";
import type { OutputFile } from "../../formats/output-folder.js";
import { valueText } from "../../formats/scenario/sweep.js";

const AXES = ["sigma_roll_deg", "sigma_pitch_deg", "sigma_yaw_deg"];
const FIELDS = [
  "rss_deg",
  "rss_before_update_deg",
  "rss_mean_deg",
  "rate_rss_deg_s",
  "phase_sigma_cyc",
] as const;

export function writeSweepCsv(file: OutputFile, { axes, points }: Sweep): void {
  const csv = new CsvWriter(file, [...axes.map(({ key }) => key), ...AXES, ...FIELDS]);
  for (const point of points) {
    const figures = [...point.sigma_deg, ...FIELDS.map((field) => point[field])];
    const cells = figures.map((figure): Cell => (point.sound ? figure : null));
    csv.write([...point.values.map(valueText), ...cells]);
  }
  csv.close();
}
