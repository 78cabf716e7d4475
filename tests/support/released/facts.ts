/** What a release promises, as statements that a later one must still make. */

export type Range = [min: number, max: number];
/** A statement either just holds, or has a range that may only widen. */
export type Fact = string | [statement: string, range: Range];

/** The released facts that no longer hold. */
export function brokenFacts(released: Iterable<Fact>, current: Iterable<Fact>): string[] {
  const now = [...current];
  const statements = new Set(now.filter((fact) => typeof fact === "string"));
  const ranges = now.filter((fact) => typeof fact !== "string");
  const holds = (fact: Fact): boolean =>
    typeof fact === "string"
      ? statements.has(fact)
      : ranges.some(([of, [min, max]]) => of === fact[0] && min <= fact[1][0] && max >= fact[1][1]);
  return [...released]
    .filter((fact) => !holds(fact))
    .map((fact) => (typeof fact === "string" ? fact : `${fact[0]} ${fact[1].join(" to ")}`));
}

/** JSON cannot hold an infinity. */
export const UNBOUNDED = Number.MAX_VALUE;
