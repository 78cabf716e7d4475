/** A user's program, which check-package compiles and runs against the installed package. */
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { InputError, NodeProcessor, simulate, type SimulationSummary } from "igps-ads";

const installed = (name: string): Promise<Buffer<ArrayBuffer>> =>
  readFile(new URL(import.meta.resolve(`igps-ads/${name}`)));

const processor = await NodeProcessor.load(await WebAssembly.compile(await installed("ads.wasm")));
const summary: SimulationSummary = await simulate({ duration_s: 400 }, { processor });
assert.ok(summary.rss_deg !== null && summary.rss_deg < 1);

assert.match(String(await installed("igps_ads.h")), /ADS_ATTITUDE_APID/);

// @ts-expect-error The types know the scenario's keys.
await assert.rejects(simulate({ duration: 400 }), InputError);
