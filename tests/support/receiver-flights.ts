/** Flights that go through the receiver module. */
import type { Vec3 } from "../../host/common/vector.js";
import type { ScenarioInput } from "../../host/index.js";
import { navigationText, observationText } from "./roof-receivers.js";

export const THREE_SYSTEMS = {
  gps: { systems: ["G", "E", "C"], channels: 32 },
} satisfies ScenarioInput;

export const ROOF_YAW_DEG = 140;
const BASELINES_M: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0.8, 0.8, 0],
];
const OBSERVATIONS = ["a.obs", "b.obs", "c.obs", "d.obs"];

/** For a command that runs in the folder of `fourReceivers`. */
export const FOUR_RECEIVERS_ARGS = `--rinex ${OBSERVATIONS.join(" ")} --nav sky.nav --scenario roof.json`;

/** The files of four receivers on a roof, each with a drifting clock of its own. */
export function fourReceivers(until_s: number): Record<string, string> {
  const texts = [[0, 0, 0] as Vec3, ...BASELINES_M].map((at_B_m, index) => [
    OBSERVATIONS[index],
    observationText({
      ...{ at_B_m, until_s, noise_m: 0.003 },
      attitude_rad: () => [0, 0, (ROOF_YAW_DEG * Math.PI) / 180],
      late_s: (time_s) => (index + 1) * 3e-7 * time_s + 2e-4 * index,
    }),
  ]);
  return {
    ...Object.fromEntries(texts),
    "sky.nav": navigationText(),
    "roof.json": JSON.stringify({ array: { baselines_m: BASELINES_M } }),
  };
}
