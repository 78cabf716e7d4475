/** One shard of a campaign, as JSON lines: a header, a record for each run, and their SHA-256. */
import { createHash } from "node:crypto";
import { z } from "zod";
import { InputError } from "../common/errors.js";
import { lineError } from "./file-errors.js";
import type { OutputFile } from "./output-folder.js";
import { streamText } from "./text.js";

/** The `index`th of `count`, from 1. */
export interface Shard {
  index: number;
  count: number;
}

export interface ShardHeader<Campaign> {
  shard: Shard;
  campaign: Campaign;
}

const FORMAT = "igps-ads shard";
const VERSION = 1;
const MAX_LINE_CHARACTERS = 4_000_000;
const FORMAT_SCHEMA = z.object({ format: z.literal(FORMAT), version: z.int() });

export const SHARD_NAME = /^shard-\d+-of-\d+\.jsonl(\.gz)?$/;

export function shardName({ index, count }: Shard): string {
  return `shard-${index}-of-${count}.jsonl`;
}

export class ShardWriter {
  private readonly hash = createHash("sha256");

  constructor(
    private readonly file: OutputFile,
    header: ShardHeader<unknown>,
  ) {
    this.write({ format: FORMAT, version: VERSION, ...header });
  }

  write(record: object): void {
    const line = `${JSON.stringify(record)}\n`;
    this.hash.update(line);
    this.file.write(line);
  }

  close(): void {
    this.file.write(`${trailerOf(this.hash.digest("hex"))}\n`);
    this.file.close();
  }
}

/** Reads the whole file, and gives its header only if every line is as it was written. */
export async function checkShard<Campaign>(file: string): Promise<ShardHeader<Campaign>> {
  const hash = createHash("sha256");
  let header: ShardHeader<Campaign> | undefined;
  let last: string | undefined;
  for await (const line of linesOf(file)) {
    header ??= parseHeader(line, file);
    if (last !== undefined) hash.update(`${last}\n`);
    last = line;
  }
  if (!header) throw new InputError(`${file}: the file is empty`);
  if (last !== trailerOf(hash.digest("hex"))) {
    throw new InputError(`${file}: the shard is cut short or was changed; fly it again`);
  }
  return header;
}

/** The records of a file that `checkShard` has passed. */
export async function* readShard<Record>(file: string): AsyncGenerator<Record, void> {
  let number = 0;
  let last = "";
  for await (const line of linesOf(file)) {
    if (++number > 2) yield JSON.parse(last) as Record;
    last = line;
  }
}

function trailerOf(sha256: string): string {
  return JSON.stringify({ sha256 });
}

function parseHeader<Campaign>(line: string, file: string): ShardHeader<Campaign> {
  let header: unknown;
  try {
    header = JSON.parse(line);
  } catch {
    // It fails the schema below.
  }
  const { data } = FORMAT_SCHEMA.safeParse(header);
  if (!data) throw lineError(file, 1, "not a shard that montecarlo --shard wrote");
  if (data.version !== VERSION) {
    throw lineError(file, 1, `a shard of version ${data.version}; this program reads ${VERSION}`);
  }
  return header as ShardHeader<Campaign>;
}

async function* linesOf(file: string): AsyncGenerator<string, void> {
  let rest = "";
  for await (const chunk of streamText(file)) {
    const lines = (rest + chunk).split("\n");
    rest = lines.pop() ?? "";
    if (rest.length > MAX_LINE_CHARACTERS) throw new InputError(`${file}: not a shard`);
    yield* lines;
  }
  if (rest !== "") yield rest;
}
