/** The sky above the antennas in cells of about 10°, and the residuals that fell into each. */
import { DEG_PER_RAD, RAD_PER_DEG } from "../../common/constants.js";
import { type Mat3, transform, transpose, type Vec3 } from "../../common/vector.js";
import { antennaDcm_AB } from "../../formats/scenario/boresight.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { elevationOf } from "../../world/visibility.js";

export interface SkyCell {
  elevation_deg: [from: number, to: number];
  /** From +x towards +y. */
  azimuth_deg: [from: number, to: number];
  /** In the antennas' frame, where they look along −z. */
  centre_A: Vec3;
  area_sr: number;
}

const CELL_DEG = 10;
/** No mask is lower. Anything heard from below counts for the lowest ring. */
const LOWEST_DEG = -30;

const RINGS = Array.from({ length: (90 - LOWEST_DEG) / CELL_DEG }, (_, index) =>
  ringFrom(LOWEST_DEG + index * CELL_DEG),
);
export const SKY_CELLS: readonly SkyCell[] = RINGS.flat();

function ringFrom(low_deg: number): SkyCell[] {
  const high_deg = low_deg + CELL_DEG;
  const middle_rad = (low_deg + CELL_DEG / 2) * RAD_PER_DEG;
  const count = Math.round((360 / CELL_DEG) * Math.cos(middle_rad));
  const height = Math.sin(high_deg * RAD_PER_DEG) - Math.sin(low_deg * RAD_PER_DEG);
  return Array.from({ length: count }, (_, index) => {
    const azimuth_rad = (2 * Math.PI * (index + 0.5)) / count;
    const [level, up] = [Math.cos(middle_rad), Math.sin(middle_rad)];
    return {
      elevation_deg: [low_deg, high_deg],
      azimuth_deg: [(360 * index) / count, (360 * (index + 1)) / count],
      centre_A: [level * Math.cos(azimuth_rad), level * Math.sin(azimuth_rad), -up],
      area_sr: (2 * Math.PI * height) / count,
    };
  });
}

export function centreOf_B({ centre_A }: SkyCell, scenario: Scenario): Vec3 {
  return transform(transpose(antennaDcm_AB(scenario)), centre_A);
}

export function cellOf(los_A: Vec3): SkyCell {
  const elevation_deg = elevationOf(los_A) * DEG_PER_RAD;
  const ring = RINGS.findLast(([cell]) => cell.elevation_deg[0] <= elevation_deg) ?? RINGS[0];
  const turns = (Math.atan2(los_A[1], los_A[0]) / (2 * Math.PI) + 1) % 1;
  return ring[Math.floor(turns * ring.length)];
}

/** The cells whose middles lie above an antenna mask. */
export function cellsAbove(mask_deg: number): SkyCell[] {
  return SKY_CELLS.filter(({ elevation_deg: [low, high] }) => (low + high) / 2 > mask_deg);
}

/** Weighted by area. Zero for no cells. */
export function meanOver(cells: readonly SkyCell[], valueOf: (cell: SkyCell) => number): number {
  const area_sr = cells.reduce((sum, cell) => sum + cell.area_sr, 0);
  return cells.reduce((sum, cell) => sum + (valueOf(cell) * cell.area_sr) / area_sr, 0);
}

export function rmsOver(cells: readonly SkyCell[], valueOf: (cell: SkyCell) => number): number {
  return Math.sqrt(meanOver(cells, (cell) => valueOf(cell) ** 2));
}

/** One baseline's residuals. */
export class SkyResiduals {
  count = 0;
  squares_m2 = 0;
  private readonly cells = new Map<SkyCell, { count: number; sum_m: number }>();

  constructor(private readonly dcm_AB: Mat3) {}

  add(los_B: Vec3, residual_m: number): void {
    const cell = cellOf(transform(this.dcm_AB, los_B));
    const { count, sum_m } = this.cells.get(cell) ?? { count: 0, sum_m: 0 };
    this.cells.set(cell, { count: count + 1, sum_m: sum_m + residual_m });
    this.count++;
    this.squares_m2 += residual_m ** 2;
  }

  get seen(): SkyCell[] {
    return SKY_CELLS.filter((cell) => this.cells.has(cell));
  }

  countIn(cell: SkyCell): number {
    return this.cells.get(cell)?.count ?? 0;
  }

  meanIn_m(cell: SkyCell): number | null {
    const totals = this.cells.get(cell);
    return totals ? totals.sum_m / totals.count : null;
  }
}
