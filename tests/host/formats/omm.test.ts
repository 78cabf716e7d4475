import fc from "fast-check";
import { json2satrec, type OMMJsonObject, sgp4, twoline2satrec } from "satellite.js";
import { expect, it } from "vitest";
import { InputError } from "../../../host/common/errors.js";
import { parseScenario } from "../../../host/formats/scenario/scenario.js";
import { chooseTle, tleEpoch_s } from "../../../host/formats/tle.js";
import { fileWith } from "../../support/scratch-files.js";

type Omm = Record<string, string | number>;

const OMM: Omm = {
  ...{ OBJECT_NAME: "ALPHA 1", EPOCH: "2024-02-01T06:00:00.000000", MEAN_MOTION: 15.125 },
  ...{ ECCENTRICITY: 0.0012, INCLINATION: 97.5, RA_OF_ASC_NODE: 10.25, ARG_OF_PERICENTER: 200 },
  ...{ MEAN_ANOMALY: 3, EPHEMERIS_TYPE: 0, NORAD_CAT_ID: 100_123, BSTAR: -0.00012345 },
};
const OTHER: Omm = { ...OMM, OBJECT_NAME: "BETA", NORAD_CAT_ID: 799_500_001, INCLINATION: 53 };

const table = (all: Omm[], delimiter = ",") =>
  [Object.keys(all[0]), ...all.map(Object.values)].map((row) => row.join(delimiter)).join("\n");
const each = (all: Omm[], line: (key: string, value: unknown) => string) =>
  all.map((omm) =>
    Object.entries(omm)
      .map(([key, value]) => line(key, value))
      .join("\n"),
  );
const FORMS: Record<string, (all: Omm[]) => string> = {
  CSV: table,
  "CSV with decimal commas": (all) => table(all, ";").replaceAll(".", ","),
  JSON: (all) => JSON.stringify(all),
  "JSON of strings": (all) => JSON.stringify(all, (_, v) => (typeof v === "number" ? `${v}` : v)),
  XML: (all) => {
    const bodies = each(all, (key, value) => `<${key}>${value}</${key}>`);
    const messages = bodies.map(
      (body) => `<omm><body><segment><data>${body}</data></segment></body></omm>`,
    );
    return `<?xml version="1.0"?>\n<ndm xmlns="urn:ccsds:schema:ndmxml">${messages.join("")}</ndm>`;
  },
  KVN: (all) =>
    each(all, (key, value) => `${key} = ${value}${key === "INCLINATION" ? " [deg]" : ""}`)
      .map((body) => `CCSDS_OMM_VERS = 2.0\nCOMMENT made up\n${body}\n`)
      .join(""),
};

it.each(Object.keys(FORMS))("an OMM as %s gives its elements", (form) => {
  const text = FORMS[form]([OTHER, OMM]);
  expect(chooseTle(text, "f", { satellite: 100_123 }).map((line) => line.slice(0, 63))).toEqual([
    "0 ALPHA 1",
    "1 A0123U          24032.25000000  .00000000  00000+0 -12345-3 0",
    "2 A0123  97.5000  10.2500 0012000 200.0000   3.0000 15.12500000",
  ]);
  expect(() => chooseTle(text, "f")).toThrow(/"ALPHA 1" \(100123\); choose one/);
});

it("a nine-digit number finds its satellite, also in the scenario that was written from it", () => {
  const orbit = { tle: fileWith("a.csv", table([OMM, OTHER])), satellite: 799_500_001 };
  const scenario = parseScenario({ orbit });
  expect(scenario.orbit.tle[2]).toContain(" 53.0000 ");
  expect(parseScenario(scenario)).toEqual(scenario);
});

it("the lines fly within 30 m of satellite.js's own reading of the OMM", () => {
  const real = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  const elements = fc.record({
    EPOCH: fc.integer({ min: 9e11, max: 2.6e12 }).map((ms) => new Date(ms).toISOString()),
    ...{ MEAN_MOTION: real(12, 15), ECCENTRICITY: real(0, 0.02), INCLINATION: real(1, 179) },
    ...{ RA_OF_ASC_NODE: real(0, 360), ARG_OF_PERICENTER: real(0, 360) },
    ...{ MEAN_ANOMALY: real(-180, 360), BSTAR: real(-1e-3, 1e-3) },
  });
  const property = fc.property(elements, (drawn) => {
    const omm = { ...OMM, ...drawn, MEAN_MOTION_DOT: 0, MEAN_MOTION_DDOT: 0 };
    const lines = chooseTle(JSON.stringify(omm), "f");
    expect(chooseTle(lines.join("\n"), "f")).toEqual(lines);
    const records = [twoline2satrec(lines[1], lines[2]), json2satrec(omm as OMMJsonObject)];
    const [a, b] = records.map((record) => sgp4(record, 100).position);
    expect(Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z)).toBeLessThan(0.03);
    expect(86_400 * Math.abs(records[0].jdsatepoch - records[1].jdsatepoch)).toBeLessThan(0.002);
  });
  fc.assert(property, { numRuns: 40 });
});

it.each(["2024-032T06:00:00Z", "1 Feb 2024 06:00:00"])("an epoch may be %s", (EPOCH) => {
  const tle = chooseTle(table([{ ...OMM, EPOCH }]), "f");
  expect(tleEpoch_s(tle)).toBe((Date.UTC(2024, 1, 1, 6) - Date.UTC(1980, 0, 6)) / 1000 + 18);
});

it.each<[Omm, RegExp]>([
  [{ EPHEMERIS_TYPE: 4 }, /f, line 2: ephemeris type 4 .* SGP4-XP/],
  [{ MEAN_ELEMENT_THEORY: "SGP4-XP" }, /MEAN_ELEMENT_THEORY is "SGP4-XP"; only SGP4/],
  [{ REF_FRAME: "EME2000" }, /only TEME/],
  [{ TIME_SYSTEM: "TAI" }, /only UTC/],
  [{ EPOCH: "2/1/2024 6:00:00" }, /EPOCH is "2\/1\/2024 6:00:00"; write a date/],
  [{ EPOCH: "2024-02-30T06:00:00" }, /write a date/],
  [{ INCLINATION: 197 }, /INCLINATION is "197"; it must be a number from 0 to 180/],
  [{ BSTAR: "" }, /has no BSTAR/],
])("an OMM with %j is refused", (change, message) => {
  expect(() => chooseTle(table([{ ...OMM, ...change }]), "f")).toThrow(message);
});

it("a damaged OMM gives lines or a refusal", () => {
  const texts = fc.constantFrom(...Object.values(FORMS).map((form) => form([OMM])));
  const property = fc.property(texts, fc.nat(), fc.nat(30), fc.string(), (text, n, cut, put) => {
    const at = n % text.length;
    let lines: readonly string[];
    try {
      lines = chooseTle(text.slice(0, at) + put + text.slice(at + cut), "f");
    } catch (error) {
      return void expect(error).toBeInstanceOf(InputError);
    }
    expect(chooseTle(lines.join("\n"), "f").slice(-2)).toEqual(lines.slice(-2));
  });
  fc.assert(property, { numRuns: 200 });
});
