/** The flight modules give the same bytes on every target. Two files share this, for two cores. */
import { expect, it } from "vitest";
import {
  type FirmwareSummary,
  type PilFindings,
  type Summary,
  type TargetName,
} from "../../host/index.js";
import { command } from "../support/command.js";
import { ROOT } from "../support/needs.js";
import { FOUR_RECEIVERS_ARGS, fourReceivers, ROOF_YAW_DEG } from "../support/receiver-flights.js";
import { folderWith } from "../support/scratch-files.js";

export const ARM7_LIMIT_INSTRUCTIONS = 4.5e6;
const SCENARIOS = { "the default orbit": "", "the faults": " examples/faults.json" };

async function jsonOf<Result>(args: string, cwd: string = ROOT): Promise<Result> {
  const { status, stdout, stderr } = await command(cwd, `${args} --json --out ${folderWith()}`);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout) as Result;
}

export function itFliesAsNodeDoes(target: TargetName): void {
  it.each(Object.entries(SCENARIOS))("flies %s as Node does", async (name, file) => {
    const built = await jsonOf<FirmwareSummary>(`firmware --target ${target}`);
    const flown = await jsonOf<PilFindings & Summary>(`pil${file} --target ${target}`);
    const { ticks, worst_tick_instructions, mean_tick_instructions, stack_used_bytes } = flown;
    console.log(
      `${target}, ${name}: ${ticks} ticks; instructions: worst ${worst_tick_instructions}, ` +
        `mean ${mean_tick_instructions?.toFixed()}; bytes: flash ${built.flash_bytes}, ` +
        `RAM ${built.ram_bytes}, stack ${stack_used_bytes}, bound ${built.stack_bound_bytes}`,
    );
    expect(flown).toMatchObject({ mismatched_ticks: 0, same_module: true });
    expect(ticks).toBeGreaterThan(2 * flown.duration_s);
    expect(flown.valid_fraction).toBeGreaterThan(0.5);
    expect(stack_used_bytes).toBeLessThan(
      built.stack_bound_bytes ?? built.stack_reserved_bytes / 2,
    );
    if (target === "arm7") expect(worst_tick_instructions).toBeLessThan(ARM7_LIMIT_INSTRUCTIONS);
  });

  async function flyBoth(name: string, args: string, cwd?: string): Promise<Summary> {
    const built = await jsonOf<FirmwareSummary>(`firmware --target ${target}`);
    const flown = await jsonOf<PilFindings & Summary>(`pil ${args} --target ${target}`, cwd);
    const { ads, receiver } = flown.modules;
    const costs = Object.entries({ ads, receiver, both: flown }).map(
      ([part, cost]) =>
        `${part} worst ${cost?.worst_tick_instructions}, mean ${cost?.mean_tick_instructions?.toFixed()}`,
    );
    console.log(`${target}, ${name}: ${costs.join("; ")}; stack ${flown.stack_used_bytes}`);
    expect(built).toMatchObject({ modules: ["ads", "receiver"], receiver_shortfall: null });
    expect(flown).toMatchObject({ mismatched_ticks: 0, same_module: true, final: { valid: true } });
    expect(receiver?.worst_tick_instructions).toBeGreaterThan(10_000);
    expect(flown.stack_used_bytes).toBeLessThan(
      built.stack_bound_bytes ?? built.stack_reserved_bytes / 2,
    );
    return flown;
  }

  it("flies three constellations as Node does", async () => {
    await flyBoth("three constellations", "examples/gnss.json --set duration_s=120");
  });

  it("flies four receivers as Node does", async () => {
    const { final } = await flyBoth(
      "four receivers",
      FOUR_RECEIVERS_ARGS,
      folderWith(fourReceivers(40)),
    );
    expect(Math.abs(final!.euler_deg[2] - ROOF_YAW_DEG)).toBeLessThan(1);
  });
}
