/** Prints doubles as bytes, quickly where they are short decimals and exactly always. */

export const MAX_DECIMAL_BYTES = 32;

/** Digits are made six at a time, which keeps the arithmetic in 32-bit integers. */
const GROUP_DIGITS = 6;
const GROUP = 10 ** GROUP_DIGITS;
/** Below these a value scaled by two groups, or by one, is still an exact integer. */
const TWO_GROUPS_BELOW = 9000;
const ONE_GROUP_BELOW = 2 ** 31;
const ZERO = "0".charCodeAt(0);
const POINT = ".".charCodeAt(0);
const MINUS = "-".charCodeAt(0);

/** Returns the offset after the last byte written. */
export function writeDecimal(buffer: Buffer, offset: number, value: number): number {
  const size = Math.abs(value);
  const steps = size < TWO_GROUPS_BELOW ? GROUP * GROUP : GROUP;
  const scaled = Math.round(size * steps);
  // Division and parsing both round correctly, so if this gives the value back, so will a reader.
  if (scaled / steps !== size || size >= ONE_GROUP_BELOW) {
    return offset + buffer.write(String(value), offset, "latin1");
  }

  const whole = Math.floor(size);
  let end = offset;
  if (value < 0) buffer[end++] = MINUS;
  end = writeDigits(buffer, end, whole, countDigits(whole));
  if (whole === size) return end;

  const fraction = (scaled - whole * steps) * ((GROUP * GROUP) / steps);
  const first = Math.floor(fraction / GROUP);
  const second = fraction - first * GROUP;
  buffer[end++] = POINT;
  end = writeDigits(buffer, end, first, GROUP_DIGITS);
  if (second > 0) end = writeDigits(buffer, end, second, GROUP_DIGITS);
  while (buffer[end - 1] === ZERO) end--;
  return end;
}

function countDigits(whole: number): number {
  let count = 1;
  for (let limit = 10; limit <= whole; limit *= 10) count++;
  return count;
}

function writeDigits(buffer: Buffer, offset: number, whole: number, count: number): number {
  let rest = whole | 0;
  for (let at = offset + count - 1; at >= offset; at--) {
    buffer[at] = ZERO + (rest % 10);
    rest = (rest / 10) | 0;
  }
  return offset + count;
}
