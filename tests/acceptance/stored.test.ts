/** Files that a release wrote must open in every later one. Never regenerate those in tests/stored. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { checkpointLoad, NodeProcessor, replayLog } from "../../host/index.js";
import { expectNear } from "../support/near.js";
import { ROOT } from "../support/needs.js";
import { fileWith } from "../support/scratch-files.js";
import { bodies, encode } from "../support/tape.js";

const stored = (name) => gunzipSync(readFileSync(join(ROOT, "tests", "stored", `${name}.gz`)));

it("a checkpoint of version 1 is restored with its time and attitude", async () => {
  const module = await NodeProcessor.load();
  const outboxes = checkpointLoad(stored("checkpoint-v1.bin")).map((command) =>
    module.tick(encode(command)),
  );
  expect(bodies(outboxes.at(-1), "Acknowledgement")[0].status).toBe("accepted");
  const [attitude] = bodies(module.tick(Buffer.alloc(0)), "Attitude");
  expect(attitude).toMatchObject({ time_us: 1_451_520_100_500_000, mode: "track", valid: 1 });
  expectNear(attitude.q_BN, [0.094113, -0.024145, 0.261755, 0.960231], 1e-4);
});

it("a packet log of version 1 is replayed whole", async () => {
  const summary = await replayLog(fileWith("packets.log", stored("packets-v1.log")));
  expect(summary).toMatchObject({
    duration_s: 6,
    log: { ticks: 14, module: "earlier" },
    final: { valid: true },
  });
  expect(summary.rss_since_fix_deg).toBeLessThan(0.5);
});
