import { type Command, Option } from "commander";
import type { Summary } from "../scoring/summary.js";
import { InputError } from "../common/errors.js";
import { isFolder } from "../formats/paths.js";
import { DEFAULT_TIMEOUT_S } from "../link/remote-processor.js";
import { DEFAULT_BAUD } from "../link/wire.js";
import { fixed } from "../report/kit/format.js";
import type { PilFindings } from "../firmware/pil.js";
import type { TickCosts } from "../firmware/tick-costs.js";
import type { LogSummary } from "../flights/replay-log.js";
import type { RunOptions } from "../flights/run.js";
import { flyAndPrint } from "./flight-command.js";
import {
  type OutputOptions,
  positive,
  type ScenarioOverrides,
  withFlightOptions,
  withScenario,
} from "./options.js";
import { warn } from "./printing.js";
import { type TargetOptions, withTargetOptions } from "./target-options.js";
import { printLogVerdict, printVerdict } from "./verdict.js";

interface Options extends TargetOptions, ScenarioOverrides, OutputOptions {
  serial?: string;
  baud: number;
  tcp?: string;
  timeout: number;
  rinex?: string[];
  nav?: string[];
  gyro?: string;
  truth?: string;
}

type Flight = (options: RunOptions) => Promise<Summary & Partial<LogSummary>>;

const MAX_TIMEOUT_S = 86_400;
const MAX_BAUD = 100_000_000;
const EXAMPLES = `
Writes what simulate or replay would. Exits with 1 if a byte differs or the target fails.
For a real board, flash the image from the firmware command first.

Examples:
  igps-ads pil --target arm7
  igps-ads pil mission.json --target cortex-m4 --json
  igps-ads pil build/runs/simulate --target cortex-m7-wasm3
  igps-ads pil --rinex a.obs b.obs --nav a.nav --scenario roof.json --target cortex-m7
  igps-ads pil --target cortex-m7 --serial /dev/ttyACM0 --set duration_s=600`;

export function addPil(program: Command): void {
  const built = ["board", "wasm3"];
  const command = program
    .command("pil")
    .description("fly an ARM image in lock step with Node, and compare every output byte");
  withScenario(command, "a JSON file, a recording or a packet log; else the default orbit")
    .option("--rinex <files...>", "observation files to replay: the master's, then each slave's")
    .option("--nav <files...>", "with --rinex: navigation files")
    .option("--gyro <file>", "with --rinex: a gyro.csv or a drift run")
    .option("--truth <file>", "with --rinex: a truth.csv to score the run by");
  withTargetOptions(command)
    .addOption(new Option("--serial <device>", "a board's UART, in place of QEMU").conflicts(built))
    .option("--baud <rate>", "the serial device's speed", positive(MAX_BAUD), DEFAULT_BAUD)
    .addOption(new Option("--tcp <host:port>", "a board's UART over TCP").conflicts(built))
    .option(
      "--timeout <s>",
      "the longest wait for an answer",
      positive(MAX_TIMEOUT_S),
      DEFAULT_TIMEOUT_S,
    );
  withFlightOptions(command).addHelpText("after", EXAMPLES).action(action);
}

async function action(path: string | undefined, options: Options): Promise<void> {
  const { pil } = await import("../firmware/pil.js");
  const flight = await flightOf(path, options);
  const summary = await flyAndPrint(
    options,
    (run) => pil(flight, { ...options, timeout_s: options.timeout, ...run }),
    (findings) => describe(findings),
  );
  if (!summary.same_module) warn(["the image was built from another module"]);
  printVerdict(summary, "Node's", options);
  if (summary.log) printLogVerdict(summary.log, options);
}

async function flightOf(path: string | undefined, options: Options): Promise<Flight> {
  const { rinex, nav, gyro, truth, set: overrides } = options;
  const { isPacketLog } = await import("../formats/packets/log-reader.js");
  const { loadScenario, replay, replayLog, replayRinex, simulate } = await import("../index.js");
  if (rinex) {
    const files = { observations: rinex, navigation: nav ?? [], gyro, truth };
    return (run) => replayRinex(files, { ...run, scenario: path, overrides });
  }
  if (nav ?? gyro ?? truth) throw new InputError("--nav, --gyro and --truth go with --rinex");
  if (path !== undefined) {
    if (isFolder(path)) return (run) => replay(path, { ...run, overrides });
    if (await isPacketLog(path)) {
      if (overrides) throw new InputError(`${path}: --set cannot change a packet log`);
      return (run) => replayLog(path, run);
    }
  }
  const scenario = await loadScenario(path, overrides);
  return (run) => simulate(scenario, { ...run, scenarioFile: path });
}

function describe(findings: PilFindings): string {
  const { target, modules, stack_used_bytes, stack_reserved_bytes } = findings;
  const stack = `  Stack       ${fixed(stack_used_bytes)} of ${fixed(stack_reserved_bytes)} bytes used`;
  if (!modules.receiver) return [`On ${target}:`, ...costRows(findings), stack].join("\n");
  return [
    ...[`On ${target}, both modules:`, ...costRows(findings), stack],
    ...["ads.wasm:", ...costRows(modules.ads)],
    ...["receiver.wasm:", ...costRows(modules.receiver)],
  ].join("\n");
}

function costRows(costs: TickCosts): string[] {
  const cost = (instructions: number | null, time_s: number | null): string => {
    if (instructions !== null) return `${fixed(instructions)} instructions, counted by QEMU`;
    return time_s === null ? "not timed" : `${fixed(1000 * time_s, 3)} ms by the board's timer`;
  };
  return [
    `  Worst tick  ${cost(costs.worst_tick_instructions, costs.worst_tick_s)}`,
    `  Mean tick   ${cost(costs.mean_tick_instructions, costs.mean_tick_s)}`,
  ];
}
