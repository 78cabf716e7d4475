import type { Command } from "commander";
import { InputError } from "../common/errors.js";
import { fixed } from "../report/kit/format.js";
import type { FirmwareSummary } from "../firmware/firmware.js";
import type { Shortfall } from "../firmware/layout.js";
import type { LibrarySummary } from "../firmware/library.js";
import { TARGET_NAMES } from "../firmware/targets.js";
import { interruptible } from "./exit.js";
import {
  type OutputOptions,
  type ScenarioOverrides,
  withOutputOptions,
  withScenario,
} from "./options.js";
import { printResult, warn } from "./printing.js";
import { type TargetOptions, withTargetOptions } from "./target-options.js";

interface Options extends Partial<TargetOptions>, ScenarioOverrides, OutputOptions {
  library?: boolean;
}

const EXAMPLES = `
Writes ads-TARGET.elf, ads-TARGET.bin and the C header igps_ads.h. The image serves pil on its UART.
It holds ads.wasm and receiver.wasm, or ads.wasm alone if the board has no room for both.

With --library it writes igps_ads.h and portable .c files for a firmware of your own, with the
scenario's parameters compiled in. With --target as well, it adds the archive libigps_ads.a.

Examples:
  igps-ads firmware --target cortex-m7
  igps-ads firmware --target cortex-m4 --board my-board.c --out images
  igps-ads firmware --target cortex-m7-wasm3 --wasm3 ../wasm3 --json
  igps-ads firmware --library --out igps
  igps-ads firmware mission.json --library --target cortex-m4 --out igps`;

export function addFirmware(program: Command): void {
  const command = program
    .command("firmware")
    .description("build a bare-metal ARM image of the flight modules, or write them as a C library")
    .option("--library", "write portable C for a firmware of your own, in place of an image");
  withScenario(command, "with --library: a JSON file; without it, the default orbit");
  withOutputOptions(withTargetOptions(command, false))
    .addHelpText("after", EXAMPLES)
    .action((file: string | undefined, options: Options) =>
      options.library ? writeLibrary(file, options) : writeImage(file, options),
    );
}

async function writeImage(file: string | undefined, options: Options): Promise<void> {
  const { target } = options;
  if (target === undefined) {
    throw new InputError(`Give --library, or --target with one of ${TARGET_NAMES.join(", ")}`);
  }
  if (file !== undefined || options.set) {
    throw new InputError("A scenario goes with --library. An image gets its parameters from pil");
  }
  const { firmware } = await import("../firmware/firmware.js");
  const summary = await interruptible((signal) => firmware({ ...options, target, signal }));
  printResult(options, summary, () => describe(summary));
  if (summary.receiver_shortfall) warn([describeShortfall(summary.receiver_shortfall)]);
}

async function writeLibrary(file: string | undefined, options: Options): Promise<void> {
  for (const name of ["board", "wasm3"] as const) {
    if (options[name] !== undefined) throw new InputError(`--${name} does not go with --library`);
  }
  const [{ loadScenario }, { firmwareLibrary }] = await Promise.all([
    import("../formats/scenario/scenario.js"),
    import("../firmware/library.js"),
  ]);
  const scenario = await loadScenario(file, options.set);
  const summary = await interruptible((signal) =>
    firmwareLibrary(scenario, { ...options, signal }),
  );
  printResult(options, summary, () => describeLibrary(summary));
}

function describeLibrary({ files, cpu_flags }: LibrarySummary): string {
  return [
    "Wrote ads.wasm and receiver.wasm as C. Compile these files with your own, and link with -lm.",
    ...(cpu_flags ? [`Or link the archive, with ${cpu_flags.join(" ")}.`] : []),
    "",
    ...[files.header, ...files.sources, ...(files.archive ? [files.archive] : [])],
  ].join("\n");
}

function describeShortfall({ flash_bytes, ram_bytes }: Shortfall): string {
  const lacking = Object.entries({ flash: flash_bytes, RAM: ram_bytes })
    .filter(([, bytes]) => bytes > 0)
    .map(([memory, bytes]) => `${fixed(bytes)} more bytes of ${memory}`);
  return (
    `the image holds ads.wasm alone, because receiver.wasm would need ${lacking.join(" and ")}. ` +
    "It flies on GPS from one receiver, but not on other systems, a navigation file or RINEX files"
  );
}

function describe(summary: FirmwareSummary): string {
  const { target, flash_bytes, ram_bytes, stack_bound_bytes, stack_reserved_bytes } = summary;
  const row = (label: string, bytes: number, note: string): string =>
    `  ${label}  ${fixed(bytes).padStart(8)} bytes  ${note}`;
  const stack =
    stack_bound_bytes === null
      ? row(
          "Stack",
          stack_reserved_bytes,
          "reserved; the call graph gives no bound, pil measures it",
        )
      : row("Stack", stack_bound_bytes, "at most, by the compiler's frame sizes and call graph");
  const held = summary.modules.map((name) => `${name}.wasm`);
  return [
    `Built an image for ${target}, with ${held.join(" and ")}${held.length === 1 ? " alone" : ""}.`,
    "",
    row("Flash", flash_bytes, "code and constants"),
    row(
      "RAM  ",
      ram_bytes,
      `all static, with ${fixed(stack_reserved_bytes)} reserved for the stack`,
    ),
    stack,
    "",
    ...Object.values(summary.files),
  ].join("\n");
}
