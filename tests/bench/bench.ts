/** Times the shipped module's tick beside a dense filter in C++. Exits with 1 if it is too slow. */
import { execFileSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { cpus } from "node:os";
import { createWorld, fly, LIMITS, NodeProcessor, parseScenario, type Processor } from "igps-ads";

interface Recording {
  /** Parameters and almanac, before the clock starts. */
  uploads: Uint8Array[];
  ticks: Uint8Array[];
  lastOutbox: Uint8Array;
}

interface DenseRun {
  tick_us: number;
  rss_deg: number;
  nees_attitude: number;
  eigen: string;
}

const ROUNDS = 15;
const REQUIRED_SPEED_UP = 2;
const EIGEN = "/usr/include/eigen3";
const SOURCE = "tests/bench/dense-filter.cpp";
const PROGRAM = "build/bench/dense-filter";
const FLAGS = ["-std=c++17", "-O3", "-march=native", "-DNDEBUG"];

function compileDenseFilter(): void {
  if (!existsSync(EIGEN)) {
    console.error("error: the benchmark needs Eigen: apt-get install g++ libeigen3-dev");
    process.exit(2);
  }
  if (existsSync(PROGRAM) && statSync(PROGRAM).mtimeMs > statSync(SOURCE).mtimeMs) return;
  execFileSync("g++", [...FLAGS, "-isystem", EIGEN, SOURCE, "-o", PROGRAM], { stdio: "inherit" });
}

async function recordDefaultOrbit(): Promise<Recording> {
  const scenario = parseScenario();
  const node = await NodeProcessor.load();
  const inboxes: Uint8Array[] = [];
  let lastOutbox: Uint8Array = new Uint8Array();
  const recorder: Processor = {
    tick: (inbox) => {
      inboxes.push(inbox);
      return (lastOutbox = node.tick(inbox));
    },
    close: () => node.close(),
  };
  const { ticks } = await fly(scenario, await createWorld(scenario), recorder, () => {});
  return { uploads: inboxes.slice(0, -ticks), ticks: inboxes.slice(-ticks), lastOutbox };
}

/** Calls the module as a flight computer would, through fixed buffers. Neither side allocates. */
async function timeModule_us({ uploads, ticks, lastOutbox }: Recording): Promise<number> {
  const processor = await NodeProcessor.load();
  for (const packets of uploads) processor.tick(packets);
  const { exports } = processor;
  const inbox = new Uint8Array(exports.memory.buffer, exports.inbox(), LIMITS.INBOX_BYTES);
  const outbox = new Uint8Array(exports.memory.buffer, exports.outbox(), LIMITS.OUTBOX_BYTES);
  const sent = new Uint8Array(LIMITS.OUTBOX_BYTES);
  let length = 0;
  const start_ms = performance.now();
  for (const packets of ticks) {
    inbox.set(packets);
    length = exports.tick(packets.length);
    sent.set(outbox);
  }
  const took_ms = performance.now() - start_ms;
  if (Buffer.compare(sent.subarray(0, length), lastOutbox) !== 0)
    throw new Error("The timed flight went astray");
  return (1000 * took_ms) / ticks.length;
}

function runDenseFilter(ticks: number): DenseRun {
  const run = JSON.parse(execFileSync(PROGRAM, [String(ticks)], { encoding: "utf8" })) as DenseRun;
  const isSane = run.rss_deg < 0.3 && run.nees_attitude > 2 && run.nees_attitude < 4;
  if (!isSane) throw new Error(`The dense filter does not work: ${JSON.stringify(run)}`);
  return run;
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

function row(label: string, values: readonly number[]): string {
  const cells = [median(values), Math.min(...values), Math.max(...values)];
  return label.padEnd(40) + cells.map((value) => value.toFixed(2).padStart(9)).join("");
}

compileDenseFilter();
const recording = await recordDefaultOrbit();
const module_us: number[] = [];
const dense: DenseRun[] = [];
// Taking turns lets other load on the machine slow both alike.
for (let round = 0; round < ROUNDS; round++) {
  module_us.push(await timeModule_us(recording));
  dense.push(runDenseFilter(recording.ticks.length));
}
const dense_us = dense.map(({ tick_us }) => tick_us);
const speedUps = dense_us.map((tick_us, round) => tick_us / module_us[round]);
const [{ eigen, rss_deg, nees_attitude }] = dense;

console.log(`${cpus()[0].model}; Node ${process.versions.node}; Eigen ${eigen}, ${FLAGS.join(" ")}
${ROUNDS} rounds of ${recording.ticks.length} ticks. The dense filter's error is ${rss_deg.toFixed(2)}° RSS, its NEES ${nees_attitude.toFixed(1)}.

${"".padEnd(40)}   Median    Least     Most
${row("Flight module in Node, µs a tick", module_us)}
${row("Dense filter in C++, µs a tick", dense_us)}
${row("Speed-up, round by round", speedUps)}`);
if (median(speedUps) < REQUIRED_SPEED_UP) {
  console.error(`error: the module is not ${REQUIRED_SPEED_UP} times as fast as the dense filter`);
  process.exitCode = 1;
}
