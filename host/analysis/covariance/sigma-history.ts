/** The sigmas against time, for the report. */
import { Envelope } from "../envelope.js";
import {
  attitudeSigma_deg,
  gyroBiasSigma_deg_h,
  rateSigma_deg_s,
  TICK_S,
  type Watcher,
} from "./recursion.js";
import type { Setup } from "./setup.js";

const BUCKETS = 1024;
const CYCLES_SHOWN = 3;
/** An update takes no time, but a chart has one value at each instant. */
const UPDATE_S = 0.001;

export class SigmaHistory {
  readonly whole = new Envelope({ attitude_deg: 3, rate_deg_s: 3, bias_deg_h: 3 }, TICK_S, BUCKETS);
  /** The last few GPS intervals, closely. */
  readonly end = new Envelope({ attitude_deg: 3 }, UPDATE_S / 2, BUCKETS);

  constructor(private readonly setup: Setup) {}

  readonly watch: Watcher = (tick_s, filter, updated) => {
    const time_s = updated ? tick_s + UPDATE_S : tick_s;
    const sample = {
      attitude_deg: attitudeSigma_deg(filter),
      rate_deg_s: rateSigma_deg_s(filter),
      bias_deg_h: gyroBiasSigma_deg_h(filter),
    };
    this.whole.add(time_s, sample);
    const { duration_s, interval_s } = this.setup;
    if (time_s > duration_s - CYCLES_SHOWN * interval_s) this.end.add(time_s, sample);
  };
}
