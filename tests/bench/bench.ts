/** Times the shipped module's tick beside a dense filter in C++. Exits with 1 if it is too slow. */
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { cpus } from "node:os";
import {
  createWorld,
  fly,
  LIMITS,
  NodeProcessor,
  parseScenario,
  type Processor,
  type ScenarioInput,
} from "igps-ads";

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

interface Contest {
  title: string;
  scenario: ScenarioInput;
  /** The dense filter has states for each. */
  satellites: number;
  /** In each run. */
  rounds: number;
}

const THESIS: Contest = { title: "Six channels", scenario: {}, satellites: 6, rounds: 15 };
const FOLDED: Contest = {
  title: "24 satellites, folded",
  scenario: { gps: { systems: ["G", "E", "C"], channels: 24, max_satellites: 24 } },
  satellites: 24,
  rounds: 1,
};
const RUNS = 5;
const REQUIRED_SPEED_UP = 2.5;
const EIGEN = "/usr/include/eigen3";
const SOURCE = "tests/bench/dense-filter.cpp";
const FLAGS = ["-std=c++17", "-O3", "-march=native", "-DNDEBUG"];

/** Returns the program. */
function compileDenseFilter(satellites: number): string {
  if (!existsSync(EIGEN)) {
    console.error("error: the benchmark needs Eigen: apt-get install g++ libeigen3-dev");
    process.exit(2);
  }
  const program = `build/bench/dense-filter-${satellites}`;
  if (existsSync(program) && statSync(program).mtimeMs > statSync(SOURCE).mtimeMs) return program;
  const args = [...FLAGS, `-DSATELLITES=${satellites}`, "-isystem", EIGEN, SOURCE, "-o", program];
  execFileSync("g++", args, { stdio: "inherit" });
  return program;
}

async function recordOrbit(input: ScenarioInput): Promise<Recording> {
  const scenario = parseScenario(input);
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

function runDenseFilter(program: string, ticks: number): DenseRun {
  const run = JSON.parse(execFileSync(program, [String(ticks)], { encoding: "utf8" })) as DenseRun;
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

/** Prints a table, and returns the median of the runs' speed-ups. */
async function compare({ title, scenario, satellites, rounds }: Contest): Promise<number> {
  const program = compileDenseFilter(satellites);
  const recording = await recordOrbit(scenario);
  const runs: { module_us: number; dense_us: number; speedUp: number }[] = [];
  const dense: DenseRun[] = [];
  for (let run = 0; run < RUNS; run++) {
    const module_us: number[] = [];
    const dense_us: number[] = [];
    // Taking turns lets other load on the machine slow both alike.
    for (let round = 0; round < rounds; round++) {
      module_us.push(await timeModule_us(recording));
      dense.unshift(runDenseFilter(program, recording.ticks.length));
      dense_us.push(dense[0].tick_us);
    }
    const speedUp = median(dense_us.map((tick_us, round) => tick_us / module_us[round]));
    runs.push({ module_us: median(module_us), dense_us: median(dense_us), speedUp });
  }
  const column = (key: keyof (typeof runs)[number]): number[] => runs.map((run) => run[key]);
  const [{ eigen, rss_deg, nees_attitude }] = dense;
  console.log(`
${title}: ${RUNS} runs, each of ${rounds} × ${recording.ticks.length} ticks.
The dense filter, on Eigen ${eigen}, has an error of ${rss_deg.toFixed(2)}° RSS and a NEES of ${nees_attitude.toFixed(1)}.
${"".padEnd(40)}   Median    Least     Most
${row("ads.wasm in Node, µs a tick", column("module_us"))}
${row("Dense filter in C++, µs a tick", column("dense_us"))}
${row("Speed-up", column("speedUp"))}`);
  return median(column("speedUp"));
}

// Virtual cores can differ in speed by half, so both sides run on the same one where Linux allows it.
const pinned = spawnSync("taskset", ["-a", "-p", "-c", "0", String(process.pid)]).status === 0;
if (!pinned) console.warn("warning: without taskset, the two may be timed on different cores");
console.log(`${cpus()[0].model}; Node ${process.versions.node}; g++ ${FLAGS.join(" ")}`);
const speedUp = await compare(THESIS);
await compare(FOLDED);
if (speedUp < REQUIRED_SPEED_UP) {
  console.error(`error: the module is not ${REQUIRED_SPEED_UP} times as fast as the dense filter`);
  process.exitCode = 1;
}
