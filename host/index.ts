/** The library: whatever the commands do, and the parts to build other harnesses from. */
export { firmware, type FirmwareOptions, type FirmwareSummary } from "./runs/firmware.js";
export { pil, type PilFindings, type PilOptions } from "./runs/pil.js";
export { budget, type BudgetOptions } from "./runs/budget.js";
export {
  mergeShards,
  montecarlo,
  type MonteCarloOptions,
  scenarioOfRun,
} from "./runs/montecarlo.js";
export { power, type PowerOptions } from "./runs/power.js";
export { gyro, type GyroOptions } from "./runs/gyro.js";
export { covariance, type CovarianceOptions } from "./runs/covariance.js";
export type { CovarianceSummary } from "./analysis/covariance/summary.js";
export { trades, type TradesOptions } from "./runs/trades.js";
export type { TradesSummary } from "./analysis/trades/summary.js";
export { parseSweep, type SweepAxis } from "./formats/scenario/sweep.js";
export {
  calibrate,
  type CalibrateOptions,
  calibrateRinex,
  type RinexCalibrateOptions,
} from "./runs/calibrate.js";
export type { Calibration } from "./runs/calibration-files.js";
export type { CalibrationSummary } from "./calibration/summary.js";
export { replay, type ReplayOptions } from "./runs/replay.js";
export { type LogSummary, replayLog } from "./runs/replay-log.js";
export { decode, type DecodeOptions, type DecodeSummary } from "./runs/decode.js";
export { dictionary, type DictionarySummary } from "./runs/dictionary.js";
export { type LinkSummary, live, type LiveOptions, type LiveSummary } from "./runs/live.js";
export { replayRinex, type RinexReplayOptions } from "./runs/replay-rinex.js";
export { satellites, type SatellitePosition, type SatellitesSummary } from "./runs/satellites.js";
export type { RunOptions } from "./runs/run.js";
export { simulate, type SimulateOptions, type SimulationSummary } from "./runs/simulate.js";

export type { Accuracy } from "./analysis/accuracy.js";
export type { CampaignSummary } from "./analysis/campaign/summary.js";
export type { FaultOutcome } from "./analysis/fault-log.js";
export type { GyroSummary } from "./analysis/gyro/summary.js";
export type { EventId, Mode } from "./analysis/observation.js";
export type { Design } from "./analysis/power/design.js";
export type { Energy } from "./analysis/power/energy-meter.js";
export type { PowerSummary } from "./analysis/power/summary.js";
export type { FinalAttitude, Summary } from "./analysis/summary.js";

export { InputError, TargetError } from "./common/errors.js";
export { CountingProcessor, type TickCounts } from "./budget/counting-processor.js";
export type { BudgetSummary } from "./budget/summary.js";

export { attitudeError, fromEuler, toEuler } from "./common/quaternion.js";
export type { Quaternion, Vec3 } from "./common/vector.js";

export { type QemuOptions, QemuProcessor } from "./firmware/qemu.js";
export { TARGET_NAMES, type TargetName } from "./firmware/targets.js";

export { DriftRun } from "./formats/gyro-log/drift-run.js";
export type { GyroLogFormat } from "./formats/scenario/drift-run.js";
export type { CapturedPacket } from "./formats/packets/capture.js";
export { PacketLogReader } from "./formats/packets/log-reader.js";
export type { LoggedTick } from "./formats/packets/log.js";
export { openRecording, type RecordingOptions } from "./formats/recording/reader.js";
export type * from "./formats/samples.js";
export type { Scenario, ScenarioInput } from "./formats/scenario/schema.js";
export { loadScenario, parseScenario, type ScenarioOptions } from "./formats/scenario/scenario.js";
export { xtceDictionary } from "./formats/xtce/xtce.js";
export { fly, type SchedulerCounters, type Tick } from "./harness/flight.js";
export {
  openRinex,
  type RinexFiles,
  type RinexFindings,
  type RinexOptions,
  type RinexSource,
} from "./receivers/rinex-source.js";
export { createWorld } from "./world/world.js";

export { checkpointLoad, joinCheckpoint } from "./link/checkpoint.js";
export { decodePackets, PacketEncoder, PacketError } from "./link/codec.js";
export type { Comparison, Mismatch } from "./link/comparison.js";
export { LIMITS } from "./link/definitions/limits.js";
export * from "./link/packets.js";
export { parameterLoad } from "./link/parameter-load.js";
export { flightModulePath, NodeProcessor, type Processor } from "./link/processor.js";
