// Each tick: tests and fuses the three gyros.
import { parameters } from "../config/parameters";
import { P } from "../filter/covariance";
import * as cycle from "../filter/cycle";
import { gyroBias_rad_s } from "../filter/estimate";
import * as gyroScale from "../filter/gyro-scale";
import * as gyroUpdate from "../filter/gyro-update";
import { GYRO_BIAS } from "../filter/states";
import { Apid } from "../generated/constants";
import { GyroReportPacket, SensorRecord } from "../generated/packets";
import * as gyroDrift from "../health/gyro-drift";
import * as gyroGate from "../health/gyro-gate";
import { GyroEvidence, Judgement } from "../health/gyro-gate";
import * as gyroHealth from "../health/gyro-health";
import * as manoeuvre from "../health/manoeuvre";
import * as wheelDoubt from "../health/wheel-doubt";
import * as archive from "../link/archive";
import * as events from "../link/events";
import * as outbox from "../link/outbox";
import * as clock from "../sensors/clock";
import * as gyroAsic from "../sensors/gyro-asic";
import { GyroReading } from "../sensors/gyro-asic";
import * as wheels from "../sensors/wheels";
import { recordAbsent, recordOutcome, recordTest } from "./sensor-record";

const report = GyroReportPacket.reserve();
const evidence = changetype<GyroEvidence>(memory.data(offsetof<GyroEvidence>()));

export function run(interval_s: f64): void {
  gyroAsic.close();
  gyroDrift.step(interval_s, clock.now_us);
  manoeuvre.step(interval_s, clock.now_us);
  if (wheels.known) wheelDoubt.step(interval_s, gyrosInUse());
  for (let gyro = 0; gyro < 3; gyro++) {
    const reading = gyroAsic.readings.at(gyro);
    const record = report.gyros.at(gyro);
    const enabled = parameters.gyro_enabled[gyro] != 0;
    if (enabled) gyroHealth.observe(gyro, reading, clock.now_us);
    else gyroHealth.resetOne(gyro, clock.now_us);
    recordAbsent(record, gyroHealth.health(gyro), gyroDrift.isSuspect(gyro));
    if (!gyroHealth.isInUse(gyro)) gyroGate.release(gyro);
    if (enabled && reading.present) process(gyro, reading, record);
  }
  cycle.applyGyros();
}

function gyrosInUse(): i32 {
  let bits = 0;
  for (let gyro = 0; gyro < 3; gyro++) if (gyroHealth.isInUse(gyro)) bits |= 1 << gyro;
  return bits;
}

function process(gyro: i32, reading: GyroReading, record: SensorRecord): void {
  const noiseVariance = reading.variance * gyroHealth.noiseLevel(gyro);
  const inUse = gyroHealth.isInUse(gyro);
  if (inUse) manoeuvre.addNoise(gyro, reading.span_s, noiseVariance);
  gyroUpdate.compare(gyro, reading, noiseVariance);
  recordTest(record, gyroUpdate.innovation_rad_s, gyroUpdate.variance, gyroGate.GATE);
  if (!inUse) {
    probe(gyro);
    return;
  }

  evidence.innovation_rad_s = gyroUpdate.innovation_rad_s;
  evidence.variance = gyroUpdate.variance;
  evidence.noiseVariance = noiseVariance;
  evidence.span_s = reading.span_s;
  evidence.now_us = clock.now_us;
  evidence.repeating = reading.repeats > 1;
  evidence.erratic = gyroHealth.isErratic(gyro);
  const judgement = gyroGate.judge(gyro, evidence);
  if (judgement == Judgement.STEP) {
    const since_s = gyroGate.withheld_rad(gyro) / evidence.innovation_rad_s;
    gyroDrift.onStep(gyro, evidence.innovation_rad_s, evidence.variance, since_s, clock.now_us);
    gyroGate.release(gyro);
  } else if (judgement == Judgement.WIDENED) {
    gyroUpdate.compare(gyro, reading, noiseVariance);
  }
  const wanted = judgement == Judgement.FUSE || judgement == Judgement.WIDENED;
  const fused = wanted && gyroUpdate.fuse();
  if (wanted && !fused) events.numericalFault();
  recordOutcome(record, fused);
}

function probe(gyro: i32): void {
  const innovation_rad_s = gyroUpdate.innovation_rad_s;
  if (!gyroHealth.probe(gyro, innovation_rad_s, gyroUpdate.variance, clock.now_us)) return;
  if (innovation_rad_s * innovation_rad_s <= gyroGate.GATE * gyroUpdate.variance) return;
  gyroDrift.onStep(gyro, innovation_rad_s, gyroUpdate.variance, 0, clock.now_us);
}

export function publish(): void {
  report.time_us = clock.now_us;
  for (let i = 0; i < 3; i++) {
    report.bias_rad_s.setComponent(i, gyroBias_rad_s[i] + gyroScale.error_rad_s(i));
    report.sigma_bias_rad_s.setComponent(i, sqrt(P.at(GYRO_BIAS + i, GYRO_BIAS + i)));
  }
  outbox.begin(Apid.GYRO_REPORT);
  report.write();
  outbox.end();
}

export function transfer(): void {
  for (let gyro = 0; gyro < 3; gyro++) {
    const record = report.gyros.at(gyro);
    record.last_fused_us = archive.time(record.last_fused_us);
  }
}
