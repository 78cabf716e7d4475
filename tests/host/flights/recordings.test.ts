import {
  appendFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadScenario, replay, type ScenarioInput, simulate } from "../../../host/index.js";
import { folderWith } from "../../support/scratch-files.js";

const SHORT = { duration_s: 10 };
const EVENTFUL: ScenarioInput = {
  duration_s: 200,
  array: { cable_slope_mm_c: [0.1, 0.3, 0, -0.2] },
  truth: { cable_swing_c: 30 },
  faults: [
    { kind: "gyro_bias", gyro: 1, at_s: 30, bias_deg_h: 5000 },
    { kind: "antenna_silent", antenna: 2, at_s: 40, until_s: 90 },
    { kind: "half_cycle", flagged: true, probability: 0.2, at_s: 20 },
    { kind: "gps_outage", at_s: 100, until_s: 125 },
    { kind: "packets_corrupted", packets: "gyro", probability: 0.1, at_s: 50 },
    { kind: "packets_late", packets: "gps", delay_s: 4, at_s: 170 },
  ],
  manoeuvres: [{ at_s: 140, duration_s: 20, turn_deg: [0, 5, 0], announced: true }],
  commands: [{ at_s: 60, name: "SetSensor", kind: "gyro", number: 3, enabled: false }],
};

function contents(folder: string): Record<string, string> {
  return Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]),
  );
}

describe("a replay", () => {
  it("repeats faults, commands and cable temperatures byte for byte", async () => {
    const out = folderWith();
    const inboxes: string[][] = [[], []];
    const keep = (run: number) => (tick: { inbox: Uint8Array }) =>
      void inboxes[run].push(Buffer.from(tick.inbox).toString("hex"));
    const simulated = await simulate(EVENTFUL, { out, onTick: keep(0) });
    const replayed = await replay(out, { onTick: keep(1) });
    expect(inboxes[1]).toEqual(inboxes[0]);
    expect(replayed.faults).toEqual(simulated.faults);

    // Without the file, the scenario's own commands are sent.
    rmSync(join(out, "commands.csv"));
    expect((await replay(out)).housekeeping).toEqual(simulated.housekeeping);
  });

  it.each([
    ["1e9,Reboot,", /commands\.csv.*2.*name: must be one of/],
    ["1e9,SetGpsInterval,", /interval_s: is missing/],
    ["1e9,NoOp,{oops", /is not a JSON object/],
  ])("refuses the command row %s", async (row, message) => {
    const out = folderWith();
    await simulate(SHORT, { out });
    writeFileSync(join(out, "commands.csv"), `gps_time_s,name,fields\n${row}\n`);
    await expect(replay(out)).rejects.toThrow(message);
  });
});

describe("a simulation's folder", () => {
  it.each(["scenario.json", "phase.csv", "gyro.csv.gz", "torque.csv", "almanac.alm"])(
    "is refused if it holds a user's %s",
    async (name) => {
      const out = folderWith({ [name]: "mine" });
      await expect(simulate(SHORT, { out })).rejects.toThrow(name);
      expect(contents(out)).toEqual({ [name]: "mine" });
    },
  );

  it("may hold its earlier output, until a file of that is edited", async () => {
    const out = folderWith({ "notes.txt": "mine" });
    await simulate({ ...SHORT, commands: [{ at_s: 1, name: "NoOp" }] }, { out });
    await replay(out, { out });
    await simulate({ ...SHORT, seed: 2 }, { out });
    expect(existsSync(join(out, "commands.csv"))).toBe(false);

    appendFileSync(join(out, "scenario.json"), "// my change\n");
    const before = contents(out);
    await expect(simulate(SHORT, { out })).rejects.toThrow(/changed since: scenario\.json\./);
    expect(contents(out)).toEqual(before);
  });

  it("may hold the input scenario only if that stays as it is", async () => {
    const out = folderWith();
    const scenarioFile = join(out, "scenario.json");
    await simulate(EVENTFUL, { out });
    await simulate(await loadScenario(scenarioFile), { out, scenarioFile });
    const changed = await loadScenario(scenarioFile, ["seed=2"]);
    await expect(simulate(changed, { out, scenarioFile })).rejects.toThrow("would replace it");
  });
});
