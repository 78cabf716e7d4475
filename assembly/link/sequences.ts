// Notices breaks in each sensor's sequence count. Time tags, not counts, decide what is used.
import { FIRST_SENSOR_APID, SENSOR_APIDS } from "../generated/constants";
import { Ints } from "../math/arrays";
import * as archive from "./archive";
import { SEQUENCE_MASK } from "./ccsds";
import { counters } from "./counters";

const VERSION_1_APIDS: i32 = 7;

/** One more than each sensor's last count; 0 before its first packet. */
const expected = changetype<Ints>(memory.data(SENSOR_APIDS * sizeof<i32>()));

export function observe(apid: i32, sequence: i32): void {
  const slot = apid - FIRST_SENSOR_APID;
  if (expected[slot] != 0 && (expected[slot] & SEQUENCE_MASK) != sequence) counters.sequence_gaps++;
  expected[slot] = sequence + 1;
}

export function transfer(): void {
  archive.words(expected, VERSION_1_APIDS);
}

export function transferAdded(): void {
  for (let slot = VERSION_1_APIDS; slot < SENSOR_APIDS; slot++)
    expected[slot] = archive.word(expected[slot]);
}
