// The ephemeris in words 1 to 5 of Galileo's I/NAV message: OS SIS ICD section 4.3.5.
import { prnOf } from "../../sensors/signals";
import * as bits from "./bits";
import { WEEK_S } from "./calendar";
import * as elements from "./elements";
import * as parts from "./parts";
import { Stream } from "./stream";
import { orbit } from "./workspace";

const ALL_WORDS: i32 = 0b111110;
/** It has the health and the week, and no issue of data. */
const STATUS_WORD: i32 = 5;

/** The word begins at that bit of the page. False if it is impossible, or completes an orbit that is. */
export function take(stream: Stream, satellite: i32, at: i32): bool {
  parts.readPage();
  const type = <i32>bits.unsignedAt(at, 6);
  if (type < 1 || type > STATUS_WORD) return true;
  if (type == 4 && <i32>bits.unsignedAt(at + 16, 6) != prnOf(satellite)) return false;
  const sent_s = <i32>bits.unsignedAt(at + 85, 20);
  if (type == STATUS_WORD) {
    if (sent_s >= WEEK_S) return false;
    parts.hearTime(sent_s);
  }
  const issue = type == STATUS_WORD ? parts.ANY_ISSUE : <i32>bits.unsignedAt(at + 6, 10);
  const place = parts.placeFor(satellite, issue, type == 2, 1 << STATUS_WORD);
  if (place == parts.NO_PLACE) return true;
  if (type <= 2) place.keep(at + 16, 110, 110 * (type - 1));
  else if (type == 3) place.keep(at + 16, 104, 220);
  else if (type == 4) place.keep(at + 22, 104, 324);
  else place.keep(at + 57, 28, 428);
  if (type == STATUS_WORD) place.sent_h = <u8>(sent_s / 3600);
  if (!place.complete(type, ALL_WORDS)) return true;

  elements.begin(satellite);
  readOrbit();
  orbit.clock_reference_s = elements.timeOfWeek_s();
  elements.readClockOffset();
  elements.readClockDrift();
  elements.readClockDriftRate();
  elements.readGroupDelay();
  // The health of E5b and of E1-B, and then the validity of each one's data.
  orbit.healthy = <i32>((bits.unsigned(6) & 0b001101) == 0);
  return elements.submit(stream, elements.weekOfReference(bits.unsigned(12), place.sent_h));
}

function readOrbit(): void {
  orbit.reference_s = elements.timeOfWeek_s();
  orbit.mean_anomaly_rad = elements.angle_rad();
  elements.readEccentricity();
  elements.readSize();
  orbit.node_rad = elements.angle_rad();
  orbit.inclination_rad = elements.angle_rad();
  orbit.perigee_rad = elements.angle_rad();
  elements.readInclinationRate();
  elements.readNodeRate();
  elements.readMeanMotion();
  orbit.cuc_rad = elements.angleTerm_rad();
  orbit.cus_rad = elements.angleTerm_rad();
  orbit.crc_m = elements.radiusTerm_m();
  orbit.crs_m = elements.radiusTerm_m();
  orbit.cic_rad = elements.angleTerm_rad();
  orbit.cis_rad = elements.angleTerm_rad();
}
