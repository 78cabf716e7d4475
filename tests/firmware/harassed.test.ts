/** The slowest processor keeps its deadline on the costliest flight that could be devised. */
import { expect, it, onTestFinished } from "vitest";
import { NodeProcessor, QemuProcessor } from "../../host/index.js";
import { flyScenario } from "../support/flying.js";
import { lacksToolchain } from "../support/toolchain.js";
import { COSTLY, harassment } from "../support/worst-case.js";
import { ARM7_LIMIT_INSTRUCTIONS } from "./identical.js";

const ARRAYS = {
  "one clock": COSTLY.array,
  "separate clocks": { ...COSTLY.array, separate_clocks: true },
  "a 7 m square": { mask_deg: -30, side_m: 7 },
};

it.skipIf(lacksToolchain()).each(Object.entries(ARRAYS))("arm7 with %s", async (name, array) => {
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
  const scenario = { ...COSTLY, array, duration_s: 200 };
  await flyScenario(scenario, { ...harassment(2), processor: { tick } });
  console.log(`arm7 under harassment, ${name}: worst ${worst} instructions`);
  expect(differing).toBe(0);
  expect(worst).toBeGreaterThan(ARM7_LIMIT_INSTRUCTIONS / 2);
  expect(worst).toBeLessThan(ARM7_LIMIT_INSTRUCTIONS);
});
