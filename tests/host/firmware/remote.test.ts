/** `pil` against a board that the test plays, on loopback. */
import { once } from "node:events";
import { existsSync } from "node:fs";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it, onTestFinished } from "vitest";
import { NodeProcessor, pil, type PilOptions, simulate, TargetError } from "../../../host/index.js";
import {
  encodeFrame,
  type Frame,
  FRAME,
  FrameDecoder,
  PROTOCOL_VERSION,
} from "../../../host/link/frames.js";
import { command } from "../../support/command.js";
import { THREE_SYSTEMS } from "../../support/receiver-flights.js";
import { fileWith, folderWith } from "../../support/scratch-files.js";

/** Takes the place of the board's answer to its fifth tick. */
type Mishap = (socket: Socket, answer: (outbox: Uint8Array) => void, outbox: Uint8Array) => void;

const NOTHING = new Uint8Array();
const TIMER_HZ = 1000;
const RELEASED_REFUSAL = "it received a frame of an unknown kind";

async function listen(onConnection: (socket: Socket) => void): Promise<string> {
  const server = createServer({ noDelay: true }, (socket) => {
    socket.on("error", () => socket.destroy());
    onTestFinished(() => void socket.destroy());
    onConnection(socket);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** An image of version 0.1.0. It misses its first `deafFrames` frames, and tick n takes n counts of its timer. */
async function board(mishap?: Mishap, deafFrames: number = 0): Promise<string> {
  const module = await NodeProcessor.load();
  const status = Buffer.alloc(20);
  status.writeUInt32BE(PROTOCOL_VERSION);
  status.writeUInt32BE(TIMER_HZ, 8);
  const decoder = new FrameDecoder();
  let ticks = 0;
  return listen((socket) => {
    socket.write(Buffer.concat([Buffer.from("boot noise"), encodeFrame(FRAME.BOOT, 0, NOTHING)]));
    socket.on("data", (chunk) => {
      for (const frame of decoder.push(chunk)) {
        if (!frame || deafFrames-- > 0) continue;
        if (frame.kind > FRAME.TICK) {
          socket.write(encodeFrame(FRAME.FAILURE, frame.sequence, Buffer.from(RELEASED_REFUSAL)));
          continue;
        }
        if (frame.kind !== FRAME.TICK) {
          socket.write(encodeFrame(FRAME.STATUS, frame.sequence, status));
          continue;
        }
        const counts = Uint8Array.of(0, 0, 0, ++ticks);
        const answer = (outbox: Uint8Array): void =>
          void socket.write(
            encodeFrame(FRAME.OUTBOX, frame.sequence, Buffer.concat([counts, outbox])),
          );
        if (mishap && ticks === 5) mishap(socket, answer, module.tick(frame.body));
        else answer(module.tick(frame.body));
      }
    });
  });
}

/** A call of ads.wasm takes 100 counts of its timer, and the receiver module's call n takes n. */
async function boardWithBoth(wrongReceiverCall?: number): Promise<string> {
  const modules = await NodeProcessor.load();
  const status = Buffer.alloc(20);
  status.writeUInt32BE(PROTOCOL_VERSION);
  status.writeUInt32BE(TIMER_HZ, 8);
  const decoder = new FrameDecoder();
  let calls = 0;
  const answer = ({ kind, body }: Frame): [number, Uint8Array] => {
    const timed = (counts: number, outbox: Uint8Array): [number, Uint8Array] => [
      FRAME.OUTBOX,
      Buffer.concat([Uint8Array.of(0, 0, 0, counts), outbox]),
    ];
    if (kind === FRAME.TICK) return timed(100, modules.tick(body));
    if (kind !== FRAME.RECEIVER_TICK) return [FRAME.STATUS, status];
    const outbox = modules.tickReceiver(body);
    return timed(
      ++calls,
      calls === wrongReceiverCall ? Buffer.concat([outbox, Buffer.of(0)]) : outbox,
    );
  };
  return listen((socket) =>
    socket.on("data", (chunk) => {
      for (const frame of decoder.push(chunk)) {
        const [kind, body] = answer(frame!);
        socket.write(encodeFrame(kind, frame!.sequence, body));
      }
    }),
  );
}

function flyOn(options: Partial<PilOptions>): ReturnType<typeof pil> {
  return pil((run) => simulate({ duration_s: 5 }, run), { target: "arm7", ...options });
}

describe("frames", () => {
  it("are escaped as RFC 1055 has it", () => {
    const bytes = encodeFrame(3, 0xc0, Uint8Array.of(0xdb, 0xdc));
    expect([...bytes.subarray(0, 7)]).toEqual([0xc0, 3, 0xdb, 0xdc, 0xdb, 0xdd, 0xdc]);
  });

  it("survive any junk before them and any split", () => {
    const awkward = fc.array(fc.constantFrom(0, 0xc0, 0xdb, 0xdc, 0xdd));
    fc.assert(
      fc.property(awkward, awkward, fc.nat(40), (junk, body, split) => {
        const stream = Buffer.concat([Buffer.from(junk), encodeFrame(3, 7, Buffer.from(body))]);
        const decoder = new FrameDecoder();
        const parts = [stream.subarray(0, split), stream.subarray(split)];
        const frames = parts.flatMap((part) => decoder.push(part));
        expect(frames.at(-1)).toEqual({ kind: 3, sequence: 7, body: Buffer.from(body) });
      }),
    );
  });
});

describe("a flight that needs the receiver module", () => {
  const flyOnBoth = (tcp: string, onTick?: PilOptions["onTick"]): ReturnType<typeof pil> =>
    pil((run) => simulate({ ...THREE_SYSTEMS, duration_s: 2 }, run), {
      target: "arm7",
      tcp,
      onTick,
    });

  it("gives each module's time, and their sum without the calls that configure it", async () => {
    let calls = 0;
    const result = await flyOnBoth(
      await boardWithBoth(),
      ({ receiver }) => (calls += receiver!.length),
    );
    expect(calls).toBeGreaterThan(4);
    expect(result).toMatchObject({ mismatched_ticks: 0, worst_tick: result.ticks });
    expect(result.worst_tick_s).toBeCloseTo((100 + calls) / TIMER_HZ, 12);
    expect(result.modules.ads.worst_tick_s).toBe(100 / TIMER_HZ);
    const lastFour_s = (4 * calls - 6) / TIMER_HZ;
    expect(result.modules.receiver?.mean_tick_s).toBeCloseTo(lastFour_s / result.ticks, 12);
  });

  it("names that module if it differs, even while it is configured", async () => {
    const result = await flyOnBoth(await boardWithBoth(1));
    expect(result).toMatchObject({
      mismatched_ticks: 1,
      first_mismatch: { module: "receiver", tick: result.ticks - 3 },
    });
  });

  it("is refused by an image of ads.wasm alone", async () => {
    await expect(flyOnBoth(await board())).rejects.toThrow(
      /needs receiver.wasm.*build the image again/,
    );
  });
});

describe("a board", () => {
  it("is hailed until it answers, and timed by its own timer", async () => {
    const result = await flyOn({ tcp: await board(undefined, 1) });
    expect(result).toMatchObject({ mismatched_ticks: 0, worst_tick_instructions: null });
    expect(result.worst_tick).toBe(result.ticks);
    expect(result.worst_tick_s).toBe(result.ticks / TIMER_HZ);
    expect(result.mean_tick_s).toBeCloseTo((result.ticks + 1) / 2 / TIMER_HZ, 12);
  });

  it("that gets one bit wrong fails the command", async () => {
    const tcp = await board((_, answer, outbox) => {
      outbox[outbox.length - 1] ^= 1;
      answer(outbox);
    });
    const args = `pil --target arm7 --tcp ${tcp} --set duration_s=5 --json`;
    const { status, stdout, stderr } = await command(folderWith(), args);
    expect(JSON.parse(stdout)).toMatchObject({ mismatched_ticks: 1, same_module: false });
    expect(stderr).toMatch(/first at tick 5, [A-Z]\w+ crc: expected 0x/);
    expect(status).toBe(1);
  });

  it.each<[string, Mishap, RegExp]>([
    ["dies", (socket) => socket.destroy(), /the connection (closed|failed)/],
    ["resets", (socket) => socket.write(encodeFrame(FRAME.BOOT, 0, NOTHING)), /it reset/],
    ["garbles", (socket) => socket.write(Buffer.from("\xc0junk!\xc0", "latin1")), /damaged frame/],
    ["repeats", (socket) => socket.write(encodeFrame(FRAME.OUTBOX, 1, NOTHING)), /out of turn/],
  ])("that %s ends the run, and nothing is written", async (_, mishap, cause) => {
    const out = join(folderWith(), "out");
    const run = flyOn({ tcp: await board(mishap), out });
    await expect(run).rejects.toThrow(TargetError);
    await expect(run).rejects.toThrow(/failed at tick 5/);
    await expect(run).rejects.toThrow(cause);
    expect(existsSync(out)).toBe(false);
  });

  it("that halts at power-on with a count of 0, as version 0.1.0 does, is believed", async () => {
    const [decoder, status] = [new FrameDecoder(), Buffer.alloc(20)];
    status.writeUInt32BE(PROTOCOL_VERSION);
    const failure = (reason: string): Buffer => encodeFrame(FRAME.FAILURE, 0, Buffer.from(reason));
    const tcp = await listen((socket) => {
      socket.write(failure("it received a damaged frame"));
      socket.on("data", (chunk) => {
        for (const frame of decoder.push(chunk)) {
          if (frame?.kind === FRAME.START) socket.write(failure("the processor took an exception"));
          else socket.write(encodeFrame(FRAME.STATUS, frame!.sequence, status));
        }
      });
    });
    await expect(flyOn({ tcp })).rejects.toThrow(/at the start: the processor took an exception/);
  });

  it("that never answers runs out of time", async () => {
    const run = flyOn({ tcp: await board(undefined, Infinity), timeout_s: 0.3 });
    await expect(run).rejects.toThrow(/failed at the start: no answer in 0.3 s/);
  });

  it("is not waited for after an abort", async () => {
    const controller = new AbortController();
    const tcp = await board(() => controller.abort(new Error("enough")));
    await expect(flyOn({ tcp, signal: controller.signal })).rejects.toThrow("enough");
  });

  it("needs a proper address or device", async () => {
    await expect(flyOn({ tcp: "5555" })).rejects.toThrow(/expected HOST:PORT/);
    await expect(flyOn({ serial: fileWith("plain", "") })).rejects.toThrow(/not a serial device/);
    await expect(flyOn({ serial: join(folderWith(), "none") })).rejects.toThrow(/cannot open/);
  });
});
