import { describe, expect, it } from "vitest";
import { parameterIndex } from "../../host/link/definitions/parameters.js";
import { parameterLoad } from "../../host/link/parameter-load.js";
import { NodeProcessor } from "../../host/link/processor.js";
import { flyScenario } from "../support/flying.js";
import { bodies, encode, moduleAt, recordTape, sending } from "../support/tape.js";

const flyWith = (schedule, input = {}) =>
  flyScenario({ duration_s: 200, ...input }, { bytes: sending(schedule) });
const statuses = (log) => log.all("Acknowledgement").map(({ status }) => status);
const load = (table) => parameterLoad(table).map(({ name, body }) => [name, body]);
const epochsIn = (log, from, to) => log.all("Navigation").filter(({ t }) => t > from && t <= to);

describe("ground commands", () => {
  it("answers a no-op with its APID and sequence count", async () => {
    const module = await NodeProcessor.load();
    const noOp = { name: "NoOp", body: {} };
    expect(bodies(module.tick(encode(noOp, noOp)), "Acknowledgement")).toEqual([
      { apid: 0x43, sequence: 0, status: "accepted", detail: 0 },
      { apid: 0x43, sequence: 1, status: "accepted", detail: 0 },
    ]);
  });

  it("counts the commands beyond one tick's limit", async () => {
    const log = await flyWith({ 50: Array(40).fill(["NoOp"]) });
    expect(statuses(log)).toHaveLength(32);
    expect(log.housekeeping.packets_overflow).toBe(8);
  });

  it("resets the counters", async () => {
    const log = await flyWith({ 150: [["ResetCounters"]] });
    expect(log.all("Housekeeping").find(({ t }) => t === 140).ticks).toBe(280);
    expect(log.all("Housekeeping").find(({ t }) => t === 140).searches).toBeGreaterThan(0);
    expect(log.housekeeping.searches).toBe(
      log.all("Acquisition").filter(({ t }) => t > 150).length,
    );
    expect(log.housekeeping).toMatchObject({ ticks: 100, commands_accepted: 1 });
  });

  it("resets the filter, which acquires again and counts it", async () => {
    const log = await flyWith({ 180: [["ResetFilter"]] });
    expect(log.at(180)).toMatchObject({ valid: 0, mode: "acquire" });
    expect(log.at(185)).toMatchObject({ valid: 1, resets: 1 });
    expect(log.all("Reset")).toHaveLength(1);
  });

  it("disables and enables a gyro, a baseline and a satellite", async () => {
    const plain = await flyWith({});
    const prn = plain.all("PhaseReport").at(-1).prn[0];
    const all = (enabled) => [
      ["SetSensor", { kind: "gyro", number: 2, enabled }],
      ["SetSensor", { kind: "baseline", number: 3, enabled }],
      ["SetSensor", { kind: "satellite", number: prn, enabled }],
    ];
    const log = await flyWith({ 50: all(0), 150: all(1) });
    const state = (t) => {
      const next = (name) => log.all(name).find((packet) => packet.t > t);
      return {
        gyro: next("GyroReport").gyros[1].outcome,
        baseline: next("PhaseReport").phases[2].health,
        seen: next("Navigation").sky.some((satellite) => satellite.prn === prn),
      };
    };
    expect(statuses(log)).toEqual(Array(6).fill("accepted"));
    expect(state(100)).toEqual({ gyro: "absent", baseline: "disabled", seen: false });
    expect(state(170)).toEqual({ gyro: "fused", baseline: "healthy", seen: true });
    expect(log.score(20).valid).toBe(1);
  });

  it("refuses a sensor that is not there", async () => {
    const array = {
      baselines_m: [
        [1, 0, 0],
        [0, 1, 0],
      ],
    };
    const commands = [
      ["SetSensor", { kind: "gyro", number: 4, enabled: 0 }],
      ["SetSensor", { kind: "baseline", number: 3, enabled: 1 }],
    ];
    const log = await flyWith({ 50: commands }, { array });
    expect(statuses(log)).toEqual(["bad_argument", "inconsistent"]);
  });

  it("sets the GPS interval, and refuses one out of range", async () => {
    const log = await flyWith({
      50: [["SetGpsInterval", { interval_s: 2 }]],
      100: [["SetGpsInterval", { interval_s: 0.1 }]],
    });
    expect(log.all("Acknowledgement")).toMatchObject([
      { status: "accepted" },
      { status: "bad_argument", detail: 6 },
    ]);
    expect(epochsIn(log, 60, 160)).toHaveLength(50);
  });

  it("fixes every second and loosens the rate during an announced manoeuvre", async () => {
    const log = await flyWith({
      50: [["StartManoeuvre", { limit_s: 1000 }]],
      100: [["EndManoeuvre"]],
    });
    expect(epochsIn(log, 55, 95)).toHaveLength(40);
    expect(epochsIn(log, 130, 200)).toHaveLength(7);
    expect([45, 75, 130].map((t) => log.at(t).manoeuvring)).toEqual([0, 1, 0]);
    expect(log.at(75).sigma_rate_rad_s[1]).toBeGreaterThan(2 * log.at(130).sigma_rate_rad_s[1]);
  });

  it("ends a manoeuvre by itself if the end is never commanded", async () => {
    const log = await flyWith({ 50: [["StartManoeuvre", { limit_s: 30 }]] });
    expect(log.named("manoeuvre_ended").map(({ t }) => t)).toEqual([90]);
  });
});

describe("a parameter load", () => {
  const CHANGE = { gps_interval_s: [4], channels: [4] };
  const inForce = (log) => ({
    epochs: epochsIn(log, 100, 200).length,
    channels: log.all("PhaseReport").at(-1).prn.filter(Boolean).length,
  });
  const UNCHANGED = { epochs: 10, channels: 6 };

  it("takes effect at once, without losing the attitude", async () => {
    const log = await flyWith({ 50: load(CHANGE) });
    expect(inForce(log)).toEqual({ epochs: 25, channels: 4 });
    expect(log.score(20).valid).toBe(1);
  });

  it("takes no effect before it is applied", async () => {
    expect(inForce(await flyWith({ 50: load(CHANGE).slice(0, -1) }))).toEqual(UNCHANGED);
  });

  it.each([
    ["inconsistent", "inertia_kg_m2", { inertia_kg_m2: [1, 0, 0, 0, 1, 0, 0, 0, 5] }],
    ["inconsistent", "baselines_B_m", { baselines_B_m: [1, 0, 0, 2, 0, 0, 3, 0, 0] }],
    ["out_of_range", "baseline_correlation", { baseline_correlation: [1.5] }],
  ])("is refused whole as %s for its %s", async (status, name, bad) => {
    const log = await flyWith({ 50: load({ ...CHANGE, ...bad }) });
    const refusal = log.all("Acknowledgement").find((ack) => ack.status !== "accepted");
    expect(refusal).toMatchObject({ status, detail: parameterIndex(name) });
    expect(statuses(log).at(-1)).not.toBe("accepted");
    expect(inForce(log)).toEqual(UNCHANGED);
  });

  it("is refused whole if a write was lost", async () => {
    const log = await flyWith({ 50: load({ ...CHANGE, torque_noise: [1] }).toSpliced(1, 1) });
    expect(log.all("Acknowledgement").at(-1)).toMatchObject({ status: "incomplete", detail: 2 });
    expect(inForce(log)).toEqual(UNCHANGED);
  });
});

describe("an upset of memory", () => {
  /** Where a value's bytes lie in the module's page. */
  function addressesOf(module, bytes) {
    const page = Buffer.from(module.exports.memory.buffer);
    const boxes = [module.exports.inbox(), module.exports.outbox()];
    const found = [];
    for (let at = page.indexOf(bytes); at >= 0; at = page.indexOf(bytes, at + 1)) {
      if (!boxes.some((box) => at >= box && at < box + 3072)) found.push(at);
    }
    return { page, found };
  }
  const TORQUE_NOISE = 1.2345e-4;
  const stored = Buffer.from(new Float64Array([TORQUE_NOISE]).buffer);
  const record = () => recordTape({ duration_s: 100, filter: { torque_noise: TORQUE_NOISE } });
  const rest = (module, tape, from) => tape.inboxes.slice(from).map((inbox) => module.tick(inbox));
  const attitudes = (outboxes) => outboxes.flatMap((outbox) => bodies(outbox, "Attitude"));
  const events = (outboxes) => outboxes.flatMap((outbox) => bodies(outbox, "Event"));

  it("in either copy of the parameters, and later in the other, changes nothing", async () => {
    const tape = await record();
    for (const order of [
      [0, 1],
      [1, 0],
    ]) {
      const module = await moduleAt(tape, tape.at(30));
      const { page, found } = addressesOf(module, stored);
      expect(found).toHaveLength(2);
      const outboxes = tape.inboxes.slice(tape.at(30)).map((inbox, tick) => {
        if (tick === 0 || tick === 40) page[found[order[tick / 40]] + 7] ^= 0x40;
        return module.tick(inbox);
      });
      expect(events(outboxes)).toMatchObject([{ id: "parameters_corrupt", subject: 1 }]);
      expect(attitudes(outboxes)).toEqual(attitudes(tape.outboxes.slice(tape.at(30))));
    }
  });

  it("in both at once drops `valid` until a whole table is loaded", async () => {
    const tape = await record();
    const module = await moduleAt(tape, tape.at(30));
    const { page, found } = addressesOf(module, stored);
    found.forEach((at, copy) => (page[at + copy] ^= 1));
    const broken = tape.inboxes.slice(tape.at(30), tape.at(40)).map((inbox) => module.tick(inbox));
    expect(events(broken)).toMatchObject([{ id: "parameters_corrupt", subject: 0 }]);
    expect(attitudes(broken).some(({ valid }) => valid)).toBe(false);
    module.tick(tape.inboxes[0]);
    expect(attitudes(rest(module, tape, tape.at(41))).at(-1).valid).toBe(1);
  });

  it("in an almanac erases it within 16 s, even if its satellite is not in view", async () => {
    const tape = await record();
    const inView = tape.log.all("Navigation").flatMap(({ sky }) => sky.map(({ prn }) => prn));
    const almanacs = tape.inboxes.slice(0, 3).flatMap((inbox) => bodies(inbox, "Almanac"));
    const victim = almanacs.find(({ prn }) => !inView.includes(prn));
    const wire = Buffer.alloc(8);
    wire.writeDoubleBE(victim.mean_anomaly_rad);
    const module = await moduleAt(tape, tape.at(30));
    const { page, found } = addressesOf(module, wire);
    expect(found).toHaveLength(1);
    page[found[0] + 3] ^= 2;
    const outboxes = rest(module, tape, tape.at(30));
    expect(events(outboxes.slice(0, 32))).toMatchObject([
      { id: "orbit_data_corrupt", subject: victim.prn },
    ]);
    expect(events(outboxes.slice(32))).toEqual([]);
  });
});
