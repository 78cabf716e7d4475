import { join } from "node:path";
import type { Command } from "commander";
import type { TradesSummary } from "../analysis/trades/summary.js";
import { aligned } from "../report/kit/text-table.js";
import { CLAIM_HEADINGS, claimCells } from "../report/trades/claim-text.js";
import { OUTPUT_FILES } from "../runs/output-names.js";
import { interruptible } from "./exit.js";
import { type OutputOptions, withOutputOptions } from "./options.js";
import { Progress } from "./progress.js";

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
  const { trades } = await import("../runs/trades.js");
  const progress = new Progress("Studying");
  const onProgress = (fraction: number): void => progress.update(fraction);
  const summary = await interruptible((signal) => trades({ out, signal, onProgress })).finally(() =>
    progress.finish(),
  );
  console.log(json ? JSON.stringify(summary, null, 2) : describe(summary, out));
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
  return [numbers, words.join("\n"), `Report: ${join(out, OUTPUT_FILES.report)}`].join("\n\n");
}
