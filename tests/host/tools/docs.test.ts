import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { REFERENCE_PAGES } from "../../../host/tools/reference-docs.js";
import { ROOT } from "../../support/needs.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

it.each(Object.entries(REFERENCE_PAGES))("%s is what `npm run docs` writes", (path, write) => {
  expect(read(path)).toBe(write());
});

it.each(PAGES)("%s links only to files that exist", (page) => {
  const targets = [...read(page).matchAll(/\]\((?!https?:)([^)#]+)[^)]*\)/g)].map(([, to]) => to);
  expect(targets.filter((to) => !existsSync(join(ROOT, dirname(page), to)))).toEqual([]);
});
