/** The sigmas against time, for the report. */
import type { Vec3 } from "../../common/vector.js";
import {
  attitudeSigma_deg,
  gyroBiasSigma_deg_h,
  rateSigma_deg_s,
  type Watcher,
} from "./recursion.js";
import type { Setup } from "./setup.js";

export interface SigmaSample {
  time_s: number;
  attitude_deg: Vec3;
  rate_deg_s: Vec3;
  bias_deg_h: Vec3;
}

const STEPS = 500;
const CYCLES_SHOWN = 3;
/** An update takes no time, but a chart has one value at each instant. */
const UPDATE_S = 0.001;

/** Keeps one plain tick, and both sides of one GPS update, in each step of a span. */
class Trace {
  readonly samples: SigmaSample[] = [];
  private readonly step_s: number;
  private readonly due_s: { tick: number; before: number; after: number };

  constructor(from_s: number, to_s: number) {
    this.step_s = (to_s - from_s) / STEPS;
    this.due_s = { tick: from_s, before: from_s, after: from_s };
  }

  readonly watch: Watcher = (time_s, moment, filter) => {
    if (time_s < this.due_s[moment]) return;
    this.due_s[moment] = time_s + this.step_s;
    this.samples.push({
      time_s: moment === "after" ? time_s + UPDATE_S : time_s,
      attitude_deg: attitudeSigma_deg(filter),
      rate_deg_s: rateSigma_deg_s(filter),
      bias_deg_h: gyroBiasSigma_deg_h(filter),
    });
  };
}

export class SigmaHistory {
  readonly whole: Trace;
  /** The last few GPS intervals, closely. */
  readonly end: Trace;

  constructor({ duration_s, interval_s }: Setup) {
    this.whole = new Trace(0, duration_s);
    this.end = new Trace(duration_s - CYCLES_SHOWN * interval_s, duration_s);
  }

  readonly watch: Watcher = (time_s, moment, filter) => {
    this.whole.watch(time_s, moment, filter);
    this.end.watch(time_s, moment, filter);
  };
}
