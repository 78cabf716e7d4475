/** Writes Compact RINEX from the definition: binomial differences of the last values of an arc. */
import { epochText, type Field, labelled, type WrittenEpoch } from "./rinex-text.js";

const BINOMIALS = [[1], [1, -1], [1, -2, 1], [1, -3, 3, -1]];

function changes(old: string, now: string): string {
  return [...now.padEnd(old.length)]
    .map((character, at) => (character === (old[at] ?? " ") ? " " : character.replace(" ", "&")))
    .join("")
    .trimEnd();
}

/** Every chain begins anew at each `renewal`th epoch. */
export function compactText(
  version: number,
  header: string,
  epochs: WrittenEpoch[],
  renewal: number = Infinity,
): string {
  const out: string[] = [];
  let line = "";
  let tracks = new Map<string, { arcs: number[][]; flags: string }>();
  epochs.forEach((epoch, index) => {
    const names = Object.keys(epoch.satellites);
    const start = epochText(version, epoch).split("\n")[0];
    const now = (version === 2 ? start.slice(0, 32) : start.padEnd(41)) + names.join("");
    const isFresh = index % renewal === 0;
    out.push(isFresh ? now.replace(/^ /, "&") : changes(line, now), isFresh ? "3&-120" : "7");
    line = now;
    const earlier = isFresh ? new Map() : tracks;
    tracks = new Map();
    for (const name of names) {
      const old = earlier.get(name) ?? { arcs: [], flags: "" };
      const fields = epoch.satellites[name].map((field: Field) =>
        Array.isArray(field) ? field : ([field, ""] as const),
      );
      const arcs = fields.map(([value], type) =>
        value === null ? [] : [Math.round(1000 * value), ...(old.arcs[type] ?? [])].slice(0, 4),
      );
      const words = arcs.map((arc) => {
        if (arc.length < 2) return arc.length ? `3&${arc[0]}` : "";
        return String(BINOMIALS[arc.length - 1].reduce((sum, c, at) => sum + c * arc[at], 0));
      });
      const flags = fields.map(([, digits]) => digits.padEnd(2)).join("");
      // Version 1 does not spell out that a missing value has lost its flags.
      const known = old.flags.replace(/../g, (pair: string, at: number) =>
        version === 2 && arcs[at / 2].length === 0 ? "  " : pair,
      );
      out.push(`${words.join(" ")} ${changes(known, flags)}`.trimEnd());
      tracks.set(name, { arcs, flags });
    }
  });
  const first = `${version === 2 ? "1.0" : "3.0"}${" ".repeat(17)}COMPACT RINEX FORMAT`;
  const own = labelled(first, "CRINEX VERS   / TYPE") + labelled("", "CRINEX PROG / DATE");
  return `${own}${header}${out.join("\n")}\n`;
}
