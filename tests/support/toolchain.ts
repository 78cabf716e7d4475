import { findOnPath, lacks } from "./needs.js";

const TOOLS = ["arm-none-eabi-gcc", "wasm2c", "qemu-system-arm"];

export function lacksToolchain(): boolean {
  const found = TOOLS.every((tool) => findOnPath(tool));
  return lacks(`the ARM toolchain (${TOOLS.join(", ")})`, found);
}

export function lacksTools(...tools: string[]): boolean {
  return lacks(
    tools.join(", "),
    tools.every((tool) => findOnPath(tool)),
  );
}
