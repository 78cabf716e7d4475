/** Flies runs on worker threads, and hands back their records in the order of the runs. */
import { on } from "node:events";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Worker } from "node:worker_threads";
import type { RunRecord } from "./run-record.js";
import { InputError } from "../../common/errors.js";
import type { DrawnRun } from "./draws.js";
import type { WorkerMessage } from "./worker.js";

export interface PoolOptions {
  workers: number;
  /** Told how many runs are done, with the fractions of those under way. */
  onProgress?: (runs: number) => void;
  signal?: AbortSignal;
}

/** How far the others may get ahead of a slow run, for each worker. It bounds the memory. */
const RUNS_AHEAD = 4;

export async function* flyInOrder(
  runs: Iterable<DrawnRun>,
  options: PoolOptions,
): AsyncGenerator<RunRecord, void> {
  const pool = new Pool(options);
  const underWay: Promise<RunRecord>[] = [];
  const stop = (): void => void pool.close();
  options.signal?.addEventListener("abort", stop);
  try {
    options.signal?.throwIfAborted();
    for (const run of runs) {
      const record = pool.fly(run);
      // A failure is thrown when its turn comes.
      record.catch(() => undefined);
      underWay.push(record);
      if (underWay.length === RUNS_AHEAD * options.workers) yield await underWay.splice(0, 1)[0];
    }
    for (const record of underWay) yield await record;
  } catch (error) {
    options.signal?.throwIfAborted();
    throw error;
  } finally {
    options.signal?.removeEventListener("abort", stop);
    await pool.close();
  }
}

class Pool {
  private readonly workers: Worker[];
  private readonly idle: Worker[];
  private readonly waiting: ((worker: Worker) => void)[] = [];
  private readonly fractions = new Map<Worker, number>();
  private done = 0;

  constructor(private readonly options: PoolOptions) {
    // The script is taken from the build, since a thread cannot run its source.
    const built = dirname(createRequire(import.meta.url).resolve("igps-ads"));
    const script = join(built, "studies", "campaign", "worker.js");
    // The caller's own flags, such as --input-type, may not suit a thread.
    const start = (): Worker => new Worker(script, { execArgv: [] });
    this.workers = Array.from({ length: options.workers }, start);
    this.idle = [...this.workers];
  }

  async fly(run: DrawnRun): Promise<RunRecord> {
    const worker =
      this.idle.pop() ?? (await new Promise<Worker>((resolve) => this.waiting.push(resolve)));
    this.options.signal?.throwIfAborted();
    worker.postMessage(run);
    const record = await this.answerOf(worker);
    this.done++;
    this.report(worker, 0);
    const next = this.waiting.shift();
    if (next) next(worker);
    else this.idle.push(worker);
    return record;
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }

  private async answerOf(worker: Worker): Promise<RunRecord> {
    const messages = on(worker, "message", { close: ["exit"] });
    for await (const [message] of messages as AsyncIterable<[WorkerMessage]>) {
      if (message.kind === "record") return JSON.parse(message.json) as RunRecord;
      if (message.kind === "refused") throw new InputError(message.message);
      this.report(worker, message.fraction);
    }
    throw new Error("A worker ended in the middle of a run");
  }

  private report(worker: Worker, fraction: number): void {
    this.fractions.set(worker, fraction);
    this.options.onProgress?.([...this.fractions.values()].reduce((a, b) => a + b, this.done));
  }
}
