/** Keys whose default depends on other keys. A validated scenario holds them as plain numbers. */
import type { System } from "../../common/satellites.js";
import { norm } from "../../common/vector.js";
import { LIMITS } from "../../link/definitions/limits.js";
import type { Scenario, ScenarioInput } from "./schema.js";
import { baselines_m, inertia_kg_m2, isGpsOnly, needsReceiver } from "./values.js";

/** Below this moment the usual disturbance would toss a spacecraft about. */
const LIGHT_KG_M2 = 1;
const SMALL_ARRAY_M = 0.2 * (1 - 1e-5);

/** `scenario` is `input` with the schema's plain defaults. */
export function fillImplied(scenario: Scenario, input: ScenarioInput): void {
  if (input.gps?.max_satellites === undefined)
    scenario.gps.max_satellites = usualCapacity(scenario);
  if (input.truth?.torque_noise === undefined) scenario.truth.torque_noise *= lightness(scenario);
}

/** A capacity that is the default cannot be told from one that was left out, so it follows too. */
export function hasUsualCapacity(scenario: Scenario): boolean {
  return scenario.gps.max_satellites === usualCapacity(scenario);
}

/** For a replay, which uses all the systems that it has orbits for unless it is told otherwise. */
export function withDefaultSystems(scenario: Scenario, systems: readonly System[]): Scenario {
  if (scenario.gps.systems || systems.every((system) => system === "G")) return scenario;
  const settled = { ...scenario, gps: { ...scenario.gps, systems: [...systems] } };
  if (hasUsualCapacity(scenario)) settled.gps.max_satellites = usualCapacity(settled);
  return settled;
}

function usualCapacity(scenario: Scenario): number {
  const { MAX_SATELLITES, MAX_SIGHTLINES } = LIMITS;
  const isSmall = isGpsOnly(scenario) && scenario.gps.channels <= MAX_SATELLITES;
  return isSmall ? MAX_SATELLITES : MAX_SIGHTLINES;
}

/** Scenarios that version 0.1.0 could fly keep their disturbance, whatever their inertia. */
function lightness(scenario: Scenario): number {
  const hasSmallArray = baselines_m(scenario).some((one) => norm(one) < SMALL_ARRAY_M);
  const folds = scenario.gps.channels > LIMITS.MAX_CHANNELS;
  const hasWheels = scenario.spacecraft.wheels !== undefined;
  if (!hasSmallArray && !folds && !hasWheels && !needsReceiver(scenario)) return 1;
  const moments_kg_m2 = inertia_kg_m2(scenario).map((row, axis) => row[axis]);
  return Math.min(Math.max(...moments_kg_m2) / LIGHT_KG_M2, 1);
}
