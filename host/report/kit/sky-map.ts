/** A value for each cell of the sky, as a colour on a polar chart. */
import { RAD_PER_DEG } from "../../common/constants.js";
import { fixed, significant } from "./format.js";
import { type Html, markup } from "./html.js";
import { type Compass, SkyChart } from "./sky-plot.js";

export interface MapCell {
  elevation_deg: [from: number, to: number];
  azimuth_deg: [from: number, to: number];
  /** Null is drawn grey. */
  value: number | null;
}

export interface SkyMap {
  title: string;
  compass: Compass;
  cells: readonly MapCell[];
  unit: string;
  /** The colours are full from here on. */
  limit: number;
  /** Blue below zero and red above; otherwise green from zero up. */
  signed: boolean;
}

const UNSEEN = "color-mix(in srgb, var(--grey) 55%, white)";

/** Side by side, three to a row where there is room. */
export function skyMaps(maps: readonly SkyMap[]): Html {
  return markup`<div class="trio">${maps.map(skyMap)}</div>`;
}

function skyMap({ title, compass, cells, unit, limit, signed }: SkyMap): Html {
  const chart = new SkyChart(Math.min(...cells.map(({ elevation_deg }) => elevation_deg[0])));
  const shade = (value: number): string => {
    const colour = !signed ? "green" : value < 0 ? "blue" : "red";
    const share = Math.round(100 * Math.min(Math.abs(value) / limit, 1));
    return `color-mix(in srgb, var(--${colour}) ${share}%, white)`;
  };
  const patches = cells.map((cell) => {
    const { value } = cell;
    const fill = value === null ? UNSEEN : shade(value);
    const tip = value === null ? "not seen" : `${fixed(value, signed ? 1 : 0)} ${unit}`;
    return markup`<path d="${outline(chart, cell)}" style="fill: ${fill}"><title>${tip}</title></path>`;
  });
  const stops = (signed ? [-limit, 0, limit] : [0, limit]).map(shade).join(", ");
  return markup`<div><h4>${title}</h4>${chart.svg(title, compass, [markup`<g class="cells">${patches}</g>`])}
<p class="scale">${significant(signed ? -limit : 0, 2)}<i style="background: linear-gradient(90deg, ${stops})"></i>${significant(limit, 2)} ${unit}</p></div>`;
}

function outline(chart: SkyChart, { elevation_deg, azimuth_deg }: MapCell): string {
  const corner = (ring: number, side: number): string =>
    chart.place({
      elevation_rad: elevation_deg[ring] * RAD_PER_DEG,
      azimuth_rad: azimuth_deg[side] * RAD_PER_DEG,
    });
  const arc = (ring: number, side: number): string => {
    const radius = Math.round(chart.radiusAt(elevation_deg[ring]));
    return `A${radius} ${radius} 0 0 ${side} ${corner(ring, side)}`;
  };
  return `M${corner(0, 0)}${arc(0, 1)}L${corner(1, 1)}${arc(1, 0)}Z`;
}
