// Fits the leading hypothesis again, with the unknowns that suit it. A search finds an attitude that
// is nearly right even where a line bias or a length is somewhat off, or the third baseline is
// broken. It then fits far better with that set free, or left out.
import { separateClocks } from "../config/parameters";
import { MAX_BASELINES } from "../generated/constants";
import { copyRecord } from "../math/arrays";
import { Quaternion } from "../math/quaternion";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import { Sky } from "../navigation/sky";
import * as horizon from "./horizon";
import * as pointSolution from "./point-solution";
import { ALL, SATELLITES_TO_LOOSEN, Variant } from "./variants";

/** Each further kind of fit is another way for chance to succeed. */
const UNKNOWN_LINE_BIAS_EVIDENCE: f64 = -0.7;
const OTHER_LENGTHS_EVIDENCE: f64 = -1.5;
const LEFT_OUT_EVIDENCE: f64 = -2.3;
/** An unknown is added if it gains this much. */
const NEEDED_GAIN: f64 = 1.5;
/** In χ² for each degree of freedom: no offset that matters can hide in this. */
const GOOD_FIT: f64 = 1.3;
/** And a baseline that gives random phases leaves far more than this. */
const BAD_FIT: f64 = 4;

/** Beside its point solution. */
export const STAGE_COST: i32 = 200;

/** Each stage is at most one point solution, so that the tick's allowance can fall between any two. */
export const enum Stage {
  FIT,
  WITHOUT_FIRST,
  WITHOUT_SECOND,
  WITHOUT_THIRD,
  FREE_OFFSETS,
  FREE_LENGTHS,
  FIT_AGAIN,
  DONE,
  FAILED,
}

/** The attitude at the epoch and the variant, as given and then as fitted. */
export const q_BI = Quaternion.reserve();
export const variant = Variant.reserve();
let evidence: f64 = 0;
let noiseRatio: f64 = 1;
let isStale = false;

/** What speaks for or against the last point solution, which was of that variant, apart from its fit. */
export function priorEvidence(solved: Variant): f64 {
  let sum = horizon.evidence(pointSolution.behind, pointSolution.tilt_rad);
  if (solved.freeOffsets && !separateClocks) sum += UNKNOWN_LINE_BIAS_EVIDENCE;
  if (solved.freeLengths) sum += OTHER_LENGTHS_EVIDENCE;
  return (solved.baselines & solved.sightings) == ALL ? sum : sum + LEFT_OUT_EVIDENCE;
}

/**
 * Runs a stage and returns the next. At the end `pointSolution` holds the result. The lengths are
 * doubted only while there is less evidence than `enough`.
 */
export function advance(stage: Stage, sky: Sky, enough: f64): Stage {
  if (stage == Stage.FIT || (stage == Stage.FIT_AGAIN && isStale)) {
    work.spend(STAGE_COST);
    if (!pointSolution.improve(q_BI, sky, variant)) return Stage.FAILED;
    evidence = pointSolution.evidence() + priorEvidence(variant);
    noiseRatio = pointSolution.chiSquare / max(pointSolution.freedom, 1);
    isStale = false;
    return stage + 1;
  }
  const looser = Variant.reserve();
  copyRecord(looser, variant);
  if (stage <= Stage.WITHOUT_THIRD) {
    looser.baselines = ~(1 << (stage - Stage.WITHOUT_FIRST));
    if (noiseRatio > BAD_FIT && popcnt(sky.heardBaselines()) == MAX_BASELINES)
      tryLooser(sky, looser);
  } else if (stage == Stage.FREE_OFFSETS) {
    looser.freeOffsets = true;
    if (!variant.freeOffsets && (noiseRatio > GOOD_FIT || evidence < enough))
      tryLooser(sky, looser);
  } else if (stage == Stage.FREE_LENGTHS) {
    looser.freeLengths = true;
    const canTell = sky.count >= SATELLITES_TO_LOOSEN;
    if (!variant.freeLengths && evidence < enough && canTell) tryLooser(sky, looser);
  }
  return stage + 1;
}

function tryLooser(sky: Sky, looser: Variant): void {
  work.spend(STAGE_COST);
  isStale = true;
  const q_BI_looser = Quaternion.reserve();
  const stretch = Vec3.reserve();
  q_BI_looser.copy(q_BI);
  stretch.copy(pointSolution.stretch);
  const solved = pointSolution.improve(q_BI_looser, sky, looser);
  const loosened = pointSolution.evidence() + priorEvidence(looser);
  if (!solved || !(loosened >= evidence + NEEDED_GAIN)) {
    pointSolution.stretch.copy(stretch);
    return;
  }
  evidence = loosened;
  q_BI.copy(q_BI_looser);
  copyRecord(variant, looser);
}
