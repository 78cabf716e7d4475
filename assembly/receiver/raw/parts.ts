// Ephemerides that are still arriving. Each is held as the bits of its fields, end to end, until
// all its parts are there with one issue of data. The parts may come from any of the receivers.
import { Table } from "../../math/arrays";
import { isHeld } from "../orbits";
import * as bits from "./bits";
import { WEEK_S } from "./calendar";
import { PAGE } from "./workspace";

/** The systems take turns in a frame of 30 s, so this serves a sky of fifty satellites. */
const PLACES: i32 = 36;
const FIELD_BYTES: i32 = 64;
/** An issue's number comes round again, and Galileo's health has none. So parts do not keep. */
const MAX_AGE_MIN: i32 = 5;
const WEEK_MIN: i32 = WEEK_S / 60;
const UNDATED: i32 = 0xffff;
/** For a part that belongs to every issue. */
export const ANY_ISSUE: i32 = -1;

@unmanaged
export class Parts {
  /** Bit i: part i is there. The place is free while none is. */
  present: u16;
  issue: u16;
  /** Times of week: when its first part came, and when the one that has the week was sent. */
  opened_min: u16;
  sent_h: u8;
  satellite: u8;

  get fields(): usize {
    return fields + (changetype<usize>(this) - changetype<usize>(places)) * (FIELD_BYTES / 8);
  }

  /** Copies bits of the page. */
  keep(pageBit: i32, width: i32, fieldBit: i32): void {
    for (let done = 0; done < width; done += 32) {
      const some = min(width - done, 32);
      bits.put(this.fields, fieldBit + done, some, bits.unsignedAt(pageBit + done, some));
    }
  }

  /** If that was the last part, it frees the place, and turns the bit reader to the fields. */
  complete(part: i32, all: i32): bool {
    const bit: i32 = 1 << part;
    this.present |= <u16>bit;
    if (<i32>this.present != all) return false;
    this.present = 0;
    bits.seek(this.fields, 0);
    return true;
  }

  get isFree(): bool {
    if (this.opened_min == UNDATED) this.opened_min = <u16>now_min;
    const age_min = (now_min - <i32>this.opened_min + WEEK_MIN + 1) % WEEK_MIN;
    return this.present == 0 || age_min > MAX_AGE_MIN + 1;
  }
}

export const NO_PLACE = changetype<Parts>(0);

const places = changetype<Table<Parts>>(memory.data(PLACES * offsetof<Parts>(), 8));
const fields: usize = memory.data(PLACES * FIELD_BYTES);
/** The time of week, as the satellites last told it. */
let now_min = UNDATED;

export function readPage(): void {
  bits.seek(PAGE, 0);
}

export function hearTime(ofWeek_s: i32): void {
  now_min = ofWeek_s / 60;
}

/**
 * Where a satellite's part goes. Those of another issue are dropped, but for the ones in `lasting`.
 * To leave places free, a satellite that has an orbit gets one only for the part that leads.
 */
export function placeFor(satellite: i32, issue: i32, leads: bool, lasting: i32 = 0): Parts {
  let free = NO_PLACE;
  for (let i = 0; i < PLACES; i++) {
    const place = places.at(i);
    if (place.isFree) {
      place.present = 0;
      free = place;
    } else if (<i32>place.satellite == satellite) {
      if (issue == ANY_ISSUE || issue == <i32>place.issue) return place;
      place.present &= <u16>lasting;
      if (place.present == 0) place.opened_min = <u16>now_min;
      place.issue = <u16>issue;
      return place;
    }
  }
  if (free == NO_PLACE || (!leads && isHeld(satellite))) return NO_PLACE;
  free.satellite = <u8>satellite;
  free.issue = <u16>issue;
  free.opened_min = <u16>now_min;
  return free;
}
