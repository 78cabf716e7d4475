import { defineConfig } from "vitest/config";
import shared from "../vitest.config.js";

/** The long runs on emulated processors, and the short tests again at full length. */
export default defineConfig({
  ...shared,
  test: { ...shared.test, include: ["tests/{firmware,host/firmware}/*.test.ts"] },
});
