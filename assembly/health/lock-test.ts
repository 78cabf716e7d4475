// Whether an epoch's phases bear out the attitude, or could as well be random.
//
// A third of random phases fall inside the gate, so some few satellites fit any attitude. The test is
// therefore the odds of a right attitude with some outliers against random phases, and where the
// channels leave any doubt it hears every satellite, the isolated ones too.
import { dcm_BI } from "../filter/cycle";
import * as prediction from "../filter/integer-prediction";
import * as offsets from "../filter/offsets";
import * as phaseModel from "../filter/phase-model";
import { Phase, PHASES, phases } from "../filter/phase-model";
import { MAX_BASELINES, MAX_CHANNELS } from "../generated/constants";
import { Table } from "../math/arrays";
import { hasBit, ln, square } from "../math/scalar";
import * as channels from "../navigation/channels";
import { Sighting, Sky } from "../navigation/sky";
import { WAVELENGTH_M } from "../sensors/receiver";
import * as channelHealth from "./channel-health";

/** As logarithms of odds. A tenth of the phases may be outliers. */
const OUTLIER_EVIDENCE: f64 = -2.3;
/** Random phases reach this less than once in 1,000 times. Few phases need only half their usual. */
const NEEDED_EVIDENCE: f64 = 7;
const AMPLE_EVIDENCE: f64 = 14;

const probed = changetype<Table<Phase>>(memory.data(MAX_BASELINES * (offsetof<Phase>() + 7)));
/** Of a phase that has no residual at all. */
let peakEvidence: f64 = 0;

/** Tests the given baselines, after `prediction.check`. */
export function holds(sky: Sky, baselines: i32): bool {
  const tested = prediction.tested & prediction.phasesOn(baselines);
  if (tested == 0) return false;
  const variance_m2 = phases.at(ctz(tested)).totalVariance_m2;
  peakEvidence = 0.5 * ln(square(WAVELENGTH_M) / (2 * Math.PI * variance_m2));
  // Each unknown offset was chosen to fit one phase.
  let count = -popcnt(baselines & offsets.unknownBaselines);
  let evidence = count * peakEvidence;
  for (let i = 0; i < PHASES; i++) {
    if (!hasBit(tested, i)) continue;
    evidence += evidenceOf(phases.at(i), i % MAX_BASELINES);
    count++;
  }
  if (evidence >= AMPLE_EVIDENCE) return true;

  for (let i = 0; i < sky.count; i++) {
    const heard = sky.at(i).baselines & baselines;
    if (heard == 0 || hasChannel(i)) continue;
    probe(sky.at(i));
    for (let j = 0; j < MAX_BASELINES; j++)
      if (hasBit(heard, j)) evidence += evidenceOf(probed.at(j), j);
    count += popcnt(heard);
  }
  return evidence >= min(NEEDED_EVIDENCE, 0.5 * count * (peakEvidence - 1));
}

/** Tells each isolated satellite's monitor whether its phases agree on the given baselines. */
export function probeIsolated(sky: Sky, baselines: i32): void {
  for (let i = 0; i < sky.count; i++) {
    const sighting = sky.at(i);
    const heard = sighting.baselines & baselines;
    if (heard == 0 || !hasBit(channelHealth.barredPrns, sighting.prn - 1)) continue;
    probe(sighting);
    let agrees = true;
    for (let j = 0; j < MAX_BASELINES; j++)
      if (hasBit(heard, j) && prediction.misfitOf(probed.at(j), j) > prediction.GATE)
        agrees = false;
    channelHealth.probe(sighting.prn, agrees);
  }
}

function hasChannel(sighting: i32): bool {
  for (let channel = 0; channel < MAX_CHANNELS; channel++)
    if (channels.sightings[channel] == sighting) return true;
  return false;
}

function probe(sighting: Sighting): void {
  phaseModel.compare(probed, sighting, phaseModel.NO_CHANNEL, dcm_BI);
  for (let j = 0; j < MAX_BASELINES; j++) {
    offsets.centreSensitivity(probed.at(j), j);
    prediction.widen(probed.at(j), j);
  }
}

function evidenceOf(phase: Phase, baseline: i32): f64 {
  const peak = phase.wavelength_m == WAVELENGTH_M ? peakEvidence : peakEvidence - Math.LN2;
  return max(peak - 0.5 * prediction.misfitOf(phase, baseline), OUTLIER_EVIDENCE);
}
