import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../host/common/errors.js";
import type { System } from "../../../host/common/satellites.js";
import { ObservationFile } from "../../../host/formats/rinex/observations.js";
import {
  epochText,
  eventText,
  type Field,
  labelled,
  observationHeader,
  typeLines,
} from "../../support/rinex-text.js";
import { fileWith } from "../../support/scratch-files.js";

/** 2020-11-05 00:00:00, by the header of an SP3 file: week 2130, second 345600. */
const DAY_S = 2130 * 604_800 + 345_600;

async function read(data: string | Uint8Array, systems: System[] = ["G"], damage: string[] = []) {
  const file = await ObservationFile.open(fileWith("a.obs", data), systems);
  const epochs = [];
  try {
    for (let epoch = await file.next(); epoch; epoch = await file.next()) epochs.push(epoch);
  } finally {
    await file.lines.close();
  }
  damage.push(...file.repairs.damage);
  return epochs;
}

const typesOf = (version: number) => (version === 2 ? ["C1", "L1"] : ["C1C", "L1C"]);
const epoch = (version: number, second: number, satellites: Record<string, Field[]>, flag = 0) =>
  epochText(version, { tag: [DAY_S, second], satellites, flag });
const plain = (version: number, extra = "") =>
  observationHeader(version, typesOf(version), extra) +
  [0, 1].map((second) => epoch(version, second, { G05: [2e7, 1e8], G12: [3e7, 2.5] })).join("");

describe.each([2, 3])("RINEX %i observations", (version) => {
  const header = observationHeader(version, typesOf(version));

  test("GPS L1 comes through among any other types and satellites", async () => {
    const wanted = [..."CLD"].map((kind) => kind + (version === 2 ? "1" : "1C"));
    const others = [..."25678"].flatMap((band) =>
      [..."CLDS"].map((kind) => kind + band + (version === 2 ? "" : "X")),
    );
    const types = fc
      .subarray(others)
      .chain((some) => fc.shuffledSubarray([...wanted, ...some], { minLength: 3 + some.length }));
    const names = [..."GRES"].flatMap((system) =>
      ["01", "09", "10", "17", "24", "31", "32"].map((n) => system + n),
    );
    const value = fc.option(fc.integer({ min: -9e11, max: 9e11 }).map((n) => n / 1000 || 1));
    const values = fc.array(value, { minLength: 23 + 28, maxLength: 23 + 28 });
    const property = fc.asyncProperty(
      types,
      fc.shuffledSubarray(names),
      values,
      async (types, names, values) => {
        const satellites = Object.fromEntries(
          names.map((name, at) => [name, values.slice(at, at + types.length)]),
        );
        const text =
          observationHeader(version, types) +
          epoch(version, 0, satellites) +
          epoch(version, 1, satellites);
        const expected = names
          .filter((name) => name[0] === "G")
          .map((name) => [
            Number(name.slice(1)),
            ...wanted.map((type) => satellites[name][types.indexOf(type)]),
          ]);
        const found = (await read(text)).map(({ satellites }) =>
          satellites.map((one) => [one.prn, one.pseudorange_m, one.phase_cyc, one.doppler_hz]),
        );
        expect(found).toEqual([expected, expected]);
      },
    );
    await fc.assert(property, { numRuns: 25 });
  });

  test("events and slip records are passed over, and a change of types is followed", async () => {
    const epochs = await read(
      plain(version) +
        eventText(version, 2, "") +
        eventText(
          version,
          4,
          labelled("> 1 SPLICE", "COMMENT") + typeLines(version, typesOf(version).reverse()),
        ) +
        epoch(version, 1.5, {}, 5) +
        epoch(version, 2, { G05: [1, 1] }, 6) +
        epoch(version, 2, { G05: [7, 2e7] }, 1),
    );
    expect(epochs.map(({ tag_us }) => tag_us / 1e6 - DAY_S)).toEqual([0, 1, 2]);
    expect(epochs[2].satellites).toMatchObject([
      { pseudorange_m: 2e7, phase_cyc: 7, lostLock: true },
    ]);
  });

  test("flags are read from the phase alone, and zero is missing", async () => {
    const satellites: Record<string, Field[]> = {
      G01: [
        [2e7, "3"],
        [5, "4"],
      ],
      G02: [2e7, [5, "1"]],
      G03: [2e7, [5, "6"]],
      G04: [0, 0],
    };
    const [first] = await read(header + epoch(version, 0, satellites));
    expect(first.satellites).toMatchObject([
      { lostLock: false, halfCycle: false },
      { lostLock: true, halfCycle: false },
      { lostLock: false, halfCycle: true },
      { pseudorange_m: null, phase_cyc: null },
    ]);
  });

  test("it reads the same however it was saved, and when files are joined", async () => {
    const text = plain(version);
    const clean = await read(text);
    const crlf = text.replaceAll("\n", "\r\n");
    for (const data of [`\ufeff${crlf}\x1a`, gzipSync(text), text.trimEnd(), `${text}\n\n`]) {
      expect(await read(data)).toEqual(clean);
    }
    expect(await read(text + plain(4) + plain(2))).toHaveLength(6);
  });

  test("a cut anywhere gives the line, or leaves only values that are whole", async () => {
    const text = plain(version);
    const whole = [null, 2e7, 1e8, 3e7, 2.5];
    let refused = 0;
    for (let length = header.length - 10; length < text.length; length += 2) {
      const damage: string[] = [];
      const outcome = await read(text.slice(0, length), ["G"], damage).catch(
        (error: Error) => error,
      );
      if (outcome instanceof Error) {
        expect(outcome).toBeInstanceOf(InputError);
        expect(outcome.message).toMatch(/a\.obs, line \d+: .*cut short/);
        refused++;
      } else {
        for (const cause of damage) expect(cause).toMatch(/a\.obs, line \d+: .*cut short/);
        refused += damage.length;
        for (const one of outcome.flatMap(({ satellites }) => satellites)) {
          expect(whole).toEqual(expect.arrayContaining([one.pseudorange_m, one.phase_cyc]));
        }
      }
    }
    expect(refused).toBeGreaterThan(80);
  });

  test("a tag between microseconds keeps its time of transmission", async () => {
    const [first] = await read(header + epoch(version, 0.0000004, { G01: [2e7, 5] }));
    expect(first.tag_us).toBe(DAY_S * 1e6);
    expect(first.satellites[0].pseudorange_m).toBeCloseTo(2e7 - 119.917, 3);
  });
});

test("RINEX 2: two-digit years, blank systems and wavelength factors", async () => {
  const factors =
    labelled("     1     1", "WAVELENGTH FACT L1/2") +
    labelled("     2     2     2   G 7   G14", "WAVELENGTH FACT L1/2");
  const satellites: Record<string, Field[]> = {
    "  3": [2e7, 5],
    "G 7": [2e7, 5],
    G14: [2e7, [5, "2"]],
  };
  const rollover_s = 1024 * 604_800;
  const text = epochText(2, { tag: [rollover_s, 0], satellites });
  expect(text).toMatch(/^ 99 {2}8 22/);
  const [first] = await read(observationHeader(2, ["P1", "L1"], factors) + text);
  expect(first.tag_us).toBe(rollover_s * 1e6);
  expect(first.satellites.map(({ prn, halfCycle }) => [prn, halfCycle])).toEqual([
    [3, false],
    [7, true],
    [14, false],
  ]);
});

test("scale factors apply to the GPS types that they name", async () => {
  const scales = ["G  100", "G   10   1 L1C", "R 1000   1 C1C"].map((text) =>
    labelled(text, "SYS / SCALE FACTOR"),
  );
  const [first] = await read(plain(3, scales.join("")));
  expect(first.satellites[0]).toMatchObject({ pseudorange_m: 2e5, phase_cyc: 1e7 });
});

test("the phases of an epoch are all of one signal, the fullest", async () => {
  const header = observationHeader(3, ["C1W", "L1W", "C1C", "L1C"], typeLines(3, ["C1X"], "E"));
  const epochs = await read(
    header +
      epoch(3, 0, { G01: [1, 2, 3, 4], G02: [1, 2, null, 4] }) +
      epoch(3, 1, { G01: [1, 2, 3, 4], G02: [1, 2, null, null] }),
  );
  expect(epochs.flatMap(({ signals }) => signals)).toEqual(["L1C", "L1W"]);
  expect(epochs[0].satellites.map((one) => one.pseudorange_m)).toEqual([3, 1]);
  expect(epochs[1].satellites.map((one) => one.phase_cyc)).toEqual([2, 2]);
});

describe("other systems", () => {
  const ALL: System[] = ["G", "E", "C", "J"];
  const headerOf = (release: string, types: Record<string, string[]>) =>
    labelled(`${release.padStart(9).padEnd(20)}OBSERVATION DATA    M`, "RINEX VERSION / TYPE") +
    Object.entries(types)
      .map(([system, codes]) => typeLines(3, codes, system))
      .join("") +
    labelled("", "END OF HEADER");

  test("each has its own columns, signal and numbers", async () => {
    const text =
      headerOf("3.04", {
        G: ["C1C", "L1C"],
        E: ["L5Q", "L1X", "C1X"],
        J: ["L1C", "C1C"],
        R: ["C1C", "L1C"],
      }) + epoch(3, 0, { E11: [9, 2, 1], R01: [9, 9], G03: [3, 4], J02: [6, 5] });
    const [all] = await read(text, ALL);
    expect(all.signals).toEqual(["L1C", "E L1X", "J L1C"]);
    expect(all.satellites.map((one) => [one.prn, one.pseudorange_m, one.phase_cyc])).toEqual([
      [75, 1, 2],
      [3, 3, 4],
      [194, 5, 6],
    ]);
    expect((await read(text, ["E"]))[0].satellites).toEqual([all.satellites[0]]);
    await expect(read(text, ["C"])).rejects.toThrow(/the header lists nothing for BeiDou/);
  });

  test.each([
    ["3.04", ["C1X", "L1X", "C2I", "L2I"], "C L2I", "b1i", 3],
    ["3.04", ["C1X", "L1X", "C6I", "L6I"], "C L1X", "l1", 1],
    ["3.02", ["C1X", "L1X", "C6I", "L6I"], "C L1X", "b1i", 1],
    ["3.02", ["C7I", "L7I", "C1I", "L1I"], "C L1I", "b1i", 3],
  ])("BeiDou alone in RINEX %s with %j", async (release, codes, signal, carrier, pseudorange_m) => {
    const [first] = await read(
      headerOf(release, { C: codes }) + epoch(3, 0, { C23: [1, 2, 3, 4] }),
      ALL,
    );
    const second = codes.includes("L6I") ? [{ prn: 151, carrier: "b3i", pseudorange_m: 3 }] : [];
    expect(first).toMatchObject({
      signals: [signal, ...second.map(() => "C L6I")],
      satellites: [{ prn: 151, carrier, pseudorange_m }, ...second],
    });
  });

  test("a mixed RINEX 2 file has Galileo", async () => {
    const text = observationHeader(2, ["C1", "L1"]) + epoch(2, 0, { R02: [9, 9], E11: [1, 2] });
    expect(await read(text, ALL)).toMatchObject([
      { signals: ["E L1"], satellites: [{ prn: 75, phase_cyc: 2 }] },
    ]);
  });
});

test("strength is taken only where it is in dB-Hz", async () => {
  const strengthOf = async (version: number, types: string[], fields: Field[]) =>
    (await read(observationHeader(version, types) + epoch(version, 0, { G01: fields })))[0]
      .satellites[0].cn0_db_hz;
  expect(await strengthOf(2, ["C1", "L1", "S1"], [1, 2, 47])).toBe(47);
  expect(await strengthOf(2, ["C1", "L1", "S1"], [1, [2, " 4"], 12])).toBeNull();
  expect(await strengthOf(3, ["C1C", "L1C", "S1C"], [1, 2, 12])).toBe(12);
  expect(await strengthOf(3, ["C1C", "L1C"], [1, [2, " 7"]])).toBe(45);
});

const timeSystem = (name: string) => labelled(name.padStart(51), "TIME OF FIRST OBS");

test.each([
  ["GAL", 0, ""],
  ["BDT", 14, ""],
  ["GLO", 18, ""],
  ["GLO", 19, "    19"],
])("%s time is %i s behind GPS time", async (name, offset_s, leap) => {
  const [first] = await read(plain(3, timeSystem(name) + labelled(leap, "LEAP SECONDS")));
  expect(first.tag_us / 1e6 - DAY_S).toBe(offset_s);
});

test.each<[string | Uint8Array, RegExp]>([
  ["", /a\.obs: the file is empty/],
  ["time,prn\n", /line 1: not a RINEX file/],
  [plain(3).replace("OBSERVATION", "NAVIGATION "), /line 1: this is a navigation file/],
  [plain(3).replace("3.02", "5.00"), /line 1: RINEX version "5.00"/],
  [Buffer.from([0x1f, 0x9d, 0x90, 0xff, 0xff]), /\.Z data is damaged/],
  [labelled("2.0", "CRINEX VERS   / TYPE") + plain(3), /Compact RINEX version "2.0"/],
  [gzipSync(plain(3)).fill(0, 40, 60), /gzip data is damaged or cut short/],
  [observationHeader(3, ["C1C", "L2W"]), /no GPS L1 carrier phase: the header lists "C1C L2W"/],
  [observationHeader(2, ["L1", "P2"]), /no GPS L1 pseudorange/],
  [plain(3).replace("G    2", "G    3"), /promises 3 GPS observation types and lists 2/],
  [plain(3, timeSystem("TAI")), /line 3: "TAI" is not a time system/],
  [plain(3).replaceAll("2.500", "2.5x0"), /line 6: "2.5x0" is not a number/],
])("bad file %# is refused with its cause", async (data, message) => {
  await expect(read(data)).rejects.toThrow(message);
});

test.each<[string, RegExp]>([
  [plain(3).replace("2.500", "2.5x0"), /line 6: "2.5x0" is not a number/],
  [plain(3).replace("2020 11", "2020 13"), /line 4: .* is not a date and time/],
  [plain(3).replace("0  2\n", "0  3\n"), /line 7: the epoch of line 4 lacks some of its lines/],
  [plain(2).replace("0  2G05G12", "0  1G05"), /line 6: expected the start of an epoch/],
])("damaged file %# is read on, and names the cause", async (data, message) => {
  const damage: string[] = [];
  expect((await read(data, ["G"], damage)).at(-1).tag_us).toBe((DAY_S + 1) * 1e6);
  expect(damage).toEqual([expect.stringMatching(message)]);
});
