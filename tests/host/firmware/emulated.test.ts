/** Images of a small module in QEMU. The flight module's own runs are in tests/firmware. */
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { Random } from "../../../host/common/random.js";
import { TARGETS } from "../../../host/firmware/targets.js";
import {
  NodeProcessor,
  QemuProcessor,
  TARGET_NAMES,
  type TargetName,
} from "../../../host/index.js";
import {
  PAIRS_PER_TICK,
  probeInbox,
  probeModule,
  REAL_OPERATIONS,
  WHOLE_OPERATIONS,
} from "../../support/probe-module.js";
import { lacksToolchain } from "../../support/toolchain.js";

const FULL = import.meta.env.MODE === "full";
const TESTED: TargetName[] = FULL ? TARGET_NAMES : ["arm7", "cortex-m4"];
const module = probeModule();
const skipped = lacksToolchain();

const bitsOf = (...values: number[]): bigint[] => [
  ...new BigUint64Array(Float64Array.from(values).buffer),
];
const EDGES = bitsOf(
  ...[0, 5e-324, 2 ** -1022, 2 ** -149, 2 ** -150, 0.5, 1 - 2 ** -53, 1, 1.5, 2.5, 4 - 2 ** -51]
    .concat(2 ** 31, 2 ** 52 - 0.5, 2 ** 53, 2 ** 128, Number.MAX_VALUE, Infinity, NaN)
    .flatMap((value) => [value, -value]),
);

/** Runs of equal bits and close exponents reach the carries and ties that even chance never would. */
function hardPair(random: Random): bigint[] {
  const below = (limit: number): number => Math.floor(random.uniform() * limit);
  const number = (exponent: number): bigint => {
    const noise = (BigInt(below(2 ** 26)) << 26n) | BigInt(below(2 ** 26));
    const low = (1n << BigInt(below(53))) - 1n;
    const fraction = [noise, noise & low, noise & ~low, noise | low, 0n][below(5)];
    const field = Math.min(Math.max(exponent, 0), 2047);
    return (BigInt(2048 * below(2) + field) << 52n) | fraction;
  };
  const exponent = [below(2048), 1013 + below(80), below(60), 2047 - below(40)][below(4)];
  const gap = [below(4), 31 + below(5), below(60), below(2048)][below(4)];
  return [number(exponent), number(below(2) ? exponent - gap : exponent + gap)];
}

function batches(randomTicks: number): BigUint64Array[] {
  const random = new Random(1, "operands");
  const operands = BigUint64Array.from([
    // libgcc 12 misrounds this sum.
    ...bitsOf(9.5367431640625e-7, -1.6338950562158193e-16),
    ...EDGES.flatMap((a) => EDGES.flatMap((b) => [a, b])),
    ...Array.from({ length: randomTicks * PAIRS_PER_TICK }, () => hardPair(random)).flat(),
  ]);
  const size = 2 * PAIRS_PER_TICK;
  return Array.from({ length: Math.ceil(operands.length / size) }, (_, index) =>
    operands.subarray(index * size, (index + 1) * size),
  );
}

describe.skipIf(skipped).each(TESTED)("%s", (target) => {
  let image: QemuProcessor;
  beforeAll(async () => {
    image = await QemuProcessor.launch({ target, module, receiver: FULL && module });
  });
  afterAll(() => image?.close());

  it("computes every operation as Node does", async () => {
    const node = await NodeProcessor.load(await WebAssembly.compile(module));
    const wrong: string[] = [];
    for (const operands of batches(FULL && TARGETS[target].softDouble ? 260 : 10)) {
      for (const name of Object.keys({ ...REAL_OPERATIONS, ...WHOLE_OPERATIONS })) {
        const inbox = probeInbox(name, operands);
        const outboxes = [node.tick(inbox), await image.tick(inbox)];
        if (Buffer.compare(outboxes[0], outboxes[1]) === 0) continue;
        const Values = name in REAL_OPERATIONS ? Float64Array : BigUint64Array;
        const [expected, actual] = outboxes.map(
          (bytes) => new Values(Uint8Array.from(bytes).buffer),
        );
        for (let at = 0; at < expected.length; at++) {
          if (Object.is(expected[at], actual[at])) continue;
          const pair = [operands[2 * at], operands[2 * at + 1]].map((bits) => bits.toString(16));
          wrong.push(`${name}(${pair.join(", ")}) is ${expected[at]}, not ${actual[at]}`);
        }
      }
    }
    expect(wrong.slice(0, 10)).toEqual([]);
  });

  it("counts the same instructions for each turn of a loop", async () => {
    const countFor = async (pairs: number): Promise<number> => {
      await image.tick(probeInbox("add", Array<bigint>(2 * pairs).fill(bitsOf(1.5)[0])));
      return image.lastTickInstructions;
    };
    const [two, three, many] = [await countFor(2), await countFor(3), await countFor(102)];
    expect(three - two).toBeGreaterThan(8);
    expect(many - two).toBe(100 * (three - two));
  });

  if (FULL)
    it("gives each module a memory of its own", async () => {
      const MARKER_AT = 1024n + 32n;
      const peek = (marker: bigint): Uint8Array => probeInbox("load", [MARKER_AT, 0n, 0n, marker]);
      await image.tick(peek(11n));
      await image.tickReceiver(peek(22n));
      // This inbox is shorter, so the markers stay.
      const again = probeInbox("load", [MARKER_AT, 0n]);
      expect([(await image.tick(again))[0], (await image.tickReceiver(again))[0]]).toEqual([
        11, 22,
      ]);
    });

  it("reports a load beyond the page, and stays failed", async () => {
    expect(await image.tick(probeInbox("load", [65_528n, 0n]))).toHaveLength(8);
    const beyond = probeInbox("load", [65_536n, 0n]);
    await expect(image.tick(beyond)).rejects.toThrow(/at tick \d+: .*out of bounds/);
    await expect(image.status()).rejects.toThrow(/out of bounds/);
  });
});

describe.skipIf(skipped)("a module that never returns", () => {
  it("ends in an error, with QEMU stopped", async () => {
    const options = { target: "arm7" as const, module, receiver: false as const, timeout_s: 60 };
    const image = await QemuProcessor.launch(options);
    onTestFinished(() => image.close());
    const emulators = (): number =>
      process.getActiveResourcesInfo().filter((kind) => kind === "ProcessWrap").length;
    expect(emulators()).toBe(1);
    options.timeout_s = 0.2;
    await expect(image.tick(probeInbox("forever", [0n, 0n]))).rejects.toThrow(
      "arm7 in QEMU failed at tick 1: no answer in 0.2 s",
    );
    await expect.poll(emulators).toBe(0);
  });
});
