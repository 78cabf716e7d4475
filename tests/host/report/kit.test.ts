import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { ChartData, Values } from "../../../host/report/kit/chart-data.js";
import { fixed, percent, significant } from "../../../host/report/kit/format.js";
import { embeddedJson, markup } from "../../../host/report/kit/html.js";
import { lineChart } from "../../../host/report/kit/line-chart.js";
import { skyPlot } from "../../../host/report/kit/sky-plot.js";

const DEG = Math.PI / 180;
const awkwardText = fc.string({
  unit: fc.constantFrom("<", ">", "&", '"', "'", "</script>", "<!--", "a"),
});

function jsonIn(html: string): unknown {
  return JSON.parse(/<script[^>]*>(.*?)<\/script>/s.exec(html)?.[1] ?? "");
}

describe("markup", () => {
  it("escapes text once, however deeply it is nested", () => {
    const inner = markup`<b>${'a<b & "c"'}</b>`;
    expect(markup`<p>${[inner, null, false, 0]}</p>`.markup).toBe(
      "<p><b>a&#60;b &#38; &#34;c&#34;</b>0</p>",
    );
  });

  it("embeds any text as data that cannot end its element", () => {
    fc.assert(
      fc.property(awkwardText, (text) => {
        const html = embeddedJson({ text }).markup;
        expect(html.match(/</g)).toHaveLength(2);
        expect(jsonIn(html)).toEqual({ text });
      }),
    );
  });
});

it.each([
  [significant(0.19), "0.190"],
  [significant(0.9996), "1.00"],
  [significant(-7157825.3), "−7,157,825"],
  [significant(1.234e-9), "1.23e-9"],
  [fixed(-0.001, 2), "0.00"],
  [percent(0.99999), "99.9%"],
  [percent(0.57), "57.0%"],
])("formats %s", (actual, expected) => {
  expect(actual).toBe(expected);
});

describe("a line chart", () => {
  const chartOf = (values: Values): string =>
    lineChart({
      title: "Title",
      caption: "Caption",
      whenEmpty: "Nothing was measured.",
      axis: { label: "x", unit: "s", range: [0, 1] },
      x: [...values.keys()],
      panels: [
        { label: "y", unit: "m", series: [{ label: "y", mark: "line", colour: "blue", values }] },
      ],
    }).markup;
  const plotted = (values: Values): Values =>
    (jsonIn(chartOf(values)) as ChartData).panels[0].series[0].values;

  it("keeps small variations on a large offset, and small values beside a large one", () => {
    expect(plotted([193.091234567, null, 193.093456789])).toEqual([193.091235, null, 193.093457]);
    expect(plotted([87.654321, 0.00123456])).toEqual([87.65, 0.001235]);
  });

  it("says why it is empty", () => {
    expect(chartOf([null, null])).toContain("Nothing was measured.");
    expect(chartOf([null, null])).not.toContain("<script");
  });
});

describe("a sky plot", () => {
  function dotsAt(...angles_deg: [azimuth: number, elevation: number][]): string | undefined {
    const directions = angles_deg.map(([azimuth, elevation]) => ({
      azimuth_rad: azimuth * DEG,
      elevation_rad: elevation * DEG,
    }));
    const html = skyPlot({
      title: "Sky",
      caption: "Caption",
      whenEmpty: "",
      compass: ["N", "E", "S", "W"],
      clouds: [{ label: "seen", colour: "blue", directions }],
      badges: [],
    }).markup;
    return /class="cloud".*? d="(.*?)"/.exec(html)?.[1];
  }

  it("has the zenith at its centre and runs clockwise from the top", () => {
    expect(dotsAt([123, 90], [0, 0], [90, 45])).toBe("M0 0h0M0 -400h0M200 0h0");
  });

  it("makes room for satellites below the horizontal", () => {
    expect(dotsAt([180, -15], [180, 0])).toBe("M0 350h0M0 300h0");
  });
});
