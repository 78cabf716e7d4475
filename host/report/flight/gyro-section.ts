import type { Tables } from "../../scoring/history.js";
import { DEG_PER_RAD, RAD_S_PER_DEG_H } from "../../common/constants.js";
import { columns } from "../kit/blocks.js";
import type { Html } from "../kit/html.js";
import type { Section } from "../kit/page.js";
import { line, rejected, threeSigma, type TimeCharts, TRANSIENT_SHARE } from "./time-charts.js";

const GYROS = ["Gyro 1, roll", "Gyro 2, pitch", "Gyro 3, yaw"];
const DEG_H_PER_RAD_S = 1 / RAD_S_PER_DEG_H;

export function gyroSection(charts: TimeCharts, table: Tables["gyro"]): Section {
  return { title: "Gyros", body: columns(biases(charts, table), residuals(charts, table)) };
}

function biases(charts: TimeCharts, table: Tables["gyro"]): Html {
  const { bias_rad_s, trueBias_rad_s, biasSigma_rad_s } = table.columns;
  return charts.chart(table, {
    title: "Gyro biases",
    caption: "What each gyro would read at rest, learnt from GPS.",
    whenEmpty: "The module sent no gyro reports.",
    panels: GYROS.map((label, gyro) => ({
      label,
      unit: "°/h",
      spikeShare: TRANSIENT_SHARE,
      series: [
        threeSigma(biasSigma_rad_s[gyro], DEG_H_PER_RAD_S, "estimate"),
        { ...line("truth", trueBias_rad_s[gyro], DEG_H_PER_RAD_S), colour: "orange" },
        line("estimate", bias_rad_s[gyro], DEG_H_PER_RAD_S),
      ],
    })),
  });
}

function residuals(charts: TimeCharts, table: Tables["gyro"]): Html {
  const { fused_rad_s, rejected_rad_s, residualSigma_rad_s } = table.columns;
  return charts.chart(table, {
    title: "Gyro residuals",
    caption: "Measured less predicted rate; it should be even noise.",
    whenEmpty: "No gyro measurement reached the filter.",
    panels: GYROS.map((label, gyro) => ({
      label,
      unit: "°/s",
      spikeShare: TRANSIENT_SHARE,
      series: [
        threeSigma(residualSigma_rad_s[gyro], DEG_PER_RAD),
        line("used", fused_rad_s[gyro], DEG_PER_RAD),
        rejected(rejected_rad_s[gyro], DEG_PER_RAD),
      ],
    })),
  });
}
