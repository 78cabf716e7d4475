/** The slowest processor keeps its deadline on the costliest flight that could be devised. */
import { expect, it, onTestFinished } from "vitest";
import { NodeProcessor, QemuProcessor } from "../../host/index.js";
import { flyScenario } from "../support/flying.js";
import { lacksToolchain } from "../support/toolchain.js";
import { COSTLY, harassment } from "../support/worst-case.js";
import { ARM7_LIMIT_INSTRUCTIONS } from "./identical.js";

const LONG_M = [
  [10, 0, 0],
  [0, 10, 0],
];
const CHANGES = {
  "one clock": {},
  "separate clocks": { array: { ...COSTLY.array, separate_clocks: true } },
  "a 7 m square": { array: { mask_deg: -30, side_m: 7 }, duration_s: 100 },
  // Its search is mostly roots and roundings.
  "10 m baselines and quiet phase": {
    array: { baselines_m: LONG_M },
    gps: { white_noise_mm: 1, correlated_noise_mm: 1, max_satellites: 5 },
    duration_s: 15,
  },
};

it.skipIf(lacksToolchain()).each(Object.entries(CHANGES))("arm7 with %s", async (name, change) => {
  const [image, node] = [
    await QemuProcessor.launch({ target: "arm7" }),
    await NodeProcessor.load(),
  ];
  onTestFinished(() => image.close());
  let [worst, differing] = [0, 0];
  const tick = async (inbox) => {
    const outbox = await image.tick(inbox);
    if (Buffer.compare(outbox, node.tick(inbox)) !== 0) differing++;
    worst = Math.max(worst, image.lastTickInstructions);
    return outbox;
  };
  const scenario = { ...COSTLY, duration_s: 200, ...change };
  await flyScenario(scenario, { ...harassment(2), processor: { tick } });
  console.log(`arm7 under harassment, ${name}: worst ${worst} instructions`);
  expect(differing).toBe(0);
  expect(worst).toBeGreaterThan(ARM7_LIMIT_INSTRUCTIONS / 2);
  expect(worst).toBeLessThan(ARM7_LIMIT_INSTRUCTIONS);
});
