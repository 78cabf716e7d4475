/** Messages as strings of 0 and 1, and their checks by long division: slow, and unlike the flight code. */

export function field(value: number, width: number): string {
  return width === 0
    ? ""
    : BigInt.asUintN(width, BigInt(Math.round(value)))
        .toString(2)
        .padStart(width, "0");
}

export function bytesOf(bits: string): Buffer {
  return Buffer.from((bits.match(/.{1,8}/g) ?? []).map((byte) => parseInt(byte.padEnd(8, "0"), 2)));
}

export function remainder(bits: string, generator: number, width: number): string {
  let rest = 0;
  for (const bit of bits + "0".repeat(width)) {
    rest = (rest << 1) | Number(bit);
    if (rest >> width) rest ^= generator;
  }
  return field(rest, width);
}

export const CRC24Q = 0x1864cfb;
