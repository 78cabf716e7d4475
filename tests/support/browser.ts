import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page, type ViewportSize } from "playwright-core";
import { onTestFinished } from "vitest";
import { findOnPath, lacks } from "./needs.js";

export interface Visit {
  page: Page;
  /** Uncaught exceptions, and errors and warnings on the console. */
  problems: string[];
  /** Everything that the page asked for, other than itself. */
  requests: string[];
}

const LAPTOP: ViewportSize = { width: 1280, height: 800 };
export const PHONE: ViewportSize = { width: 375, height: 740 };

const executablePath = findOnPath("chromium", "chromium-browser", "google-chrome");

export function lacksBrowser(): boolean {
  return lacks("Chromium on the PATH", executablePath);
}

export function launchBrowser(): Promise<Browser> {
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Opens a local file in a page that is closed when the test ends. */
export async function visit(
  browser: Browser,
  file: string,
  viewport: ViewportSize = LAPTOP,
): Promise<Visit> {
  const url = pathToFileURL(file).href;
  const page = await browser.newPage({ viewport, offline: true });
  onTestFinished(() => page.close());
  const problems: string[] = [];
  const requests: string[] = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => {
    if (["error", "warning"].includes(message.type())) problems.push(message.text());
  });
  page.on("request", (request) => {
    if (request.url() !== url) requests.push(request.url());
  });
  await page.goto(url);
  await painted(page);
  return { page, problems, requests };
}

export async function painted(page: Page): Promise<void> {
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(done)));
}
