import { expect, it } from "vitest";
import {
  coldStarts,
  randomStart,
  startWithLoneBaseline,
  startWithUnknownDelays,
} from "../support/cold-start.js";
import { flyScenario, FULL } from "../support/flying.js";

const SIDES_M = [0.6, 1];

async function campaign(label, count, side_m, wanted) {
  const result = await coldStarts(count, (seed) => randomStart(seed, side_m), wanted);
  console.log(`${label}, ${side_m} m: ${JSON.stringify(result)}`);
  return result;
}

it.each(SIDES_M)("six or more satellites lock a %f m array quickly and rightly", async (side_m) => {
  const result = await campaign("six or more", FULL ? 10_000 : 200, side_m, (n) => n >= 6);
  expect(result.wrong).toEqual([]);
  expect(result.inThreeEpochs).toBeGreaterThanOrEqual(0.97);
  expect(result.inOneMinute).toBeGreaterThanOrEqual(0.99);
});

// Six satellites leave chance the most room, so up to one start in five has to wait for more evidence.
it.each(SIDES_M)("exactly six take a little longer, on a %f m array", async (side_m) => {
  const result = await campaign("exactly six", FULL ? 10_000 : 100, side_m, (n) => n === 6);
  expect(result.wrong).toEqual([]);
  expect(result.inThreeEpochs).toBeGreaterThanOrEqual(0.8);
  expect(result.inTenSeconds).toBeGreaterThanOrEqual(0.9);
  expect(result.inOneMinute).toBeGreaterThanOrEqual(0.99);
});

it.each(SIDES_M)("unknown cable delays never mislead a %f m array", async (side_m) => {
  const inputOf = (seed) => startWithUnknownDelays(seed, side_m);
  const result = await coldStarts(FULL ? 10_000 : 50, inputOf, (n) => n >= 6, 15);
  console.log(`unknown delays, ${side_m} m: ${JSON.stringify(result)}`);
  expect(result.wrong).toEqual([]);
  expect(result.inTwoMinutes).toBeGreaterThanOrEqual(0.95);
});

it("three constellations fix a lone baseline between separate clocks within ten seconds", async () => {
  const result = await coldStarts(FULL ? 10_000 : 20, startWithLoneBaseline, () => true, 5);
  console.log(`lone baseline: ${JSON.stringify(result)}`);
  expect(result.wrong).toEqual([]);
  expect(result.inTenSeconds).toBeGreaterThanOrEqual(0.95);
});

// Each of these once joined two fits that left out different baselines, and took their gap for a rate.
it.each([
  [5997, 0.6],
  [9901, 1],
  [11_718, 1],
])("start %d is not misled by fits that lie degrees apart", async (seed, side_m) => {
  const log = await flyScenario(startWithUnknownDelays(seed, side_m));
  expect(log.score(0).misleading_s).toBe(0);
});

it("with four satellites it waits rather than guesses", async () => {
  const result = await campaign("four", FULL ? 3000 : 40, 1, (n) => n === 4);
  expect(result.wrong).toEqual([]);
  expect(result.inThreeEpochs).toBeLessThan(0.5);
  expect(result.inOneMinute).toBeGreaterThan(0.3);
});

it("with five it takes longer, and is still never wrong", async () => {
  const result = await campaign("five", FULL ? 3000 : 60, 1, (n) => n === 5);
  expect(result.wrong).toEqual([]);
  expect(result.inOneMinute).toBeGreaterThan(0.9);
});
