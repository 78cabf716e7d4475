import { expect, it } from "vitest";
import { type Script, summarize } from "./scripted-ticks.js";

const WRONG: Script = { error_deg: [0, -1.1, 0], sigma_deg: [1, 0.18, 1] };

it("counts misleading time from the start, and its longest run", () => {
  const summary = summarize(20, (time_s) =>
    time_s <= 1 || (time_s > 5 && time_s <= 8) ? WRONG : {},
  );
  expect(summary).toMatchObject({ misleading_s: 4, longest_misleading_s: 3 });
});

it.each<[string, Script]>([
  ["is not valid", { ...WRONG, valid: false }],
  ["is within 6σ", { ...WRONG, sigma_deg: [0.01, 0.19, 0.01] }],
  ["is within 1° on each axis", { error_deg: [0.9, 0.9, 0.9], sigma_deg: [0.01, 0.01, 0.01] }],
])("a tick that %s ends a misleading run", (_, script) => {
  const summary = summarize(3, (time_s) => (time_s === 1.5 ? script : WRONG));
  expect(summary).toMatchObject({ misleading_s: 2.5, longest_misleading_s: 1.5 });
});
