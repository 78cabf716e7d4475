/** How a campaign is cut into shards, and put together again. */
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import type { Campaign } from "./summary.js";
import { InputError } from "../../common/errors.js";
import { fileError } from "../../formats/file-errors.js";
import { checkShard, type Shard, SHARD_NAME } from "../../formats/shard-file.js";

const MISSING_SHOWN = 20;

/** A shard flies consecutive runs, so that a merge reads one file at a time. */
export function runsOf({ index, count }: Shard, runs: number): { first: number; last: number } {
  const isWhole = Number.isInteger(index) && Number.isInteger(count);
  if (!isWhole || index < 1 || index > count) {
    throw new InputError(`--shard: ${index}/${count} is not a shard; they count from 1/n to n/n`);
  }
  if (count > runs) throw new InputError(`--shard: ${runs} runs cannot fill ${count} shards`);
  const endOf = (shard: number): number => Math.floor((shard * runs) / count);
  return { first: endOf(index - 1) + 1, last: endOf(index) };
}

/** The files of one whole campaign, in the order of their runs. Each path is a shard or a folder. */
export async function gatherShards(
  paths: readonly string[],
  signal?: AbortSignal,
): Promise<{ campaign: Campaign; files: string[] }> {
  const found = (await Promise.all(paths.map(shardsAt))).flat();
  if (found.length === 0) throw new InputError("--merge: name the shards, or their folder");
  const first = await checkShard<Campaign>(found[0]);
  const { count } = first.shard;
  const byIndex = new Map<number, string>();
  for (const file of found) {
    signal?.throwIfAborted();
    const { shard, campaign } = file === found[0] ? first : await checkShard<Campaign>(file);
    const key =
      shard.count === count ? firstDifference(first.campaign, campaign) : "the number of shards";
    if (key !== null) {
      throw new InputError(`${file}: not of the same campaign as ${found[0]}: ${key} differs`);
    }
    const twin = byIndex.get(shard.index);
    if (twin) throw new InputError(`${file}: shard ${shard.index}/${count} is also in ${twin}`);
    byIndex.set(shard.index, file);
  }

  const indices = Array.from({ length: count }, (_, at) => at + 1);
  const missing = indices.filter((index) => !byIndex.has(index));
  if (missing.length > 0) {
    const more = missing.length > MISSING_SHOWN ? " and more" : "";
    throw new InputError(
      `--merge: of ${count} shards, these are missing: ${missing.slice(0, MISSING_SHOWN).join(", ")}${more}`,
    );
  }
  return { campaign: first.campaign, files: indices.flatMap((index) => byIndex.get(index) ?? []) };
}

async function shardsAt(path: string): Promise<string[]> {
  try {
    if (!(await stat(path)).isDirectory()) return [path];
    const names = (await readdir(path)).filter((name) => SHARD_NAME.test(name)).sort();
    if (names.length === 0) throw new InputError(`${path}: holds no shard-*.jsonl`);
    return names.map((name) => join(path, name));
  } catch (error) {
    throw fileError(path, "read", error);
  }
}

/** The key of the first value in which two JSON documents differ, or null. */
function firstDifference(a: unknown, b: unknown, key: string = ""): string | null {
  if (JSON.stringify(a) === JSON.stringify(b)) return null;
  if (!isGroup(a) || !isGroup(b)) return key;
  const within = Object.keys({ ...a, ...b }).map((name) =>
    firstDifference(a[name], b[name], key === "" ? name : `${key}.${name}`),
  );
  return within.find((inner) => inner !== null) ?? null;
}

function isGroup(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
