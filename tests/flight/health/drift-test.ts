import { Drift, DriftTest } from "../../../assembly/health/drift-test";
import { blank } from "../support/flight-values";
import { expectNear } from "../support/near";
import { Random } from "../support/random";

const BLOCK_US: i64 = 10_000_000;

/** Each block is one correction, whose mean is given in its sigmas. */
function countAlarms(seed: i32, blocks: i32, mean: f64): i32 {
  const random = new Random(seed);
  const test = blank<DriftTest>();
  let alarms = 0;
  for (let block = 1; block <= blocks; block++) {
    const sigma: f64 = block % 2 == 0 ? 1e-3 : 50;
    const correction = sigma * (mean + random.normal());
    if (test.add(correction, sigma * sigma, block * BLOCK_US) != Drift.NONE) alarms++;
  }
  return alarms;
}

describe("the drift test", () => {
  it("gives a false alarm once in 90 hours, with an epoch every ten seconds", () => {
    const ALARMS = 160;
    expectNear(countAlarms(1, ALARMS * 90 * 360, 0), ALARMS, 3 * sqrt<f64>(ALARMS));
  });

  it("finds a creep of one sigma a block, either way, as soon as Siegmund's formula says", () => {
    const BLOCKS = 20_000;
    const excess: f64 = 1 - 0.6;
    const exponent = 2 * excess * (8 + 1.166);
    const expected = (Math.exp(-exponent) + exponent - 1) / (2 * excess * excess);
    expectNear(<f64>BLOCKS / countAlarms(2, BLOCKS, 1), expected, 1);
    expectNear(<f64>BLOCKS / countAlarms(3, BLOCKS, -1), expected, 1);
  });

  it("does not wait for the end of a block to report a lurch", () => {
    const test = blank<DriftTest>();
    expect(test.add(4, 1, 1_000_000)).toBe(Drift.NONE);
    expect(test.add(2.5, 1, 2_000_000)).toBe(Drift.LURCH);
  });
});
