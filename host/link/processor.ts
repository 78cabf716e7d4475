import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { LIMITS } from "./definitions/limits.js";

/** Something that runs the flight module: one tick's packets in, its packets out. */
export interface Processor {
  /** The SHA-256 of the binary that it runs, if it knows. Packet logs record it. */
  readonly wasm_sha256?: string;
  tick(inbox: Uint8Array): Uint8Array | Promise<Uint8Array>;
  close(): void | Promise<void>;
}

export interface FlightExports {
  memory: WebAssembly.Memory;
  inbox(): number;
  outbox(): number;
  tick(inboxBytes: number): number;
}

export function flightModulePath(): string {
  return createRequire(import.meta.url).resolve("igps-ads/ads.wasm");
}

let shippedSha256: string | undefined;

export function flightModuleSha256(): string {
  return (shippedSha256 ??= createHash("sha256")
    .update(readFileSync(flightModulePath()))
    .digest("hex"));
}

let shipped: Promise<WebAssembly.Module> | undefined;

/** Runs the module in this process. Each instance starts from power-on. */
export class NodeProcessor implements Processor {
  private readonly memory: Uint8Array;
  private readonly inboxAt: number;
  private readonly outboxAt: number;

  constructor(
    readonly exports: FlightExports,
    readonly wasm_sha256?: string,
  ) {
    this.memory = new Uint8Array(exports.memory.buffer);
    this.inboxAt = exports.inbox();
    this.outboxAt = exports.outbox();
  }

  /** Loads the shipped module, or another build of it. */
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
    if (inbox.length > LIMITS.INBOX_BYTES) {
      throw new RangeError(`The inbox holds ${LIMITS.INBOX_BYTES} bytes, not ${inbox.length}`);
    }
    this.memory.set(inbox, this.inboxAt);
    const length = this.exports.tick(inbox.length);
    return Buffer.from(this.memory.subarray(this.outboxAt, this.outboxAt + length));
  }

  close(): void {}
}
