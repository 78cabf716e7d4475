import { describe, expect, it } from "vitest";
import { barChart } from "../../../host/report/kit/bar-chart.js";
import type { ChartData } from "../../../host/report/kit/chart-data.js";
import { type Point, xyChart } from "../../../host/report/kit/xy-chart.js";

const HEADING = { title: "Title", caption: "Caption" };

function logChart(...lists: Point[][]): ChartData {
  const axis = { label: "Length", unit: "m", log: true };
  const series = lists.map(
    (points) => ({ label: "a", colour: "blue", mark: "curve", points }) as const,
  );
  const { markup } = xyChart({ ...HEADING, x: axis, y: axis, series });
  return JSON.parse(/<script[^>]*>(.*?)<\/script>/s.exec(markup)?.[1] ?? "");
}

describe("an XY chart", () => {
  it("merges its series onto one sorted axis, without the points that it cannot show", () => {
    const { x, axis, panels } = logChart(
      [
        [100, 3],
        [1, 30],
        [0, 1],
      ],
      [
        [10, 7],
        [20, -1],
        [30, NaN],
      ],
    );
    expect(x).toEqual([1, 10, 100]);
    expect(panels[0].series.map(({ values }) => values)).toEqual([
      [30, null, 3],
      [null, 7, null],
    ]);
    expect([axis.log, panels[0].log]).toEqual([true, true]);
    expect(axis.range[0]).toBeGreaterThan(0);
  });

  it("gives a lone point linear axes with room about it", () => {
    const { axis, panels } = logChart([[4, 2]]);
    expect([axis.log, panels[0].log, axis.range]).toEqual([false, false, [2, 6]]);
  });
});

it("a bar chart draws to scale, and states the value of a bar that it cuts", () => {
  const { markup } = barChart({
    ...HEADING,
    label: "Power",
    unit: "mW",
    max: 4,
    series: [{ label: "a", colour: "blue" }],
    rows: [1, null, 50].map((value) => ({ label: "row", values: [value] })),
  });
  const bars = [...markup.matchAll(/class="(\w*)" style="width: ([\d.]+)%.*?<\/i>([^<]*)/g)];
  expect(bars.map((bar) => bar.slice(1))).toEqual([
    ["", "25.00", "1.00 mW"],
    ["cut", "100.00", "50.0 mW"],
  ]);
});
