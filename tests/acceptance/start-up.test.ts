/** Start-up is quick because of what it does not load, so that is what is tested. */
import { expect, it } from "vitest";
import { command } from "../support/command.js";
import { folderWith } from "../support/scratch-files.js";

// Any command loads all that --help does.
it("a light command loads no package but the argument parser", async () => {
  const { status, stderr } = await command(folderWith(), "dictionary", { NODE_DEBUG: "esm" });
  const loaded = stderr.matchAll(/file:\S*\/node_modules\/([\w.-]+)\//g);
  expect(status).toBe(0);
  expect(new Set(Array.from(loaded, ([, name]) => name))).toEqual(new Set(["commander"]));
});
