/** Processor in the loop: any flight, with an image in lock step with Node. */
import { readFile } from "node:fs/promises";
import type { Summary } from "../scoring/summary.js";
import { InputError } from "../common/errors.js";
import { moduleId } from "./image.js";
import { type QemuOptions, QemuProcessor } from "./qemu.js";
import type { TargetName } from "./targets.js";
import { CostTally, type TickCosts } from "./tick-costs.js";
import { Comparer, type Comparison } from "../link/comparison.js";
import {
  byModule,
  flightModulePath,
  type ModuleName,
  NodeProcessor,
  type Processor,
} from "../link/processor.js";
import { DEFAULT_TIMEOUT_S, RemoteProcessor } from "../link/remote-processor.js";
import { openSerial, openTcp, type Wire } from "../link/wire.js";
import type { RunOptions } from "../flights/run.js";

export interface PilOptions extends QemuOptions, Omit<RunOptions, "processor"> {
  /** A real board's serial device, in place of QEMU. */
  serial?: string;
  baud?: number;
  /** HOST:PORT of a real board's UART, in place of QEMU. */
  tcp?: string;
}

/** A tick's cost is that of both modules together, since they share its deadline. */
export interface PilFindings extends Comparison, TickCosts {
  target: TargetName;
  /** False if a module that flew in the image is not the one that Node ran. */
  same_module: boolean;
  /** The cost of each by itself. The receiver module's is null if it did not fly. */
  modules: { ads: TickCosts; receiver: TickCosts | null };
  stack_used_bytes: number;
  stack_reserved_bytes: number;
}

/**
 * `fly` is a run such as `(options) => simulate(scenario, options)`. A mismatch is a result; a
 * target that dies, resets or falls silent rejects with a TargetError.
 */
export async function pil<Result extends Summary>(
  fly: (options: RunOptions) => Promise<Result>,
  options: PilOptions,
): Promise<Result & PilFindings> {
  if (options.serial !== undefined && options.tcp !== undefined) {
    throw new InputError("Give a serial device or a TCP address, not both");
  }
  const bench = new Bench(await NodeProcessor.load(), options);
  const findings = async (): Promise<object> => ({
    ...(await options.findings?.()),
    ...(await bench.findings()),
  });
  try {
    return (await fly({ ...options, processor: bench, findings })) as Result & PilFindings;
  } finally {
    await bench.close();
  }
}

/** Reaches for the target at the first tick, so that bad input is found before an image is built. */
class Bench implements Processor {
  private readonly comparer: Comparer = new Comparer();
  private target: RemoteProcessor | null = null;
  private readonly costs: Record<ModuleName | "both", CostTally> = {
    ...byModule(() => new CostTally()),
    both: new CostTally(),
  };
  private readonly flown = new Set<ModuleName>(["ads"]);
  /** Of its last call. Any before that in the same tick configured it, and had no deadline. */
  private receiverCost: number | null = null;

  constructor(
    private readonly reference: NodeProcessor,
    private readonly options: PilOptions,
  ) {}

  get wasm_sha256(): string | undefined {
    return this.reference.wasm_sha256;
  }

  get receiver_wasm_sha256(): string {
    return this.reference.receiver_wasm_sha256;
  }

  /** The flight follows Node, so it goes on whatever the target says. */
  async tick(inbox: Uint8Array): Promise<Uint8Array> {
    const target = await this.connected();
    const expected = this.reference.tick(inbox);
    this.comparer.add(expected, await target.tick(inbox));
    const [cost, { ticks }] = [lastCost(target), this.comparer.result];
    if (cost !== null) {
      this.costs.ads.add(ticks, cost);
      if (this.receiverCost !== null) this.costs.receiver.add(ticks, this.receiverCost);
      this.costs.both.add(ticks, cost + (this.receiverCost ?? 0));
    }
    this.receiverCost = null;
    return expected;
  }

  async tickReceiver(inbox: Uint8Array): Promise<Uint8Array> {
    const target = await this.connected();
    const expected = this.reference.tickReceiver(inbox);
    this.comparer.add(expected, await target.tickReceiver(inbox), "receiver");
    this.receiverCost = lastCost(target);
    this.flown.add("receiver");
    return expected;
  }

  async findings(): Promise<PilFindings> {
    const target = await this.connected();
    const { stack_used_bytes, stack_reserved_bytes } = await target.status();
    let same_module = true;
    for (const name of this.flown) {
      const { module_id } = await target.status(name);
      same_module &&= module_id === moduleId(await readFile(flightModulePath(name)));
    }
    const costOf = (part: ModuleName | "both"): TickCosts =>
      this.costs[part].result(this.comparer.result.ticks, target instanceof QemuProcessor);
    return {
      target: this.options.target,
      ...this.comparer.result,
      same_module,
      ...costOf("both"),
      modules: {
        ads: costOf("ads"),
        receiver: this.flown.has("receiver") ? costOf("receiver") : null,
      },
      stack_used_bytes,
      stack_reserved_bytes,
    };
  }

  async close(): Promise<void> {
    await this.target?.close();
    this.reference.close();
  }

  private async connected(): Promise<RemoteProcessor> {
    return (this.target ??= await connect(this.options));
  }
}

function lastCost(target: RemoteProcessor): number | null {
  return target instanceof QemuProcessor ? target.lastTickInstructions : target.lastTick_s;
}

async function connect(options: PilOptions): Promise<RemoteProcessor> {
  const { serial, baud, tcp, timeout_s = DEFAULT_TIMEOUT_S } = options;
  if (serial !== undefined) return started(openSerial(serial, baud), options);
  if (tcp !== undefined) return started(await openTcp(tcp, timeout_s), options);
  return QemuProcessor.launch(options);
}

async function started(wire: Wire, options: PilOptions): Promise<RemoteProcessor> {
  const processor = new RemoteProcessor(wire, options);
  await processor.start();
  return processor;
}
