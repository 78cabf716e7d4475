/** The covariance and trades commands, and their reports. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { powerSummary } from "../../host/studies/power/summary.js";
import { checkClaims, markOf } from "../../host/studies/trades/claims.js";
import { type Bench, type Design, inTurn } from "../../host/studies/trades/designs.js";
import { STUDIES } from "../../host/studies/trades/figures.js";
import { checkStatements } from "../../host/studies/trades/statements.js";
import { noCounts } from "../../host/counting/counts.js";
import { covariance, parseScenario, trades } from "../../host/index.js";
import { renderTradesReport } from "../../host/studies/trades/trades-report.js";
import { createBench } from "../../host/studies/trades/trade-bench.js";
import { lacksBrowser, launchBrowser, PHONE, visit } from "../support/browser.js";
import { command } from "../support/command.js";
import { FULL } from "../support/flying.js";
import { fileWith, folderWith } from "../support/scratch-files.js";

const FIGURES = "4.5 4.6 4.8 4.9 4.10 4.11 4.12 4.13 4.14 4.15 5.2 5.4 5.6 7.8".split(" ");

/** The real analysis, without the counting of operations that other tests cover. */
function uncountedBench(): Bench {
  const work = { per_s: noCounts(), per_fix: noCounts(), locked: true };
  return {
    ...createBench(),
    power: async () => powerSummary(parseScenario(), work),
    searchFlops: async () => NaN,
  };
}

describe("covariance", () => {
  it("writes a sweep whose rows are the cases run alone", async () => {
    const cwd = folderWith({ "brief.json": '{ "covariance": { "duration_s": 100 } }' });
    const sweeps =
      "--sweep gyro.axes=[true,true,true],[true,false,true] --sweep gps.interval_s=5:20:3:log";
    const { status, stdout } = await command(
      cwd,
      `covariance brief.json ${sweeps} --budget --json --out o`,
    );
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toEqual(
      JSON.parse(readFileSync(join(cwd, "o", "summary.json"), "utf8")),
    );

    const alone = await covariance({
      gyro: { axes: [true, false, true] },
      gps: { interval_s: 5 },
      covariance: { duration_s: 100 },
    });
    const lines = readFileSync(join(cwd, "o", "sweep.csv"), "utf8")
      .trimEnd()
      .split("\n");
    expect(lines).toHaveLength(7);
    expect(lines[0]).toMatch(/^gyro.axes,gps.interval_s,sigma_roll_deg,/);
    expect(lines[4]).toContain(`"[true,false,true]",5,${alone.sigma_deg.join()},${alone.rss_deg},`);
  });

  it("refuses a sweep with one bad case, and writes nothing", async () => {
    const cwd = folderWith();
    const { status, stdout, stderr } = await command(
      cwd,
      "covariance --sweep gyro.suite=1,8 --out o",
    );
    expect([status, stdout, existsSync(join(cwd, "o"))]).toEqual([2, "", false]);
    expect(stderr).toContain("--sweep: gyro.suite: must be at most 7");
  });

  it("stops when it is told to, and leaves no files", async () => {
    const out = join(folderWith(), "o");
    const stop = new AbortController();
    const options = { out, signal: stop.signal, onProgress: () => stop.abort(new Error("stop")) };
    await expect(covariance({ covariance: { duration_s: 1e6 } }, options)).rejects.toThrow("stop");
    expect(existsSync(out)).toBe(false);
  });
});

describe("trades", () => {
  it.each([
    ["about", false, 1.05, "predicted"],
    ["about", true, 0.95, "fitted"],
    ["about", true, 1.07, "not reproduced"],
    ["about", false, NaN, "not reproduced"],
    ["under", false, 0.1, "predicted"],
    ["under", false, 1.01, "not reproduced"],
    ["order of", false, 3, "predicted"],
    ["order of", false, 4, "not reproduced"],
  ] as const)("marks %s 1, fitted %s, measured %d as %s", (relation, fitted, measured, mark) => {
    expect(markOf({ published: 1, relation, fitted }, measured)).toBe(mark);
  });

  it("meets each attitude error that the thesis states", async () => {
    const errors = (await checkClaims(uncountedBench())).filter(({ unit }) => unit === "°");
    const published = errors.map((claim) => claim.published);
    expect(published).toEqual(expect.arrayContaining([0.281, 0.316, 0.2, 0.3, 0.28, 0.45, 0.05]));
    expect(errors.filter(({ mark }) => mark === "not reproduced")).toEqual([]);
  });

  if (FULL)
    it("recomputes every figure, and agrees with its own simulations", async () => {
      const out = folderWith();
      const { figures } = await trades({ out });
      expect(new Set(figures.map(({ figure }) => figure))).toEqual(new Set(FIGURES));
      const values = figures.flatMap(({ curves }) => curves.flatMap((curve) => curve.values));
      expect(values.every((value) => value > 0)).toBe(true);
      expect(readFileSync(join(out, "figures.csv"), "utf8").split("\n")).toHaveLength(
        values.length + 2,
      );
      const curve = (number: string, name: string): number[] =>
        figures.find(({ figure }) => figure === number).curves.find(({ label }) => label === name)
          .values;
      const [errors, sigmas] = [curve("4.8", "true total error, RMS"), curve("4.8", "total")];
      curve("4.9", "total").forEach((predicted, at) => {
        expect(Math.abs(errors[at] / predicted - 1)).toBeLessThan(0.15);
        // The module's sigmas also cover what it has yet to learn, and what its monitors suspect.
        expect(sigmas[at] / predicted).toBeGreaterThan(1);
        expect(sigmas[at] / predicted).toBeLessThan(1.25);
      });
    });
});

it.skipIf(lacksBrowser())("both reports draw every chart, with units, on a phone", async () => {
  const real = uncountedBench();
  const brief = (design: Design): Design => ({
    ...design,
    more: { ...design.more, covariance: { duration_s: 5 } },
  });
  const bench: Bench = {
    ...real,
    predict: (design) => real.predict(brief(design)),
    fly: () => real.fly({ side_m: 1, interval_s: 10, more: { duration_s: 310 } }),
  };
  const figures = await inTurn(STUDIES, async ({ compute, ...heading }) => ({
    ...heading,
    ...(await compute(bench)),
  }));
  expect(new Set(figures.map(({ figure }) => figure))).toEqual(new Set(FIGURES));
  const report = renderTradesReport({
    claims: [],
    statements: await checkStatements(bench),
    figures,
  });
  const out = folderWith();
  const sweep = [{ key: "gps.interval_s", values: [1, 10, 100] }];
  await covariance({ covariance: { duration_s: 100 } }, { out, sweep, budget: true });

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const pages = [
    [fileWith("trades.html", report), figures.length],
    [join(out, "report.html"), 7],
  ] as const;
  for (const [file, charts] of pages) {
    const { page, problems } = await visit(browser, file, PHONE);
    expect(problems).toEqual([]);
    expect(await page.locator("canvas, .bars").count()).toBe(charts);
    const labels = await page.locator(".panel-head b, .bars > b").allTextContents();
    expect(labels.filter((label) => /\(.+\)$/.test(label))).toHaveLength(charts);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.width);
  }
});
