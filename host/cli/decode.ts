import { type Command, Option } from "commander";
import { sumOf } from "../common/numbers.js";
import { fixed, plural } from "../report/kit/format.js";
import type { DecodeSummary } from "../ground/decode/decode.js";
import { type OutputOptions, withOutputOptions } from "./options.js";
import { printResult, warn } from "./printing.js";
import { withProgress } from "./progress.js";

interface Options extends OutputOptions {
  format: "csv" | "jsonl";
  packet?: string[];
  raw?: boolean;
  stdout?: boolean;
}

const EXAMPLES = `
Writes packets.NAME.csv for each kind of packet, or one packets.jsonl.

Examples:
  igps-ads simulate --log --out run
  igps-ads decode run/packets.log --out tables
  igps-ads decode run/packets.log --packet Event --stdout
  igps-ads decode pass-12.bin.gz --format jsonl --packet Attitude,Reset`;

export function addDecode(program: Command): void {
  const command = program
    .command("decode")
    .description("turn a packet log or captured packets into CSV or JSON Lines")
    .argument("<file>", "a packet log, or any file or pipe with packets among its bytes")
    .addOption(
      new Option("--format <format>", "what to write").choices(["csv", "jsonl"]).default("csv"),
    )
    .option("--packet <names>", "keep only these kinds, split by commas; repeatable", addNames)
    .option("--raw", "search a packet log byte by byte, to save what a damaged one holds")
    .addOption(
      new Option("--stdout", "write to standard output in place of files").conflicts([
        "out",
        "json",
      ]),
    );
  withOutputOptions(command).addHelpText("after", EXAMPLES).action(action);
}

function addNames(names: string, earlier: string[] = []): string[] {
  return [...earlier, ...names.split(",")];
}

async function action(file: string, options: Options): Promise<void> {
  const { decode } = await import("../ground/decode/decode.js");
  const { format, packet: packets, raw, stdout, json } = options;
  const out = stdout ? process.stdout : options.out;
  let summary: DecodeSummary;
  try {
    summary = await withProgress("Decoding", ({ signal, onProgress }) =>
      decode(file, {
        out,
        format,
        packets,
        raw,
        signal,
        onProgress: stdout ? undefined : onProgress,
      }),
    );
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EPIPE") return;
    throw error;
  }
  if (!stdout) printResult({ json }, summary, () => describe(summary));
  warn(warningsOf(summary));
}

function describe({ packets, files }: DecodeSummary): string {
  const total = sumOf(Object.values(packets));
  const rows = Object.entries(packets).map(
    ([name, count]) => `${fixed(count).padStart(11)}  ${name}`,
  );
  return [`Decoded ${plural(total, "packet")}.`, "", ...rows, "", ...files].join("\n").trimEnd();
}

function* warningsOf({ packets, skipped_bytes, sequence_gaps }: DecodeSummary): Iterable<string> {
  if (Object.keys(packets).length === 0) yield "the file holds no packet of the kinds asked for";
  if (skipped_bytes > 0) yield `skipped ${plural(skipped_bytes, "byte")} outside any sound packet`;
  if (sequence_gaps > 0)
    yield `${plural(sequence_gaps, "break")} in the telemetry's sequence counts`;
}
