import type { Command } from "commander";
import { fixed } from "../report/kit/format.js";
import type { FirmwareSummary } from "../firmware/firmware.js";
import type { Shortfall } from "../firmware/image.js";
import { interruptible } from "./exit.js";
import { type OutputOptions, withOutputOptions } from "./options.js";
import { printResult, warn } from "./printing.js";
import { type TargetOptions, withTargetOptions } from "./target-options.js";

const EXAMPLES = `
Writes ads-TARGET.elf, ads-TARGET.bin and the C header igps_ads.h. The image serves pil on its UART.
It holds ads.wasm and receiver.wasm, or ads.wasm alone if the board has no room for both.

Examples:
  igps-ads firmware --target cortex-m7
  igps-ads firmware --target cortex-m4 --board my-board.c --out images
  igps-ads firmware --target cortex-m7-wasm3 --wasm3 ../wasm3 --json`;

export function addFirmware(program: Command): void {
  const command = program
    .command("firmware")
    .description("build a bare-metal ARM image of the flight modules");
  withOutputOptions(withTargetOptions(command)).addHelpText("after", EXAMPLES).action(action);
}

async function action(options: TargetOptions & OutputOptions): Promise<void> {
  const { firmware } = await import("../firmware/firmware.js");
  const summary = await interruptible((signal) => firmware({ ...options, signal }));
  printResult(options, summary, () => describe(summary));
  if (summary.receiver_shortfall) warn([describeShortfall(summary.receiver_shortfall)]);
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
