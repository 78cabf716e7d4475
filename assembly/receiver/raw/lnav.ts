// The ephemeris in subframes 1 to 3 of GPS's and QZSS's L1 C/A message: IS-GPS-200 figure 20-1.
// Bits count from the start of the subframe, 24 to a word.
import * as bits from "./bits";
import { WEEK_S } from "./calendar";
import * as elements from "./elements";
import * as parts from "./parts";
import { Stream } from "./stream";

const SUBFRAME_S: i32 = 6;
const ALL_SUBFRAMES: i32 = 0b1110;

/** False if the subframe is impossible, or completes an orbit that is. */
export function take(stream: Stream, satellite: i32): bool {
  parts.readPage();
  const next_s = SUBFRAME_S * <i32>bits.unsignedAt(24, 17);
  const subframe = <i32>bits.unsignedAt(43, 3);
  if (next_s >= WEEK_S) return false;
  parts.hearTime(next_s);
  if (subframe < 1 || subframe > 3) return true;
  // IODE, or the low eight bits of IODC, which equal it.
  const issue = bits.unsignedAt(subframe == 1 ? 168 : subframe == 2 ? 48 : 216, 8);
  const place = parts.placeFor(satellite, issue, subframe == 1);
  if (place == parts.NO_PLACE) return true;
  if (subframe == 1) {
    place.keep(48, 22, 0);
    place.keep(160, 78, 22);
    place.sent_h = <u8>(next_s / 3600);
  } else if (subframe == 2) {
    place.keep(56, 177, 100);
  } else {
    place.keep(48, 190, 277);
  }
  if (!place.complete(subframe, ALL_SUBFRAMES)) return true;

  elements.begin(satellite);
  const week = bits.unsigned(10);
  bits.skip(6); // The codes on L2, and the accuracy
  elements.readHealth();
  elements.readGroupDelay();
  bits.skip(8); // IODC
  elements.readClock();
  elements.readEllipse();
  elements.readFitFlag();
  elements.readPlane();
  bits.skip(8); // IODE
  elements.readInclinationRate();
  return elements.submit(stream, elements.weekOfReference(week, place.sent_h));
}
