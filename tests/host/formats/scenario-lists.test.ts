import { expect, it } from "vitest";
import { parseScenario } from "../../../host/formats/scenario/scenario.js";

const TURN = { at_s: 10, duration_s: 20, turn_deg: [1, 2, 3] };
const OUTAGE = { kind: "gps_outage", at_s: 5 };

it.each([
  [
    { faults: [OUTAGE, OUTAGE, { kind: "gyro_silent", at_s: 1, gyro: 4 }] },
    "faults[2].gyro: must be at most 3",
  ],
  [{ faults: [{ kind: "gyro_noisy", at_s: 1, gyro: 1 }] }, "faults[0].factor: is missing"],
  [{ faults: [{ kind: "gyro_dead", at_s: 1 }] }, "faults[0].kind: must be one of gyro_silent, "],
  [{ faults: [{ ...OUTAGE, gyro: 1 }] }, "faults[0].gyro: unknown key"],
  [{ faults: [{ ...OUTAGE, until_s: 5 }] }, "faults[0].until_s: must be after at_s"],
  [
    {
      array: {
        baselines_m: [
          [1, 0, 0],
          [0, 1, 0],
        ],
      },
      faults: [{ kind: "antenna_junk", at_s: 1, antenna: 3 }],
    },
    "faults[0].antenna: the array has only 2",
  ],
  [{ manoeuvres: [{ at_s: 1 }] }, "manoeuvres[0]: needs either turn_deg or kick_deg_s"],
  [{ manoeuvres: [{ ...TURN, duration_s: 1 }] }, "manoeuvres[0].duration_s: a turn needs"],
  [{ manoeuvres: [TURN, { ...TURN, at_s: 29 }] }, "manoeuvres[1]: overlaps manoeuvres[0]"],
  [{ commands: [{ at_s: 1, name: "Attitude" }] }, "commands[0].name: must be one of"],
  [
    { commands: [{ at_s: 1, name: "SetGpsInterval", interval_s: 0 }] },
    "commands[0].interval_s: must be at least 1",
  ],
  [
    { commands: [{ at_s: 1, name: "ApplyParameters", count: 65_536 }] },
    "commands[0].count: must be at most 65535",
  ],
])("refuses %j", (input, message) => {
  expect(() => parseScenario(input)).toThrow(message);
});

it("brings commands to their packets' form, which is itself a valid input", () => {
  const scenario = parseScenario({
    commands: [
      { at_s: 1, name: "SetSensor", kind: "gyro", number: 2, enabled: false },
      { at_s: 2, name: "WriteParameters", first: 0, count: 1, values: [4] },
    ],
  });
  expect(scenario.commands).toMatchObject([{ enabled: 0 }, { values: [4, ...Array(15).fill(0)] }]);
  expect(parseScenario(scenario)).toEqual(scenario);
});
