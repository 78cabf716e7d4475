import { parameters } from "../../../assembly/config/parameters";
import * as channels from "../../../assembly/navigation/channels";
import { Sky } from "../../../assembly/navigation/sky";
import {
  fromMat3,
  fromVec3,
  mat3,
  restoreDefaultParameters,
  useBaselines,
} from "../support/flight-values";
import { DEG, identity, lineOfSight, Matrix, outer } from "../support/matrix";
import { expectNear } from "../support/near";
import { Random } from "../support/random";
import { skyOf } from "../support/sky";
import { NON_PLANAR_ARRAY, squareArray } from "../support/spacecraft";

/** The reference covariance's sky, whose sixth satellite has no valid phase. */
function frozenSky(): Sky {
  const sky = skyOf([
    lineOfSight(20, 75),
    lineOfSight(100, 48),
    lineOfSight(190, 40),
    lineOfSight(265, 55),
    lineOfSight(330, 30),
    lineOfSight(145, 15),
  ]);
  sky.at(5).baselines = 0;
  return sky;
}

function randomSky(random: Random, count: i32): Sky {
  const lines: Matrix[] = [];
  for (let i = 0; i < count; i++) lines.push(random.lineOfSight(10));
  return skyOf(lines);
}

function select(sky: Sky, baselines: i32 = 0b111, barredPrns: i32 = 0): void {
  channels.select(sky, mat3(identity(3)), baselines, barredPrns);
}

/** Bit i: sighting i has a channel. */
function chosen(): i32 {
  let bits = 0;
  for (let channel = 0; channel < 6; channel++) {
    if (channels.sightings[channel] >= 0) bits |= 1 << channels.sightings[channel];
  }
  return bits;
}

/** Thesis C.2: the root of the trace of (HᵀH)⁻¹. */
function adop(sky: Sky, sightings: i32, dcm_BI: Matrix): f64 {
  let normal = new Matrix(3, 3);
  for (let i = 0; i < 3 * sky.count; i++) {
    const sighting = sky.at(i / 3);
    if (!((sightings >> (i / 3)) & ((<i32>sighting.baselines) >> (i % 3)) & 1)) continue;
    const baseline_B = fromMat3(parameters.baselines_B_m).row(i % 3);
    normal = normal.plus(outer(baseline_B.cross(dcm_BI.times(fromVec3(sighting.los_I)))));
  }
  return sqrt(normal.inverse().trace());
}

describe("the choice of channels", () => {
  beforeEach(() => {
    restoreDefaultParameters();
    channels.release();
  });

  it("gives the frozen sky an ADOP of 0.081 °/mm at 0.6 m and 0.049 °/mm at 1 m", () => {
    useBaselines(squareArray(0.6));
    select(frozenSky());
    expectNear(channels.adop_rad_m / DEG / 1000, 0.081, 0.0005);
    useBaselines(squareArray(1));
    select(frozenSky());
    expectNear(channels.adop_rad_m / DEG / 1000, 0.049, 0.0005);
    expect(chosen()).toBe(0b011111);
  });

  it("reports the ADOP of the phases that it chose, at any attitude", () => {
    const random = new Random(1);
    useBaselines(NON_PLANAR_ARRAY);
    for (let trial = 0; trial < 30; trial++) {
      const sky = randomSky(random, random.integer(6, 12));
      for (let i = 2; i < sky.count; i++) sky.at(i).baselines = <u8>random.integer(1, 7);
      const dcm_BI = random.dcm();
      channels.select(sky, mat3(dcm_BI), 0b111, 0);
      expect(popcnt(chosen())).toBe(6);
      expectNear(channels.adop_rad_m / adop(sky, chosen(), dcm_BI), 1, 1e-3);
    }
  });

  it("reports no ADOP while an axis is unseen", () => {
    select(frozenSky(), 0b010);
    expect(channels.adop_rad_m).toBe(0);
    select(skyOf([lineOfSight(20, 75)]));
    expect(channels.adop_rad_m).toBe(0);
  });

  it("comes within 5% of the best six of nine", () => {
    const random = new Random(2);
    for (let trial = 0; trial < 10; trial++) {
      const sky = randomSky(random, 9);
      let best = Infinity;
      for (let bits = 0; bits < 1 << 9; bits++) {
        if (popcnt(bits) == 6) best = min(best, adop(sky, bits, identity(3)));
      }
      channels.release();
      select(sky);
      expect(channels.adop_rad_m / best).toBeLessThan(1.05);
    }
  });

  it("keeps each satellite on its channel when the receiver reorders them", () => {
    select(frozenSky());
    expect(channels.restarted).toBe(0b011111);
    const before = channels.prns[0];
    const sky = frozenSky();
    for (let i = 0; i < 5; i++) sky.at(i).prn = <u16>(((i + 1) % 5) + 1);
    select(sky);
    expect(channels.restarted).toBe(0);
    expect(channels.prns[0]).toBe(before);
    expect(<i32>sky.at(channels.sightings[0]).prn).toBe(before);
  });

  it("restarts only the channel whose satellite has set", () => {
    const sky = randomSky(new Random(3), 6);
    select(sky);
    sky.at(channels.sightings[4]).prn = 32;
    select(sky);
    expect(channels.restarted).toBe(1 << 4);
    expect(channels.prns[4]).toBe(32);
  });

  it("swaps one satellite at a time, and only for a clear gain", () => {
    const lines: Matrix[] = [];
    for (let i = 0; i < 6; i++) lines.push(lineOfSight(60 * i, 85));
    select(skyOf(lines));
    select(skyOf(lines.concat([lineOfSight(30, 84.5)])));
    expect(channels.restarted).toBe(0);
    select(skyOf(lines.concat([lineOfSight(0, 20), lineOfSight(90, 20)])));
    expect(popcnt(channels.restarted)).toBe(1);
    expect(popcnt(chosen() >> 6)).toBe(1);
  });

  it("takes the channel from a satellite that is barred or is heard on no usable baseline", () => {
    const sky = frozenSky();
    select(sky);
    sky.at(0).baselines = 0b100;
    select(sky, 0b011, 1 << (3 - 1));
    expect(chosen()).toBe(0b011010);
  });

  it("uses no more channels than it is allowed", () => {
    select(frozenSky());
    parameters.channels = 3;
    select(frozenSky());
    expect(popcnt(chosen())).toBe(3);
    expect(channels.prns[3]).toBe(0);
  });
});
