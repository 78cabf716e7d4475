import { describe, expect, test } from "vitest";
import { norm, subtract } from "../../../host/common/vector.js";
import { formatYuma } from "../../../host/formats/almanac/yuma.js";
import { readNavigation } from "../../../host/formats/rinex/navigation.js";
import { satellites } from "../../../host/flights/satellites.js";
import { GpsSatellite } from "../../../host/world/constellation.js";
import { ephemerisText, navigationHeader } from "../../support/rinex-text.js";
import { ALMANAC, navigationText, START_S, WEEK } from "../../support/roof-receivers.js";
import { fileWith } from "../../support/scratch-files.js";

const HOUR_S = 3600;
const [FIRST, SECOND] = ALMANAC;
const record = (hours: number, changes = {}, version = 3) =>
  ephemerisText(version, { ...FIRST, ...changes }, WEEK, START_S + hours * HOUR_S);
const fileOf = (...records: string[]) => fileWith("a.nav", navigationHeader(3) + records.join(""));
const at = (file: string, hours: number) => satellites(file, START_S + hours * HOUR_S);

/** The truth model's inertial frame is the Earth-fixed one at its start. */
function missOf_m({ prn, ecef_m }, time_s: number): number {
  return norm(
    subtract(ecef_m, new GpsSatellite(ALMANAC[prn - 1], time_s).motionAt(0).position_I_m),
  );
}

describe("positions agree with the truth model's on both sides of the week's end", () => {
  test.each([
    ["RINEX 2", navigationText(4, 2)],
    ["RINEX 3", navigationText(4, 3)],
    ["YUMA", formatYuma(ALMANAC)],
  ])("%s", async (_, text) => {
    for (const hours of [0.3, 0.9, 1.1, 2.5]) {
      const found = await at(fileWith("orbits", text), hours);
      expect(found.satellites).toHaveLength(30);
      expect(found.warnings).toEqual([]);
      for (const one of found.satellites)
        expect(missOf_m(one, found.gps_time_s)).toBeLessThan(0.01);
    }
  });
});

test("other systems, other GPS messages and a wrong week field change nothing", async () => {
  const elementsOf = async (text: string) =>
    (await readNavigation(fileWith("a.nav", text), ["G"])).map(({ elements, toe_s }) => [
      elements,
      toe_s,
    ]);
  const clean = await elementsOf(navigationHeader(3) + record(0));
  const glonass = `${record(0).replace("G", "R").split("\n").slice(0, 4).join("\n")}\n`;
  const variants = [
    navigationHeader(3) + glonass + record(0) + record(0).replace("G", "E"),
    `${navigationHeader(4)}> EPH G01 CNAV\n${record(2)}> EPH G01 LNAV\n${record(0)}> STO G01 LNAV\n`,
    navigationHeader(3) + record(0).replace("2.303000000000D+03", "2.550000000000D+02"),
    navigationHeader(2) + record(0, {}, 2).replaceAll("D", "e").replaceAll("\n", "\r\n"),
  ];
  for (const text of variants) expect(await elementsOf(text)).toEqual(clean);
});

describe("other systems", () => {
  /** With fields replaced, each by its line and its place in that line. */
  function recordOf(name: string, hours: number, fields: [number, number, number][] = []): string {
    const lines = record(hours).replace("G01", name).split("\n");
    for (const [line, place, value] of fields) {
      const start = 4 + 19 * place;
      lines[line] =
        lines[line].slice(0, start) + String(value).padStart(19) + lines[line].slice(start + 19);
    }
    return lines.join("\n");
  }
  const elementsOf = async (text: string) =>
    (await readNavigation(fileWith("a.nav", text))).map(({ elements }) => elements);
  const galileo = (hours: number, sources: number) =>
    recordOf("E11", hours, [
      [5, 1, sources],
      [6, 2, 5e-9],
      [6, 3, 7e-9],
    ]);

  test("BeiDou keeps its own week and time", async () => {
    const [gps, beidou] = await readNavigation(fileOf(record(0), recordOf("C23", 0)));
    expect(beidou.elements).toMatchObject({
      prn: 151,
      week: WEEK - 1356,
      reference_s: gps.elements.reference_s,
    });
    expect(beidou.toe_s - gps.toe_s).toBe(14);
  });

  test("Galileo's I/NAV goes before its F/NAV, and each has its own group delay", async () => {
    const found = await elementsOf(
      navigationHeader(3) + galileo(0, 258) + galileo(0, 517) + galileo(1, 258),
    );
    expect(found.map(({ group_delay_s }) => group_delay_s)).toEqual([7e-9, 5e-9]);
  });

  test("a Galileo orbit is not taken long before its time while an older one holds", async () => {
    const file = fileOf(galileo(0, 517), galileo(1, 517));
    const found = await satellites(file, START_S + 0.8 * HOUR_S, { systems: "E" });
    expect(found.satellites).toMatchObject([{ prn: 11, name: "E11", age_s: 0.8 * HOUR_S }]);
  });

  test.each([
    ["E11", 0x002, 0, 4],
    ["E11", 0x080, 1, 4],
    ["C23", 1, 0, 4],
    ["J02", 0x01, 1, 2],
    ["J02", 0x10, 1, 2],
    ["J02", 0x30, 0, 2],
  ])("%s with a health of %i", async (name, health, healthy, fit_interval_h) => {
    const text =
      navigationHeader(3) +
      recordOf(name, 0, [
        [6, 1, health],
        [7, 1, 0],
      ]);
    expect(await elementsOf(text)).toMatchObject([{ healthy, fit_interval_h }]);
  });

  test("RINEX 4 and RINEX 2 give the same messages", async () => {
    const messages = [
      "E11 INAV",
      "C23 CNV1",
      "C23 D1",
      "C59 D2",
      "J02 CNAV",
      "J02 LNAV",
      "I01 LNAV",
    ];
    const announced = messages.map((text) => `> EPH ${text}\n${recordOf(text.slice(0, 3), 0)}`);
    const ofType = (type: string) => navigationHeader(2).replace("N:", `${type}:`);
    const texts = [
      navigationHeader(4) + announced.join(""),
      ofType("E") + record(0, {}, 2),
      ofType("N") + recordOf("J 2", 0),
    ];
    const found = await Promise.all(texts.map(elementsOf));
    expect(found.map((list) => list.map(({ prn }) => prn))).toEqual([
      [75, 151, 187, 194],
      [65],
      [194],
    ]);
  });

  test("a system that is unknown is refused, and one that is absent gets a warning", async () => {
    await expect(satellites("a.nav", 0, { systems: "GR" })).rejects.toThrow(/--systems: "GR"/);
    const { warnings } = await satellites(fileOf(record(0)), START_S, { systems: ["G", "C"] });
    expect(warnings).toEqual([expect.stringMatching(/holds no BeiDou orbit/)]);
  });
});

describe("an ephemeris is not used", () => {
  test("beyond its fit interval", async () => {
    const file = fileOf(record(0), record(2.1, SECOND));
    expect((await at(file, 1.9)).stale_prns).toEqual([]);
    expect((await at(file, 2.1)).stale_prns).toEqual([1]);
    await expect(at(file, 5)).rejects.toThrow(
      /has nothing for .*its ephemerides are for 2024-03-02 23:00:00 to/,
    );
  });

  test.each([
    ["of another satellite", { ...SECOND, prn: 1 }],
    ["300 m along its track", { mean_anomaly_rad: FIRST.mean_anomaly_rad + 1.1e-5 }],
    ["with a wrong clock", { af0_s: FIRST.af0_s + 1e-6 }],
    ["out of range", { sqrt_a: 10 }],
  ])("if it is %s, even twice", async (_, changes) => {
    const bad = record(2, changes);
    const found = await at(fileOf(record(0), bad, bad, record(4), record(6)), 2);
    expect(found.rejected[0]).toMatchObject({ prn: 1, line: 11 });
    expect(found.rejected.every(({ line }) => line === 11 || line === 19)).toBe(true);
    expect(missOf_m(found.satellites[0], found.gps_time_s)).toBeLessThan(0.01);
  });

  test("if it and its only neighbour disagree", async () => {
    const file = fileOf(record(0), record(2, { ...SECOND, prn: 1 }));
    await expect(at(file, 0)).rejects.toThrow(/none of its ephemerides can be believed/);
  });
});

test("health is reported, and a manoeuvre does not discredit what follows it", async () => {
  const moved = { mean_anomaly_rad: FIRST.mean_anomaly_rad + 1e-3 };
  const file = fileOf(record(0), record(2), record(4), record(4, { healthy: 0 }), record(6, moved));
  const found = await Promise.all([2, 4, 6].map((hours) => at(file, hours)));
  expect(found.map(({ satellites }) => satellites[0].healthy)).toEqual([true, false, true]);
  expect(found[0].rejected).toEqual([]);
});

test("an almanac's week is put nearest to the time asked for", async () => {
  const file = fileWith("a.alm", formatYuma(ALMANAC));
  const [now, eraBefore, far] = await Promise.all(
    [0, -1024 * 168, 50 * 168].map((hours) => at(file, hours)),
  );
  expect(eraBefore.satellites).toEqual(now.satellites);
  expect(far.warnings).toEqual([expect.stringMatching(/357 days away/)]);
});

test.each([
  [record(0).slice(0, -8), /line 10: the file ends inside a number/],
  [
    record(0).split("\n").slice(0, 5).join("\n"),
    /line 7: the file ends inside the ephemeris of line 3/,
  ],
  [
    record(0).replace(/.*\n$/, "") + record(2),
    /line 10: the ephemeris of line 3 lacks 1 of its lines/,
  ],
  [record(0).replace("5.1536", "5.15x6"), /line 5: "5.15x600000000D\+03" is not a number/],
  [record(0).replace("G", "E"), /holds no GPS ephemeris/],
])("bad file %# is refused with its cause", async (text, message) => {
  await expect(at(fileOf(text), 0)).rejects.toThrow(message);
});

test.each(["noon", "2020-02-30T00:00:00", "2020-11-05T12:00:00Z", "1979-12-31", ""])(
  "%j is not a time",
  (time) => expect(satellites("a.nav", time)).rejects.toThrow(/--at: .* is not a GPS time/),
);

test("exponents of three digits are read, even where they overrun their fields", async () => {
  const elementsOf = async (text: string) => (await readNavigation(fileOf(text)))[0].elements;
  const usual = record(0);
  expect(await elementsOf(usual.replace(/D([+-])/g, "E$10"))).toEqual(await elementsOf(usual));
  expect(await elementsOf(usual.replace(/D([+-])/g, "$10"))).toEqual(await elementsOf(usual));
});

describe("among unhealthy records", () => {
  const sick = (hours: number) => record(hours, { healthy: 0 });
  const stranger = (hours: number) => record(hours, { ...SECOND, prn: FIRST.prn });
  const moved = record(4, { mean_anomaly_rad: FIRST.mean_anomaly_rad + 1e-3 });

  test.each<[string, string[], number]>([
    ["another satellite's is rejected", [sick(2), stranger(4), sick(6)], 1],
    ["so are two in a row", [sick(2), stranger(4), stranger(6), sick(8)], 2],
    ["so is one that ends the file", [sick(0), sick(2), stranger(4)], 1],
    ["the satellite's own is kept after a manoeuvre", [sick(0), sick(2), moved, sick(6)], 0],
    ["a successor's are kept", [sick(0), sick(2), stranger(4), stranger(6)], 0],
  ])("%s", async (_, records, rejected) => {
    expect((await at(fileOf(...records), 4)).rejected).toHaveLength(rejected);
  });
});
