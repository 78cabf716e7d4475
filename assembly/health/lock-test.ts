// Whether an epoch's phases bear out the attitude, or could as well be random.
//
// A third of random phases fall inside the gate, so some few satellites fit any attitude. The test is
// therefore the odds of a right attitude with some outliers against random phases. It hears every
// satellite, the isolated ones too, if they are to be folded or the channels leave any doubt.
import { isFolding } from "../config/parameters";
import * as cycle from "../filter/cycle";
import * as hearing from "../filter/hearing";
import * as prediction from "../filter/integer-prediction";
import * as offsets from "../filter/offsets";
import { PHASES, phases } from "../filter/phase-model";
import { MAX_BASELINES } from "../generated/constants";
import { hasBit, ln, square } from "../math/scalar";
import * as channels from "../navigation/channels";
import { Sky } from "../navigation/sky";
import { WAVELENGTH_M } from "../sensors/signals";
import * as channelHealth from "./channel-health";

/** As logarithms of odds. A tenth of the phases may be outliers. */
const OUTLIER_EVIDENCE: f64 = -2.3;
/** Random phases reach this less than once in 1,000 times. Few phases need only half their usual. */
const NEEDED_EVIDENCE: f64 = 7;
const AMPLE_EVIDENCE: f64 = 14;

/** Of a phase that has no residual at all. */
let peakEvidence: f64 = 0;

/** After `prediction.check`: those of the given baselines that bear the attitude out, or none. */
export function soundAmong(sky: Sky, baselines: i32): i32 {
  if (isFolding()) baselines &= mostlyPassing(sky);
  const tested = prediction.tested & prediction.phasesOn(baselines);
  if (tested == 0) return 0;
  const variance_m2 = phases.at(ctz(tested)).totalVariance_m2;
  peakEvidence = 0.5 * ln(square(WAVELENGTH_M) / (2 * Math.PI * variance_m2));
  // Each unknown offset was chosen to fit one phase.
  let count = -popcnt(baselines & offsets.unknownBaselines);
  let evidence = count * peakEvidence;
  for (let i = 0; i < PHASES; i++) {
    if (!hasBit(tested, i)) continue;
    const phase = phases.at(i);
    const misfit = prediction.misfitOf(phase, i % MAX_BASELINES);
    evidence += evidenceOf(misfit, phase.wavelength_m != WAVELENGTH_M);
    count++;
  }
  if (evidence >= AMPLE_EVIDENCE && !isFolding()) return baselines;

  cycle.hearSky(sky);
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
    if (!hasBit(baselines, baseline)) continue;
    count -= hearing.offsetsOn(baseline);
    evidence -= hearing.offsetsOn(baseline) * peakEvidence;
    for (let i = 0; i < sky.count; i++) {
      if (!hasBit(sky.at(i).tested, baseline) || channels.prnChannel(sky.at(i).prn) >= 0) continue;
      evidence += evidenceOf(hearing.misfitOf(i, baseline), hasBit(sky.at(i).halfCycle, baseline));
      count++;
    }
  }
  return evidence >= min(NEEDED_EVIDENCE, 0.5 * count * (peakEvidence - 1)) ? baselines : 0;
}

/** A bit for each baseline on which at least half of all the phases passed the gate. */
function mostlyPassing(sky: Sky): i32 {
  cycle.hearSky(sky);
  let bits = 0;
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
    let balance = 0;
    for (let i = 0; i < sky.count; i++)
      balance +=
        2 * <i32>hasBit(sky.at(i).passed, baseline) - <i32>hasBit(sky.at(i).tested, baseline);
    if (balance >= 0) bits |= 1 << baseline;
  }
  return bits;
}

/** Tells each isolated satellite's monitor whether its phases agree on the given baselines. */
export function probeIsolated(sky: Sky, baselines: i32, isolated: i32): void {
  if (isolated != 0) cycle.hearSky(sky);
  for (let i = 0; i < sky.count; i++) {
    const tested = sky.at(i).tested & baselines;
    if (hasBit(isolated, i) && tested != 0 && !sky.at(i).isSecond)
      channelHealth.probe(sky.at(i).prn, (tested & ~sky.at(i).passed) == 0);
  }
}

function evidenceOf(misfit: f64, halfCycle: bool): f64 {
  const peak = halfCycle ? peakEvidence - Math.LN2 : peakEvidence;
  return max(peak - 0.5 * misfit, OUTLIER_EVIDENCE);
}
