/** Fits the array to a recording, and writes the result as a scenario and as packets. */
import { basename, resolve } from "node:path";
import { iterate } from "./iteration.js";
import { FITTED_KEYS, truthLeft } from "./planted.js";
import { summarize } from "./summary.js";
import { InputError } from "../../common/errors.js";
import { withOutputFolder } from "../../formats/output-folder.js";
import { openRecording, type RecordingOptions } from "../../formats/recording/reader.js";
import type { Source } from "../../formats/samples.js";
import { loadScenario } from "../../formats/scenario/scenario.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { openRaw, type RawFiles, type RawOptions } from "../../receivers/raw/raw-source.js";
import { openAntennas, type RinexFiles, type RinexOptions } from "../../receivers/rinex-source.js";
import { arrayLoad, type Calibration, writeCalibration } from "./calibration-files.js";
import { flyPass, type PassOptions } from "./calibration-pass.js";
import type { RunOptions } from "../../flights/run.js";

export interface FitOptions extends PassOptions, Pick<RunOptions, "out"> {
  /** False keeps the bias maps as they are stated. */
  map?: boolean;
}

export interface CalibrateOptions extends RecordingOptions, FitOptions {}
export interface RinexCalibrateOptions extends RinexOptions, FitOptions {}
export interface RawCalibrateOptions extends RawOptions, FitOptions {}

interface Data {
  name: string;
  /** Called for each flight. */
  open: () => Promise<{ scenario: Scenario; source: Source }>;
  /** Keys that opening the data changed, and that the result should have as the user gave them. */
  given?: Partial<Scenario>;
}

/** An override of one of these moves what the truth keys are relative to. */
const RESTATES_ARRAY = new RegExp(`^\\s*array(\\.(${FITTED_KEYS.join("|")}))?\\s*=`);

/** Rejects with an InputError if a file is bad, or if the module finds no attitude in the data. */
export function calibrate(folder: string, options: CalibrateOptions = {}): Promise<Calibration> {
  const name = basename(resolve(folder));
  return calibrateOn({ name, open: () => openRecording(folder, options) }, options);
}

/** The same from RINEX files. */
export async function calibrateRinex(
  files: RinexFiles,
  options: RinexCalibrateOptions = {},
): Promise<Calibration> {
  const name = files.observations.map((file) => basename(file)).join(", ");
  const { gyro } = await loadScenario(options.scenario, options.overrides, { anyArray: true });
  return calibrateOn({ name, open: () => openAntennas(files, options), given: { gyro } }, options);
}

/** The same from UBX or RTCM 3 logs. */
export async function calibrateRaw(
  files: RawFiles,
  options: RawCalibrateOptions = {},
): Promise<Calibration> {
  const name = files.logs.map((file) => basename(file)).join(", ");
  const { gyro } = await loadScenario(options.scenario, options.overrides, { anyArray: true });
  return calibrateOn({ name, open: () => openRaw(files, options), given: { gyro } }, options);
}

async function calibrateOn(
  { name, open, given }: Data,
  options: CalibrateOptions,
): Promise<Calibration> {
  const { scenario: stated, source } = await open();
  await source.close();
  checkReference(stated, options);
  if (options.overrides?.some((override) => RESTATES_ARRAY.test(override))) {
    stated.truth.baseline_error_mm = stated.truth.multipath_map_mm = undefined;
  }

  return withOutputFolder(options.out, async (folder) => {
    let flights = 0;
    const fit = await iterate(stated, options.map ?? true, async (model, flown) => {
      // How many flights it will take is not known, so each is given half of what is left.
      const left = 0.5 ** flights++;
      const onProgress = (done: number): void => options.onProgress?.(1 - left * (1 - done / 2));
      return flyPass((await open()).source, model, flown, { ...options, onProgress });
    });
    const scenario = { ...fit.calibrated, ...given, truth: truthLeft(fit) };
    const calibration = { summary: summarize(fit), scenario, packets: arrayLoad(scenario) };
    if (folder) writeCalibration(folder, name, fit, calibration);
    options.onProgress?.(1);
    return calibration;
  });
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
