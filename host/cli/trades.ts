import type { Command } from "commander";
import type { TradesSummary } from "../studies/trades/summary.js";
import { aligned } from "../report/kit/text-table.js";
import { CLAIM_HEADINGS, claimCells } from "../studies/trades/claim-text.js";
import { type OutputOptions, withOutputOptions } from "./options.js";
import { printResult, reportLine } from "./printing.js";
import { withProgress } from "./progress.js";

const EXAMPLES = `
Writes summary.json, report.html and figures.csv. For a mission of your own, use covariance --sweep.

Examples:
  igps-ads trades --out studies
  igps-ads trades --json`;

export function addTrades(program: Command): void {
  const command = program
    .command("trades")
    .description("recompute the thesis's trade studies, and set its numbers beside ours");
  withOutputOptions(command).addHelpText("after", EXAMPLES).action(action);
}

async function action({ out, json }: OutputOptions): Promise<void> {
  const { trades } = await import("../studies/trades/trades.js");
  const summary = await withProgress("Studying", (controls) => trades({ out, ...controls }));
  printResult({ json }, summary, () => describe(summary, out));
}

function describe({ claims, statements }: TradesSummary, out: string): string {
  const numbers = aligned({
    title: "The thesis's numbers",
    caption: "",
    headings: ["Quantity", ...CLAIM_HEADINGS, "Mark"],
    rows: claims.map((claim) => [claim.name, ...claimCells(claim), claim.mark]),
  });
  const missed = statements.filter(({ mark }) => mark === "not reproduced");
  const words = [
    `Of its ${statements.length} conclusions in words, ${missed.length} are not reproduced`,
    ...missed.map(({ name, evidence }) => `  ${name}: ${evidence}`),
  ];
  return [numbers, words.join("\n"), reportLine(out)].join("\n\n");
}
