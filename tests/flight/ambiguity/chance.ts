import * as search from "../../../assembly/ambiguity/attitude-search";
import * as pointSolution from "../../../assembly/ambiguity/point-solution";
import { Progress } from "../../../assembly/ambiguity/sphere-search";
import { Variant } from "../../../assembly/ambiguity/variants";
import * as work from "../../../assembly/math/work";
import { Sky } from "../../../assembly/navigation/sky";
import { restoreDefaultParameters, useBaselines, WAVELENGTH_M } from "../support/flight-values";
import { identity, matrix } from "../support/matrix";
import { expectNear } from "../support/near";
import { Random } from "../support/random";
import { NON_PLANAR_ARRAY } from "../support/spacecraft";
import { observe, plainVariant } from "./epoch";

const LONE_BASELINE = matrix(3, [0.48, 0.36, 0, 0, 0, 0, 0, 0, 0]);
const EPOCHS_PER_SKY = 100;

/** The least chance that the point solution gives to any attitude that the search finds. */
function leastChance(sky: Sky, variant: Variant): f64 {
  let evidence: f64 = -Infinity;
  assert(search.open(sky, variant), "the search did not open");
  work.grant(i32.MAX_VALUE);
  while (search.next(sky) == Progress.FOUND) evidence = max(evidence, pointSolution.evidence());
  return Math.exp(-evidence);
}

function expectHonestChance(seed: i32, skies: i32, satellites: i32, variant: Variant): void {
  const random = new Random(seed);
  const chances: f64[] = [];
  for (let trial = 0; trial < skies; trial++) {
    const sky = observe(random, identity(3), satellites, 0);
    sky.down_I.set(0, 0, 1);
    for (let epoch = 0; epoch < EPOCHS_PER_SKY; epoch++) {
      for (let i = 0; i < 3 * satellites; i++)
        sky.at(i / 3).phase_m.setComponent(i % 3, random.uniform(-0.5, 0.5) * WAVELENGTH_M);
      chances.push(leastChance(sky, variant));
    }
  }
  const limits: f64[] = [0.03, 0.3];
  for (let k = 0; k < limits.length; k++) {
    let count = 0;
    for (let i = 0; i < chances.length; i++) if (chances[i] < limits[k]) count++;
    // Such fits come as a Poisson process, and an epoch with two of them counts once.
    const expected = -Math.expm1(-limits[k]) * chances.length;
    expectNear(count, expected, 3 * sqrt(expected));
  }
}

describe("random phases fit with a chance below x about x of the time", () => {
  beforeEach(restoreDefaultParameters);

  it("on a lone baseline", () => {
    useBaselines(LONE_BASELINE);
    expectHonestChance(1, 40, 6, plainVariant(0b001));
  });

  it("on a lone baseline with an unknown offset", () => {
    useBaselines(LONE_BASELINE);
    const variant = plainVariant(0b001);
    variant.freeOffsets = true;
    expectHonestChance(2, 40, 8, variant);
  });

  it("on three baselines", () => {
    useBaselines(NON_PLANAR_ARRAY);
    const variant = plainVariant();
    // Twelve random phases seldom fit within the gates of the stated noise.
    variant.loudness = 2;
    expectHonestChance(3, 10, 4, variant);
  });
});
