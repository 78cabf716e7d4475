import { describe, expect, test } from "vitest";
import { isSatellite } from "../../../host/common/satellites.js";
import type { Body } from "../../../host/link/packets.js";
import { orbitPacket, type Receiver, Sky, withPhase } from "../../support/receiver-bench.js";

type Orbit = Body<"BroadcastOrbit">;

const WEEK_S = 604_800;
const sky = new Sky("GEC", 2303 * WEEK_S + 1000);
const [prn] = sky.inView("E");
const right = sky.orbits.find((one) => one.prn === prn)!;
/** 30 km along its track. */
const wrong: Orbit = { ...right, mean_anomaly_rad: right.mean_anomaly_rad + 1e-3 };

function epoch(receiver: Receiver, error_m: number = 0): Body<"Sightlines"> {
  const range_m = (one: number): number => (one === prn ? error_m : 0);
  return receiver.tick(sky.arrayEpoch(receiver.next_us, { range_m }))!;
}
const isUsed = (sent: Body<"Sightlines">): boolean => withPhase(sent).includes(prn);
const useWith = (receiver: Receiver, errors_m: number[]): number[] =>
  errors_m.map((error_m) => Number(isUsed(epoch(receiver, error_m))));

describe("an orbit that its pseudoranges contradict", () => {
  test("is rejected at the third fix, spoils none, and gives way to a new one at once", () => {
    const receiver = sky.receiver({}, [...sky.orbits, wrong]);
    for (const rejected of [0, 0, 1, 1]) {
      const sent = epoch(receiver);
      expect(sky.miss_m(sent)).toBeLessThan(1);
      expect(withPhase(sent).sort()).toEqual(
        sky
          .inView()
          .filter((one) => one !== prn)
          .sort(),
      );
      expect(receiver.status?.orbits_rejected).toBe(rejected);
    }
    expect(receiver.raised("orbit_rejected")).toEqual([prn]);

    receiver.tick(orbitPacket(wrong));
    expect([isUsed(epoch(receiver)), receiver.status?.orbits_rejected]).toEqual([false, 1]);
    receiver.tick(orbitPacket(right));
    expect([isUsed(epoch(receiver)), receiver.status?.orbits_rejected]).toEqual([true, 0]);
  });

  test("is readmitted after three fixes in a row that agree", () => {
    const receiver = sky.receiver();
    expect(useWith(receiver, [0, 900, 900, 900])).toEqual([1, 0, 0, 0]);
    expect(useWith(receiver, [0, 0, 900, 0, 0, 0, 0])).toEqual([0, 0, 0, 0, 0, 1, 1]);
    expect(receiver.events.map(({ id, subject }) => [id, subject])).toEqual([
      ["range_excluded", prn],
      ["orbit_rejected", prn],
      ["orbit_readmitted", prn],
    ]);
    expect(receiver.events[1].value).toBeCloseTo(900, 0);
  });

  test("is not rejected for two wild pseudoranges", () => {
    const receiver = sky.receiver();
    expect(useWith(receiver, [900, 900, 0, 900, 900, 0])).toEqual([0, 0, 1, 0, 0, 1]);
    expect(receiver.raised("orbit_rejected")).toEqual([]);
  });
});

describe("the store", () => {
  test("holds one orbit for each of the 141 satellites, however many it is sent", () => {
    const numbers = Array.from({ length: 202 }, (_, at) => at + 1);
    const receiver = sky.receiver();
    for (const round of [1, 2]) {
      for (const number of numbers.filter((one) => !sky.inView().includes(one))) {
        receiver.tick(orbitPacket({ ...wrong, prn: number, af0_s: round * 1e-6 }));
      }
    }
    const sent = epoch(receiver);
    expect(sky.miss_m(sent)).toBeLessThan(1);
    expect(withPhase(sent)).toHaveLength(sky.inView().length);
    expect(receiver.status).toMatchObject({
      orbits: 32 + 36 + 63 + 10,
      packets_refused: 2 * numbers.filter((one) => !isSatellite(one)).length,
    });
  });

  const ephemeris: Orbit = { ...right, fit_interval_h: 4 };
  const stale: Orbit = { ...ephemeris, week: right.week - 1 };
  test.each<[string, Orbit, Orbit, boolean]>([
    ["a current ephemeris against an almanac", ephemeris, wrong, true],
    ["a current ephemeris against a stale one", ephemeris, stale, true],
    ["an almanac against a stale ephemeris", right, stale, true],
    ["no stale ephemeris against an almanac", stale, right, true],
    ["no almanac against a current ephemeris", wrong, ephemeris, true],
    [
      "no ephemeris against word that it is unhealthy",
      ephemeris,
      { ...ephemeris, healthy: 0 },
      false,
    ],
  ])("keeps %s", (_, first, second, used) => {
    const receiver = sky.receiver({}, [...sky.orbits, first]);
    receiver.tick(orbitPacket(second));
    expect(isUsed(epoch(receiver))).toBe(used);
  });

  test("drops an orbit in which a bit has flipped, until it is sent again", () => {
    const receiver = sky.receiver();
    const mark = Buffer.alloc(8);
    mark.writeDoubleBE(right.mean_anomaly_rad);
    const memory = Buffer.from(receiver.module.exports.memory.buffer);
    for (let at = memory.indexOf(mark); at >= 0; at = memory.indexOf(mark)) memory[at + 7] ^= 1;
    expect(useWith(receiver, [0, 0])).toEqual([0, 0]);
    expect(receiver.raised("orbit_data_corrupt")).toEqual([prn]);
    receiver.tick(orbitPacket(right));
    expect(useWith(receiver, [0])).toEqual([1]);
  });
});

describe("time scales", () => {
  test.each([
    ["a week", 2304],
    ["GPS's and Galileo's 1024 weeks", 3072],
    ["BeiDou's 1024 weeks", 1356 + 1024],
  ])("the fix runs on through the end of %s, with orbits of either side", (_, week) => {
    for (const reference_s of [week * WEEK_S - 1, week * WEEK_S + 20]) {
      const late = new Sky("GECJ", week * WEEK_S - 3, 0, reference_s);
      const receiver = late.receiver();
      // BeiDou's week ends 14 s after the others'.
      for (let second = 0; second < 20; second++) {
        receiver.tick();
        expect(late.miss_m(receiver.tick(late.arrayEpoch(receiver.next_us)))).toBeLessThan(1);
      }
      expect(receiver.events).toEqual([]);
    }
  });

  test.each([
    ["G", 2303 - 2048, 0],
    ["E", 2303 - 1024 - 1024, 0],
    ["C", 2303 - 1356, 14],
  ])("%s: week %i begins %i s into GPS week 2303", (system, week, behind_s) => {
    // A four-hour ephemeris of the week's start is used for two hours and ten minutes.
    const ending = new Sky("GEC", 2303 * WEEK_S + behind_s + 7800 - 1);
    const [one] = ending.inView(system);
    const almanac = ending.orbits.find((orbit) => orbit.prn === one)!;
    const ephemeris = { ...almanac, week, reference_s: 0, fit_interval_h: 4 };
    const receiver = ending.receiver({}, [...ending.orbits, ephemeris]);
    const listed = [0.5, 1, 1.5].map(() =>
      receiver.tick(ending.arrayEpoch(receiver.next_us))!.satellites.some(({ prn }) => prn === one),
    );
    expect(listed).toEqual([true, true, false]);
  });
});
