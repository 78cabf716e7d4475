/** YUMA almanacs: a labelled line for each element, in radians. */
import { satelliteName, satelliteNamed, systemOf } from "../../common/satellites.js";
import { lineError } from "../file-errors.js";
import { type Almanac, type AlmanacRecord, healthyFlag, locatedNumber } from "./record.js";

/** In the order of a file. Sources spell the ends of the labels differently. */
const LINES: readonly { field: keyof Almanac; label: string; pattern: RegExp }[] = [
  { field: "prn", label: "ID", pattern: /^id\b/i },
  { field: "healthy", label: "Health", pattern: /^health/i },
  { field: "eccentricity", label: "Eccentricity", pattern: /^eccentricity/i },
  { field: "reference_s", label: "Time of Applicability(s)", pattern: /^time of app/i },
  { field: "inclination_rad", label: "Orbital Inclination(rad)", pattern: /^orbital incl/i },
  { field: "node_rate_rad_s", label: "Rate of Right Ascen(r/s)", pattern: /^rate of right/i },
  { field: "sqrt_a", label: "SQRT(A)  (m 1/2)", pattern: /^sqrt/i },
  { field: "node_rad", label: "Right Ascen at Week(rad)", pattern: /^right ascen/i },
  { field: "perigee_rad", label: "Argument of Perigee(rad)", pattern: /^argument of per/i },
  { field: "mean_anomaly_rad", label: "Mean Anom(rad)", pattern: /^mean anom/i },
  { field: "af0_s", label: "Af0(s)", pattern: /^af0/i },
  { field: "af1_s_s", label: "Af1(s/s)", pattern: /^af1/i },
  { field: "week", label: "week", pattern: /^week/i },
];
const LABEL_WIDTH = 28;

export function isYuma(text: string): boolean {
  return /^[ \t]*ID[ \t]*:/im.test(text);
}

export function parseYuma(text: string, file: string): AlmanacRecord[] {
  const drafts: { line: number; found: Partial<AlmanacRecord> }[] = [];
  for (const [index, content] of text.split("\n").entries()) {
    const [label, value] = content.split(":", 2).map((part) => part.trim());
    const field = LINES.find(({ pattern }) => pattern.test(label))?.field;
    if (field === undefined || value === undefined) continue;

    const line = index + 1;
    if (field === "prn") drafts.push({ line, found: {} });
    const found = drafts.at(-1)?.found;
    if (!found || found[field]) throw lineError(file, line, 'no "ID" line begins this satellite');
    const named = field === "prn" ? satelliteNamed(value) : null;
    if (named !== null) found.isNamed = true;
    found[field] = named === null ? locatedNumber(value, file, line) : { value: named, line };
  }

  return drafts.map(({ line, found }) => {
    const missing = LINES.find(({ field }) => !found[field]);
    if (missing) {
      throw lineError(
        file,
        line,
        `this satellite lacks "${missing.label}"; is the file cut short?`,
      );
    }
    const record = found as AlmanacRecord;
    return { ...record, healthy: healthyFlag(record.healthy) };
  });
}

/** With every digit, so that the text reads back as the same elements. */
export function formatYuma(almanac: readonly Almanac[]): string {
  return almanac.map(formatSatellite).join("\n");
}

function formatSatellite(satellite: Almanac): string {
  const name = satelliteName(satellite.prn);
  const prn = systemOf(satellite.prn) === "G" ? name.slice(1) : name;
  const values = { ...satellite, prn, healthy: satellite.healthy ? "000" : "063" };
  const lines = LINES.map(
    ({ field, label }) =>
      `${`${label}:`.padEnd(LABEL_WIDTH)}${String(values[field]).toUpperCase()}\n`,
  );
  return `******** Week ${satellite.week} almanac for PRN-${prn} ********\n${lines.join("")}`;
}
