import { describe, expect, test } from "vitest";
import { systemOf } from "../../../host/common/satellites.js";
import { Sky, withPhase } from "../../support/receiver-bench.js";

const START_S = 2303 * 604_800 + 50_000;
const sorted = (prns: number[]): number[] => prns.toSorted((a, b) => a - b);

describe.each([
  ["in orbit", 0],
  ["on a roof", 1],
])("%s", (_, rooftop) => {
  const sky = new Sky("GECJ", START_S, rooftop);
  /** Far more than a receiver's, and than one clock for all could hide. */
  const CLOCKS_M = { G: 0, E: 700, C: -1200, J: 0 };

  test.each(["G", "E", "C", "GE", "GC", "EC", "GJ", "GEC", "GECJ"])(
    "%s gives the position, the lines of sight and each system's clock",
    (systems) => {
      const only = [...systems].flatMap((system) => sky.inView(system).slice(0, 8));
      const range_m = (prn: number): number => CLOCKS_M[systemOf(prn)];
      const receiver = sky.receiver();
      const sent = receiver.tick(sky.arrayEpoch(receiver.next_us, { only, range_m }))!;
      expect(sent).toMatchObject({ status: "fixed", ranges_used: only.length });
      expect(sky.miss_m(sent)).toBeLessThan(0.7);
      expect(sky.sightError_rad(sent)).toBeLessThan(2e-7);
      expect(sorted(withPhase(sent))).toEqual(sorted(only));
      [..."GEC"].forEach((system, at) => {
        const expected_m = systems.includes(system) ? CLOCKS_M[system] : 0;
        expect(Math.abs(receiver.status!.system_clock_m[at] - expected_m)).toBeLessThan(0.7);
      });
    },
  );

  test("two satellites of each system share a clock", () => {
    const only = [..."GEC"].flatMap((system) => sky.inView(system).slice(1, 3));
    const receiver = sky.receiver();
    const sent = receiver.tick(sky.arrayEpoch(receiver.next_us, { only }));
    expect(sky.miss_m(sent)).toBeLessThan(1);
  });

  test("a system that is not in the set-up is left out", () => {
    const receiver = sky.receiver({ systems: 0b0010 });
    const sent = receiver.tick(sky.arrayEpoch(receiver.next_us));
    expect(sorted(withPhase(sent))).toEqual(
      sorted(sky.inView().filter((p) => systemOf(p) === "E")),
    );
  });

  describe.each([
    ["from a cold start", 0],
    ["in a later epoch", 1],
  ])("%s", (_, before) => {
    function fixWith(count: number, error_m: number) {
      const bad = sky.inView().filter((_, at) => at % 5 === 1 && at < 5 * count);
      const range_m = (prn: number): number => error_m * (bad.indexOf(prn) + 1);
      const receiver = sky.receiver();
      if (before) receiver.tick(sky.arrayEpoch(receiver.next_us));
      const next = () => receiver.tick(sky.arrayEpoch(receiver.next_us, { range_m }))!;
      let sent = next();
      // From nothing, several wild ranges take more work than one tick may do.
      for (let more = before || count < 2 ? 0 : 2; more > 0 && sent.status !== "fixed"; more--)
        sent = next();
      return { bad, receiver, sent };
    }

    test.each([
      [4, 400],
      [4, -3e4],
      [4, 3e5],
      [4, 2e6],
    ])("up to %i ranges that are off by %d m or more are excluded", (most, error_m) => {
      for (let count = 1; count <= most; count++) {
        const { bad, receiver, sent } = fixWith(count, error_m);
        expect(sent.status, `${count} bad`).toBe("fixed");
        expect(sky.miss_m(sent)).toBeLessThan(1);
        expect(sorted(receiver.raised("range_excluded"))).toEqual(sorted(bad));
        expect(sorted([...withPhase(sent), ...bad])).toEqual(sorted(sky.inView()));
      }
    });

    test("five give no fix", () => {
      const { sent } = fixWith(5, 3e4);
      expect(sent.status).toBe(before ? "coasting" : "unknown");
      if (before) expect(sky.miss_m(sent)).toBeLessThan(1);
    });
  });
});

test("of more satellites, the 32 strongest are passed on", () => {
  const sky = new Sky("GECJ", START_S, 1);
  const receiver = sky.receiver();
  const epoch = sky.antennaEpoch(0, receiver.next_us, 0);
  const tracked = epoch.name === "AntennaEpoch" ? epoch.body.satellites.reverse() : [];
  const strongest = tracked.slice(-32).map(({ prn }) => prn);
  expect(tracked.length).toBeGreaterThan(32);
  expect(sorted(receiver.tick(epoch)!.satellites.map(({ prn }) => prn))).toEqual(sorted(strongest));
});

test("without range rates, a wild fix from four satellites gives no orbit, and two sound ones do", () => {
  const sky = new Sky("G", START_S);
  const only = sky
    .inView()
    .slice(0, 8)
    .filter((_, at) => at % 2 === 0);
  const receiver = sky.receiver();
  const sent = [1e5, 0, 0, 0].map((error_m) => {
    const range_m = (prn: number): number => (prn === only[0] ? -error_m : 0);
    return receiver.tick(sky.arrayEpoch(receiver.next_us, { only, range_m, hasRates: false }))!;
  });
  expect(sent.map(({ status }) => status)).toEqual(["unknown", "unknown", "unknown", "fixed"]);
  expect(sky.miss_m(sent[3])).toBeLessThan(1);
});
