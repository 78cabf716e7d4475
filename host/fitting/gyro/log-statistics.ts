/** Everything that is kept of a gyro log while it streams by, and the model that is fitted to it. */
import type { LogSample } from "../../formats/gyro-log/gyro-log.js";
import { Allan, type AllanPoint } from "./allan.js";
import { BlockMeans, meanOf } from "./block-means.js";
import { fitMarkov, type MarkovFit, type Series } from "./markov-fit.js";
import { fitRandomWalk } from "./noise-fit.js";
import { Spikes } from "./spikes.js";
import { fitTemperature, type TemperatureFit, thermalPart } from "./temperature-fit.js";

export interface AxisFit {
  /** 0 to 2. */
  axis: number;
  mean_rad_s: number;
  /** The bias at the reference temperature; the mean, if temperature is not compensated. */
  offset_rad_s: number;
  arw_rad_rt_s: number;
  /** In rad/s. */
  drift: MarkovFit;
}

export interface GyroFit {
  samples: number;
  period_s: number;
  duration_s: number;
  gaps: number;
  lost_s: number;
  spikes: number;
  despiked: boolean;
  /** In rad/s. */
  allan: AllanPoint[];
  /** Means that are long enough to show the drift in a plot. */
  shown: BlockMeans;
  axes: AxisFit[];
  temperature: TemperatureFit | null;
  /** The module can remove the temperature's part, so `drift` is fitted to what is left. */
  compensated: boolean;
}

const FITTED_BLOCKS = 2048;
const SHOWN_BLOCKS = 256;
/** Keeps the likelihood finite for an axis whose output never changes. */
const LEAST_ARW_RAD_RT_S = 1e-12;

export class LogStatistics {
  private samples: number = 0;
  private readonly spikes: Spikes;
  private readonly allan: Allan;
  private readonly means = new BlockMeans(FITTED_BLOCKS);
  private readonly shown = new BlockMeans(SHOWN_BLOCKS);
  private first_s: number = 0;
  private last_s: number = 0;
  private gaps: number = 0;
  private lost_s: number = 0;

  constructor(
    private readonly axes: readonly number[],
    private readonly period_s: number,
    private readonly despike: boolean,
  ) {
    this.spikes = new Spikes(despike);
    this.allan = new Allan(axes.length);
  }

  add(next: LogSample | undefined): void {
    const sample = this.spikes.pass(next);
    if (!sample) return;
    if (this.samples++ === 0) {
      this.first_s = sample.time_s;
    } else if (sample.lost_s > 0) {
      this.gaps++;
      this.lost_s += sample.lost_s;
    }
    this.last_s = sample.time_s;
    this.allan.add(sample.rates_rad_s, sample.lost_s / this.period_s);
    this.means.add(sample);
    this.shown.add(sample);
  }

  /** Undefined if too few samples follow one another. */
  finish(inDegrees: boolean): GyroFit | undefined {
    this.add(undefined);
    const { samples, gaps, lost_s, shown } = this;
    const { blocks } = this.means;
    const period_s = (this.last_s - this.first_s - lost_s) / (samples - 1);
    const allan = this.allan.points(period_s);
    if (allan.length === 0 || !(period_s > 0)) return undefined;
    const walks = this.axes.map((_, axis) => fitRandomWalk(allan, axis));
    const series = walks.map((walk, axis): Series => ({
      times_s: blocks.map(({ time_s }) => time_s),
      values: blocks.map(({ rates_rad_s }) => rates_rad_s[axis]),
      variances: blocks.map(
        (block) => Math.max(walk, LEAST_ARW_RAD_RT_S) ** 2 / (block.samples * period_s),
      ),
    }));
    const temperature = fitTemperature(blocks, series, inDegrees);
    const compensated = inDegrees && temperature !== null && temperature.significant;
    const axes = series.map((raw, axis): AxisFit => {
      const values = compensated
        ? raw.values.map(
            (value, at) => value - thermalPart(temperature, axis, blocks[at].temperature),
          )
        : raw.values;
      return {
        axis: this.axes[axis],
        mean_rad_s: meanOf(blocks, (_, at) => raw.values[at]),
        offset_rad_s: meanOf(blocks, (_, at) => values[at]),
        arw_rad_rt_s: walks[axis],
        drift: fitMarkov({ ...raw, values }),
      };
    });
    const duration_s = this.last_s - this.first_s + period_s;
    return {
      spikes: this.spikes.count,
      despiked: this.despike,
      samples,
      period_s,
      duration_s,
      gaps,
      lost_s,
      allan,
      shown,
      axes,
      temperature,
      compensated,
    };
  }
}
