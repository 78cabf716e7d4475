/** The thesis's numbers and ours in words, for the report and the terminal. */
import type { Claim } from "./claims.js";
import { fixed, significant } from "../../report/kit/format.js";

export const CLAIM_HEADINGS = ["Thesis", "Ours", "Difference"];

export function claimCells({ published, measured, unit, relation }: Claim): string[] {
  const suffix = unit === "°" || unit === "" ? unit : ` ${unit}`;
  const stated = published >= 1 ? fixed(published) : String(published);
  const excess = 100 * (measured / published - 1);
  return [
    `${relation === "about" ? "" : `${relation} `}${stated}${suffix}`,
    significant(measured) + suffix,
    relation === "about" ? `${excess > 0 ? "+" : ""}${fixed(excess, 1)}%` : "",
  ];
}
