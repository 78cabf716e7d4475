import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { ROOT } from "./needs.js";

export interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** Runs the built command. The arguments are split at spaces. */
export async function command(
  cwd: string,
  args: string,
  env: NodeJS.ProcessEnv = {},
): Promise<Outcome> {
  const main = join(ROOT, "build", "host", "cli", "main.js");
  const child = spawn(process.execPath, [main, ...args.split(" ")], {
    cwd,
    env: { ...process.env, ...env },
  });
  onTestFinished(() => void child.kill());
  const [stdout, stderr] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "close"),
  ]);
  return { status: child.exitCode, stdout, stderr };
}
