import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { LIMITS } from "./definitions/limits.js";

export const MODULE_NAMES = ["ads", "receiver"] as const;
export type ModuleName = (typeof MODULE_NAMES)[number];

/** Something that runs the flight modules: one tick's packets in, its packets out. */
export interface Processor {
  /** The SHA-256 of the ads.wasm that it runs, if it knows. Packet logs record it. */
  readonly wasm_sha256?: string;
  /** The same for the receiver.wasm behind `tickReceiver`. */
  readonly receiver_wasm_sha256?: string;
  tick(inbox: Uint8Array): Uint8Array | Promise<Uint8Array>;
  /** The same for receiver.wasm. Where a processor has none, the harness runs that module on Node. */
  tickReceiver?(inbox: Uint8Array): Uint8Array | Promise<Uint8Array>;
  close(): void | Promise<void>;
}

/** One call of a module's `tick`. */
export interface Exchange {
  inbox: Uint8Array;
  outbox: Uint8Array;
}

export interface FlightExports {
  memory: WebAssembly.Memory;
  inbox(): number;
  outbox(): number;
  tick(inboxBytes: number): number;
}

export const INBOX_BYTES: Record<ModuleName, number> = {
  ads: LIMITS.INBOX_BYTES,
  receiver: LIMITS.RECEIVER_INBOX_BYTES,
};

export function byModule<T>(valueOf: (name: ModuleName) => T): Record<ModuleName, T> {
  return { ads: valueOf("ads"), receiver: valueOf("receiver") };
}

export function requireRoom(name: ModuleName, inbox: Uint8Array): void {
  const room = INBOX_BYTES[name];
  if (inbox.length > room)
    throw new RangeError(`The inbox holds ${room} bytes, not ${inbox.length}`);
}

export function flightModulePath(name: ModuleName = "ads"): string {
  return createRequire(import.meta.url).resolve(`igps-ads/${name}.wasm`);
}

const shippedSha256: Partial<Record<ModuleName, string>> = {};

export function flightModuleSha256(name: ModuleName = "ads"): string {
  return (shippedSha256[name] ??= createHash("sha256")
    .update(readFileSync(flightModulePath(name)))
    .digest("hex"));
}

/** One instance of either module, with its two boxes. */
export class ModuleInstance {
  private readonly memory: Uint8Array;
  private readonly inboxAt: number;
  private readonly outboxAt: number;

  constructor(
    readonly exports: FlightExports,
    private readonly name: ModuleName,
  ) {
    this.memory = new Uint8Array(exports.memory.buffer);
    this.inboxAt = exports.inbox();
    this.outboxAt = exports.outbox();
  }

  tick(inbox: Uint8Array): Uint8Array {
    requireRoom(this.name, inbox);
    this.memory.set(inbox, this.inboxAt);
    const length = this.exports.tick(inbox.length);
    return Buffer.from(this.memory.subarray(this.outboxAt, this.outboxAt + length));
  }
}

let shipped: Promise<WebAssembly.Module> | undefined;
let shippedReceiver: WebAssembly.Module | undefined;

/** The shipped receiver module, at power-on. */
export function loadReceiver(): ModuleInstance {
  shippedReceiver ??= new WebAssembly.Module(readFileSync(flightModulePath("receiver")));
  const { exports } = new WebAssembly.Instance(shippedReceiver);
  return new ModuleInstance(exports as unknown as FlightExports, "receiver");
}

/** The processor's own receiver module if it has one, and else one on Node. */
export function receiverOf(processor?: Processor): Processor["tick"] {
  if (processor?.tickReceiver) return processor.tickReceiver.bind(processor);
  const receiver = loadReceiver();
  return (inbox) => receiver.tick(inbox);
}

/** Each module's `tick`. The receiver module is not loaded before its first call. */
export function ticksOf(processor: Processor): Record<ModuleName, Processor["tick"]> {
  let receiver: Processor["tick"] | undefined;
  return {
    ads: (inbox) => processor.tick(inbox),
    receiver: (inbox) => (receiver ??= receiverOf(processor))(inbox),
  };
}

/** The SHA-256 of each module that flies with this processor, or with none; null if unknown. */
export function hashesOf(processor?: Processor): Record<ModuleName, string | null> {
  const receiver = processor?.tickReceiver
    ? processor.receiver_wasm_sha256
    : flightModuleSha256("receiver");
  const ads = processor ? processor.wasm_sha256 : flightModuleSha256();
  return { ads: ads ?? null, receiver: receiver ?? null };
}

/** Runs the modules in this process. Each instance starts from power-on. */
export class NodeProcessor implements Processor {
  readonly receiver_wasm_sha256: string = flightModuleSha256("receiver");
  private readonly ads: ModuleInstance;
  private receiver: ModuleInstance | undefined;

  constructor(
    readonly exports: FlightExports,
    readonly wasm_sha256?: string,
  ) {
    this.ads = new ModuleInstance(exports, "ads");
  }

  /** Loads the shipped ads.wasm, or another build of it. */
  static async load(module?: WebAssembly.Module): Promise<NodeProcessor> {
    // A compiled module does not give its bytes back.
    const sha256 = module ? undefined : flightModuleSha256();
    module ??= await (shipped ??= readFile(flightModulePath()).then((bytes) =>
      WebAssembly.compile(bytes),
    ));
    const instance = await WebAssembly.instantiate(module);
    return new NodeProcessor(instance.exports as unknown as FlightExports, sha256);
  }

  tick(inbox: Uint8Array): Uint8Array {
    return this.ads.tick(inbox);
  }

  tickReceiver(inbox: Uint8Array): Uint8Array {
    return (this.receiver ??= loadReceiver()).tick(inbox);
  }

  close(): void {}
}
