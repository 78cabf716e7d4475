import type { Body } from "../../link/packets.js";
import { lineError, quoted } from "../file-errors.js";

/** One satellite's elements. */
export type Almanac = Body<"Almanac">;

export interface Located {
  value: number;
  line: number;
}

/** An almanac as read and not yet checked: in the packet's units, each value with its line. */
export type AlmanacRecord = Record<keyof Almanac, Located> & {
  /** Its ID was a name such as E11. Sources number the other systems in ways of their own. */
  isNamed?: boolean;
};

/** Takes Fortran's exponents too: with a D, or with no letter if they have three digits. */
export function locatedNumber(field: string, file: string, line: number): Located {
  const text = field.replace(/(?<=\.\d+)(?=[+-]\d{3}$)/, "e");
  if (!/^[+-]?(\d+\.?\d*|\.\d+)([de][+-]?\d+)?$/i.test(text)) {
    throw lineError(file, line, `${quoted(field)} is not a number`);
  }
  return { value: Number(text.replace(/d/i, "e")) + 0, line };
}

/** Both formats give a health word in which any set bit is a fault. */
export function healthyFlag({ value, line }: Located): Located {
  return { value: value === 0 ? 1 : 0, line };
}
