/** The modules in an image at the other end of a wire. Every wait has a deadline. */
import { TargetError } from "../common/errors.js";
import { encodeFrame, type Frame, FRAME, FrameDecoder, PROTOCOL_VERSION } from "./frames.js";
import { type ModuleName, type Processor, requireRoom } from "./processor.js";
import type { Wire } from "./wire.js";

export interface RemoteOptions {
  /** The longest wait for one answer. */
  timeout_s?: number;
  /** Ends a wait at once, with the signal's reason. */
  signal?: AbortSignal;
}

export interface TargetStatus {
  /** The first four bytes of the SHA-256 of the module that was asked about. */
  module_id: number;
  /** 0 if the board has no timer. */
  timer_hz: number;
  stack_reserved_bytes: number;
  /** The high-water mark since reset. */
  stack_used_bytes: number;
}

export const DEFAULT_TIMEOUT_S = 20;
const HAIL_EVERY_MS = 500;
const STATUS_BYTES = 20;
const TIMER_BYTES = 4;
const NO_BODY = new Uint8Array();
const REQUESTS: Record<ModuleName, { query: number; tick: number }> = {
  ads: { query: FRAME.QUERY, tick: FRAME.TICK },
  receiver: { query: FRAME.RECEIVER_QUERY, tick: FRAME.RECEIVER_TICK },
};
/** What every image without the receiver module answers to that module's frames. */
const UNKNOWN_KIND = "it received a frame of an unknown kind";
const DAMAGED_FRAME = "it received a damaged frame";
const NO_RECEIVER =
  "this flight needs receiver.wasm, and the image holds ads.wasm alone; " +
  "build the image again with the firmware command, for a board with room for both";

interface Waiter {
  kind: number;
  resolve(body: Buffer): void;
  reject(error: unknown): void;
}

/** An image that halts with no request in hand has no count to repeat. Nor has one that a hail reached in part. */
function isHalt({ sequence, body }: Frame): boolean {
  return sequence === 0 && body.toString("latin1") !== DAMAGED_FRAME;
}

export class RemoteProcessor implements Processor {
  /** How long the last call of either module took by the board's timer; null if it has none. */
  lastTick_s: number | null = null;
  private timer_hz: number = 0;
  private sequence: number = 0;
  /** Of ads.wasm. A call of the receiver module belongs to the tick that follows it. */
  private ticksDone: number = 0;
  private receiverFound: boolean = false;
  private started: boolean = false;
  private heardBytes: number = 0;
  private waiter: Waiter | null = null;
  /** The first failure is final: lock step cannot be regained. */
  private failure: Promise<never> | null = null;

  /** Call `start` before the first tick. */
  constructor(
    private readonly wire: Wire,
    private readonly options: RemoteOptions = {},
  ) {
    const decoder = new FrameDecoder();
    wire.input.on("data", (chunk: Buffer) => {
      this.heardBytes += chunk.length;
      for (const frame of decoder.push(chunk)) this.receive(frame);
    });
    wire.input.on("close", () => this.fail("the connection closed"));
    for (const stream of [wire.input, wire.output]) {
      stream.on("error", ({ message }: Error) => this.fail(`the connection failed: ${message}`));
    }
  }

  /** Finds the image and powers its modules on. On failure the wire is closed. */
  async start(): Promise<TargetStatus> {
    // The board may be booting, or halfway through a frame of an earlier run.
    const hail = (): void => this.send(FRAME.QUERY, NO_BODY);
    const hailing = setInterval(hail, HAIL_EVERY_MS);
    try {
      await this.status().finally(() => clearInterval(hailing));
      const status = await this.requestStatus(FRAME.START);
      this.timer_hz = status.timer_hz;
      this.started = true;
      return status;
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  status(module: ModuleName = "ads"): Promise<TargetStatus> {
    return this.requestStatus(REQUESTS[module].query);
  }

  async tick(inbox: Uint8Array): Promise<Uint8Array> {
    const outbox = await this.call("ads", inbox);
    this.ticksDone++;
    return outbox;
  }

  async tickReceiver(inbox: Uint8Array): Promise<Uint8Array> {
    // An image without the module has no room for its inbox, and would only report damage.
    if (!this.receiverFound) await this.status("receiver");
    this.receiverFound = true;
    return this.call("receiver", inbox);
  }

  async close(): Promise<void> {
    await this.wire.close();
  }

  private async call(module: ModuleName, inbox: Uint8Array): Promise<Uint8Array> {
    requireRoom(module, inbox);
    const body = await this.request(REQUESTS[module].tick, inbox, FRAME.OUTBOX);
    if (body.length < TIMER_BYTES) return this.failed("its answer is too short");
    this.lastTick_s = this.timer_hz > 0 ? body.readUInt32BE() / this.timer_hz : null;
    return body.subarray(TIMER_BYTES);
  }

  private async requestStatus(kind: number): Promise<TargetStatus> {
    const body = await this.request(kind, NO_BODY, FRAME.STATUS);
    if (body.length !== STATUS_BYTES || body.readUInt32BE() !== PROTOCOL_VERSION) {
      return this.failed("it speaks another version of the framing; build its image again");
    }
    return {
      module_id: body.readUInt32BE(4),
      timer_hz: body.readUInt32BE(8),
      stack_reserved_bytes: body.readUInt32BE(12),
      stack_used_bytes: body.readUInt32BE(16),
    };
  }

  private async request(kind: number, body: Uint8Array, answerKind: number): Promise<Buffer> {
    const { timeout_s = DEFAULT_TIMEOUT_S, signal } = this.options;
    signal?.throwIfAborted();
    if (this.failure) return this.failure;
    const abort = (): void => this.waiter?.reject(signal?.reason);
    const deadline = setTimeout(() => this.fail(this.silence(timeout_s)), 1000 * timeout_s);
    signal?.addEventListener("abort", abort);
    try {
      return await new Promise<Buffer>((resolve, reject) => {
        this.waiter = { kind: answerKind, resolve, reject };
        this.sequence = (this.sequence + 1) & 0xff;
        this.heardBytes = 0;
        this.send(kind, body);
      });
    } finally {
      this.waiter = null;
      clearTimeout(deadline);
      signal?.removeEventListener("abort", abort);
    }
  }

  private send(kind: number, body: Uint8Array): void {
    if (!this.failure) this.wire.output.write(encodeFrame(kind, this.sequence, body));
  }

  private receive(frame: Frame | null): void {
    const awaited = frame?.sequence === this.sequence;
    if (awaited && frame.kind === this.waiter?.kind) {
      this.waiter.resolve(frame.body);
    } else if (frame?.kind === FRAME.FAILURE && (awaited || this.started || isHalt(frame))) {
      const reason = frame.body.toString("latin1").replace(/[^ -~]/g, "?");
      this.fail(reason === UNKNOWN_KIND && !this.receiverFound ? NO_RECEIVER : reason);
    } else if (this.started) {
      // Before the start, anything else is a boot's noise or the answer to an earlier hail.
      if (frame === null) this.fail("it sent a damaged frame; the line is noisy, or it reset");
      else this.fail(frame.kind === FRAME.BOOT ? "it reset" : "it sent a frame out of turn");
    }
  }

  private silence(timeout_s: number): string {
    const heard = `, only ${this.heardBytes} other bytes; check the baud rate and the image`;
    return `no answer in ${timeout_s} s${this.heardBytes > 0 ? heard : ""}`;
  }

  private fail(cause: string): void {
    const { waiter } = this;
    this.failed(cause).catch((error: unknown) => waiter?.reject(error));
  }

  private failed(cause: string): Promise<never> {
    const when = this.started ? `at tick ${this.ticksDone + 1}` : "at the start";
    return (this.failure ??= this.wire.close().then((lastWords) => {
      throw new TargetError(`${this.wire.name} failed ${when}: ${cause}\n${lastWords}`.trim());
    }));
  }
}
