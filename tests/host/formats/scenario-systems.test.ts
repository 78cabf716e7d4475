import { join } from "node:path";
import { expect, it } from "vitest";
import { drawnOnce } from "../../../host/formats/scenario/draws.js";
import { withPathsFrom } from "../../../host/formats/scenario/portable.js";
import {
  loadScenario,
  parseScenario,
  withOverrides,
} from "../../../host/formats/scenario/scenario.js";
import type { ScenarioInput } from "../../../host/formats/scenario/schema.js";
import { folderWith } from "../../support/scratch-files.js";

it("the receiver's capacity follows the channels and systems, unless it is given", async () => {
  const capacities = [
    parseScenario({ gps: { channels: 12 } }),
    await loadScenario(undefined, ["gps.systems=GE"]),
    await loadScenario(undefined, ["gps.max_satellites=12", "gps.channels=32"]),
    withOverrides(parseScenario(), ["gps.channels=20"]),
    withOverrides(parseScenario({ gps: { channels: 20 } }), ["gps.channels=6"]),
    withOverrides(parseScenario({ gps: { max_satellites: 9 } }), ["gps.channels=20"]),
    drawnOnce(parseScenario({ vary: ["gps.channels=choice(20)"] })),
    drawnOnce(parseScenario({ vary: ["gps.max_satellites+=choice(3)"] })),
  ].map(({ gps }) => gps.max_satellites);
  expect(capacities).toEqual([12, 32, 12, 32, 12, 9, 32, 15]);
});

it("a CubeSat's default disturbance is below what its filter allows for", () => {
  const spacecraft: ScenarioInput["spacecraft"] = { inertia_kg_m2: [0.008, 0.035, 0.037] };
  const small = parseScenario({ spacecraft, array: { side_m: 0.05 } });
  expect(small.truth.torque_noise).toBeLessThan(1e-6);
  expect(parseScenario(small)).toEqual(small);
  for (const input of [{ spacecraft }, { gps: { systems: "GEC" } }]) {
    expect(parseScenario(input).truth.torque_noise).toBe(1.2e-5);
  }
});

it("a navigation file's path is relative to the scenario's", async () => {
  const folder = folderWith({ "a.json": '{"gps": {"nav": "day.nav"}}' });
  const scenario = await loadScenario(join(folder, "a.json"));
  expect(withPathsFrom(join(folder, "out"), scenario).gps.nav).toBe(join("..", "day.nav"));
});

const naming = (prn: unknown) => ({ faults: [{ kind: "half_cycle", at_s: 0, prn }] });

it.each<[unknown, string]>([
  [{ gps: { nav: "a", almanac: "b" } }, "gps.nav: takes the place of gps.almanac"],
  [{ gps: { systems: ["G", "R"] } }, 'gps.systems[1]: must be "G" or'],
  [{ gps: { systems: "GPS" } }, "gps.systems: must be a list of"],
  [{ truth: { actual: { gps: { systems: ["E"] } } } }, "cannot differ"],
  [naming("R01"), 'faults[0].prn: must be a number, or a name such as "E11"'],
  [naming(40), "faults[0].prn: no satellite has the number 40"],
])("%j is refused", (input, message) => {
  expect(() => parseScenario(input)).toThrow(message);
});
