/** Start-up is quick because of what it does not load, so that is what is tested. */
import { expect, it } from "vitest";
import { command } from "../support/command.js";
import { folderWith } from "../support/scratch-files.js";

async function packagesLoadedBy(args: string): Promise<string[]> {
  const { status, stderr } = await command(folderWith(), args, { NODE_DEBUG: "esm" });
  expect(status).toBe(0);
  const names = stderr.matchAll(/file:\S*\/node_modules\/([\w.-]+)\//g);
  return [...new Set(Array.from(names, ([, name]) => name))];
}

it.each(["--help", "dictionary"])("%s loads no package but the argument parser", async (args) => {
  expect(await packagesLoadedBy(args)).toEqual(["commander"]);
});
