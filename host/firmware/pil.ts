/** Processor in the loop: any flight, with an image in lock step with Node. */
import { readFile } from "node:fs/promises";
import type { Summary } from "../scoring/summary.js";
import { InputError } from "../common/errors.js";
import { moduleId } from "./image.js";
import { type QemuOptions, QemuProcessor } from "./qemu.js";
import type { TargetName } from "./targets.js";
import { Comparer, type Comparison } from "../link/comparison.js";
import { flightModulePath, NodeProcessor, type Processor } from "../link/processor.js";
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

export interface PilFindings extends Comparison {
  target: TargetName;
  /** False if the image was built from another module than the one that Node ran. */
  same_module: boolean;
  /** Counted by QEMU; null on a board. */
  worst_tick_instructions: number | null;
  mean_tick_instructions: number | null;
  /** By the board's timer; null in QEMU, whose time is not a processor's. */
  worst_tick_s: number | null;
  mean_tick_s: number | null;
  /** Which tick cost most, counted as in a mismatch. */
  worst_tick: number | null;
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
  /** In instructions for QEMU, and in seconds for a board. */
  private totalCost: number = 0;
  private worst: { tick: number; cost: number } | null = null;

  constructor(
    private readonly reference: Processor,
    private readonly options: PilOptions,
  ) {}

  get wasm_sha256(): string | undefined {
    return this.reference.wasm_sha256;
  }

  /** The flight follows Node, so it goes on whatever the target says. */
  async tick(inbox: Uint8Array): Promise<Uint8Array> {
    const target = (this.target ??= await connect(this.options));
    const expected = await this.reference.tick(inbox);
    this.comparer.add(expected, await target.tick(inbox));
    const cost = target instanceof QemuProcessor ? target.lastTickInstructions : target.lastTick_s;
    if (cost !== null) {
      this.totalCost += cost;
      if (cost > (this.worst?.cost ?? -1)) this.worst = { tick: this.comparer.result.ticks, cost };
    }
    return expected;
  }

  async findings(): Promise<PilFindings> {
    const target = (this.target ??= await connect(this.options));
    const { module_id, stack_used_bytes, stack_reserved_bytes } = await target.status();
    const emulated = target instanceof QemuProcessor;
    const worst = this.worst?.cost ?? null;
    const mean = this.worst && this.totalCost / this.comparer.result.ticks;
    return {
      target: this.options.target,
      ...this.comparer.result,
      same_module: module_id === moduleId(await readFile(flightModulePath())),
      worst_tick_instructions: emulated ? worst : null,
      mean_tick_instructions: emulated ? mean : null,
      worst_tick_s: emulated ? null : worst,
      mean_tick_s: emulated ? null : mean,
      worst_tick: this.worst?.tick ?? null,
      stack_used_bytes,
      stack_reserved_bytes,
    };
  }

  async close(): Promise<void> {
    await this.target?.close();
    await this.reference.close();
  }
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
