/** Whatever version 0.1.0 offered is still there. Additions pass. Never regenerate its facts. */
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { SCENARIO_SCHEMA } from "../../host/formats/scenario/schema.js";
import * as library from "../../host/index.js";
import { PARAMETERS } from "../../host/link/definitions/parameters.js";
import { choice, enumeration, packet, scalar } from "../../host/link/schema.js";
import { command } from "../support/command.js";
import { ROOT } from "../support/needs.js";
import { printedFacts, type Run, usageFacts } from "../support/released/commands.js";
import { brokenFacts, type Fact } from "../support/released/facts.js";
import { libraryFacts } from "../support/released/library.js";
import { scenarioFacts } from "../support/released/scenario.js";
import { packetFacts, parameterFacts } from "../support/released/wire.js";
import { fileWith, folderWith } from "../support/scratch-files.js";
import { stored } from "../support/stored.js";

function runner(): Run {
  const folder = folderWith();
  return async (args) => {
    const { stdout, stderr } = await command(folder, args);
    expect(stdout, `${args}: ${stderr}`).not.toBe("");
    return stdout;
  };
}

describe("version 0.1.0", () => {
  const released: Record<string, Fact[]> = JSON.parse(String(stored("released-v1.json")));
  const current: Record<string, () => Iterable<Fact> | Promise<Fact[]>> = {
    library: () => libraryFacts(join(ROOT, "build", "host", "index.d.ts"), library),
    commands: () => usageFacts(runner()),
    summaries: () => printedFacts(runner()),
    scenario: () => scenarioFacts(SCENARIO_SCHEMA),
    packets: () => packetFacts(library.PACKETS),
    parameters: () => parameterFacts(PARAMETERS),
  };

  it.each(Object.keys(released))("keeps its %s", async (part) => {
    expect(brokenFacts(released[part], await current[part]())).toEqual([]);
  });
});

describe("the guard", () => {
  const passes = (before: Iterable<Fact>, after: Iterable<Fact>): boolean =>
    brokenFacts(before, after).length === 0;

  it("lets a packet's labels and ranges grow, but nothing move or shrink", () => {
    const facts = (
      { apid = 1, labels = ["a", "b"], max = 5, type = "u16" as "u16" | "i16" },
      extra = {},
    ) => {
      const kind = choice(enumeration("E", Object.fromEntries(labels.map((l) => [l, ""]))), "");
      const fields = { kind, size: scalar(type, "", "", [0, max]), ...extra };
      return [...packetFacts({ P: packet(apid, "command", "", fields) })];
    };
    expect(passes(facts({}), facts({ labels: ["a", "b", "c"], max: 6 }))).toBe(true);
    for (const change of [
      { apid: 2 },
      { labels: ["a", "c", "b"] },
      { max: 4 },
      { type: "i16" as const },
    ]) {
      expect(passes(facts({}), facts(change)), JSON.stringify(change)).toBe(false);
    }
    expect(passes(facts({}), facts({}, { more: scalar("u8", "", "") }))).toBe(false);
  });

  it("lets a parameter be appended, but not inserted", () => {
    const [before, added] = [[...parameterFacts(PARAMETERS)], PARAMETERS.channels];
    expect(passes(before, parameterFacts({ ...PARAMETERS, added }))).toBe(true);
    expect(passes(before, parameterFacts({ added, ...PARAMETERS }))).toBe(false);
  });

  it("lets a scenario key take more, but not less", () => {
    const facts = (shape: z.ZodRawShape) => [...scenarioFacts(z.object(shape))];
    const before = facts({ a: z.int().min(0).max(5).optional() });
    const wider = z.union([z.number().min(0).max(6), z.string()]).optional();
    expect(passes(before, facts({ a: wider, b: wider }))).toBe(true);
    expect(passes(before, facts({ b: wider }))).toBe(false);
    expect(passes(before, facts({ a: z.int().min(1).max(5).optional() }))).toBe(false);
    expect(passes(before, facts({ a: z.int().min(0).max(5) }))).toBe(false);
  });

  it("notices the loss of a method, a type or a key inside a summary", () => {
    const facts = (text: string) => [...libraryFacts(fileWith("index.d.ts", text), {})];
    const before = facts(`export class A { go(): void; private own(): void }
      export type B = 1; export interface CSummary { list: { x: number; y: number }[] | null }`);
    const after = facts(`export class A { stop(): void }
      export interface CSummary { list: { x: number; z: number }[] | null }`);
    expect(brokenFacts(before, after)).toEqual([
      "type A.go",
      "type B",
      "summary CSummary.list[].y: number",
    ]);
  });
});
