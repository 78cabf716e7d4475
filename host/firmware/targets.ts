/** The processors that images are built for, each with the board that QEMU emulates it on. */
import { InputError } from "../common/errors.js";

export interface Target {
  engine: "wasm2c" | "wasm3";
  cpuFlags: readonly string[];
  /** In host/firmware/boards/runtime. */
  cpuSource: string;
  /** Doubles are computed in software. */
  softDouble: boolean;
  /** In host/firmware/boards. */
  board: string;
  qemuMachine: readonly string[];
}

const CORTEX_M7: Target = {
  engine: "wasm2c",
  cpuFlags: ["-mcpu=cortex-m7", "-mthumb", "-mfpu=fpv5-d16", "-mfloat-abi=hard"],
  cpuSource: "cpu-cortex-m.c",
  softDouble: false,
  board: "mps2.c",
  qemuMachine: ["-M", "mps2-an500"],
};

export const TARGETS = {
  "cortex-m7": CORTEX_M7,
  "cortex-m4": {
    ...CORTEX_M7,
    cpuFlags: ["-mcpu=cortex-m4", "-mthumb", "-mfpu=fpv4-sp-d16", "-mfloat-abi=hard"],
    softDouble: true,
    qemuMachine: ["-M", "mps2-an386"],
  },
  arm7: {
    engine: "wasm2c",
    cpuFlags: ["-mcpu=arm7tdmi", "-marm", "-mfloat-abi=soft"],
    cpuSource: "cpu-arm7.c",
    softDouble: true,
    board: "versatile.c",
    // QEMU has no ARM7TDMI; the TI925T has the same instruction set, ARMv4T.
    qemuMachine: "-M versatilepb -cpu ti925t -audiodev none,id=a -global pl041.audiodev=a".split(
      " ",
    ),
  },
  "cortex-m7-wasm3": { ...CORTEX_M7, engine: "wasm3" },
} satisfies Record<string, Target>;

export type TargetName = keyof typeof TARGETS;
export const TARGET_NAMES = Object.keys(TARGETS) as TargetName[];

export function targetNamed(name: TargetName): Target {
  if (!TARGET_NAMES.includes(name)) {
    throw new InputError(`There is no target ${name}; choose from ${TARGET_NAMES.join(", ")}`);
  }
  return TARGETS[name];
}
