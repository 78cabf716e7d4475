/** The satellites of an epoch, from whichever packet lists them all. */
import { M_PER_MM } from "../common/constants.js";
import { triple, unit, type Vec3 } from "../common/vector.js";
import type { Body } from "../link/packets.js";

export interface SeenSatellite {
  prn: number;
  inUse: boolean;
  los_N: Vec3;
  /** For each baseline: the residual of a phase that was kept out of the folds, else NaN. */
  rejected_m: Vec3;
}

const M_PER_STEP = 0.1 * M_PER_MM;

/** Navigation has room for twelve, and its channels say nothing of what is folded. */
export function skyOf(navigation: Body<"Navigation">, report?: Body<"SkyReport">): SeenSatellite[] {
  const all = report?.satellites.map(fromSkyReport) ?? navigation.sky.map(fromNavigation);
  return all.filter(({ prn }) => prn !== 0);
}

function fromNavigation({ prn, channel, los_N }: Body<"Navigation">["sky"][number]): SeenSatellite {
  const direction_N: Vec3 = [los_N[0], los_N[1], los_N[2]];
  return { prn, inUse: channel !== 0, los_N: direction_N, rejected_m: [NaN, NaN, NaN] };
}

function fromSkyReport(record: Body<"SkyReport">["satellites"][number]): SeenSatellite {
  const { prn, used, rejected, los_N, residual_dmm } = record;
  // Without folds the module leaves the residuals at zero, and PhaseReport has them.
  const rejected_m = triple((at) =>
    (rejected >> at) & 1 && residual_dmm[at] !== 0 ? residual_dmm[at] * M_PER_STEP : NaN,
  );
  return { prn, inUse: used !== 0, los_N: unit([los_N[0], los_N[1], los_N[2]]), rejected_m };
}
