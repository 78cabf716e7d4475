/** A table of plain text cells, which suits both the terminal and a page. */
import { type Figure, figure, table } from "./blocks.js";
import type { Html } from "./html.js";

/** The first column is text, and the others are numbers. */
export interface TextTable extends Figure {
  headings: string[];
  rows: string[][];
}

export function tableFigure({ headings, rows, ...heading }: TextTable): Html {
  const layout = headings.map((text, at) => ({ heading: text, numeric: at > 0 }));
  return figure(heading, table(layout, rows));
}

export function aligned({ title, headings, rows }: TextTable): string {
  const lines = [headings, ...rows];
  const widths = headings.map((_, at) => Math.max(...lines.map((cells) => cells[at].length)));
  const pad = (cell: string, at: number): string =>
    at === 0 ? cell.padEnd(widths[at]) : cell.padStart(widths[at]);
  return [title, ...lines.map((cells) => `  ${cells.map(pad).join("  ")}`.trimEnd())].join("\n");
}
