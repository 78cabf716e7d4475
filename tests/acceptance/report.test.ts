/** report.html in a real browser. */
import { mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Browser, Locator, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { replay, type ScenarioInput, simulate, type Summary } from "../../host/index.js";
import { lineChart } from "../../host/report/kit/line-chart.js";
import { renderPage } from "../../host/report/kit/page.js";
import { lacksBrowser, launchBrowser, painted, PHONE, visit } from "../support/browser.js";
import { fileWith, folderWith } from "../support/scratch-files.js";

const DURATION_S = 1200;

/** Positions as shares of the canvas. */
type Ink = { x: number; y: number }[];

/** For each panel, the pixels in the dark colours of data and markers: not axes, grids or bands. */
function inkIn(scope: Locator): Promise<Ink[]> {
  const json = scope.locator("canvas").evaluateAll((canvases: HTMLCanvasElement[]) => {
    const panels = canvases.map((canvas) => {
      const { width, height } = canvas;
      const rgba = canvas.getContext("2d")?.getImageData(0, 0, width, height).data ?? [];
      const ink: Ink = [];
      for (let pixel = 0; pixel < width * height; pixel++) {
        const at = 4 * pixel;
        if (rgba[at + 3] > 100 && rgba[at + 1] < 145 && rgba[at + 2] - rgba[at] > 60) {
          ink.push({ x: (pixel % width) / width, y: pixel / width / height });
        }
      }
      return ink;
    });
    // As one string it crosses from the browser many times faster.
    return JSON.stringify(panels);
  });
  return json.then((text) => JSON.parse(text) as Ink[]);
}

function figure(page: Page, title: string): Locator {
  return page.locator("figure", { has: page.getByRole("heading", { name: title, exact: true }) });
}

/** Points at a share of the first chart's width. */
async function pointAt(page: Page, share: number): Promise<void> {
  const plot = page.locator(".u-over").first();
  const width = (await plot.boundingBox())?.width ?? 0;
  await plot.hover({ position: { x: share * width, y: 20 } });
  await painted(page);
}

/** The time that another chart reads out for that place. */
async function linkedTime_s(page: Page, share: number): Promise<number> {
  await pointAt(page, share);
  return parseFloat(await figure(page, "Gyro biases").locator(".readout").first().innerText());
}

async function reportOf(scenario: ScenarioInput): Promise<string> {
  const out = folderWith();
  await simulate(scenario, { out });
  return join(out, "report.html");
}

describe.skipIf(lacksBrowser())("the report", () => {
  let browser: Browser;
  let folder: string;
  let report: string;
  let summary: Summary;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "igps-ads-"));
    report = join(folder, "report.html");
    summary = await simulate({ duration_s: DURATION_S }, { out: folder });
    browser = await launchBrowser();
  });

  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  });

  it("draws every plot, with no error and no network", async () => {
    const { page, problems, requests } = await visit(browser, report);
    const panels = {
      "Attitude error": 3,
      "Euler angles": 3,
      "Body rates": 3,
      "Rate error": 3,
      Modes: 1,
      "Gyro biases": 3,
      "Gyro residuals": 3,
      Satellites: 1,
      "Attitude dilution of precision": 1,
      "Phase residuals": 3,
      "Line biases": 3,
      "Baseline length errors": 3,
    };
    for (const [title, count] of Object.entries(panels)) {
      const ink = await inkIn(figure(page, title));
      expect(ink, title).toHaveLength(count);
      expect(Math.min(...ink.map(({ length }) => length)), title).toBeGreaterThan(200);
    }
    const tracks = await figure(page, "Sky plot").locator(".cloud").last().boundingBox();
    expect(tracks?.width).toBeGreaterThan(100);
    expect(await figure(page, "Event log").innerText()).toContain("The resolver accepted a fix");
    const headline = await page.locator(".headlines .value").first().innerText();
    expect(parseFloat(headline)).toBeCloseTo(summary.rss_deg ?? NaN, 2);
    expect({ problems, requests }).toEqual({ problems: [], requests: [] });
  });

  it("lets a spike run off the scale and names it, and covers no chart on a phone", async () => {
    const x = Array.from({ length: 500 }, (_, at) => at);
    const values = x.map((at) => (at === 250 ? 900 : Math.sin(at / 20)));
    const series = [{ label: "rate", mark: "line", colour: "blue", values } as const];
    const body = lineChart({
      ...{ title: "Spiked", caption: "", whenEmpty: "", x },
      axis: { label: "Time", unit: "s", range: [0, 499] },
      panels: [{ label: "Rate", unit: "", series, spikeShare: 0.02 }],
    });
    const content = { title: "", subtitle: "", lead: null, footnote: "" };
    const file = fileWith("a.html", renderPage({ ...content, sections: [{ title: "A", body }] }));
    const { page } = await visit(browser, file, PHONE);
    const [ink] = await inkIn(figure(page, "Spiked"));
    const heights = ink.filter(({ x }) => x < 0.45).map(({ y }) => y);
    expect(Math.max(...heights) - Math.min(...heights)).toBeGreaterThan(0.4);
    expect(await page.locator(".readout").innerText()).toBe("off the scale: 900");
    const [bar, buttons] = await Promise.all(
      ["nav", ".zoom"].map((part) => page.locator(part).boundingBox()),
    );
    expect(buttons.y + buttons.height).toBeLessThanOrEqual(bar.y + bar.height);
  });

  it("links its cursors, and zooms every chart together", async () => {
    const { page, problems } = await visit(browser, report);
    const expectTime = async (share: number, time_s: number): Promise<void> =>
      expect(Math.abs((await linkedTime_s(page, share)) - time_s)).toBeLessThan(5);
    await expectTime(0.25, 300);
    await page.mouse.down();
    await pointAt(page, 0.5);
    await page.mouse.up();
    await expectTime(0.5, 450);
    await page.getByRole("button", { name: "Pan right" }).click();
    await expectTime(0.2, 510);
    await page.locator(".u-over").first().dblclick();
    await expectTime(0.75, 900);
    expect(problems).toEqual([]);
  });

  it("does not let the start-up squash the scale", async () => {
    // Without gyros the rate's sigma starts at hundreds of times its settled value.
    const file = await reportOf({ duration_s: 300, gyro: { axes: [false, false, false] } });
    const { page } = await visit(browser, file);
    const [roll] = await inkIn(figure(page, "Rate error"));
    const heights = roll.filter(({ x }) => x > 0.5).map(({ y }) => y);
    expect(Math.max(...heights) - Math.min(...heights)).toBeGreaterThan(0.1);
  });

  it("draws a marker through a chart of any page", async () => {
    const chart = lineChart({
      title: "Marked",
      caption: "A faint line and a dark marker.",
      whenEmpty: "",
      axis: {
        label: "x",
        unit: "s",
        range: [0, 4],
        markers: [{ x: 3, label: "here", colour: "blue" }],
      },
      x: [0, 4],
      panels: [
        {
          label: "y",
          unit: "m",
          series: [{ label: "y", mark: "line", colour: "grey", values: [0, 1] }],
        },
      ],
    });
    const html = renderPage({
      title: "Kit",
      subtitle: "",
      lead: chart,
      sections: [],
      footnote: "",
    });
    const { page } = await visit(browser, fileWith("page.html", html));
    const [ink] = await inkIn(figure(page, "Marked"));
    expect(ink.length).toBeGreaterThan(30);
    for (const { x } of ink) expect(x).toBeCloseTo(0.75, 1);
  });

  it("fits a phone", async () => {
    const { page } = await visit(browser, report, PHONE);
    const rightmost = await page
      .locator("html, canvas, svg, button")
      .evaluateAll((all) =>
        Math.max(...all.map((each) => each.getBoundingClientRect().right), all[0].scrollWidth),
      );
    expect(rightmost).toBeLessThanOrEqual(PHONE.width);
  });

  it("explains a run that never locks", async () => {
    const file = await reportOf({ duration_s: 20, gps: { max_satellites: 3 } });
    const { page, problems } = await visit(browser, file);
    expect(await page.locator(".notice").innerText()).toContain("no position fix");
    expect(await figure(page, "Euler angles").innerText()).toContain("never had an attitude");
    expect(await page.locator("main").innerText()).not.toMatch(/NaN|undefined|null/);
    expect(problems).toEqual([]);
  });

  it("shows sigmas where there is no truth, and a file's name as plain text", async () => {
    const name = `<img src=x onerror="alert(1)"> & <b>`;
    const parent = folderWith();
    await simulate({ duration_s: 60 }, { out: join(parent, "run") });
    renameSync(join(parent, "run"), join(parent, name));
    rmSync(join(parent, name, "truth.csv"));
    await replay(join(parent, name), { out: parent });

    const { page, problems, requests } = await visit(browser, join(parent, "report.html"));
    expect(await page.locator("h1").innerText()).toBe(`Replay of ${name}`);
    expect(await figure(page, "Scenario").innerText()).toContain("<img src=x");
    expect(readFileSync(join(parent, "report.html"), "utf8")).not.toContain("<img");
    expect(await figure(page, "Attitude uncertainty").locator("canvas").count()).toBe(3);
    expect(await figure(page, "Attitude error").count()).toBe(0);
    expect({ problems, requests }).toEqual({ problems: [], requests: [] });
  });
});
