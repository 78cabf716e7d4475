// What the module has learnt of its hardware.
import { baselineLength_m, parameters, separateClocks } from "../config/parameters";
import { P } from "../filter/covariance";
import { gyroBias_rad_s, slowValue_m } from "../filter/estimate";
import * as gyroScale from "../filter/gyro-scale";
import * as stated from "../filter/stated-values";
import { LENGTH, LINE_BIAS } from "../filter/states";
import { UNKNOWN_LINE_BIAS_M } from "../filter/unknowns";
import { Apid, EventId, MAX_BASELINES } from "../generated/constants";
import { CommissioningPacket } from "../generated/packets";
import * as gyroHealth from "../health/gyro-health";
import * as archive from "../link/archive";
import * as events from "../link/events";
import * as outbox from "../link/outbox";
import { hasBit, square } from "../math/scalar";
import { scratchRecord } from "../math/scratch";
import { Vec3 } from "../math/vec3";
import * as clock from "../sensors/clock";
import { correlatedLevel, whiteLevel } from "../sensors/phase-noise";

/** A length is reported as not the stated one at five sigmas, and forgotten again at two. */
const MISMATCH_GATE: f64 = 25;
const MATCH_GATE: f64 = 4;
/** An antenna's phase centre moves by about this with the direction of the signal. */
const PHASE_CENTRE_M: f64 = 0.002;

/** Bit i: baseline i has been reported. */
let mismatched = 0;

export function publish(): void {
  const report = scratchRecord<CommissioningPacket>();
  report.time_us = clock.now_us;
  for (let i = 0; i < 3; i++) {
    const lineSigma_m = separateClocks ? UNKNOWN_LINE_BIAS_M : sigmaOf(LINE_BIAS + i);
    report.line_bias_m.setComponent(i, separateClocks ? 0 : slowValue_m(LINE_BIAS + i));
    report.sigma_line_bias_m.setComponent(i, lineSigma_m);
    report.length_error_m.setComponent(i, slowValue_m(LENGTH + i));
    report.sigma_length_error_m.setComponent(i, sigmaOf(LENGTH + i));
    report.gyro_bias_rad_s.setComponent(i, gyroBias_rad_s[i] + gyroScale.errorAtRest_rad_s(i));
    report.sigma_gyro_bias_rad_s.setComponent(i, sqrt(gyroScale.varianceAtRest(i)));
    report.gyro_noise_factor.setComponent(i, sqrt(gyroHealth.noiseLevel(i)));
    for (let j = 0; j < 3; j++)
      report.sigma_gyro_scale_error.put(i, j, sqrt(gyroScale.variance(3 * i + j)));
  }
  report.gyro_scale_error.copy(gyroScale.S);
  report.line_biases_as_stated = stated.lineBiasesAsStated;
  report.lengths_as_stated = stated.lengthsAsStated;
  report.gyro_biases_as_stated = stated.gyroBiasesAsStated;
  report.white_noise_factor = sqrt(whiteLevel);
  report.correlated_noise_factor = sqrt(correlatedLevel);
  outbox.begin(Apid.COMMISSIONING);
  report.write();
  outbox.end();
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) checkLength(baseline);
}

function sigmaOf(state: i32): f64 {
  return sqrt(P.at(state, state));
}

function checkLength(baseline: i32): void {
  const error_m = slowValue_m(LENGTH + baseline);
  const allowed_m2 = square(parameters.length_sigma_m) + square(PHASE_CENTRE_M);
  const ratio = square(error_m) / (P.at(LENGTH + baseline, LENGTH + baseline) + allowed_m2);
  if (ratio < MATCH_GATE) mismatched &= ~(1 << baseline);
  if (ratio >= MISMATCH_GATE && !hasBit(mismatched, baseline))
    reportLength(baseline, baselineLength_m[baseline] + error_m);
}

/** Takes the lengths without which a fix would not have fitted; zeros if it needed none. */
export function noteFixLengths(length_m: Vec3): void {
  for (let i = 0; i < MAX_BASELINES; i++) {
    const differs = square(length_m[i] - baselineLength_m[i]) > MATCH_GATE * square(PHASE_CENTRE_M);
    if (length_m[i] > 0 && differs) reportLength(i, length_m[i]);
  }
}

function reportLength(baseline: i32, length_m: f64): void {
  mismatched |= 1 << baseline;
  events.raise(EventId.LENGTH_MISMATCH, baseline + 1, length_m);
}

export function transfer(): void {
  mismatched = archive.small(mismatched);
}

export function reset(): void {
  mismatched = 0;
}
