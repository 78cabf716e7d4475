/** The slowest processor keeps its deadline on the costliest flights that the search has found. */
import { expect, it, onTestFinished } from "vitest";
import { NodeProcessor, QemuProcessor } from "../../host/index.js";
import { flyScenario } from "../support/flying.js";
import { lacksToolchain } from "../support/toolchain.js";
import { COSTLIEST, flightOf, MILD } from "../support/worst-case.js";
import { ARM7_LIMIT_INSTRUCTIONS } from "./identical.js";

const FLIGHTS = {
  ...COSTLIEST,
  // Its search is mostly roots and roundings.
  "10 m baselines and quiet phase": { ...MILD, array: "10 m", noise: "quiet", satellites: 5 },
};

it.skipIf(lacksToolchain()).each(Object.entries(FLIGHTS))("arm7 with %s", async (name, choices) => {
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
  const { scenario, options } = flightOf(choices);
  const tickReceiver = (inbox) => node.tickReceiver(inbox);
  await flyScenario(scenario, { ...options, processor: { tick, tickReceiver } });
  console.log(`arm7 under harassment, ${name}: worst ${worst} instructions`);
  expect(differing).toBe(0);
  expect(worst).toBeGreaterThan(ARM7_LIMIT_INSTRUCTIONS / 2);
  expect(worst).toBeLessThan(ARM7_LIMIT_INSTRUCTIONS);
});
