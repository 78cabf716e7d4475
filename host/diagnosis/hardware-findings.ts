/** Hardware that is significantly not as stated, in words. */
import { M_PER_MM } from "../common/constants.js";
import { norm } from "../common/vector.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { baselines_m } from "../formats/scenario/values.js";
import { fixed } from "../report/kit/format.js";
import type { Finding } from "../scoring/findings.js";
import type { Estimate, Learnt } from "../scoring/learnt.js";
import { AXES, capitalised, listed } from "./wording.js";

const KEPT = "learnt.json has the measured values.";

export function* hardwareFindings(learnt: Learnt, scenario: Scenario): Generator<Finding> {
  const lengths = measuredLengths(learnt, scenario);
  if (lengths) {
    yield {
      code: "baseline_length",
      message: `${lengths}Check the length between the antennas' phase centres against array.baselines_m; ${KEPT}`,
    };
  }
  const delays = differing(
    learnt.line_bias_mm,
    (mm, at) => `${fixed(mm)} mm on baseline ${at + 1}`,
  );
  if (delays) {
    yield {
      code: "line_bias",
      message: `The cable delays differ from array.line_bias_mm by ${delays}, less any whole wavelengths. State them for a quicker first fix; ${KEPT}`,
    };
  }
  const biases = differing(
    learnt.gyro_bias_deg_h,
    (deg_h, at) => `${fixed(deg_h)} °/h on ${AXES[at]}`,
  );
  if (biases) {
    yield {
      code: "gyro_bias",
      message: `The gyro biases differ from gyro.offset_deg_h by ${biases}. If they change at each power-on, raise gyro.turn_on_bias_deg_h; if not, ${KEPT}`,
    };
  }
  const scales = differing(learnt.gyro_scale_error, (error, at) => {
    const [gyro, about] = [AXES[Math.floor(at / 3)], AXES[at % 3]];
    return `${fixed(100 * error, 1)}% in ${gyro === about ? `the scale of ${gyro}` : `the alignment of ${gyro} towards ${about}`}`;
  });
  if (scales) {
    yield {
      code: "gyro_scale",
      message: `The gyros have errors of ${scales}. Check gyro.scale and gyro.input_axes, and in a spin the time tags; ${KEPT}`,
    };
  }
  yield* noiseFindings(learnt);
}

/** A sentence with a space after it, or nothing. */
export function measuredLengths({ length_error_mm }: Learnt, scenario: Scenario): string {
  const text = differing(length_error_mm, (error_mm, at) => {
    const stated_m = norm(baselines_m(scenario)[at]);
    return `baseline ${at + 1} measures ${fixed(stated_m + error_mm * M_PER_MM, 3)} m where ${fixed(stated_m, 3)} m is stated`;
  });
  return text && `${capitalised(text)}. `;
}

function* noiseFindings(learnt: Learnt): Generator<Finding> {
  const phases = differing(
    [learnt.white_noise_factor, learnt.correlated_noise_factor],
    (factor, at) => `${fixed(factor, 1)} times gps.${["white", "correlated"][at]}_noise_mm`,
  );
  if (phases) {
    yield {
      code: "phase_noise",
      message: `The phase noise is ${phases}. Look for multipath, weak signals and misplaced antennas, which calibrate can fit; ${KEPT}`,
    };
  }
  const gyros = differing(
    learnt.gyro_noise_factor,
    (factor, at) => `${fixed(factor, 1)} times on ${AXES[at]}`,
  );
  if (gyros) {
    yield {
      code: "gyro_noise",
      message: `The gyro noise is above the stated angle random walk: ${gyros}. Look for vibration, and check gyro.arw_deg_rt_h; ${KEPT}`,
    };
  }
}

function differing(
  estimates: readonly (Estimate | null)[],
  describe: (value: number, index: number) => string,
): string {
  return listed(estimates.flatMap((each, at) => (each?.differs ? describe(each.value, at) : [])));
}
