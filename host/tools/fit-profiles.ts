/**
 * `npm run fit`: measures each ARM target in QEMU, and rewrites the weights of its profile.
 * Run it from the project's root.
 */
import { writeFileSync } from "node:fs";
import { countsOf, noCounts } from "../counting/counts.js";
import { type FitSample, fitWeights, residualOf } from "../counting/fit.js";
import { twinned } from "../counting/twinned.js";
import { roundTo } from "../common/numbers.js";
import { QemuProcessor } from "../firmware/qemu.js";
import { TARGET_NAMES, type TargetName } from "../firmware/targets.js";
import { loadScenario, parseScenario } from "../formats/scenario/scenario.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { fly } from "../harness/flight.js";
import { createWorld } from "../world/world.js";

const FITS_FILE = "host/counting/fits.json";

const checkpointAt = (at_s: number): object => ({ at_s, name: "SaveCheckpoint" });

/** They vary the mix of work. Checkpoints have next to no floating point, so they price the rest. */
const FITTED_FLIGHTS = [
  { duration_s: 400, commands: [50, 100, 150, 200, 250, 300, 350].map(checkpointAt) },
  { duration_s: 40, array: { side_m: 3, mask_deg: -30 } },
  { duration_s: 60, gps: { interval_s: 1, channels: 3 }, gyro: { frames_per_tick: 20 } },
  { duration_s: 100, gyro: { axes: [false, false, false] }, gps: { max_satellites: 5 } },
].map((input) => parseScenario(input));
/** The residual comes from a flight that the fit has not seen. */
const HELD_OUT_FLIGHT = await loadScenario("examples/faults.json", [
  "duration_s=2000",
  `commands=${JSON.stringify([checkpointAt(1900)])}`,
]);

async function measure(target: TargetName, scenario: Scenario): Promise<FitSample[]> {
  const qemu = await QemuProcessor.launch({ target });
  let counts = noCounts();
  // QEMU's count is of its last call, which is of ads.wasm.
  const both = await twinned(qemu, ({ modules }) => (counts = modules.ads));
  const samples: FitSample[] = [];
  try {
    await fly(scenario, await createWorld(scenario), both, () => {
      samples.push({ counts, instructions: qemu.lastTickInstructions });
    });
  } finally {
    await both.close();
  }
  return samples;
}

async function fit(target: TargetName): Promise<object> {
  const samples: FitSample[] = [];
  for (const scenario of FITTED_FLIGHTS) samples.push(...(await measure(target, scenario)));
  const exact = fitWeights(samples);
  const weights = countsOf((kind) => roundTo(exact[kind], 1e3));
  const { rms, worst } = residualOf(weights, await measure(target, HELD_OUT_FLIGHT));
  const result = {
    instructions_per: weights,
    rms_error_percent: roundTo(100 * rms, 10),
    worst_error_percent: roundTo(100 * worst, 10),
  };
  console.log(target, result);
  return result;
}

const fits: Record<string, object> = {};
for (const target of TARGET_NAMES) fits[target] = await fit(target);
writeFileSync(FITS_FILE, `${JSON.stringify(fits, null, 2)}\n`);
