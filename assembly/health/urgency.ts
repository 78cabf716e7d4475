// A doubt that only GPS can settle asks for a fix every second, for a while.
import * as archive from "../link/archive";
import { SECOND_US } from "../math/scalar";

const URGENT_US: i64 = 30 * SECOND_US;

let until_us: i64 = 0;

export function reset(): void {
  until_us = 0;
}

export function raise(now_us: i64): void {
  until_us = now_us + URGENT_US;
}

export function wantsFixes(now_us: i64): bool {
  return now_us < until_us;
}

export function transfer(): void {
  until_us = archive.time(until_us);
}
