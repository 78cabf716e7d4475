/** One HTML file that needs nothing else: its styles, scripts and data are all inside it. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { packageVersion } from "../version.js";
import { type Content, Html, markup } from "./html.js";
import { STYLE } from "./style.js";

export interface Section {
  title: string;
  body: Content;
}

export interface Page {
  title: string;
  subtitle: string;
  /** Comes before the first section. */
  lead: Content;
  sections: readonly Section[];
  footnote: string;
}

/** Each after those that it imports. */
const BROWSER_FILES = ["page.js", "view.js", "marks.js", "axes.js", "mount.js"];

const { resolve } = createRequire(import.meta.url);

export function renderPage({ title, subtitle, lead, sections, footnote }: Page): string {
  const styles = readFileSync(resolve("uplot/dist/uPlot.min.css"), "utf8") + STYLE;
  const script = pageScript();
  const links = sections.map(({ title }) => markup`<a href="#${anchor(title)}">${title}</a>`);
  const body = sections.map(
    ({ title, body }) =>
      markup`<section id="${anchor(title)}"><h2>${title}</h2>${body}</section>\n`,
  );
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policyFor(script)}">
<title>${title} · igps-ads</title>
<link rel="icon" href="data:,">
<style>${new Html(styles)}</style>
</head>
<body>
<header><h1>${title}</h1><p>${subtitle}</p></header>
<nav><div><div class="links">${links}</div><div class="zoom"></div></div></nav>
<main>
<noscript><p class="notice">The charts need JavaScript.</p></noscript>
${lead}
${body}</main>
<footer>${footnote} Made by igps-ads ${packageVersion()}.</footer>
<script type="module">${new Html(script)}</script>
</body>
</html>
`.markup;
}

/**
 * The browser's code is taken from the build, since a browser cannot run its source. Its files are
 * joined into one module, so they may import only each other and types.
 */
function pageScript(): string {
  const folder = join(dirname(resolve("igps-ads")), "report", "kit", "browser");
  const own = BROWSER_FILES.map((name) =>
    readFileSync(join(folder, name), "utf8").replace(/^import .*;$/gm, ""),
  );
  const uPlot = readFileSync(resolve("uplot/dist/uPlot.iife.min.js"), "utf8");
  // A browser hashes the script after it has turned every line ending into a line feed.
  return [uPlot, ...own].join("\n").replaceAll("\r\n", "\n");
}

/** The browser itself then refuses any other script, and any use of the network. */
function policyFor(script: string): string {
  const hash = createHash("sha256").update(script).digest("base64");
  return `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:`;
}

function anchor(title: string): string {
  return title.toLowerCase().replace(/\W+/g, "-");
}
