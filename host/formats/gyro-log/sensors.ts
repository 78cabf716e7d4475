/** Keeps the rows of several gyros in one log from passing for one gyro's. */
import type { InputError } from "../../common/errors.js";
import { sumOf } from "../../common/numbers.js";
import { lineError, quoted } from "../file-errors.js";
import type { SettingName } from "../scenario/drift-run.js";
import { MAX_SENSORS, type RawRow } from "./rows.js";

const MAX_UNMARKED_SENSORS = 4;
const LEAST_ROUNDS = 30;
const SHARED_TAG_SHARE = 0.4;
const SIGMAS = 8;

/** The gyros that the first rows name; none if their column turns out to be something else. */
export function sensorsAmong(head: readonly RawRow[]): string[] {
  const sensors = [...new Set(head.map(({ sensor }) => sensor))];
  const isFew = sensors.length <= Math.min(MAX_SENSORS, head.length / 2);
  return isFew && !sensors.some((sensor) => /^-?\d*[.,]\d*[1-9]/.test(sensor)) ? sensors : [];
}

export function severalSensors(
  file: string,
  line: number,
  column: string,
  sensors: readonly string[],
  nameOf: SettingName,
): InputError {
  return lineError(
    file,
    line,
    `${column} names several gyros: ${sensors.map(quoted).join(", ")}; choose one with ${nameOf("sensor")}, ` +
      `or set ${nameOf("sensor_column")} to none if it means something else`,
  );
}

/** How many gyros take turns in rows that share their time tags. Their biases tell them apart. */
export function unmarkedSensors(head: readonly RawRow[]): number {
  const shared = head.filter((row, at) => at > 0 && row.tag === head[at - 1].tag).length;
  if (shared < SHARED_TAG_SHARE * head.length) return 1;
  for (let count = 2; count <= MAX_UNMARKED_SENSORS; count++) {
    if (head.length < LEAST_ROUNDS * count) break;
    for (const axis of head[0].rates.keys()) {
      const steps = head
        .slice(1)
        .map((row, at) => row.rates[axis] - head[at].rates[axis])
        .filter((_, at) => at % count === 0);
      const mean = sumOf(steps) / steps.length;
      const error = Math.sqrt(sumOf(steps.map((step) => (step - mean) ** 2))) / steps.length;
      const total = head[head.length - 1].rates[axis] - head[0].rates[axis];
      // A steady ramp makes every step the same too.
      if (Math.abs(mean) > SIGMAS * error + (2 * Math.abs(total)) / steps.length) return count;
    }
  }
  return 1;
}
