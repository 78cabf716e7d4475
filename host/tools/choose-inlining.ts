/**
 * A compiler transform that spends a flight module's flash where it buys speed. Small functions are
 * inlined in the code that every tick runs, and stay calls in the rest.
 */
import binaryen from "binaryen";
import { SOURCE_ROOT, TASK_ENTRIES } from "../counting/tasks.js";
import { functionsOf, inlineWithin } from "./inline-within.js";
import { moduleNameOf } from "./module-name.js";

/** The code of ads.wasm that every tick runs, and what it is built from. Each is the start of a name. */
const EVERY_TICK = [
  "config/parameters/along",
  "executive/attitude-report/",
  "executive/estimator/",
  "executive/gyro-task/",
  "filter/covariance/rowOfM",
  "filter/covariance/turnSinceSettling",
  "filter/cycle/applyGyros",
  "filter/dynamics/",
  "filter/estimate/",
  "filter/gyro-scale/",
  "filter/gyro-update/",
  "filter/stated-values/attitude",
  "filter/time-update/",
  "generated/packets/AttitudePacket#write",
  "generated/packets/ClockPacket#read",
  "generated/packets/GyroFramePacket#read",
  "generated/packets/GyroReportPacket#write",
  "generated/packets/InertialAttitudePacket#write",
  "generated/packets/SensorRecord#write",
  "health/gyro-health/measureNoise",
  "link/inbox/",
  "link/outbox/",
  "link/reader/",
  "link/writer/",
  "math/mat3/",
  "math/quaternion/",
  "math/scalar/",
  "math/scratch/",
  "math/symmetric/Symmetric#add",
  "math/vec3/",
  "navigation/celestial/toCelestial",
  "navigation/earth/gravity",
  "navigation/orbit/advanceTo",
  "navigation/orbit/nadir",
  "navigation/orbit/navigation",
];
/** The same for the innermost loops of an epoch. */
const EVERY_EPOCH = [
  "filter/phase-model/",
  "filter/stated-values/condition",
  "generated/packets/Observation#read",
  "generated/packets/SkyRecord#write",
  "navigation/broadcast-orbit/",
];
/** The compiler makes a function of each access to a field. */
const FIELD_ACCESS = /#[gs]et:/;

/** Called from so many places that, outside that code, copies would cost more flash than they are worth. */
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
  "math/vec3/Vec3#addScaled",
  "math/vec3/Vec3#d*",
  "math/quaternion/Quaternion#setP*",
  "math/symmetric/Symmetric#put",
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
  return functionsOf(module)
    .filter(({ name, body }) => name.startsWith(SOURCE_ROOT) && callsSpend(body))
    .map(({ name }) => name.slice(SOURCE_ROOT.length));
}

function callsSpend(body: binaryen.ExpressionRef): boolean {
  return body !== 0 && binaryen.emitText(body).includes(`call $${SOURCE_ROOT}${SPEND}\n`);
}

function inlineHotCode(module: binaryen.Module): void {
  const starts = [...EVERY_TICK, ...EVERY_EPOCH].map((start) => SOURCE_ROOT + start);
  const names = functionsOf(module).map(({ name }) => name);
  const stale = starts.find((start) => !names.some((name) => name.startsWith(start)));
  if (stale)
    throw new Error(`host/tools/choose-inlining.ts names ${stale}, which matches no function`);
  inlineWithin(
    module,
    (name) => FIELD_ACCESS.test(name) || starts.some((start) => name.startsWith(start)),
  );
}

function keepCalls(module: binaryen.Module, patterns: readonly string[]): void {
  for (const pattern of patterns) {
    binaryen.setPassArgument("no-inline", SOURCE_ROOT + pattern);
    module.runPasses(["no-inline"]);
  }
}

export default class ChooseInlining {
  afterCompile(module: binaryen.Module): void {
    // Lets a constant index become part of a load. That is wrong only for a negative index into an
    // array in the first KiB, and the flight code has no negative index.
    binaryen.setLowMemoryUnused(true);
    // A task's entry stays a function of its own, so that its work can be told apart.
    const isAds = moduleNameOf(module) === "ads";
    const entries = isAds ? Object.values(TASK_ENTRIES).flat() : [];
    const missing = entries.find((entry) => module.getFunction(SOURCE_ROOT + entry) === 0);
    if (missing) {
      throw new Error(
        `host/counting/tasks.ts names ${missing}, which the flight code does not have`,
      );
    }
    keepCalls(module, [...entries, SPEND, ...chargingFunctions(module)]);
    if (isAds) inlineHotCode(module);
    keepCalls(module, WIDELY_CALLED);
  }
}
