// A satellite whose phase keeps failing on a baseline that is otherwise sound is isolated.
import { EventId, MAX_PRN, MAX_SATELLITE_NUMBER } from "../generated/constants";
import * as archive from "../link/archive";
import * as events from "../link/events";
import { Bytes } from "../math/arrays";
import { hasBit } from "../math/scalar";
import { Sky } from "../navigation/sky";
import { SECOND_CARRIER } from "../sensors/signals";

const FAILURES_TO_ISOLATE: i32 = 4;
const PROBATION_EPOCHS: i32 = 3;
const COUNT_BITS: i32 = 2;
const COUNT_MASK: i32 = (1 << COUNT_BITS) - 1;
const ISOLATED: i32 = 0x40;
const RECORDS: i32 = MAX_SATELLITE_NUMBER + 1;
/** Versions 1 and 2 counted for each channel's phases, and for each GPS satellite. */
const FORMER_COUNTS: i32 = 18 + MAX_PRN;

/** For each satellite: its consecutive failures on each baseline, or ISOLATED and its clean epochs. */
const records = changetype<Bytes>(memory.data(RECORDS));

export function reset(): void {
  for (let prn = 0; prn < RECORDS; prn++) records[prn] = 0;
}

export function pardon(prn: i32): void {
  records[prn] = 0;
}

/** A bit for each sighting of an isolated satellite. It is judged by its first carrier alone. */
export function isolatedIn(sky: Sky): i32 {
  let bits = 0;
  for (let i = 0; i < sky.count; i++)
    if (records[<i32>sky.at(i).prn % SECOND_CARRIER] & ISOLATED) bits |= 1 << i;
  return bits;
}

export function observe(prn: i32, baseline: i32, passed: bool): void {
  if (records[prn] & ISOLATED) return;
  const shift = COUNT_BITS * baseline;
  const failures = passed ? 0 : ((records[prn] >> shift) & COUNT_MASK) + 1;
  records[prn] = (records[prn] & ~(COUNT_MASK << shift)) | (failures << shift);
  if (failures < FAILURES_TO_ISOLATE) return;
  records[prn] = ISOLATED;
  events.raise(EventId.CHANNEL_FAULTY, prn);
}

/** Takes whether all the phases of an isolated satellite agreed with the attitude. */
export function probe(prn: i32, clean: bool): void {
  const cleanEpochs = clean ? (records[prn] & COUNT_MASK) + 1 : 0;
  records[prn] = ISOLATED | cleanEpochs;
  if (cleanEpochs < PROBATION_EPOCHS) return;
  pardon(prn);
  events.raise(EventId.CHANNEL_READMITTED, prn);
}

export function transfer(): void {
  if (archive.version >= 3) {
    archive.bytes(records, RECORDS, 2 * ISOLATED - 1);
    return;
  }
  const isolatedPrns = archive.word(0);
  archive.skip(FORMER_COUNTS);
  for (let prn = 0; prn < RECORDS && archive.pass == archive.Pass.LOAD; prn++)
    records[prn] = prn >= 1 && prn <= MAX_PRN && hasBit(isolatedPrns, prn - 1) ? ISOLATED : 0;
}
