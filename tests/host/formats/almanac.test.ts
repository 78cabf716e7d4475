import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { S_PER_WEEK } from "../../../host/common/constants.js";
import { InputError } from "../../../host/common/errors.js";
import { norm, subtract } from "../../../host/common/vector.js";
import {
  parseAlmanac,
  readAlmanac,
  referenceTime_s,
} from "../../../host/formats/almanac/almanac.js";
import { nominalAlmanac } from "../../../host/formats/almanac/nominal.js";
import { formatYuma } from "../../../host/formats/almanac/yuma.js";
import { GpsSatellite } from "../../../host/world/constellation.js";
import { lacksShared, SHARED } from "../../support/needs.js";

const PAIR = nominalAlmanac().slice(0, 2);
const YUMA = formatYuma(PAIR);
const SEM =
  "1 TEST\n 100 4096\n\n7\n48\n0\n 1E-2 5E-3 -2E-9\n 5153.5 0.5 -0.25\n 1.0 1E-4 0\n63\n11\n";

describe("almanacs", () => {
  it("come back from YUMA bit for bit", () => {
    const almanac = nominalAlmanac().map((one) => ({ ...one, healthy: one.prn % 2 }));
    expect(parseAlmanac(formatYuma(almanac), "a")).toEqual(almanac);
  });

  it("turn SEM's semicircles into radians", () => {
    const [satellite] = parseAlmanac(SEM, "a");
    expect(satellite).toMatchObject({ prn: 7, healthy: 0, week: 100, node_rad: Math.PI / 2 });
    expect((satellite.inclination_rad * 180) / Math.PI).toBeCloseTo(54.9, 10);
  });

  it("resolve the week from a known time, or else into 2019-2038", () => {
    const week = (near?: number): number =>
      referenceTime_s({ ...PAIR[0], week: 1020 }, near && near * S_PER_WEEK) / S_PER_WEEK;
    expect([week(), week(1030), week(2050), week(3500)]).toEqual([3068, 1020, 2044, 3068]);
  });

  it.each([
    [YUMA.replace("5153.6", "515.36"), "a, line 8: sqrt_a is 515.36, outside 4000 to 7000"],
    [YUMA.replace("5153.6", "n/a"), 'a, line 8: "n/a" is not a number'],
    [YUMA.replace(/Af0.*\n/, ""), 'a, line 2: this satellite lacks "Af0(s)"'],
    [YUMA + YUMA, "PRN 1 is listed twice"],
    [SEM.replace("1E-2", "0.5"), "a, line 7: eccentricity is 0.5"],
    [SEM.slice(0, -7), "cut short"],
    ["hello", "neither a YUMA nor a SEM"],
  ])("are refused with the line, case %#", (text, message) => {
    expect(() => parseAlmanac(text, "a")).toThrow(message);
  });

  it("are refused when cut short inside a later satellite", () => {
    fc.assert(
      fc.property(fc.oneof(fc.nat(YUMA.length), fc.constant(YUMA.length - 2)), (length) => {
        let almanac;
        try {
          almanac = parseAlmanac(YUMA.slice(0, length), "a");
        } catch (error) {
          return error instanceof InputError;
        }
        return (
          almanac.length === 1 ||
          JSON.stringify(almanac) === JSON.stringify(parseAlmanac(YUMA, "a"))
        );
      }),
    );
  });
});

describe.skipIf(lacksShared())("published almanacs", () => {
  const folder = join(SHARED, "data", "almanac");

  it("all load", async () => {
    const names = readdirSync(folder).filter((name) => !name.includes("qzss"));
    expect(names.length).toBeGreaterThanOrEqual(6);
    for (const name of names) {
      expect((await readAlmanac(join(folder, name))).length, name).toBeGreaterThanOrEqual(24);
    }
  });

  it("mark unhealthy satellites", async () => {
    const almanac = await readAlmanac(join(folder, "sem_orekit_current.al3"));
    expect(almanac.filter(({ healthy }) => !healthy).map(({ prn }) => prn)).toEqual([13, 32]);
  });

  it("agree between a SEM file and a YUMA file from four weeks later", async () => {
    const [sem] = await readAlmanac(join(folder, "sem_orekit_current.al3"));
    const [yuma] = await readAlmanac(join(folder, "yuma_orekit_20160331.alm"));
    const [a, b] = [sem, yuma].map((one) =>
      new GpsSatellite(one, referenceTime_s(yuma)).motionAt(0),
    );
    expect(norm(subtract(a.position_I_m, b.position_I_m))).toBeLessThan(200_000);
  });

  it("say so when they hold no GPS satellite", async () => {
    await expect(readAlmanac(join(folder, "yuma_qzss_q2019034.alm"))).rejects.toThrow(
      /no GPS satellite.*193.*QZSS/,
    );
  });
});
