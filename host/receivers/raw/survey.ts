/** What a pass over a raw log finds without flying it: whether it is one, its date, and its ephemerides. */
import { S_PER_WEEK, WEEKS_PER_ERA } from "../../common/constants.js";
import { InputError } from "../../common/errors.js";
import { anyOfSystems, type System, systemOf } from "../../common/satellites.js";
import { Ephemerides } from "../../formats/orbits/ephemerides.js";
import { SYSTEM_CONSTANTS } from "../../formats/orbits/system-constants.js";
import { isFile } from "../../formats/paths.js";
import type { Ephemeris, NavigationRecord } from "../../formats/rinex/navigation.js";
import { RawDecoder } from "./decoder.js";
import { chunksOf } from "./raw-log.js";

/** A log may begin with minutes of text, while its receiver is being set up. */
const SNIFFED_BYTES = 4 << 20;
/** The first bytes of UBX and of RTCM 3. */
const SYNC_BYTES = [0xb5, 0xd3];

export async function isRawLog(file: string): Promise<boolean> {
  if (!isFile(file)) return false;
  let decoder: RawDecoder | undefined;
  let read = 0;
  for await (const chunk of chunksOf(file)) {
    if (SYNC_BYTES.some((byte) => chunk.includes(byte))) decoder ??= new RawDecoder();
    decoder?.push(chunk);
    if (decoder && decoder.traffic.messages > 0) return true;
    if ((read += chunk.length) > SNIFFED_BYTES) break;
  }
  return false;
}

/** Of the first epoch that one of the logs can date by itself. */
export async function findDate_us(files: readonly string[]): Promise<number | undefined> {
  // A pipe cannot be read twice, so it has to date itself as it goes.
  for (const file of files.filter(isFile)) {
    const decoder = new RawDecoder();
    for await (const chunk of chunksOf(file)) {
      const epoch = decoder.push(chunk).epochs.at(0);
      if (epoch) return epoch.tag_us;
    }
  }
  return undefined;
}

/** Ten-bit weeks are put nearest to `near_s`. A record's `line` counts the log's ephemerides. */
export async function readRawEphemerides(
  file: string,
  systems: readonly System[],
  near_s: number,
): Promise<Ephemerides> {
  const decoder = new RawDecoder(systems);
  const records = new Map<string, NavigationRecord>();
  let line = 0;
  for await (const chunk of chunksOf(file)) {
    for (const elements of decoder.push(chunk).ephemerides) {
      const key = JSON.stringify(elements);
      line++;
      if (systems.includes(systemOf(elements.prn)) && !records.has(key))
        records.set(key, { elements, toe_s: referenceTime_s(elements, near_s), file, line });
    }
  }
  if (records.size === 0)
    throw new InputError(`${file}: holds no ${anyOfSystems(systems)} ephemeris`);
  return new Ephemerides([...records.values()]);
}

function referenceTime_s({ prn, week, reference_s }: Ephemeris, near_s: number): number {
  const { firstWeek, behindGps_s } = SYSTEM_CONSTANTS[systemOf(prn)];
  const first_s = (firstWeek + week) * S_PER_WEEK + reference_s + behindGps_s;
  const era_s = WEEKS_PER_ERA * S_PER_WEEK;
  return first_s + era_s * Math.round((near_s - first_s) / era_s);
}
