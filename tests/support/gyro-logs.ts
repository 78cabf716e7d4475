import { Random } from "../../host/common/random.js";

export interface Planted {
  rows: number;
  period_s: number;
  arw_deg_rt_h: number;
  bias_deg_h?: number;
  tau_s?: number;
  seed?: number;
}

/** Rows of time in seconds and three rates in °/s: white noise and a Markov bias about 0.4 °/s. */
export function plantedLog(planted: Planted): number[][] {
  const { rows, period_s, arw_deg_rt_h, bias_deg_h = 0, tau_s = 1, seed = 1 } = planted;
  const random = new Random(seed, "planted log");
  const decay = Math.exp(-period_s / tau_s);
  const white_deg_s = arw_deg_rt_h / 60 / Math.sqrt(period_s);
  let drift: number[] = random.normalVector();
  return Array.from({ length: rows }, (_, row) => {
    drift = drift.map((value) => decay * value + Math.sqrt(1 - decay ** 2) * random.normal());
    const rates = drift.map(
      (value) => 0.4 + (value * bias_deg_h) / 3600 + white_deg_s * random.normal(),
    );
    return [row * period_s, ...rates];
  });
}

export function csvOf(
  rows: readonly (readonly (number | string)[])[],
  header: string = "t_s,gx_dps,gy_dps,gz_dps",
): string {
  return `${[header, ...rows.map((row) => row.join(","))].join("\n")}\n`;
}
