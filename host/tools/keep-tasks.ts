/** A compiler transform: a task's entry stays a function of its own, so that its work can be told apart. */
import binaryen from "binaryen";
import { SOURCE_ROOT, TASK_ENTRIES } from "../budget/tasks.js";

export default class KeepTasks {
  afterCompile(module: binaryen.Module): void {
    for (const entry of Object.values(TASK_ENTRIES).flat()) {
      if (module.getFunction(SOURCE_ROOT + entry) === 0) {
        throw new Error(`host/budget/tasks.ts names ${entry}, which the flight code does not have`);
      }
      binaryen.setPassArgument("no-inline", SOURCE_ROOT + entry);
      module.runPasses(["no-inline"]);
    }
  }
}
