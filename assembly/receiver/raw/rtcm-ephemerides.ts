// The ephemeris messages of RTCM 10403.3.
import { microseconds } from "../../math/scalar";
import { System, systemOf } from "../../sensors/signals";
import * as orbits from "../orbits";
import * as bits from "./bits";
import * as calendar from "./calendar";
import * as elements from "./elements";
import { Stream } from "./stream";
import { orbit } from "./workspace";

const enum Type {
  GPS = 1019,
  BEIDOU = 1042,
  QZSS = 1044,
  GALILEO_FNAV = 1045,
  GALILEO_INAV = 1046,
}

/** I/NAV comes anew every ten minutes or so, and a receiver may pass it on later than F/NAV. */
const INAV_LAG_S: i32 = 3600;

/** Bit PRN: that Galileo satellite's orbit came from message 1046. */
let fromInav: u64 = 0;

/** The length of such a message; 0 if it is no ephemeris that is taken. */
export function bitsOf(type: i32): i32 {
  if (type == Type.GPS) return 488;
  if (type == Type.BEIDOU) return 511;
  if (type == Type.QZSS) return 485;
  return type == Type.GALILEO_FNAV ? 496 : type == Type.GALILEO_INAV ? 504 : 0;
}

/** False if the orbit is impossible. */
export function decode(stream: Stream, type: i32): bool {
  bits.skip(12);
  const system = systemOfType(type);
  const prn = <i32>bits.unsigned(type == Type.QZSS ? 4 : 6);
  if (!orbits.isSatellite(system, prn)) return true;
  elements.begin(64 * system + prn);
  let week: i32;
  if (type == Type.GPS) week = readGps();
  else if (type == Type.QZSS) week = readQzss();
  else if (type == Type.BEIDOU) week = readBeidou();
  else week = readGalileo(type == Type.GALILEO_INAV);
  if (system == System.GALILEO && isOutranked(prn, type == Type.GALILEO_INAV)) return true;
  return elements.submit(stream, week + weekError(week));
}

function systemOfType(type: i32): System {
  if (type == Type.GPS) return System.GPS;
  return type == Type.QZSS ? System.QZSS : type == Type.BEIDOU ? System.BEIDOU : System.GALILEO;
}

function weekError(week: i32): i32 {
  const first = systemOf(orbit.prn) == System.BEIDOU ? calendar.BEIDOU_FIRST_WEEK : 0;
  return calendar.weekError(first + week, microseconds(orbit.reference_s));
}

/** Only I/NAV tells of the health of E1, so F/NAV does not replace it while it keeps coming. */
function isOutranked(prn: i32, isInav: bool): bool {
  const bit = (<u64>1) << prn;
  if (!isInav && (fromInav & bit) != 0 && orbits.load(orbit.prn)) {
    const lag_s = abs(<i32>orbit.reference_s - <i32>orbits.selected.reference_s);
    if (min(lag_s, calendar.WEEK_S - lag_s) <= INAV_LAG_S) return true;
  }
  fromInav = isInav ? fromInav | bit : fromInav & ~bit;
  return false;
}

/** Each of these returns the week. */
function readGps(): i32 {
  const week = bits.unsigned(10);
  bits.skip(6); // The accuracy, and the codes on L2
  elements.readInclinationRate();
  bits.skip(8); // IODE
  elements.readClock();
  bits.skip(10); // IODC
  elements.readEllipse();
  elements.readPlane();
  elements.readGroupDelay();
  elements.readHealth();
  bits.skip(1); // The flag for L2 P's data
  elements.readFitFlag();
  return week;
}

function readQzss(): i32 {
  elements.readClock();
  bits.skip(8); // IODE
  elements.readEllipse();
  elements.readPlane();
  elements.readInclinationRate();
  bits.skip(2); // The codes on L2
  const week = bits.unsigned(10);
  bits.skip(4); // The accuracy
  elements.readHealth();
  elements.readGroupDelay();
  bits.skip(10); // IODC
  elements.readFitFlag();
  return week;
}

function readBeidou(): i32 {
  const week = bits.unsigned(13);
  bits.skip(4); // The accuracy
  elements.readInclinationRate();
  bits.skip(5); // The ephemeris's age
  elements.readClock();
  bits.skip(5); // The clock's age
  elements.readEllipse();
  elements.readPlane();
  elements.readGroupDelay();
  bits.skip(10); // B2I's group delay
  elements.readHealth();
  return week;
}

function readGalileo(isInav: bool): i32 {
  const week = bits.unsigned(12);
  bits.skip(18); // IODnav, and the accuracy
  elements.readInclinationRate();
  elements.readClock();
  elements.readEllipse();
  elements.readPlane();
  if (isInav) bits.skip(10); // The group delay against E5a
  elements.readGroupDelay();
  if (isInav) bits.skip(3); // The health of E5b
  elements.readHealth();
  return week;
}
