import { setImmediate } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { Random } from "../../host/common/random.js";
import { norm, subtract } from "../../host/common/vector.js";
import { decodePackets, packetBytes, payloadOffset } from "../../host/link/codec.js";
import { LIMITS } from "../../host/link/definitions/limits.js";
import { PARAMETERS } from "../../host/link/definitions/parameters.js";
import { moduleOf, type Packet, PACKETS } from "../../host/link/packets.js";
import { loadReceiver, type ModuleInstance, NodeProcessor } from "../../host/link/processor.js";
import { type Fields, wireBytes } from "../../host/link/schema.js";
import { FULL } from "../support/flying.js";
import { THREE_SYSTEMS } from "../support/receiver-flights.js";
import { receiverTapes } from "../support/receiver-tapes.js";
import {
  bodies,
  encode,
  moduleAt,
  nameOf,
  recordTape,
  repairCrc,
  splitPackets,
} from "../support/tape.js";

const gpsTape = await recordTape({ duration_s: 300, array: { cable_slope_mm_c: [0.1, 0, 0, 0] } });
const [tapeOf6, tapeOf32] = await Promise.all(
  [6, 32].map((channels) =>
    recordTape({ duration_s: 101, gps: { ...THREE_SYSTEMS.gps, channels } }),
  ),
);
const RECEIVER_TAPES = receiverTapes();
const FLOWN = gpsTape.inboxes.flatMap(splitPackets);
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
  {
    name: "WheelMomentum",
    body: { time_us: gpsTape.log.start_us + 10_000_000, momentum_B_n_m_s: [0, 0, 0] },
  },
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

const inputsOf = (module: string): string[] =>
  Object.keys(PACKETS).filter((name) => {
    const { role, fields } = PACKETS[name];
    return moduleOf(name) === module && role !== "telemetry" && Object.keys(fields).length > 0;
  });
const INPUTS = inputsOf("ads").flatMap((name) =>
  name === "Sightlines"
    ? [
        [`${name} with 6 channels`, name, tapeOf6],
        [`${name} with 32 channels`, name, tapeOf32],
      ]
    : [[name, name, gpsTape]],
);
const takes = ({ range }, value) => !range || (value >= range[0] && value <= range[1]);
const refusedValues = (scalars) =>
  scalars.flatMap((scalar) =>
    EXTREMES[scalar.type].filter((value) => !takes(scalar, value)).map((value) => [scalar, value]),
  );
const estimates = (outbox) =>
  decodePackets(outbox).filter(({ name }) => /Attitude|Report|Navigation/.test(name));

describe.each(INPUTS)("in every field of %s in turn", (_, name, tape) => {
  const definition = PACKETS[name];
  const scalars = [...scalarsOf(definition.fields, payloadOffset(definition))];
  const EPOCH_TICK = tape.inboxes.findIndex(
    (inbox, i) => i > tape.at(10) && decodePackets(inbox).some(({ body }) => "satellites" in body),
  );
  const TICK_PACKETS = splitPackets(tape.inboxes[EPOCH_TICK]);
  const sample = [...TICK_PACKETS, ...SAMPLES].find((packet) => nameOf(packet) === name);

  it("NaN, infinity and values out of range are refused, and change nothing else", async () => {
    const cases = refusedValues(scalars);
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

/** One tick, whose output must fit its box and be fit for the attitude module to take. */
function tickReceiver(module: ModuleInstance, inbox: Uint8Array, what: string): Packet[] {
  const outbox = module.tick(inbox);
  if (outbox.length > LIMITS.RECEIVER_OUTBOX_BYTES)
    throw new Error(`${what}: the outbox overflowed`);
  const packets = decodePackets(outbox);
  for (const { name, body } of packets) {
    if (name === "ReceiverStatus" && body.non_finite_outputs > 0)
      throw new Error(`${what}: an output was not finite`);
    if (name === "Sightlines" && !isInRange(PACKETS.Sightlines.fields, body))
      throw new Error(`${what}: Sightlines out of range, ${JSON.stringify(body).slice(0, 300)}`);
  }
  return packets;
}

function isInRange(fields: Fields, body: object): boolean {
  return Object.entries(fields).every(([name, field]) => {
    const item = field.kind === "list" ? field.item : field;
    return [body[name]]
      .flat()
      .every((value) =>
        item.kind === "group" ? isInRange(item.fields, value) : takes(item, value),
      );
  });
}

describe.each(inputsOf("receiver"))("in every field of %s in turn", (name) => {
  const definition = PACKETS[name];
  const scalars = [...scalarsOf(definition.fields, payloadOffset(definition))];
  const tapes = { ArrayEpoch: "one receiver", ReceiverBytes: "two receivers' own bytes" };
  const inboxes = RECEIVER_TAPES[tapes[name] ?? "four receivers"].slice(0, 24);
  const AT = 12;
  const sample = [...inboxes.slice(AT), ...inboxes]
    .flatMap(splitPackets)
    .find((packet) => nameOf(packet) === name);

  /** What the module sends from the tick on that has this packet ahead of its own. */
  function sentWith(extra: Uint8Array, what: string): Packet[] {
    const module = loadReceiver();
    const sent = inboxes.map((inbox, at) =>
      tickReceiver(module, at === AT ? Buffer.concat([extra, inbox]) : inbox, what),
    );
    return sent.slice(AT).flat();
  }
  const named = (packets: Packet[], wanted: string): object[] =>
    packets.filter(({ name }) => name === wanted).map(({ body }) => body);
  const expected = named(sentWith(Buffer.alloc(0), "as it is"), "Sightlines");

  it("NaN, infinity and values out of range are refused, and change nothing else", () => {
    for (const [scalar, value] of refusedValues(scalars)) {
      const what = `${scalar.label} = ${value}`;
      const sent = sentWith(withValue(sample, scalar, value), what);
      expect(named(sent, "ReceiverEvent"), what).toMatchObject([
        { id: "packet_refused", value: scalar.offset },
      ]);
      expect(named(sent, "Sightlines").at(0), what).toEqual(expected[0]);
    }
  });

  it("the most extreme value that is taken leaves no wrong position", () => {
    for (const scalar of scalars) {
      for (const value of scalar.range ?? EXTREMES[scalar.type]) {
        const what = `${scalar.label} = ${value}`;
        const last = named(sentWith(withValue(sample, scalar, value), what), "Sightlines").at(-1);
        // A set-up may leave too few satellites, but nothing else may cost the fix.
        if (name === "ReceiverSetup" && last?.status !== "fixed") continue;
        expect(last.status, what).toBe("fixed");
        const miss_m = norm(subtract(last.position_E_m, expected.at(-1).position_E_m));
        expect(miss_m, what).toBeLessThan(name === "ReceiverSetup" ? 10 : 1);
      }
    }
  });
});

describe("the fuzzer", () => {
  const PARAMETER_COUNT = Object.values(PARAMETERS).reduce((sum, { length }) => sum + length, 0);
  /** From a trickle, which leaves the filter locked and so reaches deep, to a flood. */
  const PRESSURES = [
    { junkPerTick: 1, mutateOneIn: 30 },
    { junkPerTick: 4, mutateOneIn: 5 },
    { junkPerTick: 40, mutateOneIn: 2 },
  ];

  /** Spoils a tick's inbox, and counts the packets that are not its own. */
  function mutator(seed, samples, inboxBytes) {
    const random = new Random(seed, "fuzz");
    const { junkPerTick, mutateOneIn } = PRESSURES[seed % PRESSURES.length];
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
        () => mutate(pick(samples)),
        () => (below(10) === 0 ? anyParameter() : pick(samples)),
      ])();
    return (inbox) => {
      const own = splitPackets(inbox);
      const packets = own.map((packet) => (below(mutateOneIn) === 0 ? mutate(packet) : packet));
      for (let n = below(junkPerTick + 1); n > 0; n--)
        packets.splice(below(packets.length + 1), 0, junk(own));
      let room = inboxBytes;
      const fitting = packets.filter((packet) => (room -= packet.length) >= 0);
      const foreign = fitting.filter((packet) => !own.includes(packet)).length;
      return { inbox: Buffer.concat(fitting), foreign };
    };
  }

  it.each([
    ["GPS epochs", FULL ? 1_000_000 : 60_000, gpsTape, 500],
    ["Sightlines and 6 channels", FULL ? 300_000 : 4000, tapeOf6, 100],
    ["Sightlines and 32 channels", FULL ? 300_000 : 4000, tapeOf32, 100],
  ])(
    "sends ads.wasm, with %s, %i packets: no trap, hang or non-finite output",
    async (_, packets, tape, leastValid) => {
      const seen = new Set();
      let [sent, validTicks] = [0, 0];
      for (let seed = 1; sent < packets || seed <= PRESSURES.length; seed++) {
        // Vitest gives up on a worker that does not answer for a minute.
        await setImmediate();
        const spoil = mutator(seed, SAMPLES, LIMITS.INBOX_BYTES);
        const module = await NodeProcessor.load();
        tape.inboxes.forEach((sound, index) => {
          const hostile = index > tape.at(seed % 2 ? 10 : 0);
          const { inbox, foreign } = hostile ? spoil(sound) : { inbox: sound, foreign: 0 };
          sent += foreign;
          const outbox = module.tick(inbox);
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
      expect(validTicks).toBeGreaterThan(leastValid);
      expect(seen.size).toBeGreaterThan(tape === gpsTape ? 15 : 10);
    },
  );

  it.each(Object.entries(RECEIVER_TAPES))(
    "sends receiver.wasm, with %s, bad packets: no trap, hang or output out of range",
    async (what, inboxes) => {
      const sound = inboxes.flatMap(splitPackets);
      const orbits = sound.filter((packet) => nameOf(packet) === "BroadcastOrbit");
      const kinds = Object.values(RECEIVER_TAPES).flatMap((other) => splitPackets(other.at(-1)));
      // A set-up restarts the module, so it is rare.
      const samples = [sound[0], ...orbits, ...kinds];
      const seen = new Set<string>();
      let [sent, fixes] = [0, 0];
      for (let seed = 1; sent < (FULL ? 300_000 : 4000); seed++) {
        await setImmediate();
        const spoil = mutator(seed, samples, LIMITS.RECEIVER_INBOX_BYTES);
        const module = loadReceiver();
        inboxes.forEach((own, index) => {
          const hostile = seed % 4 === 0 || index > 10;
          const { inbox, foreign } = hostile ? spoil(own) : { inbox: own, foreign: 0 };
          sent += foreign;
          for (const { name, body } of tickReceiver(module, inbox, `Seed ${seed}`)) {
            if (name === "ReceiverEvent") seen.add(body.id);
            if (name === "Sightlines" && hostile) fixes += Number(body.status === "fixed");
          }
        });
      }
      console.log(`${sent} packets, ${fixes} fixes, ${seen.size} kinds of event`);
      expect(fixes).toBeGreaterThan(50);
      // Among five satellites none can be excluded, which leaves only the events about packets.
      // A changed byte of a receiver's fails its own checksum, and raises no event.
      expect(seen.size).toBeGreaterThanOrEqual(
        what.endsWith("bytes") ? 3 : what.startsWith("five") ? 4 : 6,
      );
    },
  );

  it("a huge torque across missed ticks restarts the filter, and spoils no output", async () => {
    const module = await moduleAt(gpsTape, gpsTape.at(20));
    const torque = encode({ name: "ControlTorque", body: { torque_B_n_m: [100, -100, 100] } });
    const [first, ...rest] = gpsTape.inboxes.slice(gpsTape.at(23), gpsTape.at(120));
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
      // It waits for a tick that has room.
      CheckpointPart: 0,
    };
    const bytes = Object.entries(PACKETS)
      .filter(([name, { role }]) => role === "telemetry" && moduleOf(name) === "ads")
      .reduce((sum, [name, definition]) => sum + (most[name] ?? 1) * packetBytes(definition), 0);
    expect(bytes).toBeLessThanOrEqual(LIMITS.OUTBOX_BYTES);
  });

  it("nor the receiver module's", () => {
    const most = {
      Sightlines: 1,
      ReceiverEvent: LIMITS.MAX_EVENTS + LIMITS.MAX_PACKET_EVENTS,
      // It waits for a call that has room.
      ReceiverTraffic: 0,
    };
    const bytes = Object.entries(PACKETS)
      .filter(
        ([name, { role }]) =>
          name in most || (role === "telemetry" && moduleOf(name) === "receiver"),
      )
      .reduce((sum, [name, definition]) => sum + (most[name] ?? 1) * packetBytes(definition), 0);
    expect(bytes).toBeLessThanOrEqual(LIMITS.RECEIVER_OUTBOX_BYTES);
  });

  it("takes a length beyond the inbox as a full inbox", async () => {
    const module = await moduleAt(gpsTape, gpsTape.at(20));
    const length = module.exports.tick(0xffff_ffff);
    const outbox = new Uint8Array(module.exports.memory.buffer, module.exports.outbox(), length);
    expect(bodies(outbox, "Attitude")).toHaveLength(1);
    expect(loadReceiver().exports.tick(0xffff_ffff)).toBe(packetBytes(PACKETS.ReceiverEvent));
  });
});
