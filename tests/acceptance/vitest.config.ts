import { defineConfig } from "vitest/config";
import shared from "../vitest.config.js";

/** The acceptance tests at full length, and the campaigns that have no short form. */
export default defineConfig({
  ...shared,
  test: { ...shared.test, include: ["tests/acceptance/*.{test,campaign}.ts"] },
});
