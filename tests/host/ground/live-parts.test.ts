import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Pacer } from "../../../host/ground/live/pacer.js";
import { MAX_WAITING_COMMANDS, Uplink } from "../../../host/ground/live/uplink.js";
import { formatAddress, isLoopback, parseAddress } from "../../../host/link/address.js";
import { encode } from "../../support/tape.js";

describe("the pacer", () => {
  /** When each tick starts, on a clock whose timers fire 3 ms late. */
  async function starts(work_ms) {
    let now_ms = 7000;
    const sleep = async (duration_ms) => void (now_ms += duration_ms > 0 ? duration_ms + 3 : 0);
    const pacer = new Pacer(500, { now_ms: () => now_ms, sleep });
    const times = [];
    for (const each_ms of work_ms) {
      await pacer.wait();
      times.push(now_ms - 7000);
      now_ms += each_ms;
    }
    return times;
  }

  it("does not drift", async () => {
    expect((await starts(Array(1000).fill(40))).at(-1)).toBe(500_003);
  });

  it("catches up after a short stall", async () => {
    expect(await starts([1200, 0, 0, 0])).toEqual([503, 1703, 1703, 2003]);
  });

  it("starts afresh after a long one", async () => {
    expect(await starts([60_000, 0, 0])).toEqual([503, 60_503, 61_006]);
  });
});

describe("the uplink", () => {
  it("keeps a flood in order and bounded, and counts what it drops", () => {
    const uplink = new Uplink();
    for (let count = 0; count < 300; count++) {
      uplink.receive(encode({ name: "ApplyParameters", body: { count } }));
    }
    const ticks = Array.from({ length: 9 }, () => uplink.take());
    expect(ticks.map(({ length }) => length)).toEqual([...Array(8).fill(32), 0]);
    expect(ticks.flat().map(({ body }) => body.count)).toEqual([
      ...Array(MAX_WAITING_COMMANDS).keys(),
    ]);
    expect(uplink.counters).toEqual({ commands: 256, commands_dropped: 44, junk_datagrams: 0 });
  });

  it("lets no short command overtake a long one", () => {
    const uplink = new Uplink();
    for (const part of [0, 1, 2])
      uplink.receive(encode({ name: "WriteCheckpoint", body: { part, data: [] } }));
    uplink.receive(encode({ name: "RestoreCheckpoint", body: {} }));
    expect(uplink.take()).toHaveLength(2);
    expect(uplink.take().map(({ name }) => name)).toEqual(["WriteCheckpoint", "RestoreCheckpoint"]);
  });

  it("takes random bytes, and a command with any one bit changed, for junk", () => {
    const sound = encode({ name: "SetGpsInterval", body: { interval_s: 5 } });
    const flipped = fc
      .nat(8 * sound.length - 1)
      .map((bit) => sound.map((byte, at) => (at === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte)));
    fc.assert(
      fc.property(fc.oneof(fc.uint8Array(), flipped), (bytes) => {
        const uplink = new Uplink();
        expect(uplink.receive(bytes)).not.toBeNull();
        expect([uplink.take(), uplink.counters.junk_datagrams]).toEqual([[], 1]);
      }),
    );
  });
});

it.each([
  ["127.0.0.1:5", true],
  ["[::1]:65535", true],
  ["0.0.0.0:0", false],
  ["[::]:5", false],
])("reads the address %s", (text, loopback) => {
  expect(formatAddress(parseAddress(text))).toBe(text);
  expect(isLoopback(parseAddress(text).host)).toBe(loopback);
});
