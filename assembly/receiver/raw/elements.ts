// Reads an ephemeris's fields into the workspace's orbit. Each system has its own widths and scales,
// which its navigation message and RTCM share: IS-GPS-200 tables 20-I and 20-III (and QZSS), the
// ephemeris and clock tables of Galileo's OS SIS ICD, and those of BeiDou's B1I ICD.
import * as reader from "../../link/reader";
import * as writer from "../../link/writer";
import { System, systemOf } from "../../sensors/signals";
import * as clock from "../clock";
import * as orbits from "../orbits";
import * as bits from "./bits";
import { WEEK_S, WEEKS_PER_ERA } from "./calendar";
import * as echo from "./echo";
import { Stream } from "./stream";
import { orbit, ORBIT_PAYLOAD } from "./workspace";

/** The value of π that the orbits are fitted with. */
const SEMICIRCLE_RAD: f64 = 3.1415926535898;
const USUAL_FIT_H: i32 = 4;
/** QZSS sends either L1C/A or L1C/B, and always marks the other one unhealthy. */
const QZSS_L1_FAULT: u32 = 0x20;
const QZSS_BOTH_CODES: u32 = 0x11;

let system: System = System.GPS;

export function begin(satellite: i32): void {
  system = systemOf(satellite);
  orbit.prn = satellite;
  orbit.fit_interval_h = USUAL_FIT_H;
}

/** For GPS and QZSS, Galileo, or BeiDou. */
function bySystem(gps: i32, galileo: i32, beidou: i32): i32 {
  return system == System.GALILEO ? galileo : system == System.BEIDOU ? beidou : gps;
}

function scaled(width: i32, exponent: i32): f64 {
  return <f64>bits.signed(width) * bits.powerOfTwo(exponent);
}

export function angle_rad(): f64 {
  return scaled(32, -31) * SEMICIRCLE_RAD;
}

export function angleTerm_rad(): f64 {
  return scaled(bySystem(16, 16, 18), bySystem(-29, -29, -31));
}

export function radiusTerm_m(): f64 {
  return scaled(bySystem(16, 16, 18), bySystem(-5, -5, -6));
}

export function timeOfWeek_s(): f64 {
  return bits.unsigned(bySystem(16, 14, 17)) * bySystem(16, 60, 8);
}

export function readMeanMotion(): void {
  orbit.delta_n_rad_s = scaled(16, -43) * SEMICIRCLE_RAD;
}

export function readNodeRate(): void {
  orbit.node_rate_rad_s = scaled(24, -43) * SEMICIRCLE_RAD;
}

export function readInclinationRate(): void {
  orbit.inclination_rate_rad_s = scaled(14, -43) * SEMICIRCLE_RAD;
}

export function readEccentricity(): void {
  orbit.eccentricity = <f64>bits.unsigned(32) * bits.powerOfTwo(-33);
}

export function readSize(): void {
  orbit.sqrt_a = <f64>bits.unsigned(32) * bits.powerOfTwo(-19);
}

export function readClockOffset(): void {
  orbit.af0_s = scaled(bySystem(22, 31, 24), bySystem(-31, -34, -33));
}

export function readClockDrift(): void {
  orbit.af1_s_s = scaled(bySystem(16, 21, 22), bySystem(-43, -46, -50));
}

export function readClockDriftRate(): void {
  orbit.af2_s_s2 = scaled(bySystem(8, 6, 11), bySystem(-55, -59, -66));
}

export function readGroupDelay(): void {
  if (system == System.BEIDOU) orbit.group_delay_s = <f64>bits.signed(10) * 1e-10;
  else orbit.group_delay_s = system == System.GALILEO ? scaled(10, -32) : scaled(8, -31);
}

/** Galileo's three bits are one signal's health and its data's validity. */
export function readHealth(): void {
  const faults = bits.unsigned(bySystem(6, 3, 1));
  const hasL1 = (faults & QZSS_L1_FAULT) == 0 && (faults & QZSS_BOTH_CODES) != QZSS_BOTH_CODES;
  orbit.healthy = <i32>(system == System.QZSS ? hasL1 : faults == 0);
}

/** The flag says only that the fit is longer than usual, so the shortest such is taken. */
export function readFitFlag(): void {
  orbit.fit_interval_h = (system == System.QZSS ? 2 : USUAL_FIT_H) + 2 * <i32>bits.unsigned(1);
}

/** These three runs of fields are in this order in LNAV and in all of RTCM's ephemerides. */
export function readClock(): void {
  orbit.clock_reference_s = timeOfWeek_s();
  readClockDriftRate();
  readClockDrift();
  readClockOffset();
}

export function readEllipse(): void {
  orbit.crs_m = radiusTerm_m();
  readMeanMotion();
  orbit.mean_anomaly_rad = angle_rad();
  orbit.cuc_rad = angleTerm_rad();
  readEccentricity();
  orbit.cus_rad = angleTerm_rad();
  readSize();
  orbit.reference_s = timeOfWeek_s();
}

export function readPlane(): void {
  orbit.cic_rad = angleTerm_rad();
  orbit.node_rad = angle_rad();
  orbit.cis_rad = angleTerm_rad();
  orbit.inclination_rad = angle_rad();
  orbit.crc_m = radiusTerm_m();
  orbit.perigee_rad = angle_rad();
  readNodeRate();
}

/** A satellite states the week in which it sends. The reference time may lie in the next, or the last. */
export function weekOfReference(week: i32, sent_h: i32): i32 {
  const ahead_s = <i32>orbit.reference_s - 3600 * sent_h;
  return week + <i32>(ahead_s < -WEEK_S / 2) - <i32>(ahead_s > WEEK_S / 2);
}

/** Hands the orbit to the store. False if a BroadcastOrbit packet with it would be refused. */
export function submit(stream: Stream, week: i32): bool {
  orbit.week = week & (WEEKS_PER_ERA - 1);
  writer.seek(ORBIT_PAYLOAD);
  orbit.write();
  reader.seek(ORBIT_PAYLOAD);
  orbit.read();
  if (reader.faultAt != 0) return false;
  stream.counters.ephemerides++;
  if (echo.isOn) echo.sendOrbit();
  orbits.accept(orbit, echo.isOn ? 0 : clock.now_us);
  return true;
}
