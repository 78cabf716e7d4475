import type { Command } from "commander";
import { CALIBRATION, headlinesOf, warningsOf } from "../report/power/overview.js";
import { interruptible } from "./exit.js";
import { headlineRows } from "./headlines.js";
import {
  type OutputOptions,
  type ScenarioOverrides,
  setOption,
  withOutputOptions,
} from "./options.js";

type Options = ScenarioOverrides & OutputOptions;

const EXAMPLES = `
Writes summary.json. The model's constants are the scenario's power keys.

Examples:
  igps-ads power
  igps-ads power --set gps.interval_s=30 --set 'array.use=[true,false,true]'`;

export function addPower(program: Command): void {
  const command = program
    .command("power")
    .description("model the power of the receiver, the processor and the gyros")
    .argument("[scenario]", "a JSON file; without it, the default orbit")
    .addOption(setOption());
  withOutputOptions(command).addHelpText("after", EXAMPLES).action(action);
}

async function action(file: string | undefined, options: Options): Promise<void> {
  const [{ loadScenario }, { power }] = await Promise.all([
    import("../formats/scenario.js"),
    import("../runs/power.js"),
  ]);
  const scenario = await loadScenario(file, options.set);
  const summary = await interruptible((signal) => power(scenario, { out: options.out, signal }));
  const text = [...headlineRows(headlinesOf(summary)), "", CALIBRATION].join("\n");
  console.log(options.json ? JSON.stringify(summary, null, 2) : text);
  for (const warning of warningsOf(summary)) console.error(`warning: ${warning}`);
}
