// What became of an epoch's phases, and the error states after them.
import { isFolding } from "../config/parameters";
import { P } from "../filter/covariance";
import { slowValue_m } from "../filter/estimate";
import * as prediction from "../filter/integer-prediction";
import { PHASES, phases } from "../filter/phase-model";
import { CORRELATED, LENGTH, LINE_BIAS } from "../filter/states";
import { Apid, MAX_BASELINES, MAX_CHANNELS, Outcome } from "../generated/constants";
import { PhaseReportPacket } from "../generated/packets";
import * as baselineHealth from "../health/baseline-health";
import * as lineDrift from "../health/line-drift";
import * as archive from "../link/archive";
import * as outbox from "../link/outbox";
import { Table } from "../math/arrays";
import { hasBit } from "../math/scalar";
import { scratchRecord } from "../math/scratch";
import * as channels from "../navigation/channels";
import { recordAbsent, recordOutcome, recordTest } from "./sensor-record";

@unmanaged
class Time {
  us: i64;
}

const report = scratchRecord<PhaseReportPacket>();
const lastFused_us = changetype<Table<Time>>(memory.data(PHASES * offsetof<Time>(), 8));

export function restartChannel(channel: i32): void {
  for (let i = 0; i < MAX_BASELINES; i++) lastFused_us.at(channel * MAX_BASELINES + i).us = 0;
}

/** A phase that went on to the filter has that test in its record, and any other the integers'. */
function describe(index: i32, wentOn: bool, gate: f64): void {
  const record = report.phases.at(index);
  const phase = phases.at(index);
  const baseline = index % MAX_BASELINES;
  recordAbsent(record, baselineHealth.health(baseline), lineDrift.isSuspect(baseline));
  record.last_fused_us = lastFused_us.at(index).us;
  if (!phase.present) return;
  if (phase.outcome == Outcome.UNUSED) {
    recordTest(record, phase.residual_m, phase.totalVariance_m2, prediction.GATE);
    if (!wentOn && hasBit(prediction.judged, index)) recordOutcome(record, false);
    return;
  }
  recordTest(record, phase.innovation_m, phase.variance_m2, gate);
  recordOutcome(record, phase.outcome == Outcome.FUSED);
  lastFused_us.at(index).us = record.last_fused_us;
}

/** `wanted` has a bit for each phase that was given to the filter, with that gate. */
export function publish(epoch_us: i64, wanted: i32, gate: f64): void {
  report.time_us = epoch_us;
  for (let i = 0; i < PHASES; i++) describe(i, hasBit(wanted, i), gate);
  report.adop_rad_m = channels.adop_rad_m;
  for (let channel = 0; channel < MAX_CHANNELS; channel++)
    report.prn.set(channel, isFolding() ? 0 : channels.prns[channel]);
  for (let i = 0; i < MAX_BASELINES; i++) {
    report.line_bias_m.setComponent(i, slowValue_m(LINE_BIAS + i));
    report.sigma_line_bias_m.setComponent(i, sqrt(P.at(LINE_BIAS + i, LINE_BIAS + i)));
    report.length_error_m.setComponent(i, slowValue_m(LENGTH + i));
    report.sigma_length_error_m.setComponent(i, sqrt(P.at(LENGTH + i, LENGTH + i)));
  }
  for (let i = 0; i < PHASES; i++) report.correlated_m.set(i, slowValue_m(CORRELATED + i));
  outbox.begin(Apid.PHASE_REPORT);
  report.write();
  outbox.end();
}

export function transfer(): void {
  for (let i = 0; i < PHASES; i++) lastFused_us.at(i).us = archive.time(lastFused_us.at(i).us);
}
