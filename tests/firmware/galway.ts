/** The two u-blox logs from Galway, cut up as they would have come down their wires. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { SHARED } from "../support/needs.js";

/** From ../shared/data/README.md, and the times of week between which both receivers ran. */
export const GALWAY = { heading_deg: 314.9, start_s: 391_088.5, end_s: 392_292 };

const RAWX = Buffer.from([0xb5, 0x62, 0x02, 0x15]);
const HEAD_BYTES = 6;

/** For each tick, the master's bytes and the slave's. Nothing is decoded but when an epoch was sent. */
export function galwayTicks(period_s: number): Buffer[][] {
  const count = Math.floor((GALWAY.end_s - GALWAY.start_s) / period_s);
  const logs = ["base", "rover"].map((name) => {
    const log = gunzipSync(readFileSync(join(SHARED, "data/rooftop/galway", `${name}.ubx.gz`)));
    const epochs = epochsIn(log);
    const sentBy = (tick: number): number =>
      epochs.find(({ time_s }) => time_s > GALWAY.start_s + tick * period_s)?.at ?? log.length;
    return Array.from({ length: count }, (_, tick) => log.subarray(sentBy(tick), sentBy(tick + 1)));
  });
  return logs[0].map((chunk, tick) => [chunk, logs[1][tick]]);
}

/** The base's log is damaged, so a time counts only if it goes a little forward. */
function epochsIn(log: Buffer): { at: number; time_s: number }[] {
  const epochs: { at: number; time_s: number }[] = [];
  for (let at = log.indexOf(RAWX); at >= 0; at = log.indexOf(RAWX, at + 1)) {
    const time_s = at + HEAD_BYTES + 8 <= log.length ? log.readDoubleLE(at + HEAD_BYTES) : NaN;
    const step_s = time_s - (epochs.at(-1)?.time_s ?? time_s - 1);
    if (step_s > 0 && step_s < 60) epochs.push({ at, time_s });
  }
  return epochs;
}
