import { expect, it } from "vitest";
import { Progress } from "../../../host/cli/progress.js";

/** What work that goes evenly, and reports every 100 ms, would print. */
function printed(isTTY: boolean, duration_ms: number): string[] {
  const output: string[] = [];
  let now_ms = 0;
  const progress = new Progress(
    "Flying",
    { isTTY, write: (text) => output.push(text) },
    () => now_ms,
  );
  for (; now_ms < duration_ms; now_ms += 100) progress.update(now_ms / duration_ms);
  progress.finish();
  return output;
}

it("is silent about short work", () => {
  expect(printed(true, 1000)).toEqual([]);
  expect(printed(false, 9000)).toEqual([]);
});

it("gives a log a plain line every ten seconds", () => {
  expect(printed(false, 40_000)).toEqual([
    "Flying: 25%, 30 s left\n",
    "Flying: 50%, 20 s left\n",
    "Flying: 75%, 10 s left\n",
  ]);
});

it("redraws one line of a terminal, and clears it at the end", () => {
  const output = printed(true, 5000);
  expect(output.length).toBeGreaterThan(10);
  expect(output.every((text) => text.startsWith("\r") && !text.includes("\n"))).toBe(true);
  expect(output.at(-1)).toBe("\r\x1b[K");
});
