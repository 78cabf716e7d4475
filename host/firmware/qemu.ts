/** The modules on an emulated ARM processor, with an exact count of each tick's instructions. */
import { spawn } from "node:child_process";
import { rmSync } from "node:fs";
import { mkdtemp, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { flightModuleSha256 } from "../link/processor.js";
import { type RemoteOptions, RemoteProcessor } from "../link/remote-processor.js";
import type { Wire } from "../link/wire.js";
import { buildImage, type ImageOptions, toolsFor } from "./image.js";
import { type TargetName, targetNamed } from "./targets.js";
import { requireTools } from "./tools.js";

export type QemuOptions = Omit<ImageOptions, "wire"> & RemoteOptions;

const QEMU = "qemu-system-arm";
/** Each instruction takes 2^7 ns of emulated time, which is some three counts of the board's timer. */
const ICOUNT_SHIFT = 7;
const INSTRUCTION_S = 2 ** ICOUNT_SHIFT / 1e9;
const QEMU_FLAGS = [
  ...["-display", "none", "-monitor", "none", "-serial", "none", "-nic", "none"],
  ...["-icount", `shift=${ICOUNT_SHIFT},align=off,sleep=off`],
  ...["-semihosting-config", "enable=on,target=native"],
];
const LAST_WORDS_CHARACTERS = 1000;

export class QemuProcessor extends RemoteProcessor {
  readonly wasm_sha256: string = flightModuleSha256();
  readonly receiver_wasm_sha256: string = flightModuleSha256("receiver");

  /** Builds an image, and boots it to the modules' power-on. The caller closes it. */
  static async launch(options: QemuOptions): Promise<QemuProcessor> {
    requireTools(...toolsFor(options.target), QEMU);
    const { elf } = await buildImage({ ...options, wire: "semihosting" });
    const processor = new QemuProcessor(await emulate(options.target, elf), options);
    await processor.start();
    return processor;
  }

  /** Of the last call of either module. They are not cycles. The call and the timer's reading are among them. */
  get lastTickInstructions(): number {
    return Math.round((this.lastTick_s ?? 0) / INSTRUCTION_S);
  }
}

/** Should this process be killed, the image reads the end of its input and stops QEMU itself. */
async function emulate(target: TargetName, elf: Uint8Array): Promise<Wire> {
  const cwd = await mkdtemp(join(tmpdir(), "igps-ads-"));
  await writeFile(join(cwd, "image.elf"), elf);
  const args = [...targetNamed(target).qemuMachine, ...QEMU_FLAGS, "-kernel", "image.elf"];
  // In a group of its own, it leaves a terminal's Ctrl-C to this process.
  const qemu = spawn(QEMU, args, { cwd, detached: true });
  const kill = (): void => void qemu.kill("SIGKILL");
  process.once("exit", kill);

  let lastWords = "";
  const note = (text: string): void => {
    lastWords = (lastWords + text).slice(-LAST_WORDS_CHARACTERS);
  };
  qemu.stderr.setEncoding("utf8").on("data", note);
  qemu.on("error", ({ message }) => note(message));
  const closed = new Promise<string>((resolve) =>
    qemu.once("close", () => {
      process.off("exit", kill);
      rmSync(cwd, { recursive: true, force: true });
      resolve(lastWords.replace(/^.*: warning: .*\n/gm, ""));
    }),
  );
  const close = (): Promise<string> => {
    kill();
    return closed;
  };
  return { name: `${target} in QEMU`, input: qemu.stdout, output: qemu.stdin, close };
}
