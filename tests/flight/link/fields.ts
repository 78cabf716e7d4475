import { crc16 } from "../../../assembly/link/crc";
import * as reader from "../../../assembly/link/reader";
import * as writer from "../../../assembly/link/writer";
import { Random } from "../support/random";
import { bitwiseCrc, bytesAt, fromHex, hex, place, sealed } from "./bytes";

/** At an odd address, since a packet may lie at any. */
const buffer = memory.data(256) + 1;
const EVERY_TYPE = "a1 b2c3 fffe 80000001 fedcba98 0123456789abcdef 3fc00000 c004000000000000";

function written(): string {
  return hex(bytesAt(buffer, <i32>(writer.position() - buffer)));
}

describe("the CRC", () => {
  it("of 123456789 is 0x29B1", () => {
    expect(crc16(place(buffer, fromHex("313233343536373839")), 9)).toBe(0x29b1);
  });

  it("equals a shift register's, and is zero over bytes that end in their own, at any address", () => {
    const random = new Random(1);
    const bytes: u8[] = [];
    for (let length = 0; length < 200; length++) {
      for (let start = buffer; start < buffer + 8; start++) {
        place(start, sealed(bytes));
        expect(crc16(start, length)).toBe(bitwiseCrc(bytes));
        expect(crc16(start, length + 2)).toBe(0);
      }
      bytes.push(<u8>random.integer(0, 255));
    }
  });
});

describe("the writer", () => {
  beforeEach(() => {
    writer.seek(buffer);
  });

  it("puts the most significant byte of every type first", () => {
    writer.writeU8(0xa1);
    writer.writeU16(0xb2c3);
    writer.writeI16(-2);
    writer.writeI32(i32.MIN_VALUE + 1);
    writer.writeU32(0xfedcba98);
    writer.writeI64(((<i64>0x01234567) << 32) + <i64>0x89abcdef);
    writer.writeF32(1.5);
    writer.writeF64(-2.5);
    expect(written()).toBe(hex(fromHex(EVERY_TYPE)));
  });

  it("writes zero for NaN and infinity, and counts them until the next packet", () => {
    writer.writeF32(NaN);
    writer.writeF64(-Infinity);
    expect(written()).toBe("00".repeat(12));
    expect(writer.nonFinite).toBe(2);
    writer.seek(buffer);
    expect(writer.nonFinite).toBe(0);
  });

  it("writes the largest single in place of a double that is too large", () => {
    writer.writeF32(1e300);
    writer.writeF32(-1e300);
    expect(written()).toBe("7f7fffffff7fffff");
  });
});

describe("the reader", () => {
  it("takes the most significant byte of every type first", () => {
    reader.seek(place(buffer, fromHex(EVERY_TYPE)));
    expect(reader.readU8(0, 255)).toBe(0xa1);
    expect(reader.readU16(0, 65_535)).toBe(0xb2c3);
    expect(reader.readI16(-2, -2)).toBe(-2);
    expect(reader.readI32(i32.MIN_VALUE, 0)).toBe(i32.MIN_VALUE + 1);
    expect(reader.readU32(0, u32.MAX_VALUE)).toBe(0xfedcba98);
    expect(reader.readI64(0, i64.MAX_VALUE).toString(16)).toBe("123456789abcdef");
    expect(reader.readF32(-2, 2)).toBe(1.5);
    expect(reader.readF64(-3, 3)).toBe(-2.5);
    expect(reader.faultAt).toBe(0);
  });

  it("notes the first field out of range, and hands on only values within it", () => {
    reader.seek(place(buffer, fromHex("05 0100 00")));
    expect(reader.readU8(5, 5)).toBe(5);
    expect(reader.readU16(3, 255)).toBe(3);
    expect(reader.readU8(1, 9)).toBe(1);
    expect(reader.faultAt).toBe(buffer + 1);
    reader.seek(buffer);
    expect(reader.faultAt).toBe(0);
  });

  it("refuses NaN and infinity", () => {
    reader.seek(place(buffer, fromHex("7ff8000000000000")));
    expect(reader.readF64(-1, 1)).toBe(-1);
    expect(reader.faultAt).toBe(buffer);
    reader.seek(place(buffer, fromHex("7f800000")));
    expect(reader.readF32(-1, f32.MAX_VALUE)).toBe(-1);
    expect(reader.faultAt).toBe(buffer);
  });

  it("takes a single that rounding has put just beyond its limit", () => {
    reader.seek(place(buffer, fromHex("3dcccccd")));
    expect(reader.readF32(0, 0.1)).toBeGreaterThan(0.1);
    expect(reader.faultAt).toBe(0);
  });
});
