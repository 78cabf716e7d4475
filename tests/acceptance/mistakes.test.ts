/** Wiring, unit and time mistakes, planted in an independent simulator's recordings. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { replay, replayLog, type Summary } from "../../host/index.js";
import { command } from "../support/command.js";
import { FULL } from "../support/flying.js";
import { lacksShared, SHARED } from "../support/needs.js";
import { folderWith } from "../support/scratch-files.js";

type Edit = (row: number[]) => void;
type Edits = { gyro?: Edit; phase?: Edit; truth?: Edit };

const exchange =
  (a: number, b: number): Edit =>
  (row) =>
    void ([row[a], row[b]] = [row[b], row[a]]);
const times =
  (factor: number, ...columns: number[]): Edit =>
  (row) =>
    columns.forEach((at) => (row[at] *= factor));
const later =
  (by_s: number): Edit =>
  (row) =>
    void (row[0] += by_s);
const UNIX = later(315_964_782);

function filesOf(name: string, edits: Edits = {}): Record<string, string> {
  const read = (file: string): string =>
    readFileSync(join(SHARED, "recordings", name, file), "utf8");
  const table = (file: string, edit?: Edit): string => {
    if (!edit) return read(file);
    const [header, ...lines] = read(file).trim().split("\n");
    const rows = lines.map((line) => line.split(",").map(Number));
    rows.forEach(edit);
    return `${[header, ...rows].join("\n")}\n`;
  };
  return {
    "scenario.json": read("scenario.json"),
    "almanac.alm": read("almanac.alm"),
    "gyro.csv": table("gyro.csv", edits.gyro),
    "phase.csv": table("phase.csv", edits.phase),
    ...(edits.truth && { "truth.csv": table("truth.csv", edits.truth) }),
  };
}

const codesOf = ({ diagnosis }: Summary): string[] => diagnosis.map(({ code }) => code);

describe.skipIf(lacksShared())("a recording", () => {
  describe.each([
    ["slews", 0],
    ["spin", 1],
  ])("like %s", (name, half) => {
    it("has no diagnosis as it is", async () => {
      expect((await replay(folderWith(filesOf(name)))).diagnosis).toEqual([]);
    });

    const mistakes: [string, RegExp, Edits][] = [
      ["satellites_behind", /exchanged: antennas 1 and 3/, { phase: exchange(4, 6) }],
      ["antennas_exchanged", /antennas 1 and 2/, { phase: exchange(4, 5) }],
      ["phase_sign", /dphi2_cyc/, { phase: times(-1, 5) }],
      ["gyro_units", /probably in °\/s/, { gyro: times(180 / Math.PI, 1, 2, 3) }],
      ["gyro_units", /probably in °\/h/, { gyro: times(648_000 / Math.PI, 1, 2, 3) }],
      ["gyro_axes", /x and z are probably exchanged/, { gyro: exchange(1, 3) }],
      ["gyro_sign", /gyro y is/, { gyro: times(-1, 2) }],
      ["gyro_time", /s early. They are probably in UTC/, { gyro: later(-18) }],
      ["gyro_time", /s late. They are probably in a local time zone/, { gyro: later(3600) }],
    ];
    it.each(mistakes.filter((_, at) => FULL || at % 2 === half))(
      "names %s first: %s",
      async (code, message, edits) => {
        const [first, ...rest] = (await replay(folderWith(filesOf(name, edits)))).diagnosis;
        expect(first).toEqual({ code, message: expect.stringMatching(message) });
        expect(rest.filter((each) => !/isolated|no_fix|attitude_lost/.test(each.code))).toEqual([]);
      },
    );
  });

  it.each(["gyro", "phase", "truth"])("is refused with %s.csv in Unix time", async (table) => {
    await expect(replay(folderWith(filesOf("spin", { [table]: UNIX })))).rejects.toThrow(
      new RegExp(`${table}.csv, line 2: .* This file is probably in Unix time`),
    );
  });

  it("names an empty gyro.csv", async () => {
    const summary = await replay(folderWith({ ...filesOf("spin"), "gyro.csv": "" }));
    expect(codesOf(summary)).toEqual(["no_gyro_data"]);
  });

  it("names Gyro.CSV on standard error, in the JSON and in the report", async () => {
    const { "gyro.csv": gyro, ...rest } = filesOf("slews");
    const cwd = folderWith({ ...rest, "Gyro.CSV": gyro });
    const { status, stdout, stderr } = await command(cwd, "replay . --json --out out");
    expect(status).toBe(0);
    expect(codesOf(JSON.parse(stdout))).toEqual(["file_name", "no_gyro_data"]);
    expect(stderr).toMatch(/^warning: Gyro.CSV was not read.* gyro.csv. \[file_name\]$/m);
    expect(readFileSync(join(cwd, "out", "report.html"), "utf8")).toContain(
      "Gyro.CSV was not read",
    );
  });

  it("is refused with Phase.csv, by that name", async () => {
    const { "phase.csv": phase, ...rest } = filesOf("slews");
    await expect(replay(folderWith({ ...rest, "Phase.csv": phase }))).rejects.toThrow(
      /phase.csv: cannot read: .*there is "Phase.csv"/,
    );
  });

  it("shows its gyro mistake in its packet log too", async () => {
    const folder = folderWith(filesOf("slews", { gyro: exchange(1, 2) }));
    await replay(folder, { out: folder, log: true });
    expect(codesOf(await replayLog(join(folder, "packets.log")))[0]).toBe("gyro_axes");
  });
});
