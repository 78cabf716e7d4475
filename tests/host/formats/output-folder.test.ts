import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { InputError } from "../../../host/common/errors.js";
import { OutputFolder } from "../../../host/formats/output-folder.js";
import { fileWith, folderWith } from "../../support/scratch-files.js";

function contents(path: string): Record<string, string> {
  return Object.fromEntries(
    readdirSync(path).map((name) => [name, readFileSync(join(path, name), "utf8")]),
  );
}

function rewrite(path: string): OutputFolder {
  const folder = OutputFolder.create(path);
  folder.open("a").write("new");
  folder.supersede("b");
  return folder;
}

describe("an output folder", () => {
  it("replaces and removes only its own files on commit", () => {
    const path = folderWith({ a: "old", b: "old", notes: "mine" });
    const folder = rewrite(path);
    folder.commit();
    folder.abandon();
    expect(contents(path)).toEqual({ a: "new", notes: "mine" });
  });

  it("is as it was after a run is abandoned", () => {
    const path = folderWith({ a: "old", b: "old" });
    rewrite(path).abandon();
    rewrite(join(path, "x", "y")).abandon();
    expect(contents(path)).toEqual({ a: "old", b: "old" });
  });

  it("keeps the order of small and large writes", () => {
    const path = folderWith();
    const folder = OutputFolder.create(path);
    const file = folder.open("a");
    const pieces = [10, 30_000, 20_000, 200_000, 5].map((size, index) => `°${index}`.repeat(size));
    pieces.forEach((piece, index) => file.write(index % 2 ? Buffer.from(piece) : piece));
    folder.commit();
    expect(contents(path).a === pieces.join("")).toBe(true);
  });

  it("blames the input for a path that cannot be written", () => {
    const file = fileWith("plain", "");
    expect(() => OutputFolder.create(file)).toThrow(InputError);
    expect(() => OutputFolder.create(join(file, "inner"))).toThrow("cannot write: not a directory");

    const path = folderWith();
    mkdirSync(join(path, "a"));
    expect(() => rewrite(path)).toThrow("a folder has this name");
  });
});
