import { type Processor, ticksOf } from "../link/processor.js";
import { CountingProcessor, type TickCounts } from "./counting-processor.js";

/** The same processor, with a counting twin that takes the same inboxes. It hears of each tick first. */
export async function twinned(
  processor: Processor,
  onTick: (counts: TickCounts) => void,
): Promise<Processor> {
  const twin = await CountingProcessor.load();
  const { ads, receiver } = ticksOf(processor);
  return {
    tick: (inbox) => {
      twin.tick(inbox);
      onTick(twin.lastTick);
      return ads(inbox);
    },
    tickReceiver: async (inbox) => {
      await twin.tickReceiver(inbox);
      return receiver(inbox);
    },
    close: () => processor.close(),
  };
}
