import { describe, expect, test } from "vitest";
import type { Vec3 } from "../../../host/common/vector.js";
import type { Body } from "../../../host/link/packets.js";
import { Sky, withPhase } from "../../support/receiver-bench.js";

const START_S = 2303 * 604_800 + 50_000;
const PLACES_M: Vec3[] = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 1, 0],
  [0, 0.6, 0.8],
];
const sky = new Sky("GE", START_S);

interface Sent extends Body<"Sightlines"> {
  second: number;
}

/** Four receivers at 1 Hz in orbit. Some are off for a span, and return with their clocks set anew. */
function fly(off: number[], from_s: number, to_s: number): Sent[] {
  const receiver = sky.receiver({ baselines: 7 });
  const all: Sent[] = [];
  for (let time_s = 0.5; time_s <= to_s + 5.5; time_s += 0.5) {
    const epochs = PLACES_M.flatMap((at_m, antenna) => {
      const wasOff = off.includes(antenna) && time_s >= from_s;
      if (time_s % 1 !== 0 || (wasOff && time_s < to_s)) return [];
      const ahead_s = (wasOff ? -2.3e-3 : 4e-4 * antenna) + 1e-7 * time_s * antenna;
      return sky.antennaEpoch(antenna, receiver.next_us, ahead_s, at_m);
    });
    const sent = receiver.tick(...epochs);
    if (sent) all.push({ ...sent, second: Math.round(sent.time_us / 1e6 - START_S) });
  }
  return all;
}

/** But for what all of a baseline's phases have in common. */
function worstError_cyc(sent: Sent): number {
  const errors_cyc = [0, 1, 2].flatMap((baseline) =>
    sent.satellites
      .filter(({ prn }) => withPhase(sent, baseline).includes(prn))
      .map(
        ({ prn, phase_cyc }) =>
          phase_cyc[baseline] - sky.phase_cyc(prn, sent.time_us, PLACES_M[baseline + 1]),
      )
      .map((error, _, [common]) => Math.abs(error - common)),
  );
  return Math.max(0, ...errors_cyc);
}

const span = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, at) => first + at);
const secondsWith = (all: Sent[], baseline: number): number[] =>
  all.filter((sent) => withPhase(sent, baseline).length > 12).map(({ second }) => second);

describe.each([
  [5, 9],
  [5, 25],
])("from %i s to %i s", (from_s, to_s) => {
  const whenOn = [...span(1, from_s - 1), ...span(to_s, to_s + 5)];

  test("a slave that is off costs only its own baseline, and only then", () => {
    const all = fly([2], from_s, to_s);
    expect(secondsWith(all, 0)).toEqual(span(1, to_s + 5));
    expect(secondsWith(all, 1)).toEqual(whenOn);
    expect(Math.max(...all.map(worstError_cyc))).toBeLessThan(0.002);
  });

  test.each([
    ["the master", [0]],
    ["every receiver", [0, 1, 2, 3]],
  ])("%s is off, and the first epoch afterwards is whole", (_, off) => {
    const all = fly(off, from_s, to_s);
    for (const baseline of [0, 1, 2]) expect(secondsWith(all, baseline)).toEqual(whenOn);
    expect(Math.max(...all.map(worstError_cyc))).toBeLessThan(0.002);
    expect(Math.max(...all.map((sent) => sky.miss_m(sent)))).toBeLessThan(1);
  });
});

test("with every slave off, the master's position is sent again after 10 s", () => {
  const all = fly([1, 2, 3], 5, 25);
  expect(all.map(({ second }) => second)).toEqual([...span(1, 4), ...span(16, 30)]);
  expect(secondsWith(all, 2)).toEqual([...span(1, 4), ...span(25, 30)]);
});

test.each([
  ["half an orbit of ticks with no epoch", 5600, 0],
  ["an hour with no tick", 0, 3600e6],
  ["a step back of the time", 0, -60e6],
])("the first epoch after %s gives a fix", (_, ticks, step_us) => {
  const receiver = sky.receiver();
  receiver.tick(sky.arrayEpoch(receiver.next_us));
  for (let tick = 0; tick < ticks; tick++) receiver.tick();
  receiver.now_us += step_us;
  const sent = receiver.tick(sky.antennaEpoch(0, receiver.next_us, 0));
  expect(sent?.status).toBe("fixed");
  expect(sky.miss_m(sent)).toBeLessThan(1);
  expect(receiver.events).toEqual([]);
});
