import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tests/{host,acceptance}/**/*.test.ts"],
    setupFiles: ["tests/support/seed.ts"],
    testTimeout: 3_600_000,
    hookTimeout: 300_000,
    maxWorkers: "100%",
  },
});
