/** Characterises a gyro from a log of it at rest. */
import { basename } from "node:path";
import { type GyroFit, LogStatistics } from "./log-statistics.js";
import { type GyroSummary, summarize } from "./summary.js";
import { InputError } from "../../common/errors.js";
import { GyroLog } from "../../formats/gyro-log/gyro-log.js";
import { withOutputFolder } from "../../formats/output-folder.js";
import {
  DRIFT_RUN_SCHEMA,
  type GyroLogFormat,
  type SettingName,
} from "../../formats/scenario/drift-run.js";
import { parseSettings } from "../../formats/settings.js";
import { renderGyroReport } from "./gyro-report.js";
import { keysText } from "./tables.js";
import { OUTPUT_FILES } from "../../flights/output-names.js";
import type { RunOptions } from "../../flights/run.js";

export interface GyroOptions extends Pick<RunOptions, "out" | "onProgress" | "signal"> {
  /** What the header does not say. These are the keys of a scenario's `gyro.drift_run`. */
  format?: GyroLogFormat;
  /** Replaces each lone spike by the mean of its neighbours. Spikes are counted either way. */
  despike?: boolean;
  /** What messages call those settings. */
  nameOf?: SettingName;
}

/** Rejects with an InputError if the log is bad, or if one of its units is in doubt. */
export async function gyro(file: string, options: GyroOptions = {}): Promise<GyroSummary> {
  const { out, onProgress, nameOf = (key) => `format.${key}` } = options;
  const format = parseSettings(DRIFT_RUN_SCHEMA, options.format ?? {}, "gyro");
  const log = await GyroLog.open(file, format, { nameOf, onProgress });
  return withOutputFolder(out, async (folder) => {
    const fit = await fitLog(log, options);
    const summary = summarize(fit, log, nameOf);
    // So that the same keys also serve to play the log as a drift run.
    if (Object.keys(format).length > 0) summary.scenario.gyro.drift_run = format;
    folder?.writeJson(OUTPUT_FILES.summary, summary);
    folder?.writeFile(OUTPUT_FILES.gyroKeys, `${keysText(summary)}\n`);
    folder?.writeFile(OUTPUT_FILES.report, renderGyroReport(basename(file), summary, fit));
    return summary;
  }).finally(() => log.close());
}

async function fitLog(log: GyroLog, { signal, despike = false }: GyroOptions): Promise<GyroFit> {
  const statistics = new LogStatistics(log.layout.axes, log.period_s, despike);
  for (let sample = await log.next(); sample; sample = await log.next()) {
    signal?.throwIfAborted();
    statistics.add(sample);
  }
  const fit = statistics.finish(log.inDegrees);
  if (fit) return fit;
  throw new InputError(`${log.file}: too few rows follow one another in the chosen time`);
}
