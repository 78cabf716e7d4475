// Finds every vector of known length, or in a range of lengths, whose projections on given directions
// match measurements that are known only to whole wavelengths.
//
// Three well-spread rows fix a vector for each choice of their integers, and only the choices that
// land near the sphere are visited. Each further row then has its integer by rounding, and a
// recursive least-squares step whose gain is the same for every candidate. Most candidates end at
// the first or second of those. Lengths inside the search are in wavelengths.
//
// Where a group of phases shares an unknown offset, each row is taken less the mean of those before it
// in the group. Such differences are independent of each other, so the same recursion holds.
import { Bytes, copyRecord, Table } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import { WAVELENGTH_M } from "../sensors/signals";

/** So many leave few false vectors. The point solution has all the satellites to test those by. */
const MAX_ROWS: i32 = 16;
const SHELL_SIGMAS: f64 = 4.5;
/** Primary rows that are nearer to one plane than this do not fix a vector. */
const MIN_SPREAD: f64 = 0.01;
const PER_WAVELENGTH: f64 = 1 / WAVELENGTH_M;

const SETUP_COST_PER_ROW: i32 = 100;
/** It takes 21 operations, but its roots and roundings cost as much again where doubles are in software. */
const RANGE_COST: i32 = 48;
const ROW_COST: i32 = 18;
const MEAN_COST: i32 = 6;
const LENGTH_TEST_COST: i32 = 28;
const RESULT_COST: i32 = 45;

/** A conversion that cannot trap, whatever a checkpoint has put into the learnt values. */
function whole(value: f64): i32 {
  return abs(value) < 1e6 ? <i32>value : 0;
}

/** The vector is the row's direction; once the search is open, in the search's own axes. */
@unmanaged
class Row extends Vec3 {
  private gainX: f64;
  private gainY: f64;
  private gainZ: f64;
  measured: f64;
  variance: f64;
  /** One over the variance of its innovation. */
  weight: f64;

  fill(direction: Vec3, measured_m: f64, variance_m2: f64): void {
    this.copy(direction);
    this.measured = measured_m * PER_WAVELENGTH;
    this.variance = variance_m2 * (PER_WAVELENGTH * PER_WAVELENGTH);
  }

  @inline get gain(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + offsetof<Row>("gainX"));
  }
}

export const enum Progress {
  FOUND,
  PAUSED,
  EXHAUSTED,
}

const swapSpace = changetype<Row>(memory.data(offsetof<Row>()));
/** While rows are added: the first phase of a group with an unknown offset. It has no row. */
const pivot = swapSpace;
const STORAGE_BYTES: i32 = MAX_ROWS * (offsetof<Row>() + 1) + 7 * offsetof<Vec3>();

/** Its state is a few loop counters, so it can pause between any two candidates. */
@unmanaged
export class SphereSearch {
  /** χ² of the last vector found. */
  misfit: f64;
  private rowCount: i32;
  /** Row 0 is then a plain measurement, with no whole wavelengths missing. */
  private anchored: bool;
  /** The offset of group 0 is unknown, as those of the others always are. */
  private differenced: bool;
  /** The rows of group 0 come first, and the primaries are chosen among them. */
  private leadingRows: i32;
  /** Of the phase last added: its group, and how many of that group came before. */
  private group: i32;
  private earlier: i32;
  private shortest: f64;
  private longest: f64;
  private gate: f64;
  private outerSquared: f64;
  private innerSquared: f64;
  /** What the sphere's curvature adds to the variance of the length test. */
  private curvature: f64;
  /** For each primary row, the integer being tried and the last to try. */
  private n1: i32;
  private last1: i32;
  private n2: i32;
  private last2: i32;
  private n3: i32;
  private last3: i32;
  /** A line through a hollow sphere meets it twice. These values of n3 lie in the hollow. */
  private firstHollow: i32;
  private lastHollow: i32;
  private x: f64;
  private y: f64;
  /** The value of n3, not whole, at which z is zero. */
  private level: f64;
  /** Sums of the phases, with their integers, up to the first row and up to the second. */
  private sum1: f64;
  private sum2: f64;
  private storage: u64;

  @inline static reserve(): SphereSearch {
    return changetype<SphereSearch>(memory.data(offsetof<SphereSearch>() + STORAGE_BYTES, 8));
  }

  /** The last vector found, in wavelengths. */
  @inline get found(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + offsetof<SphereSearch>("storage"));
  }

  /** Rows: the search's axes, in the frame of the given directions. */
  @inline private get axes(): Mat3 {
    return changetype<Mat3>(changetype<Table<Vec3>>(this.found).at(1));
  }

  /** Of a vector that has passed all rows, before its length is imposed. */
  @inline get covariance(): Mat3 {
    return changetype<Mat3>(this.axes.row(3));
  }

  @inline private row(index: i32): Row {
    return changetype<Table<Row>>(this.covariance.row(3)).at(index);
  }

  /** For each row, the phases before it that share its unknown offset; 0 if it has none. */
  @inline private get places(): Bytes {
    return changetype<Bytes>(this.row(MAX_ROWS));
  }

  clear(differenced: bool = false): void {
    this.rowCount = this.leadingRows = 0;
    this.group = -1;
    this.anchored = false;
    this.differenced = differenced;
  }

  /** A projection with no ambiguity. It must be the first row. */
  addAnchor(direction: Vec3, measured_m: f64, variance_m2: f64): void {
    this.row(0).fill(direction, measured_m, variance_m2);
    this.places[0] = 0;
    this.rowCount = this.leadingRows = 1;
    this.anchored = true;
  }

  /** In the order of their groups. */
  addRow(direction: Vec3, measured_m: f64, variance_m2: f64, group: i32 = 0): void {
    const hasOffset = this.differenced || group > 0;
    this.earlier = hasOffset && group == this.group ? this.earlier + 1 : 0;
    this.group = group;
    if (hasOffset && this.earlier == 0) {
      pivot.fill(direction, measured_m, variance_m2);
    } else if (this.rowCount < MAX_ROWS) {
      const row = this.row(this.rowCount);
      this.places[this.rowCount++] = this.earlier;
      if (group == 0) this.leadingRows++;
      row.fill(direction, measured_m, variance_m2);
      if (!hasOffset) return;
      row.setDifference(row, pivot);
      row.measured -= pivot.measured;
    }
  }

  /** Degrees of freedom of `misfit`. */
  get freedom(): i32 {
    return this.rowCount - 2;
  }

  /** Vectors whose χ² passes `gate` are not listed. False if the rows do not span space. */
  open(shortest_m: f64, longest_m: f64, gate: f64): bool {
    work.spend(
      (SETUP_COST_PER_ROW + (this.differenced || this.group > 0 ? 5 * MEAN_COST : 0)) *
        this.rowCount,
    );
    if (this.leadingRows < 3 || !this.choosePrimaries()) return false;
    this.shortest = shortest_m * PER_WAVELENGTH;
    this.longest = longest_m * PER_WAVELENGTH;
    this.gate = gate;
    this.subtractMeans();
    this.startCovariance();
    const shell = sqrt(min(gate, square(SHELL_SIGMAS)) * this.covariance.frobeniusNorm());
    this.computeGains();
    this.outerSquared = square(this.longest + shell);
    this.innerSquared = square(max(this.shortest - shell, 0));
    this.curvature = square(this.covariance.trace() / this.shortest);

    const centre = -this.row(0).measured;
    const reach = (this.longest + shell) * this.row(0).x;
    this.n1 = this.anchored ? -1 : whole(ceil(centre - reach)) - 1;
    this.last1 = this.anchored ? 0 : whole(floor(centre + reach));
    this.n2 = this.last2 = this.n3 = this.last3 = 0;
    return true;
  }

  /** Every turn of the loop spends work, so the allowance bounds it. It leaves `reserve` unspent. */
  next(reserve: i32 = 0): Progress {
    while (work.covers(reserve)) {
      if (this.n3 + 1 == this.firstHollow && this.n3 < this.last3) this.n3 = this.lastHollow;
      if (this.n3 < this.last3) {
        if (this.passes(++this.n3)) return Progress.FOUND;
      } else if (this.n2 < this.last2) {
        this.openLine(++this.n2);
      } else if (this.n1 < this.last1) {
        this.openPlane(++this.n1);
      } else {
        return Progress.EXHAUSTED;
      }
    }
    return Progress.PAUSED;
  }

  /** Gram-Schmidt with pivoting: each primary is the row farthest from the span of those before. */
  private choosePrimaries(): bool {
    const axes = this.axes;
    if (!this.anchored) {
      axes.row(0).setUnit(this.row(0));
      this.promote(0, this.farthestFromLine(axes.row(0), 0));
    }
    axes.row(0).setUnit(this.row(0));
    if (this.row(0).dot(axes.row(0)) < MIN_SPREAD) return false;
    this.promote(1, this.farthestFromLine(axes.row(0), 1));
    axes.row(2).setCross(axes.row(0), this.row(1));
    if (axes.row(2).setUnit(axes.row(2)) < MIN_SPREAD) return false;
    axes.row(1).setCross(axes.row(2), axes.row(0));

    let third = 2;
    for (let i = 0; i < this.rowCount; i++) {
      axes.apply(this.row(i), this.row(i));
      if (i > 2 && i < this.leadingRows && abs(this.row(i).z) > abs(this.row(third).z)) third = i;
    }
    this.promote(2, third);
    if (this.row(2).z < 0) {
      axes.row(2).setScaled(axes.row(2), -1);
      for (let i = 2; i < this.rowCount; i++) this.row(i).z = -this.row(i).z;
    }
    return this.row(2).z >= MIN_SPREAD;
  }

  private farthestFromLine(line: Vec3, first: i32): i32 {
    let best = first;
    let farthest: f64 = -2;
    for (let i = first; i < this.leadingRows; i++) {
      const row = this.row(i);
      const distance = (this.differenced ? row.dot(row) : 1) - square(row.dot(line));
      if (distance > farthest) {
        farthest = distance;
        best = i;
      }
    }
    return best;
  }

  private promote(place: i32, index: i32): void {
    copyRecord(swapSpace, this.row(place));
    copyRecord(this.row(place), this.row(index));
    copyRecord(this.row(index), swapSpace);
  }

  /** The row's measurement less the mean of those before it, given their sum. */
  private measuredAfter(index: i32, sum: f64): f64 {
    const measured = this.row(index).measured;
    const place = this.places[index];
    return place > 1 ? measured - sum / place : measured;
  }

  private subtractMeans(): void {
    const sum = this.found;
    for (let i = 0; i < this.rowCount; i++) {
      if (this.places[i] == 0) continue;
      const row = this.row(i);
      const share = 1 / <f64>this.places[i];
      if (share == 1) sum.clear();
      swapSpace.copy(row);
      row.addScaled(sum, -share);
      row.variance *= 1 + share;
      sum.setSum(sum, swapSpace);
    }
  }

  /** The primaries form a triangular matrix. Each column of its inverse carries one row's noise. */
  private startCovariance(): void {
    const second = this.row(1);
    const third = this.row(2);
    const column = Vec3.reserve();
    const perY = 1 / second.y;
    const perZ = 1 / third.z;
    this.covariance.clear();
    column.set(1, -second.x * perY, (third.y * second.x * perY - third.x) * perZ);
    this.covariance.addOuter(column, this.row(0).variance / square(this.row(0).x));
    column.set(0, perY, -third.y * perY * perZ);
    this.covariance.addOuter(column, second.variance);
    column.set(0, 0, perZ);
    this.covariance.addOuter(column, third.variance);
  }

  private computeGains(): void {
    for (let i = 3; i < this.rowCount; i++) {
      const row = this.row(i);
      this.covariance.apply(row.gain, row);
      row.weight = 1 / (row.gain.dot(row) + row.variance);
      this.covariance.addOuter(row.gain, -row.weight);
      row.gain.setScaled(row.gain, row.weight);
    }
  }

  private openPlane(n1: i32): void {
    work.spend(RANGE_COST);
    const second = this.row(1);
    this.x = (this.row(0).measured + n1) / this.row(0).x;
    this.sum1 = this.anchored ? 0 : this.row(0).measured + n1;
    const reach = sqrt(max(this.outerSquared - this.x * this.x, 0)) * second.y;
    const centre = second.x * this.x - this.measuredAfter(1, this.sum1);
    this.n2 = whole(ceil(centre - reach)) - 1;
    this.last2 = whole(floor(centre + reach));
  }

  private openLine(n2: i32): void {
    work.spend(this.differenced ? RANGE_COST + 2 * MEAN_COST : RANGE_COST);
    const second = this.row(1);
    const third = this.row(2);
    this.y = (this.measuredAfter(1, this.sum1) + n2 - second.x * this.x) / second.y;
    if (this.differenced) this.sum2 = this.sum1 + second.measured + n2;
    this.level = third.x * this.x + third.y * this.y - this.measuredAfter(2, this.sum2);
    const across = this.x * this.x + this.y * this.y;
    const outer = sqrt(max(this.outerSquared - across, 0)) * third.z;
    const inner = sqrt(max(this.innerSquared - across, 0)) * third.z;
    this.n3 = whole(ceil(this.level - outer)) - 1;
    this.last3 = whole(floor(this.level + outer));
    this.firstHollow = whole(floor(this.level - inner)) + 1;
    this.lastHollow = max(whole(ceil(this.level + inner)), this.firstHollow) - 1;
  }

  private passes(n3: i32): bool {
    const v = this.found;
    work.spend(2);
    v.set(this.x, this.y, (n3 - this.level) / this.row(2).z);
    let misfit: f64 = 0;
    let sum: f64 = this.differenced ? this.sum2 + this.row(2).measured + n3 : 0;
    for (let i = 3; i < this.rowCount; i++) {
      const place = this.places[i];
      work.spend(place > 0 ? ROW_COST + MEAN_COST : ROW_COST);
      const row = this.row(i);
      const difference = this.measuredAfter(i, sum) - row.dot(v);
      const innovation = difference - nearest(difference);
      misfit += innovation * innovation * row.weight;
      if (misfit > this.gate) return false;
      v.addScaled(row.gain, innovation);
      if (place > 0) sum = (place > 1 ? sum : 0) + (row.measured - nearest(difference));
    }

    work.spend(LENGTH_TEST_COST);
    const squared = max(v.dot(v), 1e-12);
    const reached = sqrt(squared);
    const excess = reached - min(max(reached, this.shortest), this.longest);
    const variance = this.covariance.quadratic(v) / squared + this.curvature;
    this.misfit = misfit + (excess * excess) / variance;
    if (this.misfit > this.gate) return false;

    work.spend(RESULT_COST);
    const pull = Vec3.reserve();
    this.covariance.apply(pull, v);
    v.addScaled(pull, -excess / (variance * reached));
    this.axes.applyTransposed(v, v);
    return true;
  }
}
