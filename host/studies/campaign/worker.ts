/** A worker thread: it flies each run that it is sent, and answers with the run's record. */
import { parentPort } from "node:worker_threads";
import { type RunRecord, RunRecorder } from "./run-record.js";
import { InputError } from "../../common/errors.js";
import { simulate } from "../../flights/simulate.js";
import type { DrawnRun } from "./draws.js";

export type WorkerMessage =
  | { kind: "progress"; fraction: number }
  /** As JSON, so that a record is the same whether it comes from here or from a shard's file. */
  | { kind: "record"; json: string }
  | { kind: "refused"; message: string };

const PROGRESS_EVERY_MS = 200;

function send(message: WorkerMessage): void {
  parentPort?.postMessage(message);
}

async function flyRun({ run, scenario, drawn, redrawn }: DrawnRun): Promise<void> {
  const recorder = new RunRecorder(scenario.duration_s);
  let told_ms = performance.now();
  const onProgress = (fraction: number): void => {
    if (performance.now() < told_ms + PROGRESS_EVERY_MS) return;
    told_ms = performance.now();
    send({ kind: "progress", fraction });
  };
  try {
    const summary = await simulate(scenario, {
      onObservation: (observation) => recorder.add(observation),
      onProgress,
    });
    const { seed } = scenario;
    const record: RunRecord = { run, seed, drawn, redrawn, ...recorder.result(summary) };
    send({ kind: "record", json: JSON.stringify(record) });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    send({ kind: "refused", message: `run ${run}: ${error.message}` });
  }
}

// A defect ends the thread, and reaches the pool as its error.
parentPort?.on("message", (run: DrawnRun) => void flyRun(run));
