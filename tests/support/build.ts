import { execSync } from "node:child_process";

/** So that a test never runs a stale build, however Vitest was started. */
export function setup(): void {
  execSync("npm run -s prepare", { stdio: "inherit" });
}
