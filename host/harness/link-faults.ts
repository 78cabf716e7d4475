/** What the scenario's faults do to the packets on one sensor's line. */
import { Random } from "../common/random.js";
import { isActive, type LinkFault, streamName } from "../formats/scenario/faults.js";
import type { Scenario } from "../formats/scenario/schema.js";

export class LinkFaults {
  private readonly stages: Stage[];

  constructor({ faults, seed }: Scenario, line: LinkFault["packets"]) {
    this.stages = faults
      .filter((fault) => "packets" in fault)
      .filter((fault) => fault.packets === line)
      .map((fault) => new Stage(fault, new Random(seed, streamName(fault))));
  }

  /** What reaches the tick at `time_s` from the start, given what a sound line would deliver. */
  pass(time_s: number, packets: Uint8Array[]): Uint8Array[] {
    return this.stages.reduce((passed, stage) => stage.pass(time_s, passed), packets);
  }
}

/** One fault, with the packets that it is holding back. */
class Stage {
  private readonly delayed: { bytes: Uint8Array; release_s: number }[] = [];
  private overtaken: Uint8Array | null = null;

  constructor(
    private readonly fault: LinkFault,
    private readonly random: Random,
  ) {}

  pass(time_s: number, packets: Uint8Array[]): Uint8Array[] {
    const passed: Uint8Array[] = [];
    for (const bytes of packets) {
      if (this.overtaken) {
        passed.push(bytes, this.overtaken);
        this.overtaken = null;
      } else if (isActive(this.fault, time_s) && this.random.chance(this.fault.probability)) {
        passed.push(...this.strike(time_s, bytes));
      } else {
        passed.push(bytes);
      }
    }
    const held = this.delayed.findIndex(({ release_s }) => release_s > time_s);
    const released = this.delayed.splice(0, held < 0 ? this.delayed.length : held);
    return [...released.map(({ bytes }) => bytes), ...passed];
  }

  private strike(time_s: number, bytes: Uint8Array): Uint8Array[] {
    const below = (limit: number): number => Math.floor(this.random.uniform() * limit);
    switch (this.fault.kind) {
      case "packets_late":
        this.delayed.push({ bytes, release_s: time_s + this.fault.delay_s });
        return [];
      case "packets_reordered":
        this.overtaken = bytes;
        return [];
      case "packets_duplicated":
        return [bytes, bytes];
      case "packets_truncated":
        return [bytes.subarray(0, 1 + below(bytes.length - 1))];
      case "packets_corrupted": {
        const damaged = Uint8Array.from(bytes);
        damaged[below(bytes.length)] ^= 1 << below(8);
        return [damaged];
      }
    }
  }
}
