import { crc32 } from "node:zlib";
import { describe, expect, it } from "vitest";
import { checkpointLoad, joinCheckpoint } from "../../host/link/checkpoint.js";
import { LIMITS } from "../../host/link/definitions/limits.js";
import { PACKETS } from "../../host/link/packets.js";
import { NodeProcessor } from "../../host/link/processor.js";
import {
  bodies,
  encode,
  moduleAt,
  nameOf,
  recordTape,
  sending,
  splitPackets,
} from "../support/tape.js";

/** Keeps most monitors busy at some time, so that a forgotten piece of state would show. */
const TROUBLED = {
  duration_s: 700,
  array: { cable_slope_mm_c: [0.1, 0.2, -0.1, 0.3] },
  gyro: { temp_slope_deg_h_c: [5, 5, 5] },
  gps: { max_satellites: 7 },
  manoeuvres: [
    { at_s: 60, duration_s: 60, turn_deg: [0, 10, 0] },
    { at_s: 440, duration_s: 40, turn_deg: [5, 0, 0], announced: true },
  ],
  faults: [
    { kind: "gyro_bias", gyro: 1, bias_deg_h: 400, at_s: 150 },
    { kind: "gyro_noisy", gyro: 3, factor: 10, at_s: 200, until_s: 240 },
    { kind: "antenna_junk", antenna: 0, at_s: 260, until_s: 310 },
    { kind: "half_cycle", flagged: false, at_s: 350, until_s: 420 },
    { kind: "pseudorange", error_m: 50_000, at_s: 100, until_s: 400 },
    { kind: "antenna_bias", antenna: 1, bias_mm: 20, ramp_s: 60, at_s: 480 },
    { kind: "gyro_frozen", gyro: 2, at_s: 560, until_s: 600 },
  ],
};

async function saved(at_s, input = TROUBLED) {
  const tape = await recordTape(input, { bytes: sending({ [at_s]: [["SaveCheckpoint"]] }) });
  const parts = tape.log.all("CheckpointPart");
  const next = tape.at((parts[0].time_us - tape.log.start_us) / 1e6) + 1;
  return { tape, image: joinCheckpoint(parts), next };
}

function restore(module, image) {
  const outboxes = checkpointLoad(image).map((command) => module.tick(encode(command)));
  return bodies(outboxes.at(-1), "Acknowledgement")[0].status;
}

function expectToContinue(module, { tape, next }) {
  const differs = (inbox, i) => !module.tick(inbox).equals(tape.outboxes[next + i]);
  expect(tape.inboxes.slice(next).findIndex(differs)).toBe(-1);
}

/** Gives an altered image a right checksum. */
function resealed(image) {
  const bytes = Buffer.from(image);
  const covered = 8 + bytes.readUInt16BE(6);
  bytes.writeUInt32BE(crc32(bytes.subarray(0, covered)), covered);
  return bytes;
}

describe("a checkpoint", () => {
  it.each([2, 65, 151, 158, 203, 245, 275, 305, 395, 425, 450, 545, 562, 604])(
    "taken at %d s lets a fresh module continue bit for bit",
    async (at_s) => {
      const checkpoint = await saved(at_s);
      const module = await NodeProcessor.load();
      expect(restore(module, checkpoint.image)).toBe("accepted");
      expectToContinue(module, checkpoint);
    },
  );

  it.each([50, 72])("taken at %d s holds the wheels, and the newer parameters", async (at_s) => {
    const checkpoint = await saved(at_s, {
      duration_s: 100,
      spacecraft: { wheels: { bias_n_m_s: [0, -0.3, 0], noise_n_m_s: 1e-3, interval_s: 1.5 } },
      array: { boresight: [0.4, 0, -1] },
      filter: { ut1_minus_utc_s: 0.5, wheel_torque_error: 0.1 },
      manoeuvres: [{ at_s: 60, duration_s: 25, turn_deg: [0, 3, 0] }],
    });
    const module = await NodeProcessor.load();
    expect(restore(module, checkpoint.image)).toBe("accepted");
    expectToContinue(module, checkpoint);
  });

  it("also replaces all that a module remembers of another flight", async () => {
    const checkpoint = await saved(158);
    const other = await recordTape({ ...TROUBLED, seed: 9, array: { side_m: 2 }, duration_s: 280 });
    const module = await moduleAt(other, other.inboxes.length);
    expect(restore(module, checkpoint.image)).toBe("accepted");
    expectToContinue(module, checkpoint);
  });

  it("needs each part only once and in no order, in a module with no other orbit data", async () => {
    const checkpoint = await saved(158);
    const commands = checkpointLoad(checkpoint.image);
    const once = commands.slice(
      0,
      commands.findIndex(({ name }) => name === "RestoreCheckpoint"),
    );
    const module = await NodeProcessor.load();
    for (const command of once.reverse()) module.tick(encode(command));
    const [answer] = bodies(module.tick(encode(commands.at(-1))), "Acknowledgement");
    expect(answer).toMatchObject({ status: "accepted", detail: 0 });
    expectToContinue(module, checkpoint);
  });

  it("replaces other orbit data once it has been accepted, and not before", async () => {
    const checkpoint = await saved(158);
    const other = await recordTape({ duration_s: 200, start_gps_time_s: 1_400_000_000 });
    const module = await moduleAt(other, other.at(100));
    const damaged = Buffer.from(checkpoint.image).fill(1, 8000, 8001);
    const flown = [];
    const commands = checkpointLoad(damaged);
    for (const inbox of other.inboxes.slice(other.at(100))) {
      const outbox = module.tick(Buffer.concat([inbox, encode(...commands.splice(0, 1))]));
      flown.push(...bodies(outbox, "Attitude"));
    }
    expect(flown).toEqual(
      other.outboxes.slice(other.at(100)).flatMap((o) => bodies(o, "Attitude")),
    );

    const answers = checkpointLoad(checkpoint.image)
      .map((command) => bodies(module.tick(encode(command)), "Acknowledgement")[0])
      .filter(({ apid }) => apid === PACKETS.RestoreCheckpoint.apid);
    expect(answers.map(({ detail }) => detail > 0)).toEqual([true, false]);
    expectToContinue(module, checkpoint);
  });

  it("does not lend its orbit data to a module that has refused it", async () => {
    const { tape, image } = await saved(20, { duration_s: 100 });
    const module = await NodeProcessor.load();
    expect(restore(module, Buffer.from(image).fill(1, 100, 101))).toBe("corrupt");
    const noAlmanac = (inbox) =>
      Buffer.concat(splitPackets(inbox).filter((packet) => nameOf(packet) !== "Almanac"));
    const fixes = tape.inboxes.flatMap((inbox) =>
      bodies(module.tick(noAlmanac(inbox)), "Navigation"),
    );
    expect(new Set(fixes.map(({ status }) => status))).toEqual(new Set(["unknown"]));
  });

  it("is taken again if orbit data change before they have been sent", async () => {
    const [first] = (await recordTape({ duration_s: 1 })).inboxes.flatMap((i) =>
      bodies(i, "Almanac"),
    );
    const changes = { 20: [["SaveCheckpoint"]], 22: [["Almanac", { ...first, prn: 32 }]] };
    const tape = await recordTape({ duration_s: 100 }, { bytes: sending(changes) });
    const parts = tape.log.all("CheckpointPart");
    const time_s = (parts.at(-1).time_us - tape.log.start_us) / 1e6;
    expect(time_s).toBeGreaterThan(22);
    const module = await NodeProcessor.load();
    expect(restore(module, joinCheckpoint(parts))).toBe("accepted");
    expectToContinue(module, { tape, next: tape.at(time_s) + 1 });
  });

  it("holds the orbit data where the limits say", async () => {
    const { tape, image } = await saved(20, { duration_s: 60 });
    const almanac = tape.inboxes
      .flatMap(splitPackets)
      .find((packet) => nameOf(packet) === "Almanac");
    expect(Buffer.from(image).indexOf(almanac.subarray(6, -2))).toBe(LIMITS.CHECKPOINT_ORBITS_AT);
  });

  it("is refused if it is damaged, cut short, newer or senseless, and then changes nothing", async () => {
    const { tape, image } = await saved(20, { duration_s: 100 });
    const altered = (change) => {
      const bytes = Buffer.from(image);
      change(bytes);
      return bytes;
    };
    const module = await NodeProcessor.load();
    expect(restore(module, image.subarray(0, image.length - 1024))).toBe("corrupt");
    for (const at of [0, 5, 7, 100, 2000, 5000, 9000, 8 + Buffer.from(image).readUInt16BE(6)]) {
      expect(
        restore(
          module,
          altered((bytes) => (bytes[at] ^= 0x10)),
        ),
      ).toBe("corrupt");
    }
    expect(restore(module, resealed(altered((bytes) => bytes.writeUInt16BE(99, 4))))).toBe(
      "unsupported",
    );
    expect(restore(module, resealed(altered((bytes) => bytes.fill(0xff, 12_000, 12_016))))).toBe(
      "corrupt",
    );
    expect(restore(module, resealed(altered((bytes) => bytes.fill(0, 100, 600))))).toBe("corrupt");

    const flown = tape.inboxes.flatMap((inbox) => bodies(module.tick(inbox), "Attitude"));
    expect(flown).toEqual(tape.outboxes.flatMap((outbox) => bodies(outbox, "Attitude")));
  });

  it("cannot be asked for while the last is still being sent", async () => {
    const twice = sending({ 20: [["SaveCheckpoint"]], 25: [["SaveCheckpoint"]] });
    const { log } = await recordTape({ duration_s: 50 }, { bytes: twice });
    expect(log.all("Acknowledgement").map(({ status }) => status)).toEqual(["accepted", "busy"]);
    expect(joinCheckpoint(log.all("CheckpointPart").slice(1))).toBeNull();
  });
});
