// A baseline is isolated when it falls silent or its residuals stay large, and re-admitted when they
// are small again.
import { enabledBaselines } from "../config/parameters";
import { EventId, Health, MAX_BASELINES, MAX_CHANNELS } from "../generated/constants";
import * as archive from "../link/archive";
import * as events from "../link/events";
import { clearRecord, Table } from "../math/arrays";
import { hasBit } from "../math/scalar";

/** A running mean of squared residuals, in sigmas: 0.7 when healthy, 8.5 for random phase. */
const LEVEL_WEIGHT: f64 = 0.2;
const LEVEL_ISOLATED: f64 = 4;
const LEVEL_READMITTED: f64 = 2;
const SILENT_EPOCHS: i32 = 3;

@unmanaged
class Monitor {
  level: f64;
  silentEpochs: i32;
  isolated: bool;
}

const monitors = changetype<Table<Monitor>>(memory.data(MAX_BASELINES * (offsetof<Monitor>() + 7)));

export function reset(): void {
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) resetOne(baseline);
}

export function resetOne(baseline: i32): void {
  clearRecord(monitors.at(baseline));
}

/** Bit i: baseline i is enabled and not isolated. */
export function trusted(): i32 {
  let bits = enabledBaselines;
  for (let i = 0; i < MAX_BASELINES; i++) if (monitors.at(i).isolated) bits &= ~(1 << i);
  return bits;
}

/** Bit i: the residuals of baseline i have been small of late. */
export function quiet(): i32 {
  let bits = 0;
  for (let i = 0; i < MAX_BASELINES; i++)
    if (monitors.at(i).level < LEVEL_READMITTED) bits |= 1 << i;
  return bits;
}

export function health(baseline: i32): Health {
  if (!hasBit(enabledBaselines, baseline)) return Health.DISABLED;
  return monitors.at(baseline).isolated ? Health.ISOLATED : Health.HEALTHY;
}

/** Takes an epoch that had satellites in it, and the baselines on which any had a phase. */
export function observePresence(heardBaselines: i32): void {
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
    const monitor = monitors.at(baseline);
    const silent = hasBit(enabledBaselines & ~heardBaselines, baseline);
    monitor.silentEpochs = silent ? min(monitor.silentEpochs + 1, SILENT_EPOCHS) : 0;
    if (monitor.silentEpochs < SILENT_EPOCHS) continue;
    // Silence says nothing against its phases, so one good epoch will do to re-admit it.
    monitor.level = LEVEL_READMITTED;
    isolate(baseline, EventId.BASELINE_SILENT);
  }
}

/** Takes the sum of the squared residuals, in sigmas and clipped, of `count` phases. */
export function observeResiduals(baseline: i32, misfit: f64, count: i32): void {
  const monitor = monitors.at(baseline);
  monitor.level += (LEVEL_WEIGHT / MAX_CHANNELS) * (misfit - count * monitor.level);
  if (monitor.level > LEVEL_ISOLATED) isolate(baseline, EventId.BASELINE_FAULTY);
  else if (count > 0 && monitor.level < LEVEL_READMITTED) readmit(baseline);
}

/** The resolver has vouched for an attitude, so the fault may have been the estimate's. */
export function pardon(): void {
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
    if (monitors.at(baseline).silentEpochs > 0) continue;
    monitors.at(baseline).level = 0;
    readmit(baseline);
  }
}

/** It must show some epochs of small residuals before it is `quiet`. */
export function putOnTrial(baseline: i32): void {
  const monitor = monitors.at(baseline);
  if (!monitor.isolated) monitor.level = 0.5 * (LEVEL_READMITTED + LEVEL_ISOLATED);
}

function isolate(baseline: i32, cause: EventId): void {
  if (!monitors.at(baseline).isolated) events.raise(cause, baseline + 1);
  monitors.at(baseline).isolated = true;
}

function readmit(baseline: i32): void {
  if (monitors.at(baseline).isolated) events.raise(EventId.BASELINE_READMITTED, baseline + 1);
  monitors.at(baseline).isolated = false;
}

export function transfer(): void {
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
    const monitor = monitors.at(baseline);
    monitor.level = archive.real(monitor.level);
    monitor.silentEpochs = archive.small(monitor.silentEpochs);
    monitor.isolated = archive.flag(monitor.isolated);
  }
}
