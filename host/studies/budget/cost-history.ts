import { Envelope, type Table } from "../../scoring/envelope.js";
import type { TickCounts } from "../../counting/counting-processor.js";
import { time_ms } from "../../counting/timing.js";
import type { Profile } from "../../formats/scenario/processor-profile.js";
import { TICK_S } from "../../link/definitions/limits.js";

/** The operations are of each module, to go with its limit. The others are of both. */
type Quantity = "flops" | "receiver_flops" | "instructions" | "time_ms";

const MAX_BUCKETS = 2048;

/** Each tick's cost, in bounded memory that keeps the cheapest and the dearest. */
export class CostHistory {
  private readonly envelope = new Envelope<Quantity>(
    { flops: 1, receiver_flops: 1, instructions: 1, time_ms: 1 },
    TICK_S,
    MAX_BUCKETS,
  );
  private ticks = 0;

  constructor(readonly profile: Profile) {}

  add({ total, modules }: TickCounts): void {
    this.envelope.add(++this.ticks * TICK_S, {
      flops: [modules.ads.flops],
      receiver_flops: [modules.receiver.flops],
      instructions: [total.instructions],
      time_ms: [time_ms(this.profile, total)],
    });
  }

  table(): Table<Quantity> {
    return this.envelope.table();
  }
}
