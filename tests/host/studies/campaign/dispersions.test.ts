import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseDispersion } from "../../../../host/formats/scenario/dispersion.js";
import { parametersFor } from "../../../../host/harness/parameters.js";
import { InputError, parseScenario, scenarioOfRun, simulate } from "../../../../host/index.js";
import { Plan } from "../../../../host/studies/campaign/plan.js";
import { mean, rms } from "../../../support/statistics.js";

/** Made up. */
const TLE = [
  "1 99999U 26001A   26004.00000000  .00000000  00000-0  00000-0 0  9996",
  "2 99999  86.4000  10.0000 0002000  90.0000 270.0000 14.34000000    19",
];

async function draws(count: number, vary: string[], input = {}, standard = false) {
  const plan = await Plan.of(input, { vary, standard });
  return Array.from({ length: count }, (_, at) => plan.draw(at + 1));
}

describe("a dispersion", () => {
  it("follows its law, and replaces, adds to or multiplies the scenario's value", async () => {
    const runs = await draws(400, [
      "gps.white_noise_mm += normal(1, 0.5)",
      "array.side_m=uniform(0.5,0.9)",
      "filter.torque_noise*=loguniform(0.1,10)",
      "gps.channels=integer(4,6)",
      "gps.interval_s=choice(5,30)",
    ]);
    const of = (pick) => runs.map(({ scenario }) => pick(scenario));
    const noise_mm = of(({ gps }) => gps.white_noise_mm - 6);
    expect(mean(noise_mm)).toBeCloseTo(0, 0.8);
    expect(rms(noise_mm)).toBeCloseTo(0.5, 1);
    expect(rms(of(({ array }) => array.side_m - 0.7))).toBeCloseTo(0.4 / Math.sqrt(12), 1.7);
    const decades = of(({ filter }) => Math.log10(filter.torque_noise / 1.5e-4));
    expect(rms(decades)).toBeCloseTo(2 / Math.sqrt(12), 1);
    expect(new Set(of(({ gps }) => gps.channels))).toEqual(new Set([4, 5, 6]));
    expect(new Set(of(({ gps }) => gps.interval_s))).toEqual(new Set([5, 30]));
  });

  it("draws for each number of a list, or for the entry that it names", async () => {
    const [{ scenario, drawn }] = await draws(
      1,
      [
        "truth.baseline_error_mm+=normal(0,1)",
        "gyro.scale[1]*=choice(1.5)",
        "faults[0].at_s=choice(7)",
      ],
      { faults: [{ kind: "gps_outage", at_s: 100 }] },
    );
    expect(new Set(scenario.truth.baseline_error_mm.flat()).size).toBe(9);
    expect(drawn["truth.baseline_error_mm[2][1]"]).toBe(scenario.truth.baseline_error_mm[2][1]);
    expect(scenario).toMatchObject({ gyro: { scale: [1, 1.5, 1] }, faults: [{ at_s: 7 }] });
  });

  it("leaves every other draw as it was", async () => {
    const [plain] = await draws(1, [], {}, true);
    const [more] = await draws(1, ["array.side_m=uniform(0.5,1)"], {}, true);
    expect(more.drawn).toMatchObject(plain.drawn);
    expect(Object.keys(plain.drawn)).toHaveLength(9);
  });

  it("replaces the standard one of its key, of which a roof has no orbit's or rate's", async () => {
    const [{ drawn }] = await draws(
      1,
      ["spacecraft.attitude_deg[2]=choice(90)"],
      { frame: "rooftop" },
      true,
    );
    expect(Object.keys(drawn)).toEqual(["start_gps_time_s", "spacecraft.attitude_deg[2]"]);
  });

  it("moves an orbit from a TLE by the start time alone", async () => {
    const input = { orbit: { tle: TLE } };
    const [{ drawn }] = await draws(1, [], input, true);
    expect(Object.keys(drawn).filter((key) => key.startsWith("orbit"))).toEqual([]);
    await expect(draws(1, ["orbit.node_deg=choice(1)"], input)).rejects.toThrow("no effect");
  });

  it("draws again what no scenario may have, and says so", async () => {
    const runs = await draws(40, ["array.side_m=normal(0.05,0.1)"]);
    expect(Math.min(...runs.map(({ scenario }) => scenario.array.side_m))).toBeGreaterThan(0.05);
    expect(mean(runs.map(({ redrawn }) => Number(redrawn)))).toBeCloseTo(0.5, 0.3);
  });

  it("gives no seed twice, within a campaign or between neighbouring ones", async () => {
    const runs = [...(await draws(50, [], { seed: 1 })), ...(await draws(50, [], { seed: 2 }))];
    expect(new Set(runs.map(({ scenario }) => scenario.seed)).size).toBe(100);
  });

  it.each([
    ["array.side_m", "expected a form like"],
    ["array.side=uniform(1,2)", "did you mean array.side_m?"],
    ["array.side*=uniform(1,2)", "array.side: has no value to start from"],
    ["array.side_m=gauss(1,2)", "is not one of normal"],
    ["array.side_m=uniform(2,1)", "LOW at most HIGH"],
    ["array.side_m=choice()", "write choice("],
    ["array.side_m=uniform(8,9)", "array.side_m: must be at most 7"],
    ["array.side_m.x=choice(1)", "no such entry"],
    ["gyro.scale[3]=choice(1)", "no such entry"],
    ["gyro.axes=choice(0,1)", "is not a number"],
    ["gyro.suite=uniform(1,7)", "must be a whole number"],
    ["seed=integer(1,9)", "cannot be dispersed"],
    ["gps.constructor.x=choice(1)", "unknown key"],
    ["truth.actual.gps.interval_s=choice(5)", "cannot differ"],
    ["truth.actual.filter.torque_noise=choice(1)", "must be one of spacecraft"],
    [
      "truth.actual.gps.white_noise_mm=choice(99)",
      "truth.actual.gps.white_noise_mm: must be at most",
    ],
  ])("is refused: %s", async (text, cause) => {
    const attempt = scenarioOfRun({}, 1, { vary: [text] });
    await expect(attempt).rejects.toThrow(InputError);
    await expect(attempt).rejects.toThrow(cause);
  });

  it("parses any text to an InputError, or to a spelling that parses to itself", () => {
    const law = fc.constantFrom("normal", "uniform", "integer", "choice", "toString");
    const args = fc.array(fc.oneof(fc.double(), fc.integer()), { maxLength: 3 });
    const nearly = fc
      .tuple(law, args)
      .map(([name, list]) => `a.b[0] *= ${name}(${list.join(", ")})`);
    fc.assert(
      fc.property(fc.oneof(fc.string(), nearly), (given) => {
        let text: string;
        try {
          ({ text } = parseDispersion(given));
        } catch (error) {
          return void expect(error).toBeInstanceOf(InputError);
        }
        expect(parseDispersion(text).text).toBe(text);
      }),
    );
  });
});

describe("truth.actual", () => {
  it("starts from what the module is told in that run", async () => {
    const vary = ["truth.actual.gyro.arw_deg_rt_h*=choice(2)", "gyro.suite=choice(4)"];
    const scenario = await scenarioOfRun({}, 1, { vary });
    expect(scenario.gyro.arw_deg_rt_h).toBeUndefined();
    expect(scenario.truth.actual.gyro.arw_deg_rt_h).toBeCloseTo(1, 12);
  });

  it("changes what the sensors measure, and nothing that the module is told", async () => {
    const gps = { white_noise_mm: 9 };
    const firstEpoch = async (input) => {
      const epochs = [];
      const onTick = ({ slice }) => epochs.push(...slice.sensors.epochs);
      await simulate({ duration_s: 2, ...input }, { onTick });
      return epochs[0];
    };
    const hidden = { truth: { actual: { gps } } };
    expect(await firstEpoch(hidden)).toEqual(await firstEpoch({ gps }));
    expect(await firstEpoch(hidden)).not.toEqual(await firstEpoch({}));
    expect(parametersFor(parseScenario(hidden))).toEqual(parametersFor(parseScenario()));
  });
});
