/** The fields of a two-line element set that are both read and written. */

export const LINE_LENGTH = 69;
/** Two-digit years begin with Sputnik. */
export const FIRST_YEAR = 1957;
/** Catalogue numbers from 100,000 on begin with one of these, the first of which stands for 10. */
const ALPHA_5 = "ABCDEFGHJKLMNPQRSTUVWXYZ";
const PER_LETTER = 10_000;
/** Published sets have 0; some older ones have 1 to 3, for SGP4's own family. */
const LAST_SGP4_TYPE = 3;
const SGP4_XP_TYPE = 4;

/** The digits, and one for each minus sign, modulo 10. */
export function checksum(line: string): number {
  const worth = (character: string): number => (character === "-" ? 1 : Number(character) || 0);
  return [...line.slice(0, LINE_LENGTH - 1)].reduce((sum, next) => sum + worth(next), 0) % 10;
}

export function catalogueNumber(line: string): number {
  const letter = ALPHA_5.indexOf(line[2]);
  if (letter < 0) return Number(line.slice(2, 7));
  return (10 + letter) * PER_LETTER + Number(line.slice(3, 7));
}

/** Zeros for a number that five characters cannot hold. */
export function catalogueField(number: number): string {
  const head = [..."0123456789", ...ALPHA_5].at(Math.floor(number / PER_LETTER));
  if (!Number.isInteger(number) || number < 0 || head === undefined) return "00000";
  return head + String(number % PER_LETTER).padStart(4, "0");
}

/** Why elements of this ephemeris type cannot be flown; null if they can. */
export function otherTheory(type: string): string | null {
  if (!(Number(type) > LAST_SGP4_TYPE)) return null;
  const theory = Number(type) === SGP4_XP_TYPE ? "SGP4-XP" : "another theory";
  return `ephemeris type ${Number(type)} marks elements for ${theory}, which give a wrong orbit in SGP4; use a set of type 0`;
}
