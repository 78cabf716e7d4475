import { join, resolve } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { RAD_PER_DEG } from "../../../host/common/constants.js";
import { InputError } from "../../../host/common/errors.js";
import { loadScenario, parseScenario } from "../../../host/formats/scenario/scenario.js";
import { SCENARIO_SCHEMA } from "../../../host/formats/scenario/schema.js";
import {
  baselines_m,
  baselinesInUse,
  gyroModel,
  orbitPeriod_s,
} from "../../../host/formats/scenario/values.js";
import { expectNear } from "../../support/near.js";
import { fileWith } from "../../support/scratch-files.js";

describe("a scenario's values", () => {
  it("default to a 1 m square, suite 2 and Iridium's orbit", () => {
    const scenario = parseScenario();
    expectNear(
      baselines_m(scenario).flat(),
      [0.7071, 0.7071, 0, 1.4142, 0, 0, 0.7071, -0.7071, 0],
      1e-4,
    );
    expectNear(Object.values(gyroModel(scenario)), [2.424e-5, 28_800, 7.272e-5], 1e-8);
    expect(orbitPeriod_s(scenario) / 60).toBeCloseTo(100.4, 1);
  });

  it("leave out a baseline that the array lacks", () => {
    const scenario = parseScenario({
      array: {
        baselines_m: [
          [1, 0, 0],
          [0, 1, 0],
        ],
      },
    });
    expect(baselinesInUse(scenario)).toEqual([true, true, false]);
  });

  it.each([
    "array.side_m=0.2",
    "array.side_m=7",
    "spacecraft.inertia_kg_m2=[1,2,3]",
    "spacecraft.inertia_kg_m2=[[4,0.2,0],[0.2,5,-0.1],[0,-0.1,2]]",
  ])("may be %s", async (override) => {
    const scenario = await loadScenario(undefined, [override]);
    expect(parseScenario(scenario)).toEqual(scenario);
  });
});

it("no gyro range that a scenario may have overflows a 32-bit count", () => {
  const { range_deg_s, count_rad_s } = SCENARIO_SCHEMA.shape.gyro.unwrap().shape;
  const most = (range_deg_s.unwrap().maxValue! * RAD_PER_DEG) / count_rad_s.unwrap().minValue!;
  expect(most).toBeLessThan(2 ** 31);
});

describe("overrides", () => {
  const file = (): string =>
    fileWith(
      "a.json",
      '{"array": {"baselines_m": [[1,0,0],[0,1,0]]}, "gps": {"almanac": "x.alm"}}',
    );

  it("take JSON or a bare word, the last one winning", async () => {
    const overrides = [
      "seed=2",
      "seed=3",
      "frame=orbit",
      "gyro.axes=[true,false,true]",
      "array.side_m=.5",
    ];
    expect(await loadScenario(undefined, overrides)).toMatchObject({
      seed: 3,
      gyro: { axes: [true, false, true] },
      array: { side_m: 0.5 },
    });
  });

  it("of the side win over a file's baselines", async () => {
    const scenario = await loadScenario(file(), ["array.side_m=0.6"]);
    expect(baselines_m(scenario)[1][0]).toBeCloseTo(0.6 * Math.SQRT2, 12);
  });

  it("give paths from the working directory, and a file from its own", async () => {
    const path = file();
    expect((await loadScenario(path, ["gps.channels=5"])).gps.almanac).toBe(
      join(path, "..", "x.alm"),
    );
    expect((await loadScenario(path, ["gps.almanac=y.alm"])).gps.almanac).toBe(resolve("y.alm"));
  });
});

describe("a bad scenario", () => {
  it.each([
    ["gps.intervall_s=1", "gps.intervall_s: unknown key; did you mean gps.interval_s?"],
    ["duration=1", "did you mean duration_s?"],
    ["side_m=1", "did you mean array.side_m?"],
    ["gps.channels=33", "gps.channels: must be at most 32, not 33"],
    ["gps.channels=2.5", "gps.channels: must be a whole number"],
    ["seed=many", 'seed: must be a number, not "many"'],
    ["gps.white_noise_mm=[1,2]", "gps.white_noise_mm: must have exactly 10 entries, not 2"],
    ["gyro.axes=[true,true,true,true]", /gyro.axes: must have .* 3 entries, not 4/],
    ["gyro.axes=[true,true]", /gyro.axes: must have .* 3 entries, not 2/],
    ["gyro.axes=[true,", /gyro.axes: .* is not valid JSON/],
    ["spacecraft.inertia_kg_m2=[1,-1,1]", "inertia_kg_m2[1]: must be at least"],
    ["spacecraft.inertia_kg_m2=[1,1,2.1]", "inertia_kg_m2: no body has"],
    ["spacecraft.inertia_kg_m2=[[2,1.5,0],[1.5,2,0],[0,0,2]]", "inertia_kg_m2: no body has"],
    ["spacecraft.inertia_kg_m2=[[2,1,0],[0,2,0],[0,0,2]]", "not symmetric"],
    ["spacecraft.inertia_kg_m2=[[1,2,0],[2,1,0],[0,0,1]]", "not positive definite"],
    ["array.baselines_m=[[1,0,0],[-2,0.01,0]]", /array.baselines_m: .* collinear/],
    ["array.baselines_m=[[1,0,0],[0,0.04,0]]", "array.baselines_m[1]: is 0.04 m long"],
    ["array.baselines_m=[[9,9,0],[0,1,0]]", "array.baselines_m[0]: is 12.7279 m long"],
    ["array.use=[true,false,false]", /array.use: .* two baselines/],
    ["array.use=[true,true]", "array.use: needs an entry for each of 3"],
    ["truth.baseline_error_mm=[[0,0,1]]", "truth.baseline_error_mm: needs an entry"],
    ["gyro.input_axes=[[1,0,0],[0,1,1],[0,0,1]]", "gyro.input_axes[1]: must be a unit vector"],
    ["gyro.input_axes=[[1,0,0],[0,1,0],[0.6,0.8,0]]", "coplanar"],
    ['gyro={"range_deg_s":1000,"count_rad_s":1e-9}', "gyro.count_rad_s: must be at least"],
    ["__proto__.seed=1", "unknown key"],
    ["gps.constructor.prototype.x=1", "unknown key"],
    ["seed", "expected key.path=VALUE"],
  ])("%s is refused by name", async (override, message) => {
    const loading = loadScenario(undefined, [override]);
    await expect(loading).rejects.toThrow(message);
    await expect(loading).rejects.toBeInstanceOf(InputError);
  });

  it.each([
    ['{"orbit": {"altitude_km": 5}}', "a.json: orbit.altitude_km: must be at least 150"],
    ['{"__proto__": {"seed": 2}}', "a.json: __proto__: unknown key"],
    ['{\n"seed": 1,\n"seed": 2}', 'a.json, line 3: the key "seed" is given twice'],
    ['{\n"seed": 1\n"frame": "orbit"}', "a.json, line 3: not valid JSON: comma expected"],
    ['{\n"gps": {"channels": 5', /a.json, line 2: .* cut short/],
    [Buffer.from('// Büro\n{"gps": {"almanac": "März"}}', "latin1"), /line 2: .* is not UTF-8/],
    ["[]", "a scenario is a JSON object"],
    ["", "the file is empty"],
  ])("%j is refused with its file", async (text, message) => {
    await expect(loadScenario(fileWith("a.json", text), ["duration_s=9"])).rejects.toThrow(message);
  });

  it("never fails in any other way", () => {
    const keys = fc.constantFrom("inertia_kg_m2", "baselines_m", "use", "axes", "white_noise_mm");
    const sections = fc.constantFrom("spacecraft", "array", "gyro", "gps");
    fc.assert(
      fc.property(sections, keys, fc.jsonValue(), (section, key, value) => {
        try {
          parseScenario({ [section]: { [key]: value } });
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
          expect(String(error)).toContain(`${section}.${key}`);
        }
      }),
    );
  });
});

it("a scenario may be UTF-16, with comments and trailing commas", async () => {
  const text = '\uFEFF{\r\n  // a short run\r\n  "duration_s": 60,\r\n}';
  expect((await loadScenario(fileWith("a.json", Buffer.from(text, "utf16le")))).duration_s).toBe(
    60,
  );
});
