/** The built command, run as a user runs it. */
import { createHash } from "node:crypto";
import { appendFileSync, existsSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { command, start } from "../support/command.js";
import { ROOT } from "../support/needs.js";
import { folderWith } from "../support/scratch-files.js";

const MANIFEST = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")) as {
  version: string;
};

describe("simulate", () => {
  it("prints a summary and the path of its report", async () => {
    const cwd = folderWith();
    const { status, stdout, stderr } = await command(cwd, "simulate --set duration_s=320");
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    expect(stdout).toMatch(/Attitude error +0\.\d+°/);
    const report = /^Report: (.*)$/m.exec(stdout)?.[1] ?? "";
    expect(report).toBe(join("build", "runs", "simulate", "report.html"));
    expect(readdirSync(join(cwd, report, ".."))).toEqual(
      expect.arrayContaining([
        ...["summary.json", "report.html", "attitude.csv"],
        ...["scenario.json", "gyro.csv", "phase.csv", "truth.csv"],
      ]),
    );
  });

  it("prints only JSON with --json, even when it has a warning", async () => {
    const cwd = folderWith({ "short.json": '{"duration_s": 900, "seed": 5}' });
    const args =
      "simulate short.json --set duration_s=20 --set gps.max_satellites=3 --out run --json";
    const { status, stdout, stderr } = await command(cwd, args);
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      duration_s: 20,
      rss_deg: null,
      first_fix_s: null,
      resets: 0,
    });
    expect(stdout).toBe(readFileSync(join(cwd, "run", "summary.json"), "utf8"));
    expect(stderr).toMatch(/^warning: No attitude was ever valid/);
    expect(JSON.parse(readFileSync(join(cwd, "run", "scenario.json"), "utf8"))).toMatchObject({
      seed: 5,
    });
  });

  it("leaves nothing behind on Ctrl-C", async () => {
    const cwd = folderWith();
    const { child, outcome } = start(cwd, "simulate --set duration_s=1e6 --out run --json");
    await vi.waitUntil(() => existsSync(join(cwd, "run")), { timeout: 120_000 });
    child.kill("SIGINT");
    expect(await outcome).toMatchObject({ status: 130, stdout: "" });
    expect(readdirSync(cwd)).toEqual([]);
  });
});

describe("replay", () => {
  it("repeats a simulation's attitude to the last digit, from files that were moved", async () => {
    const cwd = folderWith();
    await command(
      cwd,
      "simulate --set duration_s=400 --set spacecraft.control.deadband_deg=0.05 --out a",
    );
    expect(existsSync(join(cwd, "a", "torque.csv"))).toBe(true);
    for (const name of ["gyro.csv", "phase.csv"]) renameSync(join(cwd, "a", name), join(cwd, name));
    const { status } = await command(cwd, "replay a --gyro gyro.csv --phase phase.csv --out b");
    expect(status).toBe(0);
    const [simulated, replayed] = ["a", "b"].map((run) =>
      readFileSync(join(cwd, run, "attitude.csv"), "utf8"),
    );
    expect(replayed).toBe(simulated);
  });

  it("names the line of a bad row, and writes nothing", async () => {
    const cwd = folderWith();
    await command(cwd, "simulate --set duration_s=100 --set gyro.frames_per_tick=1 --out a");
    appendFileSync(join(cwd, "a", "gyro.csv"), "1451520100.5,oops,0,0,20\n");
    const { status, stderr } = await command(cwd, "replay a --out b");
    expect(status).toBe(2);
    expect(stderr).toContain("gyro.csv, line 202");
    expect(readdirSync(cwd)).toEqual(["a"]);
  });
});

it.each([
  ["simulate typo.json", "gps.intervall_s"],
  ["simulate --set gps.channels=33", "gps.channels"],
  ["simulate --set spacecraft.inertia_kg_m2=[1,1,5]", "spacecraft.inertia_kg_m2"],
  ["simulate --set array.baselines_m=[[1,0,0],[2,0,0],[3,0,0]]", "array.baselines_m"],
  ["simulate missing.json", "missing.json"],
  ["simulate --out typo.json", "typo.json"],
  ["simulate --out=", "--out"],
  ["simulate --fast", "--fast"],
  ["simulate --scenario typo.json", "gps.intervall_s"],
  ["budget typo.json --scenario typo.json", "--scenario"],
  ["covariance --set gps.intervl=5", "did you mean gps.interval_s"],
  ["gyro .", "directory"],
  ["replay nowhere", "nowhere"],
  ["replay", "recording"],
  ["launch", "launch"],
])("`%s` exits with 2 and one line that names %s", async (args, culprit) => {
  const cwd = folderWith({ "typo.json": '{"gps": {"intervall_s": 5}}' });
  const { status, stdout, stderr } = await command(cwd, `${args} --json`);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(/^error: .*\n$/);
  expect(stderr).toContain(culprit);
  expect(readdirSync(cwd)).toEqual(["typo.json"]);
});

it("gives its version, and help with examples", async () => {
  const cwd = folderWith();
  const [ads, receiver] = ["ads.wasm", "receiver.wasm"].map((name) =>
    createHash("sha256")
      .update(readFileSync(join(ROOT, "build", name)))
      .digest("hex"),
  );
  expect(await command(cwd, "--version")).toMatchObject({
    status: 0,
    stdout: `${MANIFEST.version} (ads.wasm sha256 ${ads})\nreceiver.wasm sha256 ${receiver}\n`,
  });
  for (const name of ["", "simulate", "replay"]) {
    const { status, stdout } = await command(cwd, `${name} --help`);
    expect(status).toBe(0);
    expect(stdout).toContain(`Examples:\n  igps-ads ${name}`);
  }
  expect(await command(cwd, "")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Usage"),
  });
});

it("lists the commands of docs/commands.md, in the same order", async () => {
  const { stdout } = await command(folderWith(), "--help");
  const manual = readFileSync(join(ROOT, "docs", "commands.md"), "utf8");
  const table = manual.slice(manual.indexOf("| Command"), manual.indexOf("| Option"));
  const names = (text: string, pattern: RegExp) => [
    ...new Set(Array.from(text.matchAll(pattern), ([, name]) => name)),
  ];
  expect(names(table, /^\| `(\w+)/gm)).toEqual(names(stdout, /^ {2}(\w+) \[options\]/gm));
});
