/** The library: whatever the commands do, and the parts to build other harnesses from. */
export { firmware, type FirmwareOptions, type FirmwareSummary } from "./firmware/firmware.js";
export { firmwareLibrary, type LibraryOptions, type LibrarySummary } from "./firmware/library.js";
export { pil, type PilFindings, type PilOptions } from "./firmware/pil.js";
export { budget, type BudgetOptions } from "./studies/budget/budget.js";
export {
  mergeShards,
  montecarlo,
  type MonteCarloOptions,
  scenarioOfRun,
} from "./studies/campaign/montecarlo.js";
export { power, type PowerOptions } from "./studies/power/power.js";
export { gyro, type GyroOptions } from "./fitting/gyro/gyro.js";
export { covariance, type CovarianceOptions } from "./studies/covariance/covariance.js";
export type { CovarianceSummary } from "./studies/covariance/summary.js";
export { trades, type TradesOptions } from "./studies/trades/trades.js";
export type { TradesSummary } from "./studies/trades/summary.js";
export { parseSweep, type SweepAxis } from "./formats/scenario/sweep.js";
export {
  calibrate,
  type CalibrateOptions,
  calibrateRaw,
  calibrateRinex,
  type RawCalibrateOptions,
  type RinexCalibrateOptions,
} from "./fitting/array/calibrate.js";
export type { Calibration } from "./fitting/array/calibration-files.js";
export type { CalibrationSummary } from "./fitting/array/summary.js";
export { replay, type ReplayOptions } from "./flights/replay.js";
export { type LogComparison, type LogSummary, replayLog } from "./flights/replay-log.js";
export { decode, type DecodeOptions, type DecodeSummary } from "./ground/decode/decode.js";
export { dictionary, type DictionarySummary } from "./ground/dictionary.js";
export { type LinkSummary, live, type LiveOptions, type LiveSummary } from "./ground/live/live.js";
export { liveReceivers, type LiveReceiversOptions } from "./ground/live/live-receivers.js";
export { type RawReplayOptions, replayRaw } from "./flights/replay-raw.js";
export { replayRinex, type RinexReplayOptions } from "./flights/replay-rinex.js";
export {
  satellites,
  type SatellitePosition,
  type SatellitesSummary,
} from "./flights/satellites.js";
export type { RunOptions } from "./flights/run.js";
export { simulate, type SimulateOptions, type SimulationSummary } from "./flights/simulate.js";

export type { Accuracy } from "./scoring/accuracy.js";
export type { CampaignSummary } from "./studies/campaign/summary.js";
export type { FaultOutcome } from "./scoring/fault-log.js";
export type { Finding } from "./scoring/findings.js";
export type { Estimate, Learnt } from "./scoring/learnt.js";
export type { GyroSummary } from "./fitting/gyro/summary.js";
export type { EventId, Mode } from "./scoring/observation.js";
export type { Design } from "./studies/power/design.js";
export type { Energy } from "./scoring/energy-meter.js";
export type { PowerSummary } from "./studies/power/summary.js";
export type { FinalAttitude, Summary } from "./scoring/summary.js";

export { InputError, TargetError } from "./common/errors.js";
export { CountingProcessor, type TickCounts } from "./counting/counting-processor.js";
export type { BudgetSummary } from "./studies/budget/summary.js";

export { attitudeError, fromEuler, toEuler } from "./common/quaternion.js";
export type { Quaternion, Vec3 } from "./common/vector.js";

export { type QemuOptions, QemuProcessor } from "./firmware/qemu.js";
export { TARGET_NAMES, type TargetName } from "./firmware/targets.js";

export { DriftRun } from "./formats/gyro-log/drift-run.js";
export type { GyroLogFormat } from "./formats/scenario/drift-run.js";
export type { CapturedPacket } from "./ground/decode/capture.js";
export { PacketLogReader } from "./formats/packets/log-reader.js";
export type { LoggedTick } from "./formats/packets/log.js";
export { openRecording, type RecordingOptions } from "./formats/recording/reader.js";
export type * from "./formats/samples.js";
export type { Scenario, ScenarioInput } from "./formats/scenario/schema.js";
export { loadScenario, parseScenario, type ScenarioOptions } from "./formats/scenario/scenario.js";
export { xtceDictionary } from "./ground/xtce/xtce.js";
export { fly, type SchedulerCounters, type Tick } from "./harness/flight.js";
export {
  openAntennas,
  openRinex,
  type RinexFiles,
  type RinexFindings,
  type RinexOptions,
  type RinexSource,
} from "./receivers/rinex-source.js";
export { RawDecoder } from "./receivers/raw/decoder.js";
export {
  openRaw,
  type RawFiles,
  type RawFindings,
  type RawOptions,
  type RawSource,
} from "./receivers/raw/raw-source.js";
export { createWorld } from "./world/world.js";

export { checkpointLoad, joinCheckpoint } from "./link/checkpoint.js";
export { decodePackets, PacketEncoder, PacketError } from "./link/codec.js";
export type { Comparison, Mismatch } from "./link/comparison.js";
export { LIMITS } from "./link/definitions/limits.js";
export * from "./link/packets.js";
export { parameterLoad } from "./link/parameter-load.js";
export {
  type Exchange,
  flightModulePath,
  type ModuleName,
  NodeProcessor,
  type Processor,
} from "./link/processor.js";
