// Sorts a sky into groups of satellites whose phases share an offset.
//
// BeiDou's B1I and B3I have wavelengths of their own, so a line bias that is known only to a wavelength
// of L1 says nothing of them. Separate receivers may also delay each system differently, above all if they are
// of different makes. There every system is a group, and the fullest is group 0.
import { separateClocks } from "../config/parameters";
import { Carrier } from "../generated/constants";
import { copyRecord, Ints } from "../math/arrays";
import { System, systemOf } from "../sensors/signals";
import { Sighting, SIGHTING_BYTES, Sky } from "./sky";

/** The four systems at 1575.42 MHz, then B1I and B3I. */
export const MAX_GROUPS: i32 = 6;
const SECOND_KIND: i32 = 5;
/** A change of group 0 costs the channels their satellites, so another must be this much fuller. */
const LOYALTY: i32 = 2;
const ALWAYS_FIRST: i32 = 1000;

/** Until `sort`, a sighting's `group` holds this. */
export function kindOf(prn: i32, carrier: Carrier): i32 {
  return carrier != Carrier.L1 ? System.QZSS + carrier : separateClocks ? systemOf(prn) : 0;
}

/** `channelPrn` is a satellite that has a channel, or 0. Each group keeps its order. */
export function sort(sky: Sky, channelPrn: i32): void {
  const sizes = changetype<Ints>(memory.data(MAX_GROUPS * sizeof<i32>(), 4));
  const moved = changetype<Sighting>(memory.data(SIGHTING_BYTES, 8));
  let kinds = 0;
  for (let i = 0; i < sky.count; i++) kinds |= sky.at(i).group;
  if (kinds == 0) return;
  sizes.clear(MAX_GROUPS);
  if (!separateClocks) sizes[0] = ALWAYS_FIRST;
  for (let i = 0; i < sky.count; i++) {
    const sighting = sky.at(i);
    if (sighting.baselines != 0) sizes[sighting.group] += 1;
    if (<i32>sighting.prn == channelPrn) sizes[sighting.group] += LOYALTY;
  }
  // A second carrier never has the channels.
  sizes[SECOND_KIND] = -1;
  for (let i = 0; i < sky.count; i++) {
    copyRecord(moved, sky.at(i));
    moved.group = <u8>rankOf(moved.group, sizes);
    let place = i;
    for (; place > 0 && sky.at(place - 1).group > moved.group; place--)
      copyRecord(sky.at(place), sky.at(place - 1));
    copyRecord(sky.at(place), moved);
  }
}

function rankOf(kind: i32, sizes: Ints): i32 {
  let rank = 0;
  for (let other = 0; other < MAX_GROUPS; other++)
    if (sizes[other] > sizes[kind] || (sizes[other] == sizes[kind] && other < kind)) rank++;
  return rank;
}
