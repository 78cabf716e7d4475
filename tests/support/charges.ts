/**
 * Holds each function of ads.wasm that charges the tick's allowance to what it then does. Work counts
 * against the innermost such function on the call stack, and as uncharged outside them all.
 */
import binaryen from "binaryen";
import { namedModule } from "../../host/counting/counted-module.js";
import { HOOKS_MODULE, totalCounter } from "../../host/counting/counter-names.js";
import { instrument } from "../../host/counting/instrument.js";
import { PROFILES } from "../../host/counting/profiles.js";
import { ModuleInstance, NodeProcessor } from "../../host/link/processor.js";

export const UNCHARGED = "uncharged";
/** The charges are in operations that take this many instructions each on `arm7`. */
const INSTRUCTIONS_PER_OPERATION = 80;

export async function auditedModule() {
  const { shipped, names } = await namedModule("ads");
  const module = binaryen.readBinary(shipped);
  const infos = names.map((_, index) => binaryen.getFunctionInfo(module.getFunctionByIndex(index)));
  const texts = infos.map(({ body }) => binaryen.emitText(body));
  const spend = names.indexOf("math/work/spend");
  const allowance = /global\.set \$(\S+)/.exec(texts[spend])[1];
  const entries = new Map();
  texts.forEach((text, index) => {
    if (text.includes(`call $${infos[spend].name}\n`)) entries.set(index, index);
  });
  module.dispose();

  const counting = binaryen.readBinary(instrument(shipped, entries));
  counting.setFeatures(binaryen.Features.MutableGlobals);
  counting.addGlobalExport(allowance, "allowance");
  const compiled = await WebAssembly.compile(counting.emitBinary());
  counting.dispose();
  return { compiled, names, charging: [...entries.keys()].map((index) => names[index]) };
}

/**
 * A processor that calls `onCall(name, { charged, flops, weighted })` as each charging function returns,
 * and after each tick for the rest. `weighted` also counts divisions and comparisons by their time.
 */
export async function auditingProcessor({ compiled, names }, onCall) {
  const weights = Object.entries(PROFILES.arm7.instructions_per).filter(([, weight]) => weight > 0);
  const open = (name) => ({ name, charged: 0, flops: 0, weighted: 0 });
  const stack = [open(UNCHARGED)];
  let [exports, last] = [null, null];
  const read = () => ({
    charged: -exports.allowance.value,
    flops: exports[totalCounter("flops")].value,
    weighted:
      weights.reduce((sum, [kind, weight]) => sum + weight * exports[totalCounter(kind)].value, 0) /
      INSTRUCTIONS_PER_OPERATION,
  });
  const book = () => {
    const [now, top] = [read(), stack.at(-1)];
    for (const key in now) top[key] += now[key] - last[key];
    last = now;
  };
  const hooks = {
    enter: (index) => exports && (book(), stack.push(open(names[index]))),
    leave: () => exports && (book(), onCall(stack.at(-1).name, stack.pop())),
  };
  exports = new WebAssembly.Instance(compiled, { [HOOKS_MODULE]: hooks }).exports;
  last = read();
  const instance = new ModuleInstance(exports, "ads");
  const receiver = await NodeProcessor.load();
  return {
    tickReceiver: (inbox) => receiver.tickReceiver(inbox),
    tick: (inbox) => {
      const outbox = instance.tick(inbox);
      book();
      onCall(UNCHARGED, { ...stack[0], charged: 0 });
      stack[0] = open(UNCHARGED);
      return outbox;
    },
  };
}
