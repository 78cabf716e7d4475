/** Fits the array to a recording, and writes the result as a scenario and as packets. */
import { basename, resolve } from "node:path";
import { iterate } from "../calibration/iteration.js";
import { errorsLeft, hasPlantedErrors } from "../calibration/planted.js";
import { type CalibrationSummary, summarize } from "../calibration/summary.js";
import { InputError } from "../common/errors.js";
import { OutputFolder } from "../formats/output-folder.js";
import { openRecording, type RecordingOptions } from "../formats/recording-reader.js";
import type { Source } from "../formats/samples.js";
import type { Scenario } from "../formats/scenario-schema.js";
import { parametersFor } from "../harness/parameters.js";
import { PacketEncoder } from "../link/codec.js";
import { parameterLoad } from "../link/parameter-load.js";
import { renderCalibrationReport } from "../report/calibration/calibration-report.js";
import { flyPass, type PassOptions } from "./calibration-pass.js";
import { OUTPUT_FILES } from "./output-names.js";
import type { RunOptions } from "./run.js";

export interface FitOptions extends PassOptions, Pick<RunOptions, "out"> {
  /** False keeps the bias maps as they are stated. */
  map?: boolean;
}

export interface CalibrateOptions extends RecordingOptions, FitOptions {}

export interface Calibration {
  summary: CalibrationSummary;
  /** The recording's, with the fitted array. */
  scenario: Scenario;
  /** The commands that load that array into the module. They fit one inbox. */
  packets: Uint8Array;
}

type Opener = () => Promise<{ scenario: Scenario; source: Source }>;

/** An override of one of these moves what the truth keys are relative to. */
const RESTATES_ARRAY = /^\s*array(\.(side_m|baselines_m|line_bias_mm|bias_map_mm))?\s*=/;

/** Rejects with an InputError if a file is bad, or if the module finds no attitude in the data. */
export function calibrate(folder: string, options: CalibrateOptions = {}): Promise<Calibration> {
  return calibrateOn(basename(resolve(folder)), () => openRecording(folder, options), options);
}

async function calibrateOn(
  name: string,
  open: Opener,
  options: CalibrateOptions,
): Promise<Calibration> {
  const { scenario: stated, source } = await open();
  await source.close();
  checkReference(stated, options);
  if (options.overrides?.some((override) => RESTATES_ARRAY.test(override))) {
    stated.truth.baseline_error_mm = stated.truth.multipath_map_mm = undefined;
  }

  const folder = options.out === undefined ? undefined : OutputFolder.create(options.out);
  try {
    let flights = 0;
    const fit = await iterate(stated, options.map ?? true, async (model, flown) => {
      // How many flights it will take is not known, so each is given half of what is left.
      const left = 0.5 ** flights++;
      const onProgress = (done: number): void => options.onProgress?.(1 - left * (1 - done / 2));
      return flyPass((await open()).source, model, flown, { ...options, onProgress });
    });
    const summary = summarize(fit);
    const truth = hasPlantedErrors(stated) ? errorsLeft(stated, fit.corrections) : stated.truth;
    const scenario = { ...fit.calibrated, truth };
    const packets = arrayLoad(scenario);

    folder?.writeFile(OUTPUT_FILES.calibrated, `${JSON.stringify(scenario, null, 2)}\n`);
    folder?.writeFile(OUTPUT_FILES.parameterLoad, packets);
    folder?.writeFile(OUTPUT_FILES.summary, `${JSON.stringify(summary, null, 2)}\n`);
    folder?.writeFile(
      OUTPUT_FILES.report,
      renderCalibrationReport(
        `Calibration from ${name}`,
        { ...fit, calibrated: scenario },
        summary,
      ),
    );
    options.onProgress?.(1);
    folder?.commit();
    return { summary, scenario, packets };
  } finally {
    folder?.abandon();
  }
}

function checkReference({ frame, filter }: Scenario, options: FitOptions): void {
  const { reference, referenceSigma_deg } = options;
  if (referenceSigma_deg !== undefined && !(referenceSigma_deg > 0 && referenceSigma_deg <= 10)) {
    throw new InputError("--reference-sigma: must be above 0 and at most 10 degrees");
  }
  if (referenceSigma_deg !== undefined && reference === undefined) {
    throw new InputError("--reference-sigma needs --reference or --surveyed");
  }
  if (Array.isArray(reference) && (frame !== "rooftop" || filter.rate_walk_deg_s_rt_s > 0)) {
    throw new InputError(
      "--surveyed is for an array that stands still on a roof; give one that moves a --reference file",
    );
  }
}

function arrayLoad(scenario: Scenario): Uint8Array {
  const { baselines_B_m, line_bias_m, bias_map_m } = parametersFor(scenario);
  const encoder = new PacketEncoder();
  const commands = parameterLoad({ baselines_B_m, line_bias_m, bias_map_m });
  return Buffer.concat(commands.map((command) => encoder.encode(command)));
}
