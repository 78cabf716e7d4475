// The ephemeris in BeiDou's two messages, by chapter 5 of the B1I ICD: subframes 1 to 3 of D1, and
// the ten pages of subframe 1 of D2, which the geostationary satellites send. Bits count from the
// start of the subframe, without parity. No issue of data links the parts, so they must be of one frame.
import * as bits from "./bits";
import { WEEK_S } from "./calendar";
import * as elements from "./elements";
import * as parts from "./parts";
import { Parts } from "./parts";
import { Stream } from "./stream";
import { orbit } from "./workspace";

const D1_SUBFRAME_S: i32 = 6;
const D2_PAGE_S: i32 = 3;
const ALL_SUBFRAMES: i32 = 0b1110;
/** Page 2 has only the ionosphere. */
const ALL_PAGES: i32 = 0b111_1111_1010;
const D1_DATA_AT: i32 = 38;
const D2_DATA_AT: i32 = 42;
/** Both messages begin with the fields that `readStatus` takes. */
const STATUS_BITS: i32 = 50;

/** These two are false if the subframe is impossible, or completes an orbit that is. */
export function takeD1(stream: Stream, satellite: i32): bool {
  if (!readTime()) return false;
  const subframe = <i32>bits.unsignedAt(15, 3);
  if (subframe < 1 || subframe > 3) return true;
  const place = placeFor(satellite, subframe, D1_SUBFRAME_S);
  if (place == parts.NO_PLACE) return true;
  if (subframe == 1) {
    place.keep(D1_DATA_AT, STATUS_BITS, 0);
    place.keep(162, 57, STATUS_BITS);
  } else {
    place.keep(D1_DATA_AT, 186, subframe == 2 ? 107 : 293);
  }
  if (!place.complete(subframe, ALL_SUBFRAMES)) return true;
  const week = readStatus(satellite);
  readD1();
  return elements.submit(stream, elements.weekOfReference(week, place.sent_h));
}

export function takeD2(stream: Stream, satellite: i32): bool {
  if (!readTime()) return false;
  const page = <i32>bits.unsignedAt(38, 4);
  if (((ALL_PAGES >> page) & 1) == 0) return true;
  const place = placeFor(satellite, page, D2_PAGE_S);
  if (place == parts.NO_PLACE) return true;
  if (page == 1) place.keep(D2_DATA_AT, STATUS_BITS, 0);
  else if (page == 3) place.keep(80, 28, STATUS_BITS);
  else if (page <= 7) place.keep(D2_DATA_AT, 64, 78 + 64 * (page - 4));
  else if (page == 8) place.keep(D2_DATA_AT, 66, 334);
  else if (page == 9) place.keep(D2_DATA_AT, 64, 400);
  else place.keep(D2_DATA_AT, 19, 464);
  if (!place.complete(page, ALL_PAGES)) return true;
  const week = readStatus(satellite);
  readD2();
  return elements.submit(stream, elements.weekOfReference(week, place.sent_h));
}

function sent_s(): i32 {
  return bits.unsignedAt(18, 20);
}

function readTime(): bool {
  parts.readPage();
  if (sent_s() >= WEEK_S) return false;
  parts.hearTime(sent_s());
  return true;
}

/** The time at which the frame began stands for the issue. */
function placeFor(satellite: i32, part: i32, part_s: i32): Parts {
  const place = parts.placeFor(satellite, (sent_s() - part_s * (part - 1)) & 0xffff, part == 1);
  if (place != parts.NO_PLACE) place.sent_h = <u8>(sent_s() / 3600);
  return place;
}

/** Returns the week. */
function readStatus(satellite: i32): i32 {
  elements.begin(satellite);
  elements.readHealth();
  bits.skip(9); // The clock's age, and the accuracy
  const week = bits.unsigned(13);
  orbit.clock_reference_s = elements.timeOfWeek_s();
  elements.readGroupDelay();
  return week;
}

function readD1(): void {
  elements.readClockDriftRate();
  elements.readClockOffset();
  elements.readClockDrift();
  elements.readMeanMotion();
  orbit.cuc_rad = elements.angleTerm_rad();
  orbit.mean_anomaly_rad = elements.angle_rad();
  elements.readEccentricity();
  orbit.cus_rad = elements.angleTerm_rad();
  orbit.crc_m = elements.radiusTerm_m();
  orbit.crs_m = elements.radiusTerm_m();
  elements.readSize();
  orbit.reference_s = elements.timeOfWeek_s();
  orbit.inclination_rad = elements.angle_rad();
  orbit.cic_rad = elements.angleTerm_rad();
  elements.readNodeRate();
  orbit.cis_rad = elements.angleTerm_rad();
  elements.readInclinationRate();
  orbit.node_rad = elements.angle_rad();
  orbit.perigee_rad = elements.angle_rad();
}

function readD2(): void {
  elements.readClockOffset();
  elements.readClockDrift();
  elements.readClockDriftRate();
  bits.skip(5); // The ephemeris's age
  elements.readMeanMotion();
  orbit.cuc_rad = elements.angleTerm_rad();
  orbit.mean_anomaly_rad = elements.angle_rad();
  orbit.cus_rad = elements.angleTerm_rad();
  elements.readEccentricity();
  elements.readSize();
  orbit.cic_rad = elements.angleTerm_rad();
  orbit.cis_rad = elements.angleTerm_rad();
  orbit.reference_s = elements.timeOfWeek_s();
  orbit.inclination_rad = elements.angle_rad();
  orbit.crc_m = elements.radiusTerm_m();
  orbit.crs_m = elements.radiusTerm_m();
  elements.readNodeRate();
  orbit.node_rad = elements.angle_rad();
  orbit.perigee_rad = elements.angle_rad();
  elements.readInclinationRate();
}
