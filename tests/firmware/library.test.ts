/** The C library, built as a user would build it, against Node. */
import { exec, execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import type { Tick } from "../../host/harness/flight.js";
import {
  decodePackets,
  firmwareLibrary,
  loadScenario,
  PacketEncoder,
  PacketLogReader,
  type Scenario,
  simulate,
} from "../../host/index.js";
import { LIMITS } from "../../host/link/definitions/limits.js";
import { scanPackets } from "../../host/link/scan.js";
import { command } from "../support/command.js";
import { lacksShared, ROOT } from "../support/needs.js";
import { folderWith } from "../support/scratch-files.js";
import { lacksToolchain, lacksTools } from "../support/toolchain.js";
import { GALWAY, galwayTicks } from "./galway.js";

/** For library-driver.c. */
type Request = [kind: string, body?: Uint8Array];
type Answer = Buffer | number;
type Logged = Pick<Tick, "inbox" | "outbox" | "receiver">;

const DRIVER = join(ROOT, "tests", "firmware", "library-driver.c");
const COMPILERS = ["gcc", "clang"];
const [STOPPED, TOO_LONG, ARITHMETIC, REFUSED] = [-1, -2, -3, -4];
const NOTHING = Buffer.alloc(0);

let folder: string;

/** Not synchronous, because Vitest gives up on a worker that is deaf for a minute. */
async function shell(line: string): Promise<string> {
  return (await promisify(exec)(`${line} 2>&1`, { cwd: folder })).stdout;
}

function drive(program: string, requests: Request[]): Answer[] {
  const input = Buffer.concat(
    requests.flatMap(([kind, body = NOTHING]) => {
      const head = Buffer.from(`${kind}....`);
      head.writeUInt32BE(body.length, 1);
      return [head, body];
    }),
  );
  const output = execFileSync(join(folder, program), { input, maxBuffer: 1 << 28 });
  let at = 0;
  return requests.map(() => {
    const result = output.readInt32BE(at);
    at += 4;
    return result < 0 ? result : output.subarray(at, (at += result));
  });
}

/** Every call that Node's modules had, those that configure them included. */
async function logOf(scenario: Scenario): Promise<Logged[]> {
  const out = mkdtempSync(join(folder, "run-"));
  expect((await simulate(scenario, { out, log: true })).valid_fraction).toBeGreaterThan(0.98);
  const reader = await PacketLogReader.open(join(out, "packets.log"));
  const ticks: Logged[] = [];
  for (let tick; (tick = await reader.next());) ticks.push(tick);
  await reader.close();
  return ticks;
}

function packetsIn(box: Uint8Array, wanted: (name: string) => boolean): Uint8Array[] {
  return [...scanPackets(box)]
    .filter(({ packet }) => wanted(packet.name))
    .map(({ at, bytes }) => box.subarray(at, at + bytes));
}

function firstDifference(answers: Answer[], expected: Uint8Array[]): number {
  expect(answers).toHaveLength(expected.length);
  return answers.findIndex((one, at) => typeof one === "number" || !one.equals(expected[at]));
}

describe.skipIf(lacksTools(...COMPILERS, "wasm2c"))("the C library", () => {
  const logs: Record<string, Logged[]> = {};
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "igps-ads-"));
    const gnss = await loadScenario(join(ROOT, "examples", "gnss.json"));
    await firmwareLibrary(gnss, { out: folder });
    logs.gps = await logOf(await loadScenario(undefined));
    logs.gnss = await logOf(gnss);
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  describe.each(COMPILERS)("built with %s -O2 -march=native", (compiler) => {
    beforeAll(async () => {
      const warnings = await shell(
        `${compiler} -O2 -march=native -Wall -Wextra -I. *.c ${DRIVER} -lm -o ${compiler}`,
      );
      expect(warnings).toBe("");
    });

    it.each(["gps", "gnss"])("flies the %s orbit with Node's bytes", (name) => {
      const calls = logs[name].flatMap(({ receiver = [], ...ads }) => [
        ...receiver.map((call) => ({ kind: "R", ...call })),
        { kind: "A", ...ads },
      ]);
      const requests = calls.map(({ kind, inbox }): Request => [kind, inbox]);
      const answers = drive(compiler, [["P"], ...requests]).slice(1);
      const outboxes = calls.map(({ outbox }) => outbox);
      const bytes = outboxes.reduce((sum, { length }) => sum + length, 0);
      console.log(`${compiler}, ${name}: ${calls.length} calls, ${bytes} bytes compared`);
      expect(logs[name].length).toBeGreaterThan(14_000);
      expect(firstDifference(answers, outboxes)).toBe(-1);
    });

    it("joins the modules as the harness does, on the scenario that was compiled in", () => {
      const ownPackets = /Parameters$|Clock$|^ReceiverSetup$|^Sightlines$/;
      const sent = (box: Uint8Array): Request[] =>
        packetsIn(box, (name) => !ownPackets.test(name)).map((packet) => ["Q", packet]);
      const ticks = logs.gnss.filter(({ receiver }) => receiver).slice(0, 2000);
      const requests = ticks.flatMap(({ inbox, receiver }): Request[] => [
        // The first orbits are more than one tick takes.
        ...receiver!.slice(0, -1).map((call): Request => {
          const orbits = packetsIn(call.inbox, (name) => name === "BroadcastOrbit");
          return ["R", Buffer.concat(orbits)];
        }),
        ...sent(receiver!.at(-1)!.inbox),
        ...sent(inbox),
        ["T", inbox],
      ]);
      const answers = drive(compiler, [["S"], ...requests]).slice(1);
      const telemetry = ticks.map(({ outbox, receiver }) =>
        Buffer.concat([
          ...packetsIn(receiver!.at(-1)!.outbox, (name) => name !== "Sightlines"),
          outbox,
        ]),
      );
      const ofTicks = answers.filter((_, at) => requests[at][0] === "T");
      expect(firstDifference(ofTicks, telemetry)).toBe(-1);
    });

    it("refuses what it cannot do, and goes on", () => {
      const noOp = new PacketEncoder().encode({ name: "NoOp", body: {} });
      const interval = (seconds: number): Buffer =>
        Buffer.from(Float64Array.of(seconds).buffer).reverse();
      const steps: [Request, number | null][] = [
        [["A", noOp], STOPPED],
        [["Q", noOp], -1],
        [["S"], null],
        [["A", Buffer.alloc(LIMITS.INBOX_BYTES + 1)], TOO_LONG],
        [["R", Buffer.alloc(LIMITS.RECEIVER_INBOX_BYTES + 1)], TOO_LONG],
        [["L", interval(0)], REFUSED],
        [["L", interval(5)], null],
        [["U"], null],
        [["A", noOp], ARITHMETIC],
        [["N"], null],
        [["A", noOp], null],
        // Packets of 251 bytes, beside a ReceiverClock of 24.
        [["F", Buffer.alloc(20_000)], -240 * Math.floor((LIMITS.RECEIVER_INBOX_BYTES - 24) / 251)],
      ];
      const answers = drive(
        compiler,
        steps.map(([request]) => request),
      );
      expect(answers.map((one) => (typeof one === "number" ? one : null))).toEqual(
        steps.map(([, result]) => result),
      );
    });
  });

  it.skipIf(lacksShared()).each([-800, 800])(
    "takes the time from real receivers, with no step on a crystal that is %i ppm off",
    (error_ppm) => {
      const zero = { time_us: 0, gyro_clock_us: 0 };
      const noTime = new PacketEncoder().encode({ name: "Clock", body: zero });
      const ticks = galwayTicks(0.5 * (1 + error_ppm / 1e6));
      const requests = ticks.flatMap((chunks): Request[] => [
        ...chunks.map((chunk, antenna): Request => ["F", Buffer.from([antenna, ...chunk])]),
        ["T", noTime],
      ]);
      const times_us = drive("gcc", [["S"], ...requests])
        .flatMap((answer) => (typeof answer === "number" ? [] : decodePackets(answer)))
        .flatMap(({ name, body }) => (name === "Attitude" ? [body.time_us] : []));
      const slips_us = times_us.slice(1).map((time, at) => Math.abs(time - times_us[at] - 500_000));
      expect(times_us.length).toBeGreaterThan(ticks.length - 10);
      expect(Math.max(...slips_us)).toBeLessThanOrEqual(1000);
      expect(Math.abs(((times_us.at(-1)! / 1e6) % 604_800) - GALWAY.end_s)).toBeLessThan(2);
    },
  );

  it.each([
    "gcc -ffast-math",
    "gcc -ffinite-math-only",
    "gcc -funsafe-math-optimizations",
    "gcc -fsingle-precision-constant",
    "clang -Ofast",
    ...(process.arch === "x64" ? ["gcc -mfpmath=387", "clang -m32 -march=pentium3"] : []),
  ])("does not compile with %s", (line) => {
    const [compiler, ...flags] = line.split(" ");
    const args = [...flags, "-fsyntax-only", "-Wfatal-errors", "igps_ads_receiver.c"];
    const { status, stderr } = spawnSync(compiler, args, { cwd: folder, encoding: "utf8" });
    expect(stderr).toMatch(/error: .*igps-ads (needs|cannot)/);
    expect(status).toBe(1);
  });

  it.skipIf(lacksToolchain())("has no fused multiply-add on a Cortex-M7 by default", async () => {
    const isFused = async (flag: string): Promise<boolean> => {
      const flags = `-mcpu=cortex-m7 -mfloat-abi=hard -O2 ${flag}`;
      await shell(`arm-none-eabi-gcc ${flags} -S igps_ads_receiver.c`);
      return /\bvfn?m[as]\./.test(readFileSync(join(folder, "igps_ads_receiver.s"), "utf8"));
    };
    expect(await isFused("")).toBe(false);
    expect(await isFused("-DADS_CONTRACTION_IS_OFF")).toBe(true);
  });

  it("is a header and sources, with no main and no heap", async () => {
    const cwd = folderWith({ "libigps_ads.a": "from an earlier run" });
    const { stdout } = await command(cwd, "firmware --library --out . --json");
    const { files } = JSON.parse(stdout);
    expect(readdirSync(cwd).sort()).toEqual(["igps_ads.h", ...files.sources].sort());
    expect(await shell("nm -u gcc")).not.toMatch(/alloc|\bfree\b/);
  });
});
