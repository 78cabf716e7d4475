/** What a calibration delivers. */
import type { Fit } from "./iteration.js";
import type { CalibrationSummary } from "./summary.js";
import type { OutputFolder } from "../../formats/output-folder.js";
import { withPathsFrom } from "../../formats/scenario/portable.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { parametersFor } from "../../harness/parameters.js";
import { PacketEncoder } from "../../link/codec.js";
import { parameterLoad } from "../../link/parameter-load.js";
import { renderCalibrationReport } from "./calibration-report.js";
import { OUTPUT_FILES } from "../../flights/output-names.js";

export interface Calibration {
  summary: CalibrationSummary;
  /** The recording's, with the fitted array. */
  scenario: Scenario;
  /** The commands that load that array into the module. They fit one inbox. */
  packets: Uint8Array;
}

export function arrayLoad(scenario: Scenario): Uint8Array {
  const { baselines_B_m, line_bias_m, bias_map_m } = parametersFor(scenario);
  const encoder = new PacketEncoder();
  const commands = parameterLoad({ baselines_B_m, line_bias_m, bias_map_m });
  return Buffer.concat(commands.map((command) => encoder.encode(command)));
}

export function writeCalibration(
  folder: OutputFolder,
  name: string,
  fit: Fit,
  { summary, scenario, packets }: Calibration,
): void {
  const portable = withPathsFrom(folder.path, scenario);
  const report = renderCalibrationReport(
    `Calibration from ${name}`,
    { ...fit, calibrated: portable },
    summary,
  );
  folder.writeJson(OUTPUT_FILES.calibrated, portable);
  folder.writeFile(OUTPUT_FILES.parameterLoad, packets);
  folder.writeJson(OUTPUT_FILES.summary, summary);
  folder.writeFile(OUTPUT_FILES.report, report);
}
