import type { Headline } from "../report/kit/blocks.js";

/** A report's headlines as aligned lines for the terminal. */
export function headlineRows(headlines: readonly Headline[]): string[] {
  const labelWidth = Math.max(...headlines.map(({ label }) => label.length));
  const valueWidth = Math.max(...headlines.map(({ value }) => value.length));
  return headlines.map(
    ({ label, value, note }) =>
      `  ${label.padEnd(labelWidth)}  ${value.padStart(valueWidth)}  ${note}`,
  );
}
