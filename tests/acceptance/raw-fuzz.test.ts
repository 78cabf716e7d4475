/** Mutated UBX and RTCM 3 with their checksums repaired, among the sound epochs of four receivers. */
import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { Random } from "../../host/common/random.js";
import { CountingProcessor } from "../../host/counting/counting-processor.js";
import { decodePackets, PacketEncoder } from "../../host/link/codec.js";
import { LIMITS } from "../../host/link/definitions/limits.js";
import type { Body, Packet } from "../../host/link/packets.js";
import { loadReceiver } from "../../host/link/processor.js";
import { antennaSample } from "../../host/receivers/antenna-sample.js";
import { bytePackets } from "../../host/receivers/receiver-feed.js";
import { FULL } from "../support/flying.js";
import { rtcmEphemeris, subframes } from "../support/raw/ephemerides.js";
import { payloadOf, reframed } from "../support/raw/frames.js";
import { msm, rawx } from "../support/raw/measurements.js";
import { MONDAY_US, orbitsAt } from "../support/raw/samples.js";
import { SETUP, Sky } from "../support/receiver-bench.js";

const MESSAGES = FULL ? 1_000_000 : 20_000;
const TICKS = 12;
const CHUNKS_PER_CALL = 24;
const random = new Random(13, "raw fuzzer");
const below = (limit: number): number => Math.floor(limit * random.uniform());
const pick = <T>(items: readonly T[]): T => items[below(items.length)];

const sky = new Sky("GEC", MONDAY_US / 1e6, 1);
/** For each tick, each antenna's messages. */
const TAPE = Array.from({ length: TICKS }, (_, tick) =>
  [0, 1, 2, 3].map((antenna) => {
    const tag_us = MONDAY_US + tick * LIMITS.TICK_US;
    const { body } = sky.antennaEpoch(antenna, tag_us, 0, [antenna, 0, 0]);
    const { satellites } = antennaSample(body as Body<"AntennaEpoch">);
    const kind = 4 + ((tick + antenna) % 4);
    return antenna % 2 === 0 ? [rawx(tag_us, satellites)] : msm(kind, tag_us, satellites);
  }),
);
const ORBITS = orbitsAt(93_600);
const EPHEMERIDES = [
  ...ORBITS.map((orbit) => () => [rtcmEphemeris(orbit)]),
  () => [rtcmEphemeris(ORBITS[1], 1045)],
  // Random bits in a subframe only fail its parity, so these are mutated before that is computed.
  ...ORBITS.map((orbit) => () => {
    const wild = {
      [pick(Object.keys(orbit).filter((name) => name !== "prn"))]:
        below(2) * 10 ** (below(26) - 16),
    };
    const extras = {
      [pick(["time", "count", "id", "type", "issue", "week", "prn", "none"])]: below(
        2 ** below(21),
      ),
    };
    return subframes({ ...orbit, ...wild }, 90_000, extras);
  }),
];
const POOL = Array.from({ length: FULL ? 20_000 : 300 }, () => pick(EPHEMERIDES)());

function mutated(frame: Buffer): Buffer {
  let payload = Buffer.from(payloadOf(frame));
  for (let edits = 1 + below(3); edits > 0; edits--) {
    // The headers decide most, so half the edits go there.
    const at = below(below(2) ? payload.length : Math.min(payload.length, 28));
    const kind = below(10);
    if (kind < 5) payload[at] ^= 1 << below(8);
    else if (kind < 7) payload[at] = below(256);
    else if (kind < 9)
      payload.fill(pick([0, 0x7f, 0x80, 0xff]), at, Math.min(at + 1 + below(8), payload.length));
    else payload = Buffer.concat([payload], Math.max(below(payload.length + 40), 1));
  }
  return reframed(frame, payload);
}

test(`${MESSAGES} mutated messages cause no trap, no hang and no output out of range`, async () => {
  let receiver = loadReceiver();
  const reader = loadReceiver();
  const encoder = new PacketEncoder();
  const seen = { mutated: 0, fixes: 0, echoes: 0 };
  const call = (packets: Packet[], module = receiver): Packet[] => {
    const outbox = module.tick(Buffer.concat(packets.map((packet) => encoder.encode(packet))));
    expect(outbox.length).toBeLessThanOrEqual(LIMITS.RECEIVER_OUTBOX_BYTES);
    return decodePackets(outbox);
  };
  const setup: Packet = { name: "ReceiverSetup", body: { ...SETUP, rooftop: 1, baselines: 7 } };

  for (let round = 0; seen.mutated < MESSAGES; round++) {
    await setImmediate();
    // Mutated ephemerides soon displace every true orbit, and then no epoch would get far.
    if (round % 2 === 0) receiver = loadReceiver();
    call(round % 4 === 3 ? [setup, { name: "ReceiverEcho", body: {} }] : [setup]);
    for (const body of sky.orbits) call([{ name: "BroadcastOrbit", body }]);
    for (const [tick, sound] of TAPE.entries()) {
      const packets = sound.flatMap((epoch, antenna) => {
        const frames = [...epoch, ...pick(POOL), ...pick(POOL), ...pick(POOL)].map((frame) => {
          if (below(4) === 0) return frame;
          seen.mutated++;
          return below(50) === 0 ? mutated(frame).subarray(0, below(frame.length)) : mutated(frame);
        });
        return bytePackets(antenna, Buffer.concat(frames));
      });
      const out: Packet[] = [];
      while (packets.length > CHUNKS_PER_CALL)
        out.push(...call(packets.splice(0, CHUNKS_PER_CALL)));
      const clock = { time_us: MONDAY_US + tick * LIMITS.TICK_US, request_us: 1 };
      out.push(...call([{ name: "ReceiverClock", body: clock }, ...packets]));
      for (const packet of out) {
        if (packet.name === "ReceiverStatus")
          expect(packet.body).toMatchObject({ non_finite_outputs: 0, checksum_faults: 0 });
        if (packet.name === "Sightlines") seen.fixes += Number(packet.body.status === "fixed");
        if (packet.name !== "AntennaEpoch" && packet.name !== "BroadcastOrbit") continue;
        // A module refuses a packet with a value out of its range.
        seen.echoes++;
        expect(call([packet], reader).map(({ body }) => "id" in body && body.id)).not.toContain(
          "packet_refused",
        );
      }
    }
  }
  if (FULL) console.log(seen);
  expect(Math.min(seen.fixes, seen.echoes)).toBeGreaterThan(MESSAGES / 1000);
});

if (FULL)
  test("a full inbox of false headers costs little more than a sound one", async () => {
    const instructionsFor = async (pattern: Buffer): Promise<number> => {
      const processor = await CountingProcessor.load();
      const encoder = new PacketEncoder();
      let instructions = 0;
      processor.onCall = (_, tasks) =>
        (instructions = tasks.reduce((sum, task) => sum + task.instructions, 0));
      const packets = bytePackets(0, Buffer.alloc(CHUNKS_PER_CALL * LIMITS.CHUNK_BYTES, pattern));
      await processor.tickReceiver(Buffer.concat(packets.map((packet) => encoder.encode(packet))));
      return instructions;
    };
    const sound = await instructionsFor(TAPE[0][0][0]);
    const hostile = await instructionsFor(Buffer.from([0xd3, 0x03, 0xf0, 0x43, 0x50]));
    console.log("instructions", {
      sound,
      hostile,
      text: await instructionsFor(Buffer.from("$GPGGA")),
    });
    expect(hostile).toBeLessThan(3 * sound);
  });
