/** Mistakes in the antennas' wiring, in words. */
import { norm, subtract, type Vec3 } from "../common/vector.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { baselines_m } from "../formats/scenario/values.js";
import type { Finding } from "../scoring/findings.js";
import { ANTENNA_PAIRS, type Crossings } from "./phase-closure.js";
import { antennaPair } from "./wording.js";

const SAME_DISTANCE_M = 0.03;
const REMEDY =
  "Check the cables, and the order of the phase columns or files against array.baselines_m.";

/** A symmetric array cannot tell some mistakes apart, so the finding names all that fit. */
export function crossingFinding({ exchanged, inverted }: Crossings): Finding | null {
  const causes = [
    ...exchanged.map((pair) => `${antennaPair(pair)} were exchanged`),
    ...inverted.map((baseline) => `the sign of dphi${baseline + 1}_cyc were inverted`),
  ];
  if (causes.length === 0) return null;
  return {
    code: exchanged.length > 0 ? "antennas_exchanged" : "phase_sign",
    message: `The phases do not change as those of the stated array must. They would if ${causes.join(", or if ")}. ${REMEDY}`,
  };
}

export function behindFinding(scenario: Scenario): Finding {
  const pairs = mirrorPairs(scenario).map(antennaPair);
  const suspects = pairs.length > 0 ? `: ${pairs.join(", or ")}` : "";
  return {
    code: "satellites_behind",
    message:
      "The attitude that fits the phases puts most satellites behind the antennas, as a mirror image of the array would. " +
      `Two antennas are probably exchanged${suspects}. ${REMEDY} The antennas must look along array.boresight, which is body −z unless it is set.`,
  };
}

/** Those whose exchange leaves every distance in the array as it was. */
function mirrorPairs(scenario: Scenario): number[][] {
  const places_m: Vec3[] = [[0, 0, 0], ...baselines_m(scenario)];
  const distance_m = (a: number, b: number): number => norm(subtract(places_m[a], places_m[b]));
  return ANTENNA_PAIRS.filter(
    ([a, b]) =>
      b < places_m.length &&
      places_m.every(
        (_, other) =>
          other === a ||
          other === b ||
          Math.abs(distance_m(a, other) - distance_m(b, other)) < SAME_DISTANCE_M,
      ),
  );
}
