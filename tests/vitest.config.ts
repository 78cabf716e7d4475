import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const BUILT_HOST = fileURLToPath(new URL("../build/host/", import.meta.url));

/** These take the longest. `npm test` leaves them to `npm run test:slow`, and CI runs both. */
const SLOW = [
  "budget",
  "calibration",
  "cold-start",
  "design-studies",
  "endurance",
  "examples",
  "guides",
  "mistakes",
  "monte-carlo",
  "report",
  "rinex",
].map((name) => `tests/acceptance/${name}.test.ts`);

const PART = process.env.IGPS_ADS_TESTS;

export default defineConfig({
  // The tests run the code that ships, and Node loads it natively: twice as fast as through Vite.
  resolve: { alias: [{ find: /^(\.\.\/)+host\/(?=.*\.js$)/, replacement: BUILT_HOST }] },
  test: {
    include: PART === "slow" ? SLOW : ["tests/{host,acceptance}/**/*.test.ts"],
    exclude: PART === "quick" ? SLOW : [],
    globalSetup: "tests/support/build.ts",
    setupFiles: ["tests/support/seed.ts"],
    server: { deps: { external: [/\/build\/host\//] } },
    isolate: false,
    // Binaryen explains what is wrong with each module that a test breaks on purpose.
    onConsoleLog: (text) => !text.startsWith("[wasm-validator"),
    testTimeout: 3_600_000,
    hookTimeout: 300_000,
    maxWorkers: "100%",
  },
});
