/** RINEX's phase grows with the range and its Doppler falls, but some converters write the opposite. */
import { L1_WAVELENGTH_M, US_PER_S } from "../../common/constants.js";
import { SECOND_CARRIER } from "../../common/satellites.js";
import type { TrackedSample } from "../samples.js";

interface Epoch {
  tag_us: number;
  satellites: readonly TrackedSample[];
}

/** How far a satellite receded between two epochs, by each of its measurements. */
interface Recession {
  range_m: number;
  phase_m: number;
  doppler_m: number;
}

/** Well above the noise of four pseudoranges. */
const LEAST_CHANGE_M = 20;
const TOLERANCE = 0.2;
const QUORUM = 3;
const MAJORITY = 0.8;

/** Whether the measurement runs the wrong way; undefined while these epochs do not show it. */
export function isNegated(
  epochs: readonly Epoch[],
  measure: "phase_m" | "doppler_m",
): boolean | undefined {
  let [right, wrong] = [0, 0];
  for (let at = 1; at < epochs.length; at++) {
    // Fast epochs need the longer span to show a change.
    const changes = recessions(epochs[at >> 1], epochs[at]).filter(
      (change) => !Number.isNaN(change[measure] + change.range_m),
    );
    // Between two satellites the receiver's clock drops out, however it is steered.
    for (let other = 1; other < changes.length; other++) {
      const [a, b] = [changes[other - 1], changes[other]];
      const range_m = a.range_m - b.range_m;
      if (Math.abs(range_m) < LEAST_CHANGE_M) continue;
      const ratio = (a[measure] - b[measure]) / range_m;
      if (Math.abs(ratio - 1) < TOLERANCE) right++;
      if (Math.abs(ratio + 1) < TOLERANCE) wrong++;
    }
  }
  const needed = Math.max(QUORUM, MAJORITY * (right + wrong));
  return wrong >= needed ? true : right >= needed ? false : undefined;
}

/** A measurement that is missing gives NaN. */
function recessions(from: Epoch, to: Epoch): Recession[] {
  const span_s = (to.tag_us - from.tag_us) / US_PER_S;
  return to.satellites.flatMap((now) => {
    const then = from.satellites.find(
      ({ prn, carrier }) => prn === now.prn && carrier === now.carrier,
    );
    if (!then || now.carrier === SECOND_CARRIER) return [];
    const doppler_hz = ((now.doppler_hz ?? NaN) + (then.doppler_hz ?? NaN)) / 2;
    return {
      range_m: (now.pseudorange_m ?? NaN) - (then.pseudorange_m ?? NaN),
      phase_m: ((now.phase_cyc ?? NaN) - (then.phase_cyc ?? NaN)) * L1_WAVELENGTH_M,
      doppler_m: -doppler_hz * span_s * L1_WAVELENGTH_M,
    };
  });
}
