/** A user's program, which check-package compiles and runs against the installed package. */
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { InputError, NodeProcessor, simulate, type SimulationSummary } from "igps-ads";

const installed = (name: string): Promise<Buffer<ArrayBuffer>> =>
  readFile(new URL(import.meta.resolve(`igps-ads/${name}`)));

const processor = await NodeProcessor.load(await WebAssembly.compile(await installed("ads.wasm")));
const summary: SimulationSummary = await simulate({ duration_s: 400 }, { processor });
assert.ok(summary.rss_deg !== null && summary.rss_deg < 1);

const receiver = await WebAssembly.compile(await installed("receiver.wasm"));
assert.deepEqual(WebAssembly.Module.imports(receiver), []);
const galileo = await simulate({ duration_s: 60, gps: { systems: ["G", "E"], channels: 32 } });
assert.ok(galileo.final?.valid);

assert.match(String(await installed("igps_ads.h")), /ADS_ATTITUDE_APID.*ADS_RECEIVER_STATUS_APID/s);

// @ts-expect-error The types know the scenario's keys.
await assert.rejects(simulate({ duration: 400 }), InputError);
