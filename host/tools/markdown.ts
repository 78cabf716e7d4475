/** What the generated pages share. */
import type { Range } from "../link/schema.js";

const BANNER = "<!-- Written by `npm run docs` from the definitions in host/. Do not edit. -->";

export function table(header: string[], rows: string[][]): string {
  return [header, header.map(() => "---"), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`)
    .join("\n");
}

export function page(...blocks: string[]): string {
  return `${[BANNER, ...blocks].join("\n\n")}\n`;
}

function numeral(value: number): string {
  const plain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e6);
  return plain ? String(value) : value.toExponential().replace("e+", "e");
}

export function span(range: Range | undefined): string {
  return range ? `${numeral(range[0])} to ${numeral(range[1])}` : "";
}
