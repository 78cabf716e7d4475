/** Time series in bounded memory that lose no extreme. */

export type Column = (number | null)[];

export interface Table<Name extends string> {
  time_s: number[];
  /** A column for each component of each quantity. */
  columns: Record<Name, Column[]>;
  /** A value stands within this of its own time. */
  bucket_s: number;
}

/** A quantity that is absent, or a component that is NaN, is unknown at that time. */
export type Sample<Name extends string> = Partial<Record<Name, readonly number[] | null>>;

/** Each column's two extremes, in the order in which they came. */
interface Bucket {
  first_s: number;
  last_s: number;
  earlier: number[];
  later: number[];
}

/**
 * Time is cut into equal buckets, and each keeps only its lowest and highest value. When there are
 * too many, they double in length. So a one-tick spike is still there after a month.
 */
export class Envelope<Name extends string> {
  private readonly quantities: { name: Name; offset: number; width: number }[] = [];
  private readonly width: number = 0;
  private readonly row: Float64Array;
  private buckets: Bucket[] = [];

  /** `widths` holds the number of components of each quantity. */
  constructor(
    widths: Record<Name, number>,
    private bucket_s: number,
    private readonly maxBuckets: number,
  ) {
    for (const name of Object.keys(widths) as Name[]) {
      this.quantities.push({ name, offset: this.width, width: widths[name] });
      this.width += widths[name];
    }
    this.row = new Float64Array(this.width);
  }

  /** Times must not decrease. */
  add(time_s: number, sample: Sample<Name>): void {
    const row = this.row.fill(NaN);
    for (const { name, offset } of this.quantities) {
      const values = sample[name];
      if (values) row.set(values, offset);
    }
    const bucket = this.bucketAt(time_s);
    for (let at = 0; at < row.length; at++) stretch(bucket, at, row[at]);
    while (this.buckets.length > this.maxBuckets) this.coarsen();
  }

  table(): Table<Name> {
    const time_s: number[] = [];
    const rows: number[][] = [];
    for (const { first_s, last_s, earlier, later } of this.buckets) {
      time_s.push(first_s);
      rows.push(earlier);
      if (last_s === first_s) continue;
      time_s.push(last_s);
      rows.push(later);
    }
    const column = (at: number): Column =>
      rows.map((row) => (Number.isNaN(row[at]) ? null : row[at]));
    const columns = {} as Record<Name, Column[]>;
    for (const { name, offset, width } of this.quantities) {
      columns[name] = Array.from({ length: width }, (_, index) => column(offset + index));
    }
    return { time_s, columns, bucket_s: this.bucket_s };
  }

  private bucketAt(time_s: number): Bucket {
    const newest = this.buckets.at(-1);
    if (newest && this.sharesBucket(newest.first_s, time_s)) {
      newest.last_s = time_s;
      return newest;
    }
    const unknown = new Array<number>(this.width).fill(NaN);
    const bucket = { first_s: time_s, last_s: time_s, earlier: unknown, later: unknown.slice() };
    this.buckets.push(bucket);
    return bucket;
  }

  private sharesBucket(a_s: number, b_s: number): boolean {
    return Math.floor(a_s / this.bucket_s) === Math.floor(b_s / this.bucket_s);
  }

  private coarsen(): void {
    this.bucket_s *= 2;
    const merged: Bucket[] = [];
    for (const bucket of this.buckets) {
      const previous = merged.at(-1);
      if (!previous || !this.sharesBucket(previous.first_s, bucket.first_s)) {
        merged.push(bucket);
        continue;
      }
      previous.last_s = bucket.last_s;
      for (let at = 0; at < this.width; at++) {
        stretch(previous, at, bucket.earlier[at]);
        stretch(previous, at, bucket.later[at]);
      }
    }
    this.buckets = merged;
  }
}

/** A new extreme replaces the old one on its side, and is now the later of the two. */
function stretch({ earlier, later }: Bucket, at: number, value: number): void {
  const a = earlier[at];
  const b = later[at];
  if (Number.isNaN(a)) earlier[at] = value;
  else if (value > a && value > b) earlier[at] = Math.min(a, b);
  else if (value < a && value < b) earlier[at] = Math.max(a, b);
  else return;
  later[at] = value;
}
