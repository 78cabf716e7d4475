import { S_PER_WEEK, US_PER_S } from "../../common/constants.js";
import { GPS_EPOCH_MS } from "../../common/gps-time.js";

const UNIX_AHEAD_S = GPS_EPOCH_MS / 1000;
/** No receiver's data is from the first year of GPS time. */
const EARLIEST_S = 52 * S_PER_WEEK;

/** The end of a message about a file whose time lies far from the other files'. May be empty. */
export function timeScaleHint(own_us: number, others_us: number): string {
  const [own_s, others_s] = [own_us / US_PER_S, others_us / US_PER_S];
  const isUnix = (ahead_s: number): boolean => Math.abs(ahead_s - UNIX_AHEAD_S) < S_PER_WEEK;
  const remedy = `GPS time is Unix time less ${UNIX_AHEAD_S} s, plus the leap seconds (18 since 2017)`;
  if (isUnix(own_s - others_s)) return `. This file is probably in Unix time: ${remedy}`;
  if (isUnix(others_s - own_s)) return `. The other files are probably in Unix time: ${remedy}`;
  if (Math.min(own_s, others_s) >= EARLIEST_S) return "";
  const culprit = own_s < others_s ? "This file" : "Another file";
  return `. ${culprit} probably counts from power-on or the start of the week, and not from 1980-01-06`;
}
