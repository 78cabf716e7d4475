import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { decodePackets, PacketEncoder, PacketError } from "../../../host/link/codec.js";
import { crc16 } from "../../../host/link/crc.js";
import {
  PARAMETER_NAMES,
  parameterAt,
  parameterIndex,
  PARAMETERS,
} from "../../../host/link/definitions/parameters.js";
import { moduleOf, PACKETS, type Packet, type PacketName } from "../../../host/link/packets.js";
import { parameterLoad } from "../../../host/link/parameter-load.js";
import { MODULE_NAMES, NodeProcessor, ticksOf } from "../../../host/link/processor.js";
import type { Field, Fields, Group, Range, Scalar, WireType } from "../../../host/link/schema.js";

const WHOLE_RANGE: Record<WireType, Range> = {
  u8: [0, 2 ** 8 - 1],
  i16: [-(2 ** 15), 2 ** 15 - 1],
  u16: [0, 2 ** 16 - 1],
  i32: [-(2 ** 31), 2 ** 31 - 1],
  u32: [0, 2 ** 32 - 1],
  i64: [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER],
  f32: [-3e38, 3e38],
  f64: [-Number.MAX_VALUE, Number.MAX_VALUE],
};

function anyScalar({ type, range }: Scalar): fc.Arbitrary<number> {
  const [min, max] = range ?? WHOLE_RANGE[type];
  if (type === "f64") return fc.double({ min, max, noNaN: true });
  if (type === "f32")
    return fc.float({ min: Math.fround(min), max: Math.fround(max), noNaN: true });
  return fc.integer({ min, max });
}

function anyValue(field: Field | Group): fc.Arbitrary<unknown> {
  switch (field.kind) {
    case "scalar":
      return anyScalar(field);
    case "choice":
      return fc.constantFrom(...Object.keys(field.of.labels));
    case "list":
      return fc.array(anyValue(field.item), { minLength: field.length, maxLength: field.length });
    case "group":
      return anyBody(field.fields);
  }
}

function anyBody(fields: Fields): fc.Arbitrary<unknown> {
  const entries = Object.entries(fields).map(([name, field]) => [name, anyValue(field)]);
  return fc.record(Object.fromEntries(entries));
}

function anyPacket(name: PacketName): fc.Arbitrary<Packet> {
  return anyBody(PACKETS[name].fields).map((body) => ({ name, body }) as Packet);
}

function encode(...packets: Packet[]): Buffer {
  const encoder = new PacketEncoder();
  return Buffer.concat(packets.map((packet) => encoder.encode(packet)));
}

/** The primary header's fields, by their widths in CCSDS 133.0-B. */
function primaryHeader(bytes: Uint8Array): Record<string, number> {
  const widths = { version: 3, type: 1, secondary: 1, apid: 11, flags: 2, count: 14, length: 16 };
  const bits = [...bytes.subarray(0, 6)].flatMap((byte) => [...byte.toString(2).padStart(8, "0")]);
  return Object.fromEntries(
    Object.entries(widths).map(([name, width]) => [
      name,
      parseInt(bits.splice(0, width).join(""), 2),
    ]),
  );
}

const NAMES = Object.keys(PACKETS) as PacketName[];
const SENSOR_NAMES = NAMES.filter((name) => PACKETS[name].role === "sensor");
const CLOCK: Packet = {
  name: "Clock",
  body: { time_us: 0x04_9e57_d635_4000, gyro_clock_us: 0xfedc_ba98 },
};

describe("the codec", () => {
  it.each(NAMES)("returns any %s as it was sent", (name) => {
    fc.assert(
      fc.property(anyPacket(name), (packet) => {
        expect(decodePackets(encode(packet))).toEqual([packet]);
      }),
      { numRuns: 25 },
    );
  });

  it("frames every kind as an unsegmented CCSDS packet with its own APID, and in one datagram if the ground sees it", () => {
    for (const name of NAMES) {
      const bytes = encode(...fc.sample(anyPacket(name), 1));
      const isTelemetry = PACKETS[name].role === "telemetry";
      expect(primaryHeader(bytes), name).toEqual({
        version: 0,
        type: isTelemetry ? 0 : 1,
        secondary: isTelemetry ? 1 : 0,
        apid: PACKETS[name].apid,
        flags: 0b11,
        count: 0,
        length: bytes.length - 7,
      });
      expect(bytes.readUint16BE(bytes.length - 2), name).toBe(crc16(bytes.subarray(0, -2)));
      if (PACKETS[name].role !== "sensor") expect(bytes.length, name).toBeLessThan(1400);
    }
    expect(new Set(NAMES.map((name) => PACKETS[name].apid)).size).toBe(NAMES.length);
  });

  it("gives 0x29B1 as the CRC of 123456789", () => {
    expect(crc16(Buffer.from("123456789"))).toBe(0x29b1);
    expect(crc16(Buffer.from("--123456789-"), 2, 11)).toBe(0x29b1);
  });

  it("writes fields in order, most significant byte first", () => {
    expect(encode(CLOCK).toString("hex", 0, 18)).toBe("1010c000000d00049e57d6354000fedcba98");
  });

  it("counts each kind's packets apart, wraps at 14 bits, and never overwrites one", () => {
    const encoder = new PacketEncoder();
    const clocks = Array.from({ length: 2 ** 14 + 1 }, () => encoder.encode(CLOCK));
    const counts = [0, 1, 5000, 2 ** 14 - 1, 2 ** 14].map((i) => primaryHeader(clocks[i]).count);
    expect(counts).toEqual([0, 1, 5000, 2 ** 14 - 1, 0]);
    expect(primaryHeader(encoder.encode({ name: "DiscardParameters", body: {} })).count).toBe(0);
    expect(decodePackets(Buffer.concat(clocks))).toHaveLength(clocks.length);
  });

  it("pads a short list with zeros", () => {
    const [packet] = decodePackets(encode({ name: "ControlTorque", body: { torque_B_n_m: [1] } }));
    expect(packet.body).toEqual({ torque_B_n_m: [1, 0, 0] });
  });

  it.each<[string, unknown, RegExp]>([
    ["Nonsense", {}, /no packet named Nonsense/],
    ["Clock", { time_us: 1 }, /gyro_clock_us is missing/],
    ["ControlTorque", { torque_B_n_m: [1, 2, 3, 4] }, /4 items for 3 places/],
    ["Event", { time_us: 1, id: "picnic", subject: 0, value: 0 }, /no value "picnic"/],
  ])("refuses to encode %s %j", (name, body, message) => {
    expect(() => encode({ name, body } as Packet)).toThrow(message);
  });

  it("reads a label that it does not know by its number", () => {
    const body = { time_us: 1, id: "mode_changed", subject: 0, value: 0 } as const;
    const bytes = encode({ name: "Event", body });
    bytes[20] = 250;
    bytes.writeUint16BE(crc16(bytes.subarray(0, -2)), bytes.length - 2);
    expect(decodePackets(bytes)[0].body).toMatchObject({ id: "unknown_250" });
  });

  it("refuses a packet with any bit flipped, or cut short anywhere", () => {
    for (let bit = 0; bit < 160; bit++) {
      const bytes = encode(CLOCK);
      bytes[bit >> 3] ^= 1 << (bit % 8);
      expect(() => decodePackets(bytes)).toThrow(PacketError);
    }
    for (let length = 1; length < 20; length++) {
      expect(() => decodePackets(encode(CLOCK).subarray(0, length))).toThrow(/cut short/);
    }
  });

  it.each([
    [20, "At byte 20: no packet begins 0x1110"],
    [25, "At byte 20: Clock has 20 bytes, not 19"],
    [30, "At byte 20: Clock fails its CRC"],
  ])("says where and why, for damage to byte %i", (at, message) => {
    const bytes = encode(CLOCK, CLOCK);
    bytes[at] ^= 1;
    expect(() => decodePackets(bytes)).toThrow(message);
  });
});

describe("the flight module and the codec", () => {
  it("agree on a telemetry header of GPS seconds and 65,536ths", async () => {
    const processor = await NodeProcessor.load();
    for (const [count, subseconds] of [0x4000, 0xc000].entries()) {
      const time_us = 1_300_000_000_250_000 + 500_000 * count;
      const clock: Packet = { name: "Clock", body: { time_us, gyro_clock_us: 500_000 * count } };
      let outbox = Buffer.from(processor.tick(encode(clock)));
      const headers = decodePackets(outbox).map(({ name }) => {
        const header = primaryHeader(outbox);
        const time = [outbox.readUint32BE(6), outbox.readUint16BE(10)];
        outbox = outbox.subarray(header.length + 7);
        expect(header).toMatchObject({ version: 0, type: 0, secondary: 1, flags: 0b11 });
        expect(time).toEqual([1_300_000_000, subseconds]);
        return { name, count: header.count };
      });
      expect(headers).toContainEqual({ name: "Attitude", count });
    }
  });

  it.each(MODULE_NAMES)("agree on the range of every sensor field of %s.wasm", async (module) => {
    const tick = ticksOf(await NodeProcessor.load())[module];
    const complaints = (inbox: Uint8Array): string[] =>
      decodePackets(tick(inbox) as Uint8Array)
        .flatMap(({ name, body }) =>
          name === "Event" || name === "ReceiverEvent" ? [body.id] : [],
        )
        .filter((id) => id === "packet_refused" || id === "packet_damaged");
    const own = SENSOR_NAMES.filter((name) => moduleOf(name) === module);
    fc.assert(
      fc.property(fc.oneof(...own.map(anyPacket)), (packet) => {
        // The range has gaps between the systems, and an orbit must be some satellite's.
        if (packet.name === "BroadcastOrbit") packet.body.prn = 1 + (packet.body.prn % 32);
        expect(complaints(encode(packet))).toEqual([]);
      }),
      { numRuns: 200 },
    );
    const excessive: Packet =
      module === "ads"
        ? { name: "ControlTorque", body: { torque_B_n_m: [0, 0, 100.001] } }
        : { name: "ReceiverClock", body: { time_us: 1, request_us: -1 } };
    expect(complaints(encode(excessive))).toEqual(["packet_refused"]);
  });
});

describe("a parameter load", () => {
  it("discards, writes each given value once at its index, and applies their number", () => {
    fc.assert(
      fc.property(fc.shuffledSubarray(PARAMETER_NAMES), (names) => {
        // Each value is its own index, so a misplaced one shows.
        const entries = names.map((name) => {
          const first = parameterIndex(name);
          return [
            name,
            Array.from({ length: PARAMETERS[name].length }, (_, i) => first + i),
          ] as const;
        });
        const expected = entries.flatMap(([, values]) => values).sort((a, b) => a - b);
        const [first, ...writes] = decodePackets(
          encode(...parameterLoad(Object.fromEntries(entries))),
        );
        expect(first.name).toBe("DiscardParameters");
        expect(writes.pop()).toEqual({ name: "ApplyParameters", body: { count: expected.length } });
        const written = (writes as Packet<"WriteParameters">[]).flatMap(({ body }) =>
          body.values.slice(0, body.count).map((value, i) => [body.first + i, value]),
        );
        expect(written).toEqual(expected.map((index) => [index, index]));
      }),
      { numRuns: 30 },
    );
  });

  it("puts neighbours in one write, sixteen at most", () => {
    const noise = Array<number>(10).fill(0.004);
    const load = parameterLoad({ white_noise_m: noise, correlated_noise_m: noise, channels: [4] });
    expect(load.slice(1, -1).map(({ body }) => body)).toMatchObject([
      { first: 61, count: 16 },
      { first: 77, count: 4 },
      { first: 192, count: 1 },
    ]);
  });

  it("refuses a parameter with the wrong number of values", () => {
    expect(() => parameterLoad({ gyro_enabled: [1, 1] })).toThrow(
      "gyro_enabled takes 3 values, not 2",
    );
  });

  it.each([
    [4, ["accepted", "accepted", "accepted"]],
    [33, ["accepted", "out_of_range", "incomplete"]],
  ])("of %i channels is answered with %j", async (channels, statuses) => {
    const processor = await NodeProcessor.load();
    const answers = decodePackets(
      processor.tick(encode(...parameterLoad({ channels: [channels] }))),
    )
      .filter((packet) => packet.name === "Acknowledgement")
      .map(({ body }) => body);
    expect(answers.map(({ status }) => status)).toEqual(statuses);
    if (channels > 32) expect(parameterAt(answers[1].detail)).toBe("channels");
  });
});
