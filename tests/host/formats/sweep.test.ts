import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../../host/common/errors.js";
import { parseScenario } from "../../../host/formats/scenario/scenario.js";
import { parseSweep, sweepCases } from "../../../host/formats/scenario/sweep.js";

const casesOf = (...texts: string[]) => sweepCases(parseScenario(), texts.map(parseSweep));

describe("a sweep", () => {
  it.each([
    ["k=1, .5,1e-3", [1, 0.5, 0.001]],
    ["k=[1,10]", [1, 10]],
    ["k=orbit,rooftop", ["orbit", "rooftop"]],
    [
      "k=[true,false],[false,true]",
      [
        [true, false],
        [false, true],
      ],
    ],
    ['k={"a":1},{"a":2}', [{ a: 1 }, { a: 2 }]],
    ["k=0.4:1:4", [0.4, 0.6, 0.8, 1]],
    ["k=1:-1:3", [1, 0, -1]],
    ["k=1:64:7:log", [1, 2, 4, 8, 16, 32, 64]],
  ])("reads %s", (text, values) => {
    expect(parseSweep(text)).toEqual({ key: "k", values });
  });

  it("reads any text as values or refuses it as bad input", () => {
    const unit = fc.constantFrom(
      ":",
      ",",
      "[",
      "]",
      '"',
      "1",
      "2",
      "0",
      "-",
      ".",
      "log",
      " ",
      "e9",
    );
    fc.assert(
      fc.property(fc.string({ unit, maxLength: 6 }), (text) => {
        let outcome: unknown;
        try {
          outcome = casesOf(`gps.interval_s=${text}`)[0].scenario.gps.interval_s;
        } catch (error) {
          outcome = error;
        }
        expect(outcome instanceof InputError || Number(outcome) >= 1).toBe(true);
      }),
      { numRuns: 50 },
    );
  });

  it("makes every combination, with the last key varying fastest", () => {
    const cases = casesOf("gyro.suite=1,7", "array.side_m=0.5,2");
    const pairs = cases.map(({ scenario }) => [scenario.gyro.suite, scenario.array.side_m]);
    expect(pairs).toEqual([
      [1, 0.5],
      [1, 2],
      [7, 0.5],
      [7, 2],
    ]);
    expect(cases.map(({ values }) => values)).toEqual(pairs);
  });

  it.each([
    [["gps.interval_s"], /expected key=/],
    [["gps.interval=1,2"], /--sweep: gps.interval: unknown key; did you mean gps.interval_s/],
    [["gps.interval_s=10,0"], /--sweep: gps.interval_s: must be at least 1, not 0/],
    [["gps.interval_s=1:10"], /FROM:TO:COUNT/],
    [["gps.interval_s=1:10:0.5"], /COUNT .* whole number/],
    [["filter.torque_noise=0:1:5:log"], /above zero/],
    [["gyro.axes=[true,"], /not a list of JSON values/],
    [["seed=[]"], /not 0/],
    [["seed=1,2", "seed=3,4"], /swept twice/],
    [["seed=1:200:200", "gps.interval_s=1:200:200"], /not 40000/],
    [["seed=1,2", "gyro.suite=1,2", "gps.channels=4,5"], /at most two/],
  ])("refuses %j", (texts, message) => {
    expect(() => casesOf(...texts)).toThrow(message);
  });
});
