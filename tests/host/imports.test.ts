/** The shape that docs/architecture.md draws: layers, wings that stand apart, and no circles. */
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ESLint } from "eslint";
import ts from "typescript";
import tseslint from "typescript-eslint";
import { describe, expect, it } from "vitest";
import { ROOT } from "../support/needs.js";
import { folderWith } from "../support/scratch-files.js";

const WINGS = ["studies", "fitting", "firmware", "ground"];

/** A chain of imports that ends where it began, or null. Imports of types count. */
function findCircle(folder: string): string[] | null {
  const importsOf = (file: string): string[] =>
    ts
      .preProcessFile(readFileSync(join(folder, file), "utf8"))
      .importedFiles.filter(({ fileName }) => /^\..*\.js$/.test(fileName))
      .map(({ fileName }) => join(dirname(file), fileName.replace(/js$/, "ts")));
  const cleared = new Set<string>();
  const follow = (files: string[], chain: string[]): string[] | null => {
    for (const file of files) {
      if (chain.includes(file)) return [...chain.slice(chain.indexOf(file)), file];
      const circle = cleared.has(file) ? null : follow(importsOf(file), [...chain, file]);
      if (circle) return circle;
      cleared.add(file);
    }
    return null;
  };
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return follow(files.filter((file) => file.endsWith(".ts")).sort(), []);
}

describe("import circles", () => {
  it("are absent from the host", () => {
    expect(findCircle(join(ROOT, "host"))).toBeNull();
  });

  it("are found, also through types, re-exports and late imports", () => {
    const folder = folderWith({
      "a.ts": `import type { B } from "./b.js";`,
      "b.ts": `export * from "./c.js";`,
      "c.ts": `await import("./a.js");`,
    });
    expect(findCircle(folder)).toEqual(["a.ts", "b.ts", "c.ts", "a.ts"]);
  });
});

describe("the lint rule for layers", () => {
  // The files below do not exist, so they have no types to check.
  const eslint = new ESLint({ cwd: ROOT, overrideConfig: tseslint.configs.disableTypeChecked });
  const isRefused = async (file: string, code: string): Promise<boolean> => {
    const [{ messages }] = await eslint.lintText(code, { filePath: join(ROOT, "host", file) });
    return messages.some(({ message }) => message.includes("Imports run one way"));
  };

  it("keeps each wing from every other, and lets it use the pipeline", async () => {
    for (const from of WINGS) {
      for (const to of [...WINGS, "flights"]) {
        const refused = await isRefused(`${from}/a/b.ts`, `import "../../${to}/c.js";`);
        expect(refused, `${from} imports ${to}`).toBe(to !== from && to !== "flights");
      }
    }
  });

  it.each([
    ["common/a.ts", `import type { B } from "../link/b.js";`],
    ["world/a.ts", `export * from "../receivers/b.js";`],
    ["flights/a.ts", `await import("../studies/b.js");`],
    ["scoring/a.ts", `type B = typeof import("../report/b.js");`],
    ["ground/a.ts", `import "../index.js";`],
    ["cli/a.ts", `import "../tools/b.js";`],
  ])("refuses in %s: %s", async (file, code) => {
    expect(await isRefused(file, code)).toBe(true);
  });

  it("covers every folder of the host", async () => {
    const entries = readdirSync(join(ROOT, "host"), { withFileTypes: true });
    for (const { name } of entries.filter((entry) => entry.isDirectory())) {
      const code = `import "../cli/b.js"; import "../tools/b.js";`;
      expect(await isRefused(`${name}/a.ts`, code), name).toBe(true);
    }
  });
});
