/** Observation files as archives keep them, and as loggers and converters spoil them. */
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../host/common/errors.js";
import { ObservationFile } from "../../../host/formats/rinex/observations.js";
import { compactText } from "../../support/compact-rinex.js";
import {
  epochText,
  eventText,
  type Field,
  labelled,
  observationHeader,
  typeLines,
  type WrittenEpoch,
} from "../../support/rinex-text.js";
import { fileWith } from "../../support/scratch-files.js";

const DAY_S = 2130 * 604_800 + 345_600;
const WAVELENGTH_M = 299_792_458 / 1575.42e6;
const SPEEDS_M_S = { G05: 20, G07: 530, G11: -350, G13: 150, G14: -700 };

async function read(data: string | Uint8Array) {
  const file = await ObservationFile.open(fileWith("a.obs", data));
  const epochs = [];
  try {
    for (let epoch = await file.next(); epoch; epoch = await file.next()) {
      epochs.push({ second: epoch.tag_us / 1e6 - DAY_S, satellites: epoch.satellites });
    }
  } finally {
    await file.lines.close();
  }
  return { epochs, ...file.repairs };
}

const typesOf = (version: number) => [..."CLD"].map((kind) => kind + (version === 2 ? "1" : "1C"));

/** The receiver's clock drifts by more than any satellite moves. */
function passes(count: number, { phase = 1, doppler = 1, step_s = 1 } = {}): WrittenEpoch[] {
  return Array.from({ length: count }, (_, index) => {
    const t = index * step_s;
    const records = Object.entries(SPEEDS_M_S).map(([name, speed_m_s]) => {
      const [range_m, rate_m_s] = [2.2e7 + (speed_m_s + 900) * t, speed_m_s + 900];
      const cycles = [phase * range_m, -doppler * rate_m_s].map((m) => m / WAVELENGTH_M);
      return [name, [range_m, ...cycles].map((value) => +value.toFixed(3))];
    });
    return { tag: [DAY_S, t], satellites: Object.fromEntries(records) };
  });
}

describe.each([2, 3])("RINEX %i", (version) => {
  const header = observationHeader(version, typesOf(version));
  const blocksOf = (epochs: WrittenEpoch[]) => epochs.map((epoch) => epochText(version, epoch));
  const plain = (epochs: WrittenEpoch[]) => header + blocksOf(epochs).join("");

  test("a compact file reads as the plain one, as satellites, values and flags come and go", async () => {
    const value = fc.integer({ min: -9e11, max: 9e11 }).map((n) => n / 1000);
    const field = fc.option(fc.tuple(value, fc.constantFrom("", "1", " 7", "28")), { freq: 6 });
    const names = [..."GR"].flatMap((system) =>
      [1, 2, 3, 4, 5, 6, 7, 8].map((n) => `${system}0${n}`),
    );
    const sky = fc.record({
      seen: fc.shuffledSubarray(names, { minLength: 11 }),
      fields: fc.array(field, { minLength: 48, maxLength: 48 }),
    });
    const both = observationHeader(
      version,
      typesOf(version),
      typeLines(3, typesOf(3), "R").repeat(version - 2),
    );
    const property = fc.asyncProperty(
      fc.array(sky, { minLength: 7, maxLength: 7 }),
      fc.constantFrom(5, Infinity),
      async (skies, renewal) => {
        const epochs = skies.map(({ seen, fields }, at): WrittenEpoch => {
          const records = seen.map((name, i) => [name, fields.slice(3 * i, 3 * i + 3) as Field[]]);
          return { tag: [DAY_S, 25 * at], satellites: Object.fromEntries(records) };
        });
        const expected = await read(both + blocksOf(epochs).join(""));
        expect(expected.epochs).toHaveLength(7);
        expect(await read(compactText(version, both, epochs, renewal))).toEqual(expected);
      },
    );
    await fc.assert(property, { numRuns: 12 });
  });

  test("compact files may be joined, hold events and end in blank lines", async () => {
    const epochs = passes(6);
    const event = eventText(version, 4, labelled("hello", "COMMENT")).replace(/^ /, "&");
    const [first, second] = [epochs.slice(0, 3), epochs.slice(3)].map((half) =>
      compactText(version, header, half),
    );
    expect(await read(`${first}${event}${second}\n\n`)).toEqual(await read(plain(epochs)));
  });

  test.each<[string, (block: string) => string]>([
    ["a letter in a number", (block) => block.replace(/(\n.*?\d\.\d)\d/, "$1x")],
    ["a lost line", (block) => block.replace(/\n.*\n/, "\n")],
    ["a line cut short", (block) => block.replace(/(\n.{26}).*/, "$1")],
    ["a garbled first line", (block) => `#?${block.slice(9)}`],
    ["a month of 13", (block) => block.replace(" 11 ", " 13 ")],
    ["a later day", (block) => block.replace(/ 11 ([ 0])5/, " 11 $16")],
    ["a block of zeros", (block) => block.slice(0, 70) + "\0".repeat(40_000) + block.slice(150)],
  ])("%s costs that epoch", async (_, spoil) => {
    const blocks = blocksOf(passes(6));
    const { epochs } = await read(header + blocks.join(""));
    const found = await read(header + blocks.with(2, spoil(blocks[2])).join(""));
    expect(found.epochs).toEqual(epochs.toSpliced(2, 1));
    expect(found.damage).toEqual([expect.stringMatching(/a\.obs, line (1[6-9]|2[01]): /)]);
  });

  test("a cut in the last epoch costs that epoch, whether plain, compact or gzipped", async () => {
    const epochs = passes(4);
    const expected = (await read(plain(epochs))).epochs.slice(0, 3);
    for (const text of [plain(epochs), compactText(version, header, epochs)]) {
      // Stored blocks keep the text as it is, so the cut falls at the same place.
      for (const data of [text.slice(0, -2), gzipSync(text, { level: 0 }).subarray(0, -20)]) {
        const found = await read(data);
        expect(found.epochs).toEqual(expected);
        expect(found.damage).toEqual([expect.stringMatching(/line \d+: .*cut short/)]);
      }
    }
  });

  test("damage in a compact file lasts until its chains begin anew, and says so", async () => {
    const { epochs } = await read(plain(passes(9)));
    const lines = compactText(version, header, passes(9), 5).split("\n");
    const third = 5 + 2 * 7;
    const garbled = await read(lines.with(third + 2, "12x 5").join("\n"));
    const without = ({ second, satellites }) => ({ second, satellites: satellites.slice(1) });
    expect(garbled.epochs.map(without)).toEqual(epochs.toSpliced(2, 1).map(without));
    expect(garbled.epochs.map(({ satellites }) => satellites[0].phase_cyc !== null)).toEqual(
      [0, 1, 3, 4, 5, 6, 7, 8].map((second) => second < 2 || second > 4),
    );
    expect(garbled.damage).toEqual([expect.stringMatching(/"G05" are damaged on line 22/)]);

    const broken = await read(lines.toSpliced(third + 3, 1).join("\n"));
    expect(broken.epochs).toEqual(epochs.toSpliced(2, 3));
    expect(broken.damage).toEqual([expect.stringMatching(/lines 20 to 39 are lost/)]);
  });

  test("no damage gives anything but epochs or a refusal", async () => {
    const texts = fc.constantFrom(plain(passes(4)), compactText(version, header, passes(4)));
    const junk = fc.string({ unit: fc.constantFrom(..."\n &>-.09Gx"), maxLength: 6 });
    const property = fc.asyncProperty(
      texts,
      fc.nat(),
      fc.nat(60),
      junk,
      async (text, n, cut, put) => {
        const at = text.length - 1 - (n % 400);
        const outcome = await read(text.slice(0, at) + put + text.slice(at + cut)).catch((e) => e);
        if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
        else expect(outcome.epochs.length).toBeLessThanOrEqual(4);
      },
    );
    await fc.assert(property, { numRuns: 40 });
  });

  test.each([
    [-1, 1, 1],
    [1, -1, 30],
    [-1, -1, 0.02],
    [1, 1, 1],
  ])(
    "phases times %i and Dopplers times %i, every %f s, come out right",
    async (phase, doppler, step_s) => {
      const found = await read(plain(passes(8, { phase, doppler, step_s })));
      expect(found).toMatchObject({ negated_phases: phase < 0, negated_dopplers: doppler < 0 });
      found.epochs.forEach(({ satellites: [first] }, at) => {
        expect(first.phase_cyc * WAVELENGTH_M).toBeCloseTo(2.2e7 + 920 * at * step_s, 2);
        expect(first.doppler_hz * WAVELENGTH_M).toBeCloseTo(-920, 2);
      });
    },
  );
});

test("compact differences worked by hand", async () => {
  const text = compactText(3, observationHeader(3, ["C1C", "L1C"]), []).trimEnd();
  const body = [
    ...["> 2020 11 05 00 00  9.0000000  0  1      G05", "", "3&20000000000 2&-500 &&17"],
    ...["                   10", "", "1000 250   &"],
    ...["                    1", "", "10 100"],
    ...["                    2", "", "-4 100    8"],
  ];
  const { epochs } = await read(`${text}\n${body.join("\n")}\n`);
  expect(
    epochs.map(({ second, satellites: [one] }) => [
      ...[second, one.pseudorange_m, one.phase_cyc, one.lostLock, one.cn0_db_hz],
    ]),
  ).toEqual([
    [9, 20_000_000, -0.5, true, 45],
    [10, 20_000_001, -0.25, false, 45],
    [11, 20_000_002.01, 0.1, false, 45],
    [12, 20_000_003.026, 0.55, false, 51],
  ]);
});

test.each([
  ["22219", [null, null, null, null, null]],
  ["77862", [45, 45, 51, 39, 15]],
])("the digits %s after the phases give the strengths %j", async (digits, strengths) => {
  const records = Object.keys(SPEEDS_M_S).map((name, at) => [name, [2e7, [1e8, ` ${digits[at]}`]]]);
  const block = epochText(3, { tag: [DAY_S, 0], satellites: Object.fromEntries(records) });
  const { epochs } = await read(observationHeader(3, ["C1C", "L1C"]) + block);
  expect(epochs[0].satellites.map(({ cn0_db_hz }) => cn0_db_hz)).toEqual(strengths);
});
