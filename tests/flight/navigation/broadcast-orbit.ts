import { AlmanacPacket, EphemerisPacket } from "../../../assembly/generated/packets";
import { Vec3 } from "../../../assembly/math/vec3";
import { EarthTurn } from "../../../assembly/navigation/earth";
import * as broadcast from "../../../assembly/navigation/broadcast-orbit";
import * as store from "../../../assembly/navigation/orbit-store";
import { Source } from "../../../assembly/navigation/orbit-store";
import { blank, fromVec3 } from "../support/flight-values";
import { Matrix, vector } from "../support/matrix";
import { expectAllNear, expectNear } from "../support/near";
import { Random } from "../support/random";

const MU: f64 = 3.986005e14;
const EARTH_RATE: f64 = 7.2921151467e-5;
const WEEK = 2130;

function gpsTime_us(week: i32, seconds: f64): i64 {
  return <i64>week * 604_800_000_000 + <i64>Math.round(seconds * 1e6);
}

function eccentricAnomaly(elements: EphemerisPacket, tk: f64): f64 {
  const n = sqrt(MU / elements.sqrt_a ** 6) + elements.delta_n_rad_s;
  const M = elements.mean_anomaly_rad + n * tk;
  let E = M;
  for (let i = 0; i < 40; i++) E = M + elements.eccentricity * Math.sin(E);
  return E;
}

/** IS-GPS-200 table 20-IV, line by line and in its symbols: the Earth-fixed position. */
function tabulatedPosition(elements: EphemerisPacket, tk: f64): Matrix {
  const A = elements.sqrt_a ** 2;
  const e = elements.eccentricity;
  const E = eccentricAnomaly(elements, tk);
  const nu = Math.atan2(sqrt(1 - e * e) * Math.sin(E), Math.cos(E) - e);
  const Phi = nu + elements.perigee_rad;
  const du = elements.cus_rad * Math.sin(2 * Phi) + elements.cuc_rad * Math.cos(2 * Phi);
  const dr = elements.crs_m * Math.sin(2 * Phi) + elements.crc_m * Math.cos(2 * Phi);
  const di = elements.cis_rad * Math.sin(2 * Phi) + elements.cic_rad * Math.cos(2 * Phi);
  const u = Phi + du;
  const r = A * (1 - e * Math.cos(E)) + dr;
  const i = elements.inclination_rad + di + elements.inclination_rate_rad_s * tk;
  const x = r * Math.cos(u);
  const y = r * Math.sin(u);
  const Omega =
    elements.node_rad +
    (elements.node_rate_rad_s - EARTH_RATE) * tk -
    EARTH_RATE * elements.reference_s;
  return vector(
    x * Math.cos(Omega) - y * Math.cos(i) * Math.sin(Omega),
    x * Math.sin(Omega) + y * Math.cos(i) * Math.cos(Omega),
    y * Math.sin(i),
  );
}

/** Its clock is perfect. The corrections are ten times a real satellite's. */
function randomEphemeris(random: Random): EphemerisPacket {
  const elements = blank<EphemerisPacket>();
  elements.healthy = 1;
  elements.fit_interval_h = 4;
  elements.week = WEEK % 1024;
  elements.reference_s = elements.clock_reference_s = 7200 * random.integer(0, 83);
  elements.sqrt_a = random.uniform(5100, 5200);
  elements.eccentricity = random.uniform(0, 0.1);
  elements.inclination_rad = random.uniform(0.9, 1);
  elements.node_rad = random.uniform(-3.2, 3.2);
  elements.perigee_rad = random.uniform(-3.2, 3.2);
  elements.mean_anomaly_rad = random.uniform(-3.2, 3.2);
  elements.node_rate_rad_s = random.normal(8e-8);
  elements.inclination_rate_rad_s = random.normal(3e-9);
  elements.delta_n_rad_s = random.normal(4e-8);
  elements.cuc_rad = random.normal(5e-5);
  elements.cus_rad = random.normal(5e-5);
  elements.crc_m = random.normal(1000);
  elements.crs_m = random.normal(1000);
  elements.cic_rad = random.normal(2e-6);
  elements.cis_rad = random.normal(2e-6);
  return elements;
}

function earthFixedPosition(time_us: i64): Matrix {
  const position_E = Vec3.reserve();
  const turn = EarthTurn.reserve();
  turn.set(time_us);
  turn.toEarthFixed(position_E, broadcast.position_I);
  return fromVec3(position_E);
}

function expectTabulated(elements: EphemerisPacket, time_us: i64, tk: f64): void {
  broadcast.evaluate(elements, time_us, 0);
  expectAllNear(earthFixedPosition(time_us), tabulatedPosition(elements, tk), 0.002);
}

describe("a GPS satellite", () => {
  it("is within 2 mm of where IS-GPS-200's table puts it", () => {
    const random = new Random(1);
    for (let trial = 0; trial < 500; trial++) {
      const elements = randomEphemeris(random);
      const tk: f64 = random.integer(-300_000, 300_000);
      expectTabulated(elements, gpsTime_us(WEEK, elements.reference_s + tk), tk);
    }
  });

  it("has the velocity that central differences of its position give", () => {
    const random = new Random(2);
    for (let trial = 0; trial < 200; trial++) {
      const elements = randomEphemeris(random);
      const time_us = gpsTime_us(WEEK, elements.reference_s + random.normal(5000));
      broadcast.evaluate(elements, time_us, -0.1);
      const later = fromVec3(broadcast.position_I);
      broadcast.evaluate(elements, time_us, 0.1);
      const expected = later.minus(fromVec3(broadcast.position_I)).scaled(5);
      broadcast.evaluate(elements, time_us, 0);
      expectAllNear(fromVec3(broadcast.velocity_I), expected, 1e-5);
    }
  });

  it("is followed across the end of a week and the rollover of its number, both ways", () => {
    const elements = randomEphemeris(new Random(3));
    elements.week = 1023;
    elements.reference_s = 604_000;
    expectTabulated(elements, gpsTime_us(2048, 1000), 1800);
    expectTabulated(elements, gpsTime_us(3072, 1000), 1800);
    elements.week = 0;
    elements.reference_s = 0;
    expectTabulated(elements, gpsTime_us(2047, 604_000), -800);
  });

  it("has the clock of IS-GPS-200, with relativity and group delay, referred to another week", () => {
    const elements = randomEphemeris(new Random(4));
    elements.reference_s = 0;
    elements.clock_reference_s = 604_784;
    elements.af0_s = 4e-4;
    elements.af1_s_s = 2e-11;
    elements.af2_s_s2 = 1e-16;
    elements.group_delay_s = 1.1e-8;
    const polynomial_s = 4e-4 + 2e-11 * 3016 + 1e-16 * 3016 * 3016;
    const tk = 3000 - polynomial_s;
    const sinE = Math.sin(eccentricAnomaly(elements, tk));
    const relativity_s =
      (-2 * sqrt(MU) * elements.eccentricity * elements.sqrt_a * sinE) / 299_792_458.0 ** 2;
    broadcast.evaluate(elements, gpsTime_us(WEEK, 3000.07), 0.07);
    expectNear(broadcast.clockOffset_s, polynomial_s + relativity_s - 1.1e-8, 1e-15);
    expectNear(broadcast.clockDrift, 2e-11 + 2e-16 * 3016, 1e-20);
    // The signal left when the satellite's clock read 3,000 s, which by GPS time was earlier.
    expectAllNear(earthFixedPosition(gpsTime_us(WEEK, tk)), tabulatedPosition(elements, tk), 0.003);
  });
});

const NOON_S: f64 = 43_200;

function storeAlmanac(prn: i32, healthy: bool): void {
  const almanac = blank<AlmanacPacket>();
  almanac.prn = prn;
  almanac.healthy = healthy;
  almanac.week = WEEK % 1024;
  almanac.reference_s = 61_440;
  almanac.sqrt_a = 5153.6;
  almanac.eccentricity = 0.02;
  almanac.inclination_rad = 0.96;
  almanac.node_rad = 1;
  almanac.node_rate_rad_s = -8e-9;
  almanac.perigee_rad = 2;
  almanac.mean_anomaly_rad = 3;
  almanac.af0_s = 1e-4;
  almanac.af1_s_s = 1e-11;
  store.storeAlmanac(almanac);
}

function storeEphemeris(prn: i32, healthy: bool): void {
  const ephemeris = randomEphemeris(new Random(prn));
  ephemeris.prn = prn;
  ephemeris.healthy = healthy;
  ephemeris.reference_s = NOON_S;
  store.storeEphemeris(ephemeris);
}

function select(prn: i32, afterNoon_min: f64): Source {
  return store.select(prn, gpsTime_us(WEEK, NOON_S + 60 * afterNoon_min));
}

// Nothing empties the store, so each test has satellites of its own.
describe("the orbit store", () => {
  it("offers nothing for a satellite that is unknown or unhealthy", () => {
    storeAlmanac(2, false);
    expect(select(2, 0)).toBe(Source.NONE);
    expect(select(3, 0)).toBe(Source.NONE);
  });

  it("prefers an ephemeris within ten minutes of its fit interval, and the almanac beyond", () => {
    storeAlmanac(1, true);
    storeEphemeris(1, true);
    expect(select(1, -130)).toBe(Source.EPHEMERIS);
    expect(select(1, 130)).toBe(Source.EPHEMERIS);
    expect(store.selected.reference_s).toBe(NOON_S);
    expect(select(1, -131)).toBe(Source.ALMANAC);
    expect(select(1, 131)).toBe(Source.ALMANAC);
  });

  it("lets a current ephemeris overrule the almanac's word on health", () => {
    storeAlmanac(4, true);
    storeEphemeris(4, false);
    expect(select(4, 0)).toBe(Source.NONE);
    storeAlmanac(5, false);
    storeEphemeris(5, true);
    expect(select(5, 0)).toBe(Source.EPHEMERIS);
    expect(select(5, 200)).toBe(Source.NONE);
  });

  it("turns an almanac into elements with no corrections and a linear clock", () => {
    storeEphemeris(32, true);
    storeAlmanac(32, true);
    select(32, 0);
    expect(select(32, 600)).toBe(Source.ALMANAC);
    const elements = store.selected;
    expect(elements.mean_anomaly_rad).toBe(3);
    expect(elements.crc_m).toBe(0);
    broadcast.evaluate(elements, gpsTime_us(WEEK, 71_440), 0);
    expectNear(broadcast.clockOffset_s, 1e-4 + 1e-7, 1e-14);
  });
});
