import type binaryen from "binaryen";
import { SOURCE_ROOT } from "../counting/tasks.js";
import type { ModuleName } from "../link/processor.js";

/** Which flight module the compiler is building. */
export function moduleNameOf(module: binaryen.Module): ModuleName {
  return module.getFunction(`${SOURCE_ROOT}receiver/tick/run`) === 0 ? "ads" : "receiver";
}
