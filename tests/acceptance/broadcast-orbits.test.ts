import { readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { EARTH_RATE_RAD_S, SPEED_OF_LIGHT_M_S } from "../../host/common/constants.js";
import { satelliteName, systemOf } from "../../host/common/satellites.js";
import { dot, norm, subtract, unit, type Vec3 } from "../../host/common/vector.js";
import { parseScenario } from "../../host/formats/scenario/scenario.js";
import { broadcastState, turnedEast } from "../../host/formats/orbits/broadcast-orbit.js";
import { Ephemerides } from "../../host/formats/orbits/ephemerides.js";
import type { NavigationRecord } from "../../host/formats/rinex/navigation.js";
import { satellites } from "../../host/flights/satellites.js";
import { command } from "../support/command.js";
import { flySource, FULL, mean } from "../support/flying.js";
import { lacksShared, SHARED } from "../support/needs.js";
import { type OrbitProbe, orbitProbe } from "../support/orbit-probe.js";
import {
  groupOf,
  MIXED_LIMITS,
  MIXED_NAVIGATION,
  MIXED_PRECISE,
  ORBITS,
  preciseOrbits,
} from "../support/precise-orbits.js";
import { rangesPacket, Receiver } from "../support/receiver-bench.js";

const ALMANACS = join(SHARED, "data", "almanac");
const rms = (values: number[]) => Math.sqrt(mean(values.map((value) => value * value)));

/** A pseudorange by the host's orbit code, with a perfect receiver clock and no air. */
function modelledRange_m(record: NavigationRecord, time_us: number, site_E_m: Vec3): number {
  let [flight_s, clock_s] = [0, 0];
  for (let pass = 0; pass < 4; pass++) {
    const state = broadcastState(record.elements, time_us / 1e6 - record.toe_s - flight_s);
    const sender_m = turnedEast(state.position_E_m, -EARTH_RATE_RAD_S * flight_s);
    [flight_s, clock_s] = [norm(subtract(sender_m, site_E_m)) / SPEED_OF_LIGHT_M_S, state.clock_s];
  }
  return (flight_s - clock_s) * SPEED_OF_LIGHT_M_S;
}

/** The orbits of the healthy satellites that are well above the horizon. */
function inView(ephemerides: Ephemerides, time_s: number, site_E_m: Vec3): NavigationRecord[] {
  return ephemerides.prns
    .flatMap((prn) => ephemerides.at(prn, time_s) ?? [])
    .filter(({ elements, toe_s }) => {
      const { position_E_m } = broadcastState(elements, time_s - toe_s);
      return elements.healthy && dot(unit(subtract(position_E_m, site_E_m)), unit(site_E_m)) > 0.1;
    });
}

describe.skipIf(lacksShared())("real orbits", () => {
  let flightPosition: OrbitProbe;
  let mixed: Ephemerides;
  beforeAll(async () => {
    flightPosition = await orbitProbe();
    mixed = await Ephemerides.read([join(ORBITS, MIXED_NAVIGATION)]);
  });

  test.each([
    ["brdc3100.20n", "igs21304.sp3", 2900],
    ["ESBC00DNK_R_20201770000_01D_MN.rnx.gz", "GRG0MGXFIN_20201770000_01D_15M_ORB.SP3.gz", 3200],
  ])("%s is within 2 m RMS and 8 m of %s", async (broadcast, precise, atLeast) => {
    const ephemerides = await Ephemerides.read([join(ORBITS, broadcast)]);
    const [misses_m, flightMisses_m]: number[][] = [[], []];
    for (const { time_s, prn, ecef_m } of await preciseOrbits(precise)) {
      const record = ephemerides.at(prn, time_s);
      // A station's own file lacks the Galileo orbits from before each satellite rose.
      if (!record?.elements.healthy || (groupOf(prn) === "E" && record.toe_s > time_s + 1800))
        continue;
      const { position_E_m } = broadcastState(record.elements, time_s - record.toe_s);
      misses_m.push(norm(subtract(position_E_m, ecef_m)));
      flightMisses_m.push(norm(subtract(flightPosition(record.elements, time_s), ecef_m)));
    }
    expect(ephemerides.rejected).toEqual([]);
    expect(misses_m.length).toBeGreaterThan(atLeast);
    for (const [code, all_m] of Object.entries({ host: misses_m, flight: flightMisses_m })) {
      if (FULL) console.log(broadcast, code, all_m.length, rms(all_m), Math.max(...all_m));
      expect(rms(all_m), code).toBeLessThan(2);
      expect(Math.max(...all_m), code).toBeLessThan(8);
    }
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

  test.each(MIXED_LIMITS)(
    "%s: the flight code puts %i satellites within %f m RMS",
    async (group, count, limit_m) => {
      const misses_m = (await preciseOrbits(MIXED_PRECISE)).flatMap(({ prn, time_s, ecef_m }) => {
        const elements = mixed.at(prn, time_s)?.elements;
        if (groupOf(prn) !== group || !elements?.healthy) return [];
        return norm(subtract(flightPosition(elements, time_s), ecef_m));
      });
      if (FULL) console.log("flight", group, misses_m.length, rms(misses_m), Math.max(...misses_m));
      expect(misses_m.length).toBeGreaterThanOrEqual(count);
      expect(rms(misses_m)).toBeLessThan(limit_m);
    },
  );

  test.each(["G", "E", "C", "GJ"])(
    "receiver.wasm finds a site from ranges of %s that the host's code made",
    async (systems) => {
      // Nagoya, which sees QZSS and BeiDou's geostationary satellites.
      const site_E_m: Vec3 = [-3_817_681, 3_562_840, 3_650_158];
      const [{ time_s }] = await preciseOrbits(MIXED_PRECISE);
      const records = inView(mixed, time_s, site_E_m).filter(({ elements }) =>
        systems.includes(systemOf(elements.prn)),
      );
      const orbits = records.map(({ elements }) => elements);
      const receiver = new Receiver(time_s * 1e6, { rooftop: 1 }, orbits);
      const [, sent] = [1, 2].map(() => {
        const { next_us } = receiver;
        const rangeOf = (record: NavigationRecord): [number, number] => [
          record.elements.prn,
          modelledRange_m(record, next_us, site_E_m),
        ];
        return receiver.tick(rangesPacket(next_us, records.map(rangeOf)))!;
      });
      const miss_m = norm(subtract(sent.position_E_m as Vec3, site_E_m));
      if (FULL) console.log("receiver.wasm", systems, records.length, miss_m);
      expect(sent.ranges_used).toBe(records.length);
      expect(miss_m).toBeLessThan(0.005);
    },
  );

  test("the command lists other systems only when asked, each by its own PRN", async () => {
    const line = `satellites ${MIXED_NAVIGATION} --at 2023-01-08T10:00:00 --json`;
    const [plain, others] = await Promise.all(
      [line, `${line} --systems EC`].map(
        async (text) => JSON.parse((await command(ORBITS, text)).stdout).satellites,
      ),
    );
    expect(plain.map(({ name }) => name[0]).join("")).toBe("G".repeat(31));
    expect(others[0]).toMatchObject({ prn: 1, name: "E01" });
    expect(others.at(-1)).toMatchObject({ prn: 60, name: "C60" });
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
      const records = inView(ephemerides, start_us / 1e6, site_E_m);
      const sliceAt = (time_us: number) => {
        const satellites = records.map((record) => ({
          prn: record.elements.prn,
          pseudorange_m: modelledRange_m(record, time_us, site_E_m),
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
