/** Nominal constellations of every system, as their operators describe them. */
import { RAD_PER_DEG, S_PER_WEEK, WEEKS_PER_ERA } from "../../common/constants.js";
import { wrapAngle } from "../../common/quaternion.js";
import { NUMBERS_PER_SYSTEM, type System, SYSTEMS } from "../../common/satellites.js";
import { SYSTEM_CONSTANTS } from "../orbits/system-constants.js";
import { nominalAlmanac } from "./nominal.js";
import type { Almanac } from "./record.js";

/** Where a satellite is at the start of the week. The node is a longitude. */
interface Slot {
  prn: number;
  radius_m: number;
  inclination_deg: number;
  node_deg: number;
  latitudeArgument_deg: number;
  node_rate_rad_s?: number;
  eccentricity?: number;
  perigee_deg?: number;
}

const PLANES = 3;
const SYNCHRONOUS_M = 42_164_170;
const BEIDOU_MEO_PRNS = [...run(19, 12), ...run(32, 6), ...run(41, 6)];

const SLOTS: Record<Exclude<System, "G">, Slot[]> = {
  E: walker(run(1, 24), 20, {
    radius_m: 29_599_800,
    inclination_deg: 56,
    node_rate_rad_s: -5.3e-9,
  }),
  C: [
    ...walker(BEIDOU_MEO_PRNS, 80, {
      radius_m: 27_906_100,
      inclination_deg: 55,
      node_rate_rad_s: -6.6e-9,
    }),
    ...oneTrack([38, 39, 40], 118, { inclination_deg: 55 }),
    // In BeiDou's tilted frame the equator is inclined by 5°, and ascends at 180°.
    ...[140, 80, 110.5].map((longitude_deg, at) => ({
      ...stationary(59 + at, longitude_deg - 180),
      ...{ inclination_deg: 5, node_deg: 180 },
    })),
  ],
  J: [
    ...oneTrack([2, 3, 4], 139, { inclination_deg: 41, eccentricity: 0.075, perigee_deg: 270 }),
    stationary(7, 127),
  ],
};

/** Referred to the start of the system's own week, in the GPS week that holds the time. */
export function nominalConstellation(system: System, time_s: number): Almanac[] {
  if (system === "G") return nominalAlmanac(time_s);
  const weeks = Math.floor(time_s / S_PER_WEEK) - SYSTEM_CONSTANTS[system].firstWeek;
  return SLOTS[system].map((slot) => {
    const prn = SYSTEMS.indexOf(system) * NUMBERS_PER_SYSTEM + slot.prn;
    // Whole radians never repeat around a circle, which spreads these without a table.
    const perigee_rad = wrapAngle(slot.perigee_deg ? slot.perigee_deg * RAD_PER_DEG : prn);
    return {
      prn,
      healthy: 1,
      week: weeks - WEEKS_PER_ERA * Math.floor(weeks / WEEKS_PER_ERA),
      reference_s: 0,
      sqrt_a: Math.sqrt(slot.radius_m),
      eccentricity: slot.eccentricity ?? 5e-4 + 3e-4 * Math.sin(2 * prn),
      inclination_rad: slot.inclination_deg * RAD_PER_DEG,
      node_rad: wrapAngle(slot.node_deg * RAD_PER_DEG),
      node_rate_rad_s: slot.node_rate_rad_s ?? 0,
      perigee_rad,
      mean_anomaly_rad: wrapAngle(slot.latitudeArgument_deg * RAD_PER_DEG - perigee_rad),
      af0_s: 4e-4 * Math.sin(5 * prn),
      af1_s_s: 1e-11 * Math.cos(7 * prn),
    };
  });
}

function run(first: number, length: number): number[] {
  return Array.from({ length }, (_, index) => first + index);
}

/** Three planes, each one step of the whole pattern ahead of the one before. */
function walker(
  prns: number[],
  firstNode_deg: number,
  shell: Pick<Slot, "radius_m" | "inclination_deg" | "node_rate_rad_s">,
): Slot[] {
  const perPlane = prns.length / PLANES;
  return prns.map((prn, index) => {
    const plane = Math.floor(index / perPlane);
    const latitudeArgument_deg = 360 * ((index % perPlane) / perPlane + plane / prns.length);
    return {
      prn,
      ...shell,
      node_deg: firstNode_deg + (360 * plane) / PLANES,
      latitudeArgument_deg,
    };
  });
}

/** Geosynchronous satellites that follow each other around one figure of eight. */
function oneTrack(
  prns: number[],
  longitude_deg: number,
  shape: Pick<Slot, "inclination_deg" | "eccentricity" | "perigee_deg">,
): Slot[] {
  return prns.map((prn, index) => {
    const latitudeArgument_deg = (360 * index) / prns.length;
    const node_deg = longitude_deg - latitudeArgument_deg;
    return { prn, radius_m: SYNCHRONOUS_M, ...shape, node_deg, latitudeArgument_deg };
  });
}

function stationary(prn: number, latitudeArgument_deg: number): Slot {
  return { prn, radius_m: SYNCHRONOUS_M, inclination_deg: 0, node_deg: 0, latitudeArgument_deg };
}
