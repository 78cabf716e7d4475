import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { ROOT } from "./needs.js";

export interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
}

const { bin } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

/** Starts the built command. The arguments are split at spaces. */
export function start(
  cwd: string,
  args: string,
  env: NodeJS.ProcessEnv = {},
): { child: ChildProcess; outcome: Promise<Outcome> } {
  const words = [join(ROOT, bin["igps-ads"]), ...args.split(" ").filter(Boolean)];
  const child = spawn(process.execPath, words, { cwd, env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill("SIGKILL"));
  const outcome = Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]).then(
    ([stdout, stderr]) => ({ status: child.exitCode, stdout, stderr }),
  );
  return { child, outcome };
}

export function command(cwd: string, args: string, env?: NodeJS.ProcessEnv): Promise<Outcome> {
  return start(cwd, args, env).outcome;
}
