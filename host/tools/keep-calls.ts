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
  "math/mat3/*",
  "math/quaternion/Quaternion#setR*",
  "math/quaternion/Quaternion#to*",
  "math/quaternion/Quaternion#n*",
  "math/vec3/Vec3#c*",
  "math/vec3/Vec3#norm",
  "math/vec3/Vec3#setC*",
  "math/vec3/Vec3#setU*",
  "math/vec3/Vec3#setD*",
  "math/vec3/Vec3#setS*",
  "math/scalar/micro*",
  "receiver/raw/bits/*",
  "receiver/raw/elements/*",
  "receiver/raw/parts/*",
  "receiver/raw/stream/Stream#numberAt",
  "receiver/raw/gathering/*",
];

const SPEND = "math/work/spend";

/** Those that charge the tick's allowance stay whole, so that a test can hold each to its charge. */
function chargingFunctions(module: binaryen.Module): string[] {
  return Array.from({ length: module.getNumFunctions() }, (_, index) =>
    binaryen.getFunctionInfo(module.getFunctionByIndex(index)),
  )
    .filter(({ name, body }) => name.startsWith(SOURCE_ROOT) && callsSpend(body))
    .map(({ name }) => name.slice(SOURCE_ROOT.length));
}

function callsSpend(body: binaryen.ExpressionRef): boolean {
  return body !== 0 && binaryen.emitText(body).includes(`call $${SOURCE_ROOT}${SPEND}\n`);
}

export default class KeepCalls {
  afterCompile(module: binaryen.Module): void {
    // Lets a constant index become part of a load. That is wrong only for a negative index into an
    // array in the first KiB, and the flight code has no negative index.
    binaryen.setLowMemoryUnused(true);
    // A task's entry stays a function of its own, so that its work can be told apart.
    const entries = moduleNameOf(module) === "ads" ? Object.values(TASK_ENTRIES).flat() : [];
    const missing = entries.find((entry) => module.getFunction(SOURCE_ROOT + entry) === 0);
    if (missing) {
      throw new Error(
        `host/counting/tasks.ts names ${missing}, which the flight code does not have`,
      );
    }
    for (const pattern of [...entries, SPEND, ...chargingFunctions(module), ...WIDELY_CALLED]) {
      binaryen.setPassArgument("no-inline", SOURCE_ROOT + pattern);
      module.runPasses(["no-inline"]);
    }
  }
}
