/** A compiler transform that keeps some of the flight module's functions from being inlined. */
import binaryen from "binaryen";
import { SOURCE_ROOT, TASK_ENTRIES } from "../counting/tasks.js";
import { moduleNameOf } from "./module-name.js";

/** Called from so many places that copies would cost more flash than their speed is worth. */
const WIDELY_CALLED = [
  "link/archive/*",
  "link/events/*",
  "link/reader/read*",
  "link/writer/writeF*",
  "link/writer/writeI64",
  "math/mat3/Mat3#c*",
  "math/vec3/Vec3#copy",
  "math/vec3/Vec3#norm",
  "math/vec3/Vec3#clear",
  "math/scalar/micro*",
];

export default class KeepCalls {
  afterCompile(module: binaryen.Module): void {
    // A task's entry stays a function of its own, so that its work can be told apart.
    const entries = moduleNameOf(module) === "ads" ? Object.values(TASK_ENTRIES).flat() : [];
    const missing = entries.find((entry) => module.getFunction(SOURCE_ROOT + entry) === 0);
    if (missing) {
      throw new Error(
        `host/counting/tasks.ts names ${missing}, which the flight code does not have`,
      );
    }
    for (const pattern of [...entries, ...WIDELY_CALLED]) {
      binaryen.setPassArgument("no-inline", SOURCE_ROOT + pattern);
      module.runPasses(["no-inline"]);
    }
  }
}
