/** A seeded search for the costliest tick. It keeps a few flights, and changes one of them at a time. */
import { Random } from "../../host/common/random.js";
import { CountingProcessor } from "../../host/counting/counting-processor.js";
import { PROFILES } from "../../host/counting/profiles.js";
import { flyScenario } from "./flying.js";
import { CHOICES, COSTLIEST, flightOf } from "./worst-case.js";

const KEPT = 4;
const ARM7_WEIGHTS = Object.entries(PROFILES.arm7.instructions_per);
/** The instructions are modelled. The firmware's tests count them for the flights that are found. */
const AIMS = {
  flops: ({ ads }) => ads.flops,
  arm7: ({ ads }) => ARM7_WEIGHTS.reduce((sum, [kind, weight]) => sum + weight * ads[kind], 0),
  receiver_flops: ({ receiver }) => receiver.flops,
};

async function costOf(choices) {
  const counting = await CountingProcessor.load();
  const worst = { choices, flops: 0, arm7: 0, receiver_flops: 0 };
  const tick = (inbox) => {
    const outbox = counting.tick(inbox);
    for (const aim in AIMS) worst[aim] = Math.max(worst[aim], AIMS[aim](counting.lastTick.modules));
    return outbox;
  };
  const { scenario, options } = flightOf(choices);
  const tickReceiver = (inbox) => counting.tickReceiver(inbox);
  await flyScenario(scenario, { ...options, processor: { tick, tickReceiver } });
  return worst;
}

/** Returns the costliest flight for each aim, with its `choices` and all its costs. */
export async function searchWorstTicks(seed, flights) {
  const random = new Random(seed, "worst tick");
  const pick = (list) => list[Math.floor(random.uniform() * list.length)];
  const ranked = (aim) => flown.toSorted((a, b) => b[aim] - a[aim]);
  const flown = [];
  for (const choices of Object.values(COSTLIEST)) flown.push(await costOf(choices));
  while (flown.length < flights) {
    const choices = { ...pick(ranked(pick(Object.keys(AIMS))).slice(0, KEPT)).choices };
    do {
      const key = pick(Object.keys(CHOICES));
      choices[key] = pick(CHOICES[key]);
    } while (random.uniform() < 0.75);
    flown.push(await costOf(choices));
  }
  return Object.fromEntries(Object.keys(AIMS).map((aim) => [aim, ranked(aim)[0]]));
}
