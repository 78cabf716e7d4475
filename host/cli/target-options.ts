/** The options that `firmware` and `pil` share. */
import { type Command, Option } from "commander";
import { TARGET_NAMES, type TargetName } from "../firmware/targets.js";

export interface TargetOptions {
  target: TargetName;
  board?: string;
  wasm3?: string;
}

export function withTargetOptions(command: Command, isMandatory: boolean = true): Command {
  const target = new Option("--target <name>", "the processor").choices(TARGET_NAMES);
  return command
    .addOption(target.makeOptionMandatory(isMandatory))
    .option("--board <file>", "a board's C file, in place of the one that QEMU emulates")
    .option("--wasm3 <dir>", "wasm3's source, in place of the pinned npm tarball");
}
