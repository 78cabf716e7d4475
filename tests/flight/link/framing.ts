import { Apid, INBOX_BYTES } from "../../../assembly/generated/constants";
import { ClockPacket } from "../../../assembly/generated/packets";
import * as inbox from "../../../assembly/link/inbox";
import * as outbox from "../../../assembly/link/outbox";
import * as writer from "../../../assembly/link/writer";
import { Random } from "../support/random";
import { bytesAt, fromHex, hex, place, sealed } from "./bytes";

const CLOCK_PAYLOAD = "0000000100000002 00000003";

function clockPacket(sequence: i32): u8[] {
  return sealed(fromHex(`1010 ${(0xc000 + sequence).toString(16)} 000d ${CLOCK_PAYLOAD}`));
}

/** The sequence counts of the packets found. */
function scan(bytes: u8[]): string {
  place(inbox.address, bytes);
  inbox.scan(bytes.length);
  const found: i32[] = [];
  for (let i = 0; i < inbox.count; i++) found.push(inbox.envelopes.at(i).sequence);
  return found.join(" ");
}

function between(middle: u8[]): u8[] {
  return clockPacket(1).concat(middle).concat(clockPacket(3));
}

function repeated(bytes: u8[], times: i32): u8[] {
  return fromHex(hex(bytes).repeat(times));
}

describe("the inbox", () => {
  it("finds packets that lie end to end, and reads their fields", () => {
    expect(scan(between(sealed(fromHex("1042 ffff 0001"))))).toBe("1 16383 3");
    expect(inbox.damagedBytes).toBe(0);
    expect<i32>(inbox.envelopes.at(1).apid).toBe(Apid.DISCARD_PARAMETERS);
    const clock = ClockPacket.reserve();
    expect(inbox.envelopes.at(2).readInto(clock)).toBe(true);
    expect(clock.time_us).toBe(4_294_967_298);
    expect(clock.gyro_clock_us).toBe(3);
  });

  it("tells where in a packet a field is out of range", () => {
    scan(between(sealed(fromHex("1010 c002 000d ffffffffffffffff 00000000"))));
    expect(inbox.envelopes.at(1).readInto(ClockPacket.reserve())).toBe(false);
    expect(inbox.envelopes.at(1).faultOffset()).toBe(6);
  });

  it("loses only the packet in which a bit flipped, whichever bit it was", () => {
    for (let bit = 0; bit < 160; bit++) {
      const damaged = clockPacket(2);
      damaged[bit >> 3] ^= u8(1) << u8(bit & 7);
      expect(scan(between(damaged))).toBe("1 3");
      expect(inbox.damagedRuns).toBe(1);
      expect(inbox.damagedBytes).toBe(20);
    }
  });

  it("resumes after a packet that was cut short anywhere", () => {
    for (let length = 1; length < 20; length++) {
      expect(scan(between(clockPacket(2).slice(0, length)))).toBe("1 3");
      expect(inbox.damagedBytes).toBe(length);
    }
  });

  it("finds every packet among noise, and counts each run of it", () => {
    const random = new Random(2);
    let bytes: u8[] = [];
    for (let i = 0; i < 8; i++) {
      for (let n = random.integer(1, 300); n > 0; n--) bytes.push(<u8>random.integer(0, 255));
      bytes = bytes.concat(clockPacket(i));
    }
    expect(scan(bytes)).toBe("0 1 2 3 4 5 6 7");
    expect(inbox.damagedRuns).toBe(8);
    expect(inbox.damagedBytes).toBe(bytes.length - 8 * 20);
  });

  it("passes over a header that is not of its interface, however good the CRC", () => {
    const headers = [
      "3010 c002 000d", // Version 1.
      "0010 c002 000d", // Telemetry.
      "1810 c002 000d", // A secondary header.
      "1010 4002 000d", // A first segment.
      "13ff c002 000d", // An unknown APID.
      "1011 c002 000d", // Too short for its APID.
    ];
    for (let i = 0; i < headers.length; i++) {
      expect(scan(between(sealed(fromHex(headers[i] + CLOCK_PAYLOAD))))).toBe("1 3", headers[i]);
    }
  });

  it("does not complete a packet from bytes that an earlier tick left", () => {
    expect(scan(clockPacket(1))).toBe("1");
    expect(scan(clockPacket(1).slice(0, 19))).toBe("");
  });

  it("reads no further than its own end, whatever length it is told", () => {
    memory.fill(inbox.address, 0, INBOX_BYTES);
    inbox.scan(u32.MAX_VALUE);
    expect(inbox.damagedBytes).toBe(INBOX_BYTES);
  });

  it("keeps the first 128 packets, and counts the rest", () => {
    scan(repeated(clockPacket(1), 140));
    expect(inbox.count).toBe(128);
    expect(inbox.surplus).toBe(12);
  });

  it("stops checking CRCs for the tick once false headers have cost two inboxes' worth", () => {
    const falseEpoch = fromHex("1012 c000 0219");
    const padding = new Array<u8>(544);
    const affordable = (2 * INBOX_BYTES - 1) / 544;
    expect(scan(between(repeated(falseEpoch, affordable).concat(padding)))).toBe("1 3");
    expect(scan(between(repeated(falseEpoch, affordable + 1).concat(padding)))).toBe("1");
    expect(scan(clockPacket(4))).toBe("4");
  });
});

function sendFixRequest(): u8[] {
  const start = outbox.length;
  outbox.begin(Apid.FIX_REQUEST);
  writer.writeI64(7);
  outbox.end();
  return bytesAt(outbox.address + start, outbox.length - start);
}

describe("the outbox", () => {
  it("frames telemetry with the time, a count that wraps at 14 bits, and a CRC", () => {
    outbox.stamp(<i64>0x4d000001 * 1_000_000 + 750_000);
    for (let sent = 0; sent < 0x3fff; sent++) {
      outbox.clear();
      sendFixRequest();
    }
    const rest = "000f 4d000001 c000 0000000000000007";
    expect(hex(sendFixRequest())).toBe(hex(sealed(fromHex(`0904 ffff ${rest}`))));
    expect(hex(sendFixRequest())).toBe(hex(sealed(fromHex(`0904 c000 ${rest}`))));
  });
});
