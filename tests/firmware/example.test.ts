/** examples/stm32f405, built by its own Makefile and run in QEMU on real receivers' bytes. */
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { describe, expect, it, onTestFinished } from "vitest";
import { lacksShared, ROOT } from "../support/needs.js";
import { folderWith } from "../support/scratch-files.js";
import { lacksToolchain, lacksTools } from "../support/toolchain.js";
import { GALWAY, galwayTicks } from "./galway.js";

/** Of the firmware's timer. On a busy machine QEMU's UARTs carry some six times what these logs need. */
const SPEED = 2;
const VALID_TICKS = 40;
const LONGEST_RUN_MS = 150_000;

async function make(out: string, ...goals: string[]): Promise<string> {
  const command = `${process.execPath} ${join(ROOT, "build", "host", "cli", "main.js")}`;
  const args = [`IGPS_ADS=${command}`, `OUT=${out}`, `SPEED=${SPEED}`, ...goals];
  const cwd = join(ROOT, "examples", "stm32f405");
  const { stdout, stderr } = await promisify(execFile)("make", args, { cwd });
  expect(stderr).toBe("");
  return stdout;
}

/** The far end of one of the board's UARTs. */
async function wire(): Promise<{ option: string; socket: Promise<Socket> }> {
  const server = createServer({ noDelay: true });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const socket = once(server, "connection").then(([one]: Socket[]) => one.on("error", () => {}));
  return { option: `tcp:127.0.0.1:${(server.address() as AddressInfo).port}`, socket };
}

describe.skipIf(lacksToolchain() || lacksTools("make") || lacksShared())("the example", () => {
  it("fits the part, and in QEMU reports Galway's heading from two UARTs", async () => {
    const out = folderWith();
    const built = await make(out, "part", "qemu");
    console.log(/Memory region.*CCM:.*?\n/s.exec(built)?.[0]);
    expect(built).toMatch(/CCM: +64 KB +64 KB/);

    const wires = [await wire(), await wire()];
    const qemu = spawn(
      "qemu-system-arm",
      [
        ...["-M", "netduinoplus2", "-display", "none", "-monitor", "none", "-serial", "stdio"],
        ...wires.flatMap(({ option }) => ["-serial", option]),
        ...["-kernel", join(out, "qemu.elf")],
      ],
      { timeout: LONGEST_RUN_MS, killSignal: "SIGKILL", stdio: ["pipe", "pipe", "inherit"] },
    );
    onTestFinished(() => void qemu.kill("SIGKILL"));

    // Each line marks a tick of the firmware's timer, and the next half second's bytes follow it.
    const ticks = galwayTicks(0.5);
    const headings_deg: number[] = [];
    const lines: string[] = [];
    const began_ms = performance.now();
    for await (const line of createInterface({ input: qemu.stdout })) {
      const chunks = ticks[lines.push(line) - 1];
      const heading = /valid=1 heading_deg=(\S+)/.exec(line)?.[1];
      if (heading) headings_deg.push(Number(heading));
      if (!chunks || headings_deg.length === VALID_TICKS) break;
      for (const [at, { socket }] of wires.entries()) (await socket).write(chunks[at]);
    }

    const worst_deg = Math.max(...headings_deg.map((one) => Math.abs(one - GALWAY.heading_deg)));
    const first = lines.findIndex((line) => line.includes("valid=1"));
    console.log(
      `${lines.length} ticks in ${((performance.now() - began_ms) / 1000).toFixed()} s; valid ` +
        `after ${first / 2} s of data; at worst ${worst_deg.toFixed(1)}° off\n${lines.at(-1)}`,
    );
    expect(lines).not.toContain("restarting");
    expect(headings_deg).toHaveLength(VALID_TICKS);
    expect(worst_deg).toBeLessThan(3);
  });
});
