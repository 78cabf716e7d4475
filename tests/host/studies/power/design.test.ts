import { describe, expect, it } from "vitest";
import {
  candidateArrays,
  designOf,
  type Predict,
  tradeOf,
} from "../../../../host/studies/power/design.js";
import { steadyPower, type Work } from "../../../../host/studies/power/steady-power.js";
import { noCounts } from "../../../../host/counting/counts.js";
import { parseScenario } from "../../../../host/index.js";
import { shortfallOf } from "../../../../host/studies/power/overview.js";

const WORK: Work = { per_s: noCounts(), per_fix: noCounts(), locked: true };

/** The error grows steadily with the interval, and is larger without the second baseline. */
const error_deg = (use: boolean[], interval_s: number) => (use[1] ? 0.1 : 0.12) + interval_s / 1000;

function predictor(lockLostAfter_s: number): Predict {
  return async ({ array, gps }) => ({
    rss_before_update_deg: error_deg(array.use, gps.interval_s),
    phase_sigma_cyc: gps.interval_s > lockLostAfter_s ? 0.3 : 0.05,
    sound: true,
  });
}

async function design(accuracy_deg: number, input = {}, lockLostAfter_s = Infinity) {
  const trades = candidateArrays(parseScenario(input)).map((array) =>
    tradeOf(array, accuracy_deg, WORK, predictor(lockLostAfter_s)),
  );
  return designOf(accuracy_deg, await Promise.all(trades));
}

describe("the search for the least power", () => {
  it.each([
    [0.1017, {}],
    [0.1372, {}],
    [5, {}],
    [5, { power: { cold_after_s: 20 } }],
  ])("agrees with trying everything: %f°, %j", async (accuracy_deg, input) => {
    let least_mw = Infinity;
    for (const array of candidateArrays(parseScenario(input))) {
      for (let interval_s = 1; interval_s <= 3600; interval_s += 0.5) {
        if (error_deg(array.array.use, interval_s) > accuracy_deg) break;
        least_mw = Math.min(least_mw, steadyPower(array, WORK, interval_s).total_mw);
      }
    }
    expect((await design(accuracy_deg, input)).best.total_mw).toBe(least_mw);
  });

  it("stops short of an interval that would lose the integers", async () => {
    expect((await design(5, {}, 33)).best).toMatchObject({ interval_s: 33, antennas: 3 });
  });

  it("says so when nothing meets the requirement, and what comes nearest", async () => {
    const result = await design(0.05);
    expect(result).toMatchObject({ met: false, best: null });
    expect(shortfallOf(result)).toMatch(
      /^No array .* meets 0.0500°.* every 1 s, which gives 0.101°/,
    );
    expect(shortfallOf(await design(5, {}, 0))).toContain("None holds lock");
  });

  it("offers no array that is collinear, or that uses a baseline which is switched off", () => {
    const uses = (array) => candidateArrays(parseScenario({ array })).map((each) => each.array.use);
    const baselines_m = [
      [1, 0, 0],
      [2, 0, 0],
      [0, 1, 0],
    ];
    expect(uses({ baselines_m })).toHaveLength(3);
    expect(uses({ baselines_m })).not.toContainEqual([true, true, false]);
    expect(uses({ use: [true, false, true] })).toEqual([[true, false, true]]);
    expect(candidateArrays(parseScenario(), [0.6, 1])).toHaveLength(8);
    expect(() => candidateArrays(parseScenario(), [9])).toThrow("--sides: array.side_m");
  });
});
