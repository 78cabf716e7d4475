import { describe, expect, it } from "vitest";
import { NodeProcessor } from "../../host/link/processor.js";
import { DEG, flyScenario } from "../support/flying.js";
import { bodies, encode, nameOf, splitPackets } from "../support/tape.js";

const ONSET_S = 400;
const END_S = 800;
const FREE = { enabled: false };
const GYROS = [1, 2, 3];
const VERDICT = /^(gyro|baseline|channel)_(?!readmitted)/;

/** A short flight under a good sky, with one gyro frame a tick unless it says otherwise. */
const flight = (input, options) =>
  flyScenario(
    { duration_s: 1400, orbit: { node_deg: 60 }, gyro: { frames_per_tick: 1 }, ...input },
    options,
  );
const withFault = (fault, input, options) =>
  flight({ faults: [{ at_s: ONSET_S, ...fault }], ...input }, options);
const verdicts = (log) =>
  log.events.filter(({ id }) => VERDICT.test(id)).map(({ id, subject }) => `${id} ${subject}`);

/** The fault is named once, in time, and nothing else is blamed. */
function expectNamed(log, id, subject, within_s) {
  expect(verdicts(log)).toEqual([`${id} ${subject}`]);
  const delay_s = log.named(id)[0].t - ONSET_S;
  expect(delay_s).toBeGreaterThanOrEqual(0);
  expect(delay_s).toBeLessThanOrEqual(within_s);
}

function expectSound(log, rss_deg, from_s = 300) {
  const score = log.score(from_s);
  expect(score.valid).toBeGreaterThanOrEqual(0.98);
  expect(score.within3).toBeGreaterThanOrEqual(0.97);
  expect(score.rss_deg).toBeLessThan(rss_deg);
  expect(log.resets).toBe(0);
  expect(log.housekeeping).toMatchObject({ numerical_faults: 0, non_finite_outputs: 0 });
}

describe.each(GYROS)("gyro %d", (gyro) => {
  it.each([
    ["silent", { kind: "gyro_silent" }, 3.5],
    ["saturated", { kind: "gyro_saturated" }, 3.5],
    ["frozen", { kind: "gyro_frozen" }, 5],
    ["frozen", { kind: "gyro_frozen", rate_deg_s: 3 }, 5.5],
    ["noisy", { kind: "gyro_noisy", factor: 20 }, 15],
  ])("is isolated when %s, and re-admitted once it mends", async (_, fault, within_s) => {
    const log = await withFault({ ...fault, gyro, until_s: END_S });
    expectNamed(log, fault.kind, gyro, within_s);
    const record = (t) => log.all("GyroReport").find((report) => report.t === t).gyros[gyro - 1];
    expect(record(END_S - 1).health).toBe("isolated");
    expect(record(END_S + 120)).toMatchObject({ health: "healthy", outcome: "fused" });
    expectSound(log, 0.33);
  });

  it("has a jump of its bias named and learnt, and is not taken for a manoeuvre", async () => {
    const log = await withFault({ kind: "gyro_bias", gyro, bias_deg_h: -400 });
    expectNamed(log, "gyro_bias_shift", gyro, 15);
    expect(log.named("manoeuvre_started")).toEqual([]);
    const learnt_deg_h = (log.all("GyroReport").at(-1).bias_rad_s[gyro - 1] / DEG) * 3600;
    expect(Math.abs(learnt_deg_h + 400)).toBeLessThan(25);
    expectSound(log, 0.3);
  });

  it("has a creeping bias named and followed", async () => {
    const fault = { kind: "gyro_bias", gyro, bias_deg_h: 300, ramp_s: 300 };
    const log = await withFault(fault, { duration_s: 3600 });
    expectNamed(log, "gyro_bias_shift", gyro, 240);
    expectSound(log, 0.3);
  });

  it("is not blamed for a real step of the rate about its axis", async () => {
    const kick_deg_s = GYROS.map((axis) => (axis === gyro ? 0.1 : 0));
    const log = await flight({ manoeuvres: [{ at_s: ONSET_S, kick_deg_s }] });
    expect(verdicts(log)).toEqual([]);
    expect(log.named("manoeuvre_started")[0].subject).toBe(gyro);
    expectSound(log, 0.3);
  });

  it("follows an unannounced slew about its axis, with fixes every second", async () => {
    const turn_deg = GYROS.map((axis) => (axis === gyro ? 30 : 0));
    const log = await flight({ manoeuvres: [{ at_s: ONSET_S, duration_s: 60, turn_deg }] });
    expect(verdicts(log)).toEqual([]);
    expect(log.named("manoeuvre_started")[0].t).toBeLessThan(ONSET_S + 5);
    expect(
      log.all("Navigation").filter(({ t }) => t > ONSET_S + 10 && t <= ONSET_S + 50),
    ).toHaveLength(40);
    expect(log.at(1000).manoeuvring).toBe(0);
    expectSound(log, 0.3);
  });
});

describe("the gyros", () => {
  it("lose nothing to spikes", async () => {
    const log = await withFault({
      kind: "gyro_spikes",
      gyro: 2,
      size_deg_s: 2,
      probability: 0.005,
    });
    const rejected = log.all("GyroReport").filter(({ gyros }) => gyros[1].outcome === "rejected");
    expect(rejected.length).toBeGreaterThan(3);
    expect(verdicts(log)).toEqual([]);
    expectSound(log, 0.27);
  });

  it("have one isolated that keeps running away", async () => {
    const log = await withFault(
      { kind: "gyro_bias", gyro: 2, bias_deg_h: 100_000, ramp_s: 600 },
      {},
      { cadence_s: 10 },
    );
    expect(log.named("gyro_runaway")[0].subject).toBe(2);
    expect(log.named("gyro_runaway")[0].t).toBeLessThan(ONSET_S + 100);
    expect(log.score(ONSET_S + 200, 1000)).toMatchObject({ valid: 1 });
    expect(log.score(ONSET_S + 200, 1000).rss_deg).toBeLessThan(0.45);
  });

  it("can all three be lost", async () => {
    const log = await flight({
      faults: GYROS.map((gyro) => ({ kind: "gyro_silent", gyro, at_s: ONSET_S })),
    });
    expect(verdicts(log)).toEqual(GYROS.map((gyro) => `gyro_silent ${gyro}`));
    expectSound(log, 0.45);
  });

  it("are not needed for an announced slew", async () => {
    const log = await flight({
      gyro: { axes: [false, false, false] },
      manoeuvres: [{ at_s: ONSET_S, duration_s: 100, turn_deg: [0, 30, 20], announced: true }],
    });
    expectSound(log, 0.45);
  });
});

describe.each([1, 2, 3])("antenna %d", (antenna) => {
  it.each([
    ["silent", { kind: "antenna_silent" }, "baseline_silent"],
    ["random", { kind: "antenna_junk" }, "baseline_faulty"],
    ["off by 40 mm", { kind: "antenna_bias", bias_mm: 40 }, "baseline_faulty"],
  ])("is isolated when %s, and re-admitted once it mends", async (_, fault, id) => {
    const log = await withFault({ ...fault, antenna, until_s: END_S });
    expectNamed(log, id, antenna, 45);
    expect(log.named("baseline_readmitted")).toMatchObject([{ subject: antenna }]);
    expect(log.named("baseline_readmitted")[0].t).toBeGreaterThan(END_S);
    expectSound(log, 0.33);
  });

  it("has a creeping line bias named and followed", async () => {
    const log = await withFault(
      { kind: "antenna_bias", antenna, bias_mm: 100, ramp_s: 1000 },
      { duration_s: 2000 },
    );
    expectNamed(log, "baseline_bias_shift", antenna, 330);
    expect(Math.abs(log.all("PhaseReport").at(-1).line_bias_m[antenna - 1] - 0.1)).toBeLessThan(
      0.02,
    );
    // With its line bias free, a side of the square is worth little more than if it were lost.
    expectSound(log, 0.5, 1200);
  });

  it("does not prevent a cold start when it is random from the first", async () => {
    const log = await withFault({ kind: "antenna_junk", antenna, at_s: 0 });
    expect(verdicts(log)).toEqual([`baseline_faulty ${antenna}`]);
    expectSound(log, 0.4);
  });
});

describe("the array", () => {
  it.each(["antenna_silent", "antenna_junk"])("coasts through a lost master (%s)", async (kind) => {
    const log = await withFault({ kind, antenna: 0, until_s: END_S });
    expect(
      verdicts(log)
        .map((verdict) => verdict.at(-1))
        .sort(),
    ).toEqual(["1", "2", "3"]);
    expect(log.at(END_S - 1).mode).toBe("coast");
    expect(log.at(END_S + 30).mode).toBe("track");
    expectSound(log, 0.35);
  });

  it.each(["antenna_silent", "antenna_junk"])(
    "goes on with two baselines lost (%s)",
    async (kind) => {
      const log = await flight({
        faults: [1, 3].map((antenna) => ({ kind, antenna, at_s: ONSET_S })),
      });
      expect(
        verdicts(log)
          .map((verdict) => verdict.at(-1))
          .sort(),
      ).toEqual(["1", "3"]);
      // What is left lies along the roll axis, so roll alone runs free.
      const [roll, pitch] = log.ticks.at(-1).sigma_attitude_rad;
      expect(roll).toBeGreaterThan(2 * pitch);
      expect(log.ticks.at(-1).mode).toBe("track");
      expectSound(log, 0.6);
    },
  );

  it("corrects its line biases from the cables' temperatures", async () => {
    const input = {
      duration_s: 3000,
      array: { cable_slope_mm_c: [0.5, -0.5, 1, 0] },
      truth: { cable_swing_c: 20 },
    };
    expectSound(await flight(input), 0.27);
    const untold = (inbox) =>
      Buffer.concat(splitPackets(inbox).filter((packet) => nameOf(packet) !== "CableTemperatures"));
    expect((await flight(input, { bytes: untold })).score().rss_deg).toBeGreaterThan(0.4);
  });
});

describe("the receiver", () => {
  const phases = (log, from, to) =>
    log
      .all("PhaseReport")
      .filter(({ t }) => t > from && t < to)
      .flatMap((report) => report.phases);

  it("has flagged half-cycle offsets fused all the same", async () => {
    const log = await withFault({ kind: "half_cycle", flagged: true, probability: 0.5 });
    const fused = phases(log, ONSET_S, 1400).filter(({ outcome }) => outcome === "fused");
    expect(fused.length).toBeGreaterThan(0.95 * 18 * 99);
    expect(verdicts(log)).toEqual([]);
    expectSound(log, 0.27);
  });

  it("has a satellite with an unflagged half-cycle offset isolated, and re-admitted", async () => {
    const prn = (await flight({ duration_s: 520 })).all("PhaseReport").at(-1).prn[0];
    const log = await withFault(
      { kind: "half_cycle", prn, until_s: 520 },
      { gps: { max_satellites: 12 } },
    );
    expectNamed(log, "channel_faulty", prn, 45);
    expect(log.named("channel_readmitted")).toMatchObject([{ subject: prn }]);
    expectSound(log, 0.27);
  });

  it("has scattered outliers rejected and cycle slips ignored, also in a cold start", async () => {
    const faults = ["phase_outliers", "cycle_slips"].map((kind) => ({
      kind,
      probability: 0.08,
      at_s: 0,
    }));
    const log = await flight({ faults }, { cadence_s: 10 });
    expect(
      phases(log, 0, 1400).filter(({ outcome }) => outcome === "rejected").length,
    ).toBeGreaterThan(80);
    expect(verdicts(log).filter((verdict) => !verdict.startsWith("channel"))).toEqual([]);
    expectSound(log, 0.3);
  });

  it.each([0, ONSET_S])(
    "has a wild pseudorange from %d s left out of the position",
    async (at_s) => {
      const log = await withFault({ kind: "pseudorange", error_m: 300_000, at_s });
      const clean = await flight({});
      const last = (flown) => flown.all("Navigation").at(-1).position_E_m;
      expect(log.named("range_excluded")[0].t - at_s).toBeLessThanOrEqual(11);
      expect(Math.hypot(...last(log)) - Math.hypot(...last(clean))).toBeCloseTo(0, -2.3);
      expectSound(log, 0.27);
    },
  );
});

describe("a lost lock", () => {
  it("is confirmed with no reset when the resolver agrees with the estimate", async () => {
    const outage = { kind: "gps_outage", until_s: 1200 };
    const log = await withFault(outage, { gyro: { suite: 7, frames_per_tick: 1 } });
    expect(
      log.events
        .filter(({ t }) => t > 1200)
        .map(({ id }) => id)
        .filter((id) => id !== "mode_changed"),
    ).toEqual(["lock_lost", "integers_fixed", "lock_confirmed"]);
    expect(log.resets).toBe(0);
    expectSound(log, 0.45, 1215);
  });

  it("ends in a reset, with its jump published, when the resolver disagrees", async () => {
    // A turn that neither the gyros nor the receiver saw.
    const log = await flight({
      faults: [
        { kind: "gps_outage", at_s: ONSET_S - 5, until_s: ONSET_S + 25 },
        { kind: "gyro_silent", gyro: 3, at_s: ONSET_S - 5, until_s: ONSET_S + 25 },
      ],
      manoeuvres: [{ at_s: ONSET_S, duration_s: 20, turn_deg: [0, 0, 40] }],
    });
    const [reset] = log.all("Reset");
    expect(log.all("Reset")).toHaveLength(1);
    expect(reset.t).toBeLessThan(ONSET_S + 30);
    expect((2 * Math.asin(reset.q_jump[2])) / DEG).toBeCloseTo(40, -0.8);
    expect(log.at(reset.t - 0.5)).toMatchObject({ valid: 0, resets: 0 });
    expect(log.at(reset.t).resets).toBe(1);
    expect(log.score(reset.t).worstValid_deg).toBeLessThan(1.5);
  });
});

describe("the link", () => {
  const linkFault = (fault) =>
    withFault(
      { probability: 0.2, until_s: END_S, ...fault },
      { gyro: { frames_per_tick: 5 }, duration_s: 900 },
      { cadence_s: 1 },
    );

  describe.each(["gyro", "gps"])("of the %s", (packets) => {
    it.each([
      ["packets_late", { delay_s: 20 }, "packets_late", "packet_late"],
      ["packets_duplicated", {}, "packets_duplicate", "packet_duplicate"],
      ["packets_truncated", {}, "packets_damaged", "packet_damaged"],
      ["packets_corrupted", {}, "packets_damaged", "packet_damaged"],
    ])("has %s counted and reported", async (kind, keys, counter, id) => {
      const log = await linkFault({ kind, packets, ...keys });
      const expected = 0.2 * (END_S - ONSET_S) * (packets === "gyro" ? 10 : 1);
      expect(log.housekeeping[counter]).toBeGreaterThan(0.6 * expected);
      expect(log.housekeeping[counter]).toBeLessThan(1.4 * expected);
      expect(log.named(id).length).toBeGreaterThan(0);
      expect(verdicts(log)).toEqual([]);
      expectSound(log, 0.3);
    });

    it("has packets out of order noticed", async () => {
      const log = await linkFault({ kind: "packets_reordered", packets });
      expect(log.housekeeping.sequence_gaps).toBeGreaterThan(5);
      expect(verdicts(log)).toEqual([]);
      expectSound(log, 0.3);
    });
  });

  it("gives the very same estimate with every packet doubled and each inbox reversed", async () => {
    const input = { duration_s: 200, gyro: { frames_per_tick: 5 } };
    const shuffled = (inbox, t) =>
      t === 0
        ? inbox
        : Buffer.concat(
            splitPackets(inbox)
              .flatMap((packet) => [packet, packet])
              .reverse(),
          );
    const [plain, log] = [await flight(input), await flight(input, { bytes: shuffled })];
    expect(log.ticks.map(({ q_BN }) => q_BN)).toEqual(plain.ticks.map(({ q_BN }) => q_BN));
  });

  it("counts every epoch that comes later than it can be used", async () => {
    const log = await flight(
      { duration_s: 100, scheduler: { gps_latency_ms: 4000, gps_jitter_ms: 0 } },
      { cadence_s: 10 },
    );
    expect(log.housekeeping.packets_late).toBe(9);
    expect(log.named("packet_late").map(({ value }) => value)).toEqual(Array(9).fill(4));
    expect(log.ticks.some(({ valid }) => valid)).toBe(false);
  });

  it("fuses an epoch tagged microseconds after the newest gyro sample", async () => {
    const scheduler = { gps_latency_ms: 0, gps_jitter_ms: 0 };
    const sensors = ({ epochs }) => epochs.forEach((epoch) => (epoch.time_us += 3));
    const log = await flight({ scheduler }, { sensors, cadence_s: 10 });
    // It was taken in the tick that it leads, and fused in the next.
    const { time_us, t } = log.all("PhaseReport").at(-1);
    expect(Math.abs(time_us - log.at(t - 0.5).time_us)).toBeLessThan(200);
    expect(log.housekeeping.packets_late).toBe(0);
    expectSound(log, 0.27);
  });
});

describe("time", () => {
  /** Changes the Clock packet of each tick, or drops it where `change` gives null. */
  const clockOf = (change) => (inbox, t) =>
    Buffer.concat(
      splitPackets(inbox).flatMap((packet) => {
        if (nameOf(packet) !== "Clock") return [packet];
        const body = change(bodies(packet, "Clock")[0], t);
        return body ? [encode({ name: "Clock", body })] : [];
      }),
    );

  it("rides out one wild time, and missing ones", async () => {
    const wild = (clock, t) =>
      t === 400 ? { ...clock, time_us: 5 } : t > 500 && t <= 503 ? null : clock;
    const [plain, log] = [
      await flight({ duration_s: 600 }),
      await flight({ duration_s: 600 }, { bytes: clockOf(wild) }),
    ];
    expect(log.housekeeping.clock_faults).toBe(7);
    expect(
      log
        .between(300)
        .filter(({ valid }) => !valid)
        .map(({ t }) => t),
    ).toEqual([400]);
    expect(log.ticks.at(-1).q_BN).toEqual(plain.ticks.at(-1).q_BN);
  });

  it.each([3600, -3600, 1])(
    "acquires again after it has been wrong by %d s and jumps right",
    async (error_s) => {
      const jumping = (clock, t) => ({
        ...clock,
        time_us: clock.time_us + (t >= 400 && t < 450 ? error_s * 1e6 : 0),
      });
      const log = await flight({ duration_s: 800 }, { bytes: clockOf(jumping), cadence_s: 2 });
      expect(log.named("time_jump").map(({ t, value }) => [t, value])).toEqual([
        [400.5, error_s],
        [450.5, -error_s],
      ]);
      expect(log.at(400).valid).toBe(0);
      expect(log.score(300).worstValid_deg).toBeLessThan(1);
      expect(log.score(470).valid).toBe(1);
    },
  );

  it("steps across ticks that the processor missed", async () => {
    const skipped = [];
    const module = await NodeProcessor.load();
    let calls = 0;
    const tick = (inbox) => {
      const missed = ++calls > 800 && calls <= 803;
      if (missed) skipped.push(inbox);
      return missed ? new Uint8Array() : module.tick(inbox);
    };
    const spacecraft = { rate_deg_s: [0, 0, 2], control: FREE };
    const log = await flight({ duration_s: 600, spacecraft }, { processor: { tick } });
    expect(skipped).toHaveLength(3);
    expect(log.named("time_jump")).toEqual([]);
    expectSound(log, 0.3);
  });

  it.each([
    ["a week", 2400 * 604_800],
    ["the ten-bit week", 3072 * 604_800],
    ["the gyros' 32-bit clock", Math.round((338_000 * 2 ** 32) / 1e6)],
  ])("crosses the end of %s unnoticed", async (_, boundary_s) => {
    const log = await flight({ start_gps_time_s: boundary_s - 500, duration_s: 900 });
    expect(log.events.filter(({ t }) => t > 100)).toEqual([]);
    expectSound(log, 0.3);
  });

  it("wraps its sequence counts with no gap", async () => {
    const log = await flight({ duration_s: 400, gyro: { frames_per_tick: 50 } });
    expect(log.housekeeping.packets_accepted).toBeGreaterThan(2 * 2 ** 14);
    expect(log.housekeeping.sequence_gaps).toBe(0);
  });
});

describe("hard starts", () => {
  it.each([
    ["at 90° of pitch", { attitude_deg: [0, 90, 0] }, 0.45],
    ["at 180° of yaw", { attitude_deg: [0, 0, 180] }, 0.3],
    ["tumbling at 10°/s", { rate_deg_s: [6, -5, 6.3], control: FREE }, 0.4],
  ])("%s", async (_, spacecraft, rss_deg) => {
    const log = await flight({ spacecraft, gyro: { frames_per_tick: 5 } });
    expect(verdicts(log)).toEqual([]);
    expect(log.score(0).worstValid_deg).toBeLessThan(2);
    expectSound(log, rss_deg);
  });
});

describe("a six-hour outage", () => {
  it.each([
    ["gyros", [true, true, true]],
    ["no gyros", [false, false, false]],
  ])("with %s drops `valid` at the stated sigma, stays honest, and recovers", async (_, axes) => {
    const back_s = ONSET_S + 6 * 3600;
    const log = await withFault(
      { kind: "gps_outage", until_s: back_s },
      { duration_s: back_s + 1200, gyro: { axes, frames_per_tick: 1 } },
    );
    const largest_deg = (tick) => Math.max(...tick.sigma_attitude_rad) / DEG;
    const dark = log.between(ONSET_S, back_s);
    expect(dark.filter((tick) => tick.valid !== Number(largest_deg(tick) <= 2))).toEqual([]);
    expect(dark.at(-1).valid).toBe(0);
    expect(
      dark.every((tick) =>
        [...tick.sigma_attitude_rad, ...tick.sigma_rate_rad_s].every((sigma) => sigma > 0),
      ),
    ).toBe(true);
    expect(log.score(ONSET_S, back_s).within3).toBeGreaterThanOrEqual(0.97);
    expect(log.housekeeping).toMatchObject({ numerical_faults: 0, non_finite_outputs: 0 });
    expect(log.score(back_s + 60).valid).toBe(1);
    expect(log.score(back_s + 60).rss_deg).toBeLessThan(0.5);
  });
});

describe("an attitude that was tens of degrees uncertain comes back right", () => {
  const short = (seed, input) =>
    flight({ seed, duration_s: 420, orbit: { node_deg: (37 * seed) % 360 }, ...input });
  const expectRight = (log) => {
    expect(log.score().misleading_s).toBe(0);
    expect(log.score().worstValid_deg).toBeLessThan(2.5);
    expect(log.ticks.at(-1).valid).toBe(1);
  };

  // In these, one phase is blind to the error in first order, and would seem safe to fuse.
  it.each([
    [23, 5, 302],
    [56, 8, 300],
  ])("after a step of a gyro's bias, seed %d", async (seed, step_deg_s, at_s) => {
    const faults = [{ kind: "gyro_bias", gyro: 3, bias_deg_h: 3600 * step_deg_s, at_s }];
    expectRight(await short(seed, { faults }));
  });

  it("after a step of the rate", async () => {
    expectRight(await short(58, { manoeuvres: [{ at_s: 302, kick_deg_s: [0, 3.5, 0] }] }));
  });

  it("after an outage in which the other gyros kept correcting an axis that has none", async () => {
    const gyro = { axes: [true, true, false], frames_per_tick: 1 };
    const faults = [{ kind: "gps_outage", at_s: 300, until_s: 750 }];
    expectRight(await short(50, { duration_s: 800, gyro, faults }));
  });
});
