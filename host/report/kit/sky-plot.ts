/** Directions on a polar chart, with the zenith at its centre. */
import { DEG_PER_RAD, RAD_PER_DEG } from "../../common/constants.js";
import { type Figure, figure, key, nothingToShow } from "./blocks.js";
import { fixed } from "./format.js";
import { type Content, type Html, markup } from "./html.js";
import { type Point, spread } from "./spread.js";
import type { Colour } from "./style.js";

export interface Direction {
  /** Clockwise from the top. */
  azimuth_rad: number;
  elevation_rad: number;
}

/** What lies at azimuths 0°, 90°, 180° and 270°. */
export type Compass = [string, string, string, string];

export interface SkyPlot extends Figure {
  compass: Compass;
  clouds: { label: string; colour: Colour; directions: readonly Direction[] }[];
  badges: (Direction & { text: string; colour: Colour })[];
  whenEmpty: string;
}

const RADIUS = 400;
const MARGIN = 56;
const RING_DEG = 30;
/** Room for a name such as E11. */
const BADGE_RADIUS = 28;
const BADGE_GAP = 5;

/** A polar grid down to some elevation. */
export class SkyChart {
  private readonly rim_deg: number;

  constructor(lowest_deg: number) {
    this.rim_deg = Math.floor(Math.min(lowest_deg, 0) / RING_DEG) * RING_DEG;
  }

  radiusAt(elevation_deg: number): number {
    return (RADIUS * (90 - elevation_deg)) / (90 - this.rim_deg);
  }

  pointOf({ azimuth_rad, elevation_rad }: Direction): Point {
    return polar(azimuth_rad, this.radiusAt(elevation_rad * DEG_PER_RAD));
  }

  place(direction: Direction): string {
    return written(this.pointOf(direction));
  }

  /** The layers lie below the grid, between it and its labels, and on top. */
  svg(title: string, compass: Compass, [below, between, above]: Content[]): Html {
    const rings_deg = Array.from(
      { length: (90 - this.rim_deg) / RING_DEG },
      (_, at) => this.rim_deg + at * RING_DEG,
    );
    const rings = rings_deg.map((ring_deg) => markup`<circle r="${this.radiusAt(ring_deg)}"/>`);
    const ringLabels = rings_deg.map(
      (ring_deg) =>
        markup`<text x="30" y="${22 - this.radiusAt(ring_deg)}">${fixed(ring_deg)}°</text>`,
    );
    const points = compass.map((text, quarter) => {
      const at = written(polar(quarter * 90 * RAD_PER_DEG, RADIUS + MARGIN / 2));
      return markup`<text transform="translate(${at}) rotate(${[0, 90, 0, -90][quarter]})">${text}</text>`;
    });
    const half = RADIUS + MARGIN;
    return markup`<svg class="sky" role="img" aria-label="${title}" viewBox="${-half} ${-half} ${2 * half} ${2 * half}">
${below}<g class="grid">${rings}<path d="M${-RADIUS} 0H${RADIUS}M0 ${-RADIUS}V${RADIUS}"/></g>
${between}${ringLabels}${points}${above}</svg>`;
  }
}

export function skyPlot(plot: SkyPlot): Html {
  const directions = [...plot.clouds.flatMap((cloud) => cloud.directions), ...plot.badges];
  if (directions.length === 0) return figure(plot, nothingToShow(plot.whenEmpty));

  // From orbit, and with a tilted array, satellites are seen below the horizontal.
  const lowest_rad = directions.reduce((low, { elevation_rad }) => Math.min(low, elevation_rad), 0);
  const chart = new SkyChart(lowest_rad * DEG_PER_RAD);
  const clouds = plot.clouds.map(({ colour, directions }) => {
    const dots = directions.map((direction) => `M${chart.place(direction)}h0`).join("");
    return markup`<path class="cloud" stroke="var(--${colour})" d="${dots}"/>`;
  });
  const wanted = plot.badges.map((badge) => chart.pointOf(badge));
  const places = spread(wanted, 2 * BADGE_RADIUS + BADGE_GAP);
  const badges = plot.badges.map(
    (badge, at) =>
      markup`<g class="badge" transform="translate(${written(places[at])})"><circle r="${BADGE_RADIUS}" stroke="var(--${badge.colour})"/><text>${badge.text}</text></g>`,
  );

  return figure(
    plot,
    key(plot.clouds.map((cloud) => ({ ...cloud, mark: "dots" }))),
    chart.svg(plot.title, plot.compass, [null, clouds, badges]),
  );
}

function polar(azimuth_rad: number, radius: number): Point {
  return [radius * Math.sin(azimuth_rad), -radius * Math.cos(azimuth_rad)];
}

function written([x, y]: Point): string {
  return `${Math.round(x)} ${Math.round(y)}`;
}
