/** The overlapping Allan deviation (NIST SP 1065, eq. 11), in one pass and in bounded memory. */

export interface AllanPoint {
  tau_s: number;
  /** For each axis, in the unit of the samples. */
  deviation: number[];
  /** The differences that were averaged. */
  terms: number;
  /** Rough 1σ of the deviation, as a share of it. */
  uncertainty: number;
}

const PER_DECADE = [1, 2, 3, 5, 7];
const EXACT_DECADES = 4;
/** Holds two of a level's longest clusters. */
const RING = 16_384;
/** A pair of clusters is left out if its gaps add up to more than this share of its samples' time. */
const MAX_LOST_SHARE = 0.25;

/**
 * Clusters of up to 7,000 samples start at every sample. Each longer decade has a level of its own,
 * whose clusters start ten times as far apart as those below: they still overlap by 99.9%.
 */
export class Allan {
  private readonly levels: Level[];
  /** The sum of the samples, less the first so that a large bias costs no digits. */
  private readonly sums: Float64Array;
  private first: readonly number[] | undefined;
  private samples: number = 0;
  private lost: number = 0;

  constructor(private readonly axes: number) {
    this.sums = new Float64Array(axes);
    const decades = Array.from({ length: EXACT_DECADES }, (_, decade) => 10 ** decade);
    const lags = decades.flatMap((decade) => PER_DECADE.map((lag) => lag * decade));
    this.levels = [new Level(axes, 1, lags)];
  }

  /** `lostBefore` is the gap before this sample, in sample periods. */
  add(values: readonly number[], lostBefore: number = 0): void {
    this.first ??= values;
    this.lost += lostBefore;
    for (let axis = 0; axis < this.axes; axis++) this.sums[axis] += values[axis] - this.first[axis];
    const top = this.levels[this.levels.length - 1];
    for (const level of this.levels) {
      if (this.samples % level.stride === 0) level.noteStart(this.lost);
    }
    if (++this.samples === 10 * top.stride) {
      this.levels.push(new Level(this.axes, this.samples, top.lags.slice(-PER_DECADE.length)));
    }
    for (const level of this.levels) {
      if (this.samples % level.stride === 0) level.add(this.sums, this.lost);
    }
  }

  points(period_s: number): AllanPoint[] {
    return this.levels.flatMap((level) => level.points(period_s));
  }
}

class Level {
  /** The running sums at each start of a cluster, and the time lost before its first sample. */
  private readonly sums: Float64Array;
  private readonly lost = new Float64Array(RING);
  private readonly squares: Float64Array;
  private readonly terms: Float64Array;
  private newest: number = 0;

  /** A lag is a cluster's length in strides. */
  constructor(
    private readonly axes: number,
    readonly stride: number,
    readonly lags: readonly number[],
  ) {
    this.sums = new Float64Array(RING * axes);
    this.squares = new Float64Array(lags.length * axes);
    this.terms = new Float64Array(lags.length);
  }

  noteStart(lost: number): void {
    this.lost[this.newest % RING] = lost;
  }

  add(sums: Float64Array, lost: number): void {
    const { axes, lags } = this;
    const end = ++this.newest;
    this.sums.set(sums, (end % RING) * axes);
    for (let index = 0; index < lags.length && 2 * lags[index] <= end; index++) {
      const middle = (end - lags[index]) % RING;
      const start = (end - 2 * lags[index]) % RING;
      if (lost - this.lost[start] > MAX_LOST_SHARE * 2 * lags[index] * this.stride) continue;
      this.terms[index]++;
      for (let axis = 0; axis < axes; axis++) {
        const difference =
          sums[axis] - 2 * this.sums[middle * axes + axis] + this.sums[start * axes + axis];
        this.squares[index * axes + axis] += difference * difference;
      }
    }
  }

  points(period_s: number): AllanPoint[] {
    const points = this.lags.map((lag, index) => {
      const size = lag * this.stride;
      const terms = this.terms[index];
      const squares = [...this.squares.subarray(index * this.axes, (index + 1) * this.axes)];
      return {
        tau_s: Number((size * period_s).toPrecision(9)),
        deviation: squares.map((sum) => Math.sqrt(sum / (2 * terms)) / size),
        terms,
        uncertainty: 1 / Math.sqrt(2 * (terms / lag + 1)),
      };
    });
    return points.filter(({ terms }) => terms > 0);
  }
}
