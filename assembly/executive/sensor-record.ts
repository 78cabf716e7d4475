// Every measurement, gyro or phase, leaves the same kind of record in telemetry.
import { Health, Outcome } from "../generated/constants";
import { SensorRecord } from "../generated/packets";
import * as clock from "../sensors/clock";

export function recordAbsent(record: SensorRecord, health: Health, drifting: bool): void {
  record.outcome = Outcome.ABSENT;
  record.health = health == Health.HEALTHY && drifting ? Health.SUSPECT : health;
  record.innovation = record.variance = record.test_ratio = 0;
}

/** The measurement counts as unused until `recordOutcome` says more. */
export function recordTest(record: SensorRecord, innovation: f64, variance: f64, gate: f64): void {
  record.outcome = Outcome.UNUSED;
  record.innovation = innovation;
  record.variance = variance;
  record.test_ratio = (innovation * innovation) / (gate * variance);
}

export function recordOutcome(record: SensorRecord, fused: bool): void {
  record.outcome = fused ? Outcome.FUSED : Outcome.REJECTED;
  if (fused) record.last_fused_us = clock.now_us;
}
