import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../../host/common/errors.js";
import { gpsTimeOfUtc_s, utcOfGpsTime_s } from "../../../host/common/leap-seconds.js";
import { attitudeError, toDcm } from "../../../host/common/quaternion.js";
import { norm, scale, subtract, transform } from "../../../host/common/vector.js";
import { loadScenario, parseScenario } from "../../../host/formats/scenario/scenario.js";
import { orbitPeriod_s } from "../../../host/formats/scenario/values.js";
import { chooseTle, tleEpoch_s } from "../../../host/formats/tle.js";
import { lvlh } from "../../../host/world/orbit.js";
import { Spacecraft } from "../../../host/world/spacecraft.js";
import { TleOrbit } from "../../../host/world/tle-orbit.js";
import { createWorld } from "../../../host/world/world.js";
import { DEG, flyScenario, FULL } from "../../support/flying.js";
import { lacksShared, SHARED } from "../../support/needs.js";
import { folderWith } from "../../support/scratch-files.js";

const MU = 3.986e14;

/** A made-up satellite. */
function elements(changes = {}) {
  const { number, epoch, drag, inclination, node, eccentricity, anomaly, revolutions } = {
    number: "90001",
    epoch: "24001.50000000",
    drag: " 00000-0",
    inclination: " 60.0000",
    node: " 40.0000",
    eccentricity: "0800000",
    anomaly: "  0.0000",
    revolutions: "13.50000000",
    ...changes,
  };
  return [
    `1 ${number}U 24001A   ${epoch}  .00000000  00000-0 ${drag} 0  999`,
    `2 ${number} ${inclination} ${node} ${eccentricity}   0.0000 ${anomaly} ${revolutions}    1`,
  ].map((line) => {
    const digits = line.replaceAll("-", "1").match(/\d/g);
    return line + (digits.reduce((sum, digit) => sum + Number(digit), 0) % 10);
  });
}

const orbitOf = (tle) => new TleOrbit(tle, tleEpoch_s(tle), 7000);
const ALPHA = elements();
const BETA = elements({ number: "B0002" });
const CATALOGUE = ["ALPHA-1 (FIRST)", ...ALPHA, "", "0 BETA", ...BETA].join("\n");

describe("a file of TLEs", () => {
  it.each([
    ["alpha 1", ALPHA],
    ["First", ALPHA],
    [90001, ALPHA],
    ["beta", BETA],
    ["B0002", BETA],
    [110002, BETA],
  ])("yields %s", (satellite, lines) => {
    expect(chooseTle(CATALOGUE, "f", { satellite }).slice(1)).toEqual(lines);
  });

  it("yields a satellite's newest set, or the one nearest to the start", () => {
    const later = elements({ epoch: "24031.50000000" });
    const history = [...later, ...ALPHA].join("\n");
    expect(chooseTle(history, "f")).toEqual(later);
    expect(chooseTle(history, "f", { near_s: tleEpoch_s(ALPHA) + 86_400 })).toEqual(ALPHA);
  });

  it.each([
    [CATALOGUE, undefined, /^f: holds "ALPHA-1 \(FIRST\)" \(90001\), "BETA" \(110002\); choose/],
    [CATALOGUE, "gamma", /^f: has no satellite "gamma"/],
    [CATALOGUE.slice(0, -9), "beta", /^f, line 7: has 60 characters/],
    [ALPHA[0], undefined, /^f, line 1: this TLE has no second line/],
    [`name\n${ALPHA[1]}`, undefined, /^f, line 2: this second line/],
    [`${ALPHA[0]}\n${BETA[1]}`, undefined, /^f, line 2: its catalogue number/],
    [elements({ node: " 4O.0000" }).join("\n"), undefined, /^f, line 2: columns 18 to 25/],
    ["{}", undefined, /^f: holds no two-line element set/],
  ])("is refused with its cause: %#", (text, satellite, message) => {
    expect(() => chooseTle(text, "f", { satellite })).toThrow(message);
  });

  it("is refused, with the line, if any one digit is wrong", () => {
    const edits = [fc.nat(1), fc.integer({ min: 8, max: 68 }), fc.integer({ min: 1, max: 9 })];
    fc.assert(
      fc.property(...edits, (line, column, step) => {
        fc.pre(/\d/.test(ALPHA[line][column]));
        const wrong = [...ALPHA[line]].with(column, (Number(ALPHA[line][column]) + step) % 10);
        const text = ALPHA.with(line, wrong.join("")).join("\n");
        expect(() => chooseTle(text, "f")).toThrow(`f, line ${line + 1}: the checksum`);
      }),
    );
  });

  it("is found beside the scenario, however it was saved, and embedded in it", async () => {
    const saved = Buffer.from(`\ufeff${CATALOGUE.replaceAll("\n", "  \r\n")}`, "utf16le");
    const folder = folderWith({
      "sats.tle": gzipSync(saved),
      "s.json": JSON.stringify({ orbit: { tle: "sats.tle" } }),
    });
    const scenario = await loadScenario(join(folder, "s.json"), ["orbit.satellite=beta"]);
    expect(scenario.orbit.tle).toEqual(["0 BETA", ...BETA]);
    expect(parseScenario(scenario)).toEqual(scenario);
    expect(orbitPeriod_s(scenario)).toBeCloseTo(6400, 6);
    expect(() => parseScenario({ orbit: { tle: join(folder, "none") } })).toThrow(InputError);
    expect(() => parseScenario({ orbit: { satellite: 1 } })).toThrow(/needs orbit.tle/);
  });
});

describe("an orbit from a TLE", () => {
  it("starts at its epoch, in GPS time", async () => {
    // Noon on Monday of week 2295, and 18 leap seconds.
    const { start_us } = await createWorld(parseScenario({ orbit: { tle: ALPHA } }));
    expect(start_us / 1e6).toBe(2295 * 604_800 + 1.5 * 86_400 + 18);
    // Week 1024 began 13 s before midnight UTC.
    const rollover_s = Date.parse("1999-08-21T23:59:47Z") / 1000;
    expect(gpsTimeOfUtc_s(rollover_s)).toBe(1024 * 604_800);
    expect(utcOfGpsTime_s(1024 * 604_800)).toBe(rollover_s);
  });

  it("crosses the equator at its node's right ascension less the sidereal time", () => {
    const tle = elements({ inclination: " 90.0000", eccentricity: "0000001" });
    const [x, y] = orbitOf(tle).motionAt(0).position_I_m;
    // 8766 days after J2000. The 18 leap seconds would be 0.075°.
    const sidereal_deg = (280.46061837 + 360.98564736629 * 8766) % 360;
    expect((Math.atan2(y, x) / DEG + 360) % 360).toBeCloseTo((400 - sidereal_deg) % 360, 3);
  });

  it("has an LVLH rate that is the rate of its LVLH frame", () => {
    const orbit = orbitOf(ALPHA);
    let mostYaw_rad_s = 0;
    for (let time_s = 0; time_s < 6400; time_s += 400) {
      const [before, now, after] = [-1, 0, 1].map((by_s) => lvlh(orbit.motionAt(time_s + by_s)));
      const turned_N = scale(attitudeError(after.q_NI, before.q_NI), 0.5);
      expect(norm(subtract(transform(toDcm(now.q_NI), now.omega_NI_I), turned_N))).toBeLessThan(
        2e-9,
      );
      mostYaw_rad_s = Math.max(mostYaw_rad_s, Math.abs(turned_N[2]));
    }
    expect(mostYaw_rad_s).toBeGreaterThan(5e-7);
  });

  it.each([
    ["  0.0000", 0.92],
    ["180.0000", 1.08],
  ])("has the gravity gradient of its radius at a mean anomaly of %s°", (anomaly, ofAxis) => {
    const scenario = parseScenario({
      spacecraft: { attitude_deg: [0, 45, 0], control: { enabled: false } },
      truth: { torque_noise: 0 },
    });
    const spacecraft = new Spacecraft(scenario, orbitOf(elements({ anomaly })), (_, lvlh) => lvlh);
    const before_rad_s = spacecraft.body.state.omega_BI_B[1];
    spacecraft.advance(1);
    const radius_m = ofAxis * Math.cbrt(MU * (6400 / (2 * Math.PI)) ** 2);
    const expected_rad_s = ((-1.5 * MU) / radius_m ** 3) * ((4.5 - 1.8) / 5.5);
    expect((spacecraft.body.state.omega_BI_B[1] - before_rad_s) / expected_rad_s).toBeCloseTo(1, 2);
  });

  it("is refused if it decays before the run ends, however long before, or is too high", async () => {
    const tle = elements({ drag: " 50000-2", eccentricity: "0001000", revolutions: "16.00000000" });
    const create = (keys) => createWorld(parseScenario({ orbit: { tle }, ...keys }));
    await create({});
    await expect(create({ duration_s: 3e6 })).rejects.toThrow(
      /has decayed .* days after its epoch/,
    );
    await expect(create({ start_gps_time_s: tleEpoch_s(tle) + 3e7 })).rejects.toThrow(
      /has decayed/,
    );
    const high = { tle: elements({ revolutions: " 2.00000000" }) };
    await expect(create({ orbit: high })).rejects.toThrow(/above 3000 km/);
  });
});

describe.skipIf(lacksShared())("the module on a real satellite's orbit", () => {
  const tle = join(SHARED, "data", "orbits", "iridium106_funcube1_cassiope_2020.tle");
  const satellites = FULL ? ["CASSIOPE", "FUNcube-1", "Iridium 106"] : ["CASSIOPE"];

  it.each(satellites)("stays within its sigmas on that of %s", async (satellite) => {
    const log = await flyScenario({ duration_s: FULL ? 7000 : 3000, orbit: { tle, satellite } });
    const { rss_deg, valid, within3 } = log.score();
    expect(rss_deg).toBeLessThan(0.25);
    expect(valid).toBe(1);
    expect(within3).toBeGreaterThan(0.98);
    expect(log.resets).toBe(0);
  });
});
