import { join } from "node:path";
import { expect, it } from "vitest";
import { loadScenario, montecarlo } from "../../host/index.js";
import { ROOT } from "../support/needs.js";

it("200 orbits of hardware as built are honest", async () => {
  const scenario = await loadScenario(join(ROOT, "examples", "as-built.json"));
  const summary = await montecarlo(scenario, { runs: 200 });
  const { rss_deg, nees_attitude, misleading_fraction, wrong_fixes } = summary;
  console.log("As built:", { rss_deg, nees_attitude, misleading_fraction });
  expect(wrong_fixes).toBe(0);
  expect(nees_attitude).toBeGreaterThan(2);
  expect(nees_attitude).toBeLessThan(4.5);
  expect(misleading_fraction).toBeLessThan(0.001);
});
