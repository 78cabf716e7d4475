import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { EARTH_RATE_RAD_S, SPEED_OF_LIGHT_M_S } from "../../../host/common/constants.js";
import { satelliteName, SYSTEMS, systemsAmong } from "../../../host/common/satellites.js";
import { norm, subtract } from "../../../host/common/vector.js";
import { referenceTime_s } from "../../../host/formats/almanac/almanac.js";
import { nominalConstellation } from "../../../host/formats/almanac/nominal-systems.js";
import {
  almanacElements,
  broadcastState,
  turnedEast,
} from "../../../host/formats/orbits/broadcast-orbit.js";
import { parseScenario } from "../../../host/formats/scenario/scenario.js";
import type { ScenarioInput } from "../../../host/formats/scenario/schema.js";
import { PACKETS } from "../../../host/link/packets.js";
import { inRange } from "../../../host/link/schema.js";
import { expectedInView } from "../../../host/scoring/hardware.js";
import { GpsSatellite } from "../../../host/world/constellation.js";
import { skyOf, startSlack_s } from "../../../host/world/sky.js";
import { createWorld } from "../../../host/world/world.js";
import { lacksShared } from "../../support/needs.js";
import {
  MIXED_NAVIGATION,
  MIXED_PRECISE,
  ORBITS,
  preciseOrbits,
} from "../../support/precise-orbits.js";
import { ephemerisText, navigationHeader } from "../../support/rinex-text.js";
import { fileWith } from "../../support/scratch-files.js";
import { epochsOf, everyNthTick, fly } from "../../support/slices.js";
import { mean } from "../../support/statistics.js";

const WEEK = 2400;
const WEEK_START_S = WEEK * 604_800;
const NOMINAL = SYSTEMS.flatMap((system) => nominalConstellation(system, WEEK_START_S));
const LEAN = { gyro: { frames_per_tick: 1 } };

describe("the nominal constellations", () => {
  it("are where the broadcast equations put them, days from their reference time", () => {
    const start_s = WEEK_START_S + 400_000;
    for (const almanac of NOMINAL) {
      const satellite = new GpsSatellite(almanac, start_s);
      const [before, now, after] = [-0.5, 0, 0.5].map((step_s) => satellite.motionAt(3e5 + step_s));
      const age_s = start_s + 3e5 - referenceTime_s(almanac, start_s);
      const { position_E_m } = broadcastState(almanacElements(almanac), age_s);
      expect(
        norm(subtract(turnedEast(position_E_m, EARTH_RATE_RAD_S * 3e5), now.position_I_m)),
      ).toBeLessThan(1e-3);
      const slope_m_s = subtract(after.position_I_m, before.position_I_m);
      expect(norm(subtract(slope_m_s, now.velocity_I_m_s))).toBeLessThan(1e-3);
    }
  });

  it.each([
    ["C59", 140],
    ["C60", 80],
    ["C61", 110.5],
    ["J07", 127],
  ])("%s stands over the equator at %f° east", (name, longitude_deg) => {
    const almanac = NOMINAL.find(({ prn }) => satelliteName(prn) === name)!;
    const place_E_m = turnedEast([42_164e3, 0, 0], (longitude_deg * Math.PI) / 180);
    for (const hours of [0, 5, 100]) {
      const { position_I_m } = new GpsSatellite(almanac, WEEK_START_S + hours * 3600).motionAt(0);
      expect(norm(subtract(position_I_m, place_E_m))).toBeLessThan(150e3);
    }
  });

  it("are all sent in the first slice, and are seen as often as the power model expects", async () => {
    const input = { ...LEAN, duration_s: 6000, gps: { systems: "GECJ" } };
    const slices = await fly(input, everyNthTick(120));
    const [first, ...later] = slices.map(({ sensors }) => sensors.orbits);
    expect(first).toHaveLength(30 + 24 + 30 + 4);
    expect(later.every((orbits) => orbits?.length === 0)).toBe(true);
    for (const [name, field] of Object.entries(PACKETS.BroadcastOrbit.fields)) {
      expect(
        first!.every((orbit) => inRange(field, orbit[name])),
        name,
      ).toBe(true);
    }
    const seen = epochsOf(slices).map(({ satellites }) => satellites.map(({ prn }) => prn));
    expect(systemsAmong(seen.flat())).toEqual(SYSTEMS);
    expect(
      mean(seen.map(({ length }) => length)) / expectedInView(parseScenario(input)),
    ).toBeCloseTo(1, 1);
  });
});

it.each<[ScenarioInput["gps"], boolean]>([
  [{ channels: 12 }, false],
  [{ channels: 32, max_satellites: 12 }, false],
  [{ channels: 13 }, true],
  [{ systems: ["E"], max_satellites: 6 }, true],
])("with %j the orbits come in the slices: %s", async (gps, inSlices) => {
  const world = await createWorld(parseScenario({ gps }));
  const { sensors } = (await world.advance(world.start_us + 500_000))!;
  expect(["orbits" in sensors, world.almanac.length === 0]).toEqual([inSlices, inSlices]);
});

it("a fault may name its satellite", async () => {
  const input = { duration_s: 1, gps: { systems: "E" } };
  const [clean] = epochsOf(await fly(input, everyNthTick(1)));
  const prn = satelliteName(clean.satellites[2].prn);
  const faults: ScenarioInput["faults"] = [{ kind: "pseudorange", at_s: 0, prn, error_m: 500 }];
  const [spoilt] = epochsOf(await fly({ ...input, faults }, everyNthTick(1)));
  const errors_m = spoilt.satellites.map(
    (one, at) => one.pseudorange_m! - clean.satellites[at].pseudorange_m!,
  );
  expect(errors_m.slice(0, 4).map(Math.round)).toEqual([0, 0, 500, 0]);
  await expect(fly({ faults })).rejects.toThrow(/faults\[0\].prn: E.. is of a system/);
});

describe("a sky from a navigation file", () => {
  /** Each ephemeris is 5 m further along, and its clock 3 m later, than the one before. */
  const records = [0, 1].flatMap((issue) =>
    NOMINAL.slice(0, 30).map((one) => {
      const changes = {
        mean_anomaly_rad: one.mean_anomaly_rad + issue * 2e-7,
        af0_s: one.af0_s + issue * 1e-8,
      };
      return ephemerisText(3, { ...one, ...changes }, WEEK, WEEK_START_S + (1 + issue) * 7200);
    }),
  );
  const savedKeys = () => ({ nav: fileWith("a.nav", navigationHeader(3) + records.join("")) });

  it("sends each ephemeris once, and passes to the next without a step", async () => {
    const { start_us, feed, satellites } = await skyOf(parseScenario({ gps: savedKeys() }));
    expect(start_us).toBe((WEEK_START_S + 7200) * 1e6);
    const almanac = new GpsSatellite(NOMINAL[0], start_us / 1e6);
    const sent_s: number[] = [];
    const [ahead_m, late_m]: number[][] = [[], []];
    for (let time_s = 3500; time_s < 4000; time_s++) {
      sent_s.push(...feed!.takeUntil(start_us + time_s * 1e6).map(() => time_s));
      const [found, base] = [satellites[0], almanac].map(
        (one) => one.motionAt(time_s).position_I_m,
      );
      ahead_m.push(norm(subtract(found, base)));
      late_m.push(satellites[0].clockAt(time_s).error_s * SPEED_OF_LIGHT_M_S);
    }
    expect(sent_s).toEqual([...Array(30).fill(3500), ...Array(30).fill(3600)]);
    expect([ahead_m[0], ahead_m.at(-1)].map((value) => Math.round(value!))).toEqual([0, 5]);
    for (const series of [ahead_m, late_m]) {
      expect(
        Math.max(...series.slice(1).map((value, at) => Math.abs(value - series[at]))),
      ).toBeLessThan(0.05);
    }
  });

  it("refuses a run that leaves the file, and keeps a campaign's starts inside it", async () => {
    const gps = savedKeys();
    await expect(fly({ gps, duration_s: 15_000 })).rejects.toThrow(
      /a\.nav: has orbits for fewer than 4 .* 15000 s into the run/,
    );
    await expect(fly({ gps: { ...gps, systems: "GE" } })).rejects.toThrow(
      /a\.nav: holds no Galileo ephemeris/,
    );
    const scenario = parseScenario({ gps, duration_s: 3600 });
    expect(await startSlack_s(scenario, WEEK_START_S + 7200, 86_399)).toBe(10_800);
  });

  it.skipIf(lacksShared())("is the real sky of that day", async () => {
    const precise = await preciseOrbits(MIXED_PRECISE);
    const real = { nav: join(ORBITS, MIXED_NAVIGATION), systems: "GECJ" };
    const sky = await skyOf(
      parseScenario({ gps: real, duration_s: 60, start_gps_time_s: precise[0].time_s - 60 }),
    );
    sky.feed!.takeUntil(sky.start_us + 60e6);
    const misses_m = precise.flatMap(({ prn, ecef_m }) => {
      const satellite = sky.satellites.find((one) => one.prn === prn && one.isUsable);
      const place_I_m = turnedEast(ecef_m, EARTH_RATE_RAD_S * 60);
      return satellite ? norm(subtract(satellite.motionAt(60).position_I_m, place_I_m)) : [];
    });
    expect(misses_m.length).toBeGreaterThan(100);
    expect(Math.max(...misses_m)).toBeLessThan(20);
  });
});
