import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { satelliteName } from "../../host/common/satellites.js";
import { dot, norm, subtract, unit, type Vec3 } from "../../host/common/vector.js";
import { parseScenario } from "../../host/formats/scenario/scenario.js";
import { broadcastState } from "../../host/formats/orbits/broadcast-orbit.js";
import { Ephemerides } from "../../host/formats/orbits/ephemerides.js";
import { modelledRange_m } from "../../host/receivers/reception.js";
import { satellites } from "../../host/flights/satellites.js";
import { command } from "../support/command.js";
import { flySource, FULL, mean } from "../support/flying.js";
import { lacksShared, SHARED } from "../support/needs.js";
import {
  groupOf,
  MIXED_LIMITS,
  MIXED_NAVIGATION,
  MIXED_PRECISE,
  ORBITS,
  preciseOrbits,
} from "../support/precise-orbits.js";

const ALMANACS = join(SHARED, "data", "almanac");
const rms = (values: number[]) => Math.sqrt(mean(values.map((value) => value * value)));

describe.skipIf(lacksShared())("real orbits", () => {
  test.each([
    ["brdc3100.20n", "igs21304.sp3", 2900],
    ["ESBC00DNK_R_20201770000_01D_MN.rnx.gz", "GRG0MGXFIN_20201770000_01D_15M_ORB.SP3.gz", 3200],
  ])("%s is within 2 m RMS and 8 m of %s", async (broadcast, precise, atLeast) => {
    const ephemerides = await Ephemerides.read([join(ORBITS, broadcast)]);
    const misses_m = [];
    for (const { time_s, prn, ecef_m } of await preciseOrbits(precise)) {
      const record = ephemerides.at(prn, time_s);
      // A station's own file lacks the Galileo orbits from before each satellite rose.
      if (!record?.elements.healthy || (groupOf(prn) === "E" && record.toe_s > time_s + 1800))
        continue;
      const { position_E_m } = broadcastState(record.elements, time_s - record.toe_s);
      misses_m.push(norm(subtract(position_E_m, ecef_m)));
    }
    if (FULL) console.log(broadcast, misses_m.length, rms(misses_m), Math.max(...misses_m));
    expect(ephemerides.rejected).toEqual([]);
    expect(misses_m.length).toBeGreaterThan(atLeast);
    expect(rms(misses_m)).toBeLessThan(2);
    expect(Math.max(...misses_m)).toBeLessThan(8);
  });

  test.each(MIXED_LIMITS)(
    "%s: %i satellites are within %f m RMS",
    async (group, count, limit_m) => {
      const precise = (await preciseOrbits(MIXED_PRECISE)).filter(
        ({ prn }) => groupOf(prn) === group,
      );
      const file = join(ORBITS, MIXED_NAVIGATION);
      const found = await satellites(file, precise[0].time_s, { systems: "GECJ" });
      const misses_m = precise.flatMap(({ prn, ecef_m }) => {
        const one = found.satellites.find(({ name }) => name === satelliteName(prn));
        return one?.healthy ? norm(subtract(one.ecef_m, ecef_m)) : [];
      });
      if (FULL) console.log(group, misses_m.length, rms(misses_m));
      expect(found.warnings).toEqual([]);
      expect(misses_m.length).toBeGreaterThanOrEqual(count);
      expect(rms(misses_m)).toBeLessThan(limit_m);
    },
  );

  test("the command lists other systems only when asked, each by its own PRN", async () => {
    const line = `satellites ${MIXED_NAVIGATION} --at 2023-01-08T10:00:00 --json`;
    const [plain, mixed] = await Promise.all(
      [line, `${line} --systems EC`].map(
        async (text) => JSON.parse((await command(ORBITS, text)).stdout).satellites,
      ),
    );
    expect(plain.map(({ name }) => name[0]).join("")).toBe("G".repeat(31));
    expect(mixed[0]).toMatchObject({ prn: 1, name: "E01" });
    expect(mixed.at(-1)).toMatchObject({ prn: 60, name: "C60" });
  });

  test("the command prints the SP3 file's first row", async () => {
    const { status, stdout } = await command(
      ORBITS,
      "satellites brdc3100.20n --at 2020-11-05T00:00:00 --json",
    );
    const [first] = JSON.parse(stdout).satellites;
    expect([status, first.prn, first.healthy]).toEqual([0, 1, true]);
    expect(norm(subtract(first.ecef_m, [-14816343.277, -13727900.607, -17656777.75]))).toBeLessThan(
      8,
    );
    expect(first.clock_s).toBeCloseTo(810.503716e-6, 7);
  });

  test("the flight module's orbit code finds a site from ranges that the host's code made", async () => {
    const ephemerides = await Ephemerides.read([join(ORBITS, "brdc3100.20n")]);
    const site_E_m: Vec3 = [3_427_820, 603_656, 5_326_881];
    const misses_m = [];
    for (let hour = 0.5; hour < 24; hour += 3) {
      const start_us = (2130 * 604_800 + 345_600 + hour * 3600) * 1e6;
      const records = ephemerides.prns
        .flatMap((prn) => ephemerides.at(prn, start_us / 1e6) ?? [])
        .filter(({ elements, toe_s }) => {
          const { position_E_m } = broadcastState(elements, start_us / 1e6 - toe_s);
          return (
            elements.healthy && dot(unit(subtract(position_E_m, site_E_m)), unit(site_E_m)) > 0.1
          );
        });
      const sliceAt = (time_us: number) => {
        const when = { tag_us: time_us, clock_s: 0, position_E_m: site_E_m };
        const satellites = records.map((record) => ({
          prn: record.elements.prn,
          pseudorange_m: modelledRange_m(record, when, site_E_m),
          ...{
            range_rate_m_s: null,
            cn0_db_hz: null,
            phase_cyc: [null, null, null],
            half_cycle: 0,
          },
        }));
        const sensors = {
          gyro: [],
          epochs: [{ time_us, satellites }],
          torque_B_n_m: null,
          commands: [],
        };
        return {
          sensors: { ...sensors, ephemerides: records.map(({ elements }) => elements) },
          truth: null,
        };
      };
      const source = { start_us, almanac: [], requestFix() {}, advance: sliceAt, close() {} };
      const until = (log) => log.all("Navigation").length === 2;
      const log = await flySource(parseScenario({ frame: "rooftop" }), source, { until });
      misses_m.push(norm(subtract(log.all("Navigation")[1].position_E_m, site_E_m)));
    }
    if (FULL) console.log("flight module", Math.max(...misses_m));
    expect(Math.max(...misses_m)).toBeLessThan(0.05);
  });

  test("an almanac is within kilometres of that day's ephemerides", async () => {
    const files = [join(ALMANACS, "yuma_maast_01jan2020.txt"), join(ORBITS, "brdc0010.20n")];
    const [coarse, fine] = await Promise.all(
      files.map((file) => satellites(file, "2020-01-01T12:00")),
    );
    const misses_m = coarse.satellites.flatMap(({ prn, healthy, ecef_m }) => {
      const other = fine.satellites.find((one) => one.prn === prn);
      return healthy && other ? norm(subtract(ecef_m, other.ecef_m)) : [];
    });
    expect(misses_m.length).toBeGreaterThan(28);
    expect(rms(misses_m)).toBeLessThan(2000);
  });

  test("every GPS almanac gives GPS orbits, and the QZSS one a clear message", async () => {
    for (const name of readdirSync(ALMANACS)) {
      const found = satellites(join(ALMANACS, name), "2020-01-01");
      if (name.includes("qzss")) await expect(found).rejects.toThrow(/no GPS satellite.*QZSS/);
      else {
        const radii_km = (await found).satellites.map(({ ecef_m }) => norm(ecef_m) / 1000);
        expect(radii_km.filter((km) => Math.abs(km - 26_560) < 800).length).toBeGreaterThan(23);
      }
    }
  });
});
