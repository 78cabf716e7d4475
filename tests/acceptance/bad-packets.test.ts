import { describe, expect, it } from "vitest";
import { Random } from "../../host/common/random.js";
import { decodePackets, packetBytes, payloadOffset } from "../../host/link/codec.js";
import { LIMITS } from "../../host/link/definitions/limits.js";
import { PARAMETERS } from "../../host/link/definitions/parameters.js";
import { PACKETS } from "../../host/link/packets.js";
import { NodeProcessor } from "../../host/link/processor.js";
import { wireBytes } from "../../host/link/schema.js";
import { FULL } from "../support/flying.js";
import {
  bodies,
  encode,
  moduleAt,
  nameOf,
  recordTape,
  repairCrc,
  splitPackets,
} from "../support/tape.js";

const tape = await recordTape({ duration_s: 300, array: { cable_slope_mm_c: [0.1, 0, 0, 0] } });
const FLOWN = tape.inboxes.flatMap(splitPackets);
const almanac = bodies(
  FLOWN.find((packet) => nameOf(packet) === "Almanac"),
  "Almanac",
)[0];
const ephemeris = {
  ...Object.fromEntries(Object.keys(PACKETS.Ephemeris.fields).map((name) => [name, 0])),
  ...almanac,
  clock_reference_s: almanac.reference_s,
  fit_interval_h: 4,
};

/** One sound packet of each kind that a plain flight does not send in every tick. */
const SAMPLES = [
  { name: "Almanac", body: almanac },
  { name: "Ephemeris", body: ephemeris },
  { name: "ControlTorque", body: { torque_B_n_m: [0, 0, 0] } },
  { name: "CableTemperatures", body: { temperature_c: [20, 20, 20, 20] } },
  { name: "WriteParameters", body: { first: 9, count: 1, values: [1.5e-4] } },
  { name: "ApplyParameters", body: { count: 1 } },
  { name: "DiscardParameters", body: {} },
  { name: "NoOp", body: {} },
  { name: "SetSensor", body: { kind: "gyro", number: 1, enabled: 1 } },
  { name: "SetGpsInterval", body: { interval_s: 10 } },
  { name: "StartManoeuvre", body: { limit_s: 5 } },
  { name: "EndManoeuvre", body: {} },
  { name: "SaveCheckpoint", body: {} },
  { name: "WriteCheckpoint", body: { part: 0, data: [] } },
  { name: "RestoreCheckpoint", body: {} },
].map((packet) => encode(packet));

/** Each scalar of a packet, with its place. Of a long list, only the first two items. */
function* scalarsOf(fields, at, path = "") {
  for (const [name, field] of Object.entries(fields)) {
    const item = field.kind === "list" ? field.item : field;
    const length = field.kind !== "list" ? 1 : field.length > 4 ? 2 : field.length;
    for (let i = 0; i < length; i++) {
      const [offset, label] = [at + i * wireBytes(item), `${path}${name}[${i}]`];
      if (item.kind === "group") yield* scalarsOf(item.fields, offset, `${label}.`);
      else if (item.kind === "scalar") yield { ...item, offset, label };
      else yield { type: "u8", range: [0, Object.keys(item.of.labels).length - 1], offset, label };
    }
    at += wireBytes(field);
  }
}

const EXTREMES = {
  f64: [NaN, Infinity, -Infinity, 1e308, -1e308, 5e-324],
  f32: [NaN, Infinity, -Infinity, 3e38, -3e38],
  i64: [2 ** 62, -(2 ** 63)],
  u32: [2 ** 32 - 1, 0],
  i32: [2 ** 31 - 1, -(2 ** 31)],
  u16: [65_535, 0],
  i16: [32_767, -32_768],
  u8: [255, 0],
};
const WRITE = {
  f64: "writeDoubleBE",
  f32: "writeFloatBE",
  i64: "writeBigInt64BE",
  u32: "writeUInt32BE",
  i32: "writeInt32BE",
  u16: "writeUInt16BE",
  i16: "writeInt16BE",
  u8: "writeUInt8",
};

function withValue(packet, { type, offset }, value) {
  const copy = Buffer.from(packet);
  copy[WRITE[type]](type === "i64" ? BigInt(value) : value, offset);
  return repairCrc(copy);
}

const EPOCH_TICK = tape.inboxes.findIndex(
  (inbox, i) => i > tape.at(10) && bodies(inbox, "ReceiverEpoch")[0],
);
const TICK_PACKETS = splitPackets(tape.inboxes[EPOCH_TICK]);
const INPUTS = Object.entries(PACKETS).filter(
  ([, { role, fields }]) => role !== "telemetry" && Object.keys(fields).length > 0,
);
const sampleOf = (name) => [...TICK_PACKETS, ...SAMPLES].find((packet) => nameOf(packet) === name);
const takes = ({ range }, value) => !range || (value >= range[0] && value <= range[1]);
const estimates = (outbox) =>
  decodePackets(outbox).filter(({ name }) => /Attitude|Report|Navigation/.test(name));

describe.each(INPUTS)("in every field of %s in turn", (name, definition) => {
  const scalars = [...scalarsOf(definition.fields, payloadOffset(definition))];
  const sample = sampleOf(name);

  it("NaN, infinity and values out of range are refused, and change nothing else", async () => {
    const cases = scalars.flatMap((scalar) =>
      EXTREMES[scalar.type]
        .filter((value) => !takes(scalar, value))
        .map((value) => [scalar, value]),
    );
    const module = await moduleAt(tape, EPOCH_TICK);
    cases.forEach(([scalar, value], i) => {
      const inbox = Buffer.concat([withValue(sample, scalar, value), tape.inboxes[EPOCH_TICK + i]]);
      const outbox = module.tick(inbox);
      const answer =
        definition.role === "command"
          ? bodies(outbox, "Acknowledgement").map(({ status, detail }) => [status, detail])
          : bodies(outbox, "Event").map(({ id, value: offset }) => [id, offset]);
      const refusal = definition.role === "command" ? "bad_argument" : "packet_refused";
      expect(answer, `${scalar.label} = ${value}`).toEqual([[refusal, scalar.offset]]);
      expect(estimates(outbox)).toEqual(estimates(tape.outboxes[EPOCH_TICK + i]));
    });
    expect(cases.length > 0).toBe(scalars.some(({ range }) => range));
  });

  it("the most extreme value that is taken leaves no wrong attitude marked valid", async () => {
    const rest = TICK_PACKETS.filter((packet) => packet !== sample);
    for (const scalar of scalars) {
      for (const value of scalar.range ?? EXTREMES[scalar.type]) {
        const module = await moduleAt(tape, EPOCH_TICK);
        module.tick(Buffer.concat([...rest, withValue(sample, scalar, value)]));
        const outboxes = tape.inboxes
          .slice(EPOCH_TICK + 1, tape.at(100) + 1)
          .map((inbox) => module.tick(inbox));
        const [attitude] = bodies(outboxes.at(-1), "Attitude");
        const [expected] = bodies(tape.outboxes[tape.at(100)], "Attitude");
        const cosine = attitude.q_BN.reduce((sum, q, i) => sum + q * expected.q_BN[i], 0);
        const right = Math.abs(cosine) > Math.cos((0.5 * Math.PI) / 180);
        expect(right || !attitude.valid, `${scalar.label} = ${value}`).toBe(true);
        expect(bodies(outboxes.at(-1), "Housekeeping")[0].non_finite_outputs).toBe(0);
      }
    }
  });
});

describe("the fuzzer", () => {
  const PARAMETER_COUNT = Object.values(PARAMETERS).reduce((sum, { length }) => sum + length, 0);
  const PACKETS_TO_SEND = FULL ? 1_000_000 : 60_000;

  function mutator(random) {
    const below = (n) => Math.floor(random.uniform() * n);
    const pick = (list) => list[below(list.length)];
    const bytes = (length) => Buffer.from(Array.from({ length }, () => below(256)));
    const mutate = (packet) => {
      const definition = PACKETS[nameOf(packet)];
      const scalars = [...scalarsOf(definition.fields, 6)];
      if (scalars.length > 0 && below(2) === 0) {
        const scalar = pick(scalars);
        const [low, high] = scalar.range ?? EXTREMES[scalar.type];
        const inside = low + (high - low) * random.uniform() ** pick([1, 8]);
        const value = scalar.type[0] === "f" ? inside : Math.floor(inside);
        return withValue(packet, scalar, pick([value, value, low, high, ...EXTREMES[scalar.type]]));
      }
      const copy = Buffer.from(packet);
      for (let flips = 1 + below(4); flips > 0; flips--) copy[below(copy.length)] ^= 1 << below(8);
      return repairCrc(copy);
    };
    const anyParameter = () => {
      const value = pick([
        0,
        1,
        -1,
        1e-6,
        0.05,
        10,
        1e6,
        random.normal(),
        10 ** (6 * random.normal()),
      ]);
      return encode(
        { name: "DiscardParameters", body: {} },
        {
          name: "WriteParameters",
          body: { first: below(PARAMETER_COUNT + 1), count: 1, values: [value] },
        },
        { name: "ApplyParameters", body: { count: 1 } },
      );
    };
    const junk = (own) =>
      pick([
        () => bytes(1 + below(60)),
        () => pick(own).subarray(0, 1 + below(20)),
        () => mutate(pick(own)),
        () => mutate(pick(own)),
        () => mutate(pick(SAMPLES)),
        () => (below(10) === 0 ? anyParameter() : pick(SAMPLES)),
      ])();
    return { below, mutate, junk };
  }

  it(`sends ${PACKETS_TO_SEND} packets with no trap, hang or non-finite output`, async () => {
    const seen = new Set();
    let [sent, validTicks] = [0, 0];
    for (let seed = 1; sent < PACKETS_TO_SEND; seed++) {
      const { below, mutate, junk } = mutator(new Random(seed, "fuzz"));
      const module = await NodeProcessor.load();
      // From a trickle, which leaves the filter locked and so reaches deep, to a flood.
      const [junkPerTick, mutateOneIn] = [
        [1, 30],
        [4, 5],
        [40, 2],
      ][seed % 3];
      tape.inboxes.forEach((inbox, index) => {
        const own = splitPackets(inbox);
        const hostile = index > tape.at(seed % 2 ? 10 : 0);
        const packets = own.map((packet) =>
          hostile && below(mutateOneIn) === 0 ? mutate(packet) : packet,
        );
        for (let n = hostile ? below(junkPerTick + 1) : 0; n > 0; n--)
          packets.splice(below(packets.length + 1), 0, junk(own));
        let room = LIMITS.INBOX_BYTES;
        const fitting = packets.filter((packet) => (room -= packet.length) >= 0);
        sent += fitting.filter((packet) => !own.includes(packet)).length;
        const outbox = module.tick(Buffer.concat(fitting));
        if (outbox.length > LIMITS.OUTBOX_BYTES)
          throw new Error(`Seed ${seed}: the outbox overflowed`);
        for (const { name, body } of decodePackets(outbox)) {
          if (name === "Event") seen.add(body.id);
          if (name === "Attitude") validTicks += body.valid;
          if (name === "Housekeeping" && body.non_finite_outputs > 0)
            throw new Error(`Seed ${seed}: an output was not finite`);
        }
      });
    }
    console.log(`${sent} packets, ${validTicks} valid ticks, ${seen.size} kinds of event`);
    expect(validTicks).toBeGreaterThan(500);
    expect(seen.size).toBeGreaterThan(15);
  });

  it("a huge torque across missed ticks restarts the filter, and spoils no output", async () => {
    const module = await moduleAt(tape, tape.at(20));
    const torque = encode({ name: "ControlTorque", body: { torque_B_n_m: [100, -100, 100] } });
    const [first, ...rest] = tape.inboxes.slice(tape.at(23), tape.at(120));
    const output = Buffer.concat(
      [Buffer.concat([first, torque]), ...rest].map((inbox) => module.tick(inbox)),
    );
    expect(bodies(output, "Housekeeping").at(-1).non_finite_outputs).toBe(0);
    expect(bodies(output, "Housekeeping").at(-1).numerical_faults).toBeGreaterThan(0);
    expect(bodies(output, "Attitude").at(-1).valid).toBe(1);
  });

  it("cannot overflow the outbox, even if every cap is reached in one tick", () => {
    const most = {
      Acknowledgement: LIMITS.MAX_COMMANDS,
      Event: LIMITS.MAX_EVENTS + LIMITS.MAX_PACKET_EVENTS,
      // The tick that adopts a fix takes no epoch, so Reset stands in for the larger Navigation.
      Reset: 0,
    };
    const bytes = Object.entries(PACKETS)
      .filter(([, { role }]) => role === "telemetry")
      .reduce((sum, [name, definition]) => sum + (most[name] ?? 1) * packetBytes(definition), 0);
    expect(bytes).toBeLessThanOrEqual(LIMITS.OUTBOX_BYTES);
  });

  it("takes a length beyond the inbox as a full inbox", async () => {
    const module = await moduleAt(tape, tape.at(20));
    const length = module.exports.tick(0xffff_ffff);
    const outbox = new Uint8Array(module.exports.memory.buffer, module.exports.outbox(), length);
    expect(bodies(outbox, "Attitude")).toHaveLength(1);
  });
});
