// The module's product: the attitude, its uncertainty, and whether it may be used.
import * as parameterGuard from "../config/parameter-guard";
import { gyroDualAxes_B, parameters, unseenAxis_B } from "../config/parameters";
import * as alignment from "../filter/alignment";
import { P } from "../filter/covariance";
import { earthRate_B, omega_BI_B, q_BI, unseenVariance } from "../filter/estimate";
import { ATTITUDE, RATE } from "../filter/states";
import { Apid, Mode } from "../generated/constants";
import { AttitudePacket } from "../generated/packets";
import * as gyroGate from "../health/gyro-gate";
import * as lineBiasMonitor from "../health/line-bias-monitor";
import * as manoeuvre from "../health/manoeuvre";
import * as outbox from "../link/outbox";
import { square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as orbit from "../navigation/orbit";
import * as clock from "../sensors/clock";
import * as lock from "./lock";

const UNKNOWN_SIGMA_RAD: f64 = Math.PI;

const report = AttitudePacket.reserve();

export function publish(mode: Mode, timeIsSure: bool): void {
  const known = alignment.aligned && orbit.known;
  report.time_us = clock.now_us;
  report.mode = mode;
  report.manoeuvring = <i32>manoeuvre.active;
  report.resets = lock.resets;
  describeAttitude();
  describeUncertainty(known);
  const precise = seenSigma_rad() <= parameters.valid_sigma_rad;
  const trusted = timeIsSure && !lock.contradicted && !parameterGuard.lost;
  report.valid = <i32>(known && precise && trusted);
  outbox.begin(Apid.ATTITUDE);
  report.write();
  outbox.end();
}

/** With one baseline, only the error of its direction counts against `valid`. */
function seenSigma_rad(): f64 {
  const sigma = report.sigma_attitude_rad;
  if (unseenAxis_B.isZero()) return max(sigma.x, max(sigma.y, sigma.z));
  return sqrt(max(sigma.dot(sigma) - unseenVariance(), 0));
}

function describeAttitude(): void {
  const q_BN = report.q_BN;
  report.omega_BI_B.setSum(omega_BI_B, earthRate_B);
  if (!orbit.known) {
    q_BN.setIdentity();
    return;
  }
  orbit.navigationFrame(q_BN);
  q_BN.setInverse(q_BN);
  q_BN.setProduct(q_BI, q_BN);
  if (q_BN.w < 0) q_BN.set(-q_BN.x, -q_BN.y, -q_BN.z, -q_BN.w);
}

/** To the filter's own it adds the error of a coasted frame, and what the monitors have yet to judge. */
function describeUncertainty(known: bool): void {
  const sigma = report.sigma_attitude_rad;
  const outside_rad2 = square(orbit.frameError_rad()) + square(lineBiasMonitor.unexplained_rad);
  const withheld_rad = Vec3.reserve();
  withheld_rad.set(gyroGate.withheld_rad(0), gyroGate.withheld_rad(1), gyroGate.withheld_rad(2));
  gyroDualAxes_B.applyTransposed(withheld_rad, withheld_rad);
  for (let i = 0; i < 3; i++) {
    const variance = P.at(ATTITUDE + i, ATTITUDE + i) + outside_rad2 + square(withheld_rad[i]);
    sigma[i] = known ? sqrt(variance) : UNKNOWN_SIGMA_RAD;
    report.sigma_rate_rad_s.setComponent(i, sqrt(P.at(RATE + i, RATE + i)));
  }
  report.attitude_correlation.set(
    P.at(ATTITUDE, ATTITUDE + 1) / (sigma.x * sigma.y),
    P.at(ATTITUDE, ATTITUDE + 2) / (sigma.x * sigma.z),
    P.at(ATTITUDE + 1, ATTITUDE + 2) / (sigma.y * sigma.z),
  );
}
