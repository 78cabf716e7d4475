/** SEM almanacs: a count and a title, the week and time, then 14 bare numbers a satellite. */
import { lineError } from "../file-errors.js";
import { type AlmanacRecord, healthyFlag, type Located, locatedNumber } from "./record.js";

const NUMBERS_PER_SATELLITE = 14;
/** The file gives each inclination less this. */
const REFERENCE_INCLINATION_SEMICIRCLES = 0.3;

export function isSem(text: string): boolean {
  return /^\d+([ \t].*)?\n\s*\d+[ \t]+\d+[ \t]*\n/.test(text.trimStart());
}

export function parseSem(text: string, file: string): AlmanacRecord[] {
  const [title, ...rest] = text
    .split("\n")
    .map((content, index) => ({ words: content.trim().split(/\s+/), line: index + 1 }))
    .filter(({ words }) => words[0] !== "");
  const count = Number(title.words[0]);
  const [week, reference_s, ...numbers] = rest.flatMap(({ words, line }) =>
    words.map((word) => locatedNumber(word, file, line)),
  );

  if (numbers.length !== count * NUMBERS_PER_SATELLITE) {
    throw lineError(
      file,
      rest[rest.length - 1].line,
      `the title promises ${count} satellites of ${NUMBERS_PER_SATELLITE} numbers each, ` +
        `but ${numbers.length} numbers follow; is the file cut short?`,
    );
  }
  return Array.from({ length: count }, (_, index) => {
    // Vehicle number, range accuracy and configuration are of no use here.
    const [prn, , , e, inclination, nodeRate, sqrt_a, node, perigee, anomaly, af0, af1, health] =
      numbers.slice(index * NUMBERS_PER_SATELLITE);
    return {
      prn,
      healthy: healthyFlag(health),
      week,
      reference_s,
      sqrt_a,
      eccentricity: e,
      inclination_rad: inRadians(inclination, REFERENCE_INCLINATION_SEMICIRCLES),
      node_rad: inRadians(node),
      node_rate_rad_s: inRadians(nodeRate),
      perigee_rad: inRadians(perigee),
      mean_anomaly_rad: inRadians(anomaly),
      af0_s: af0,
      af1_s_s: af1,
    };
  });
}

function inRadians({ value, line }: Located, offset_semicircles: number = 0): Located {
  return { value: (value + offset_semicircles) * Math.PI, line };
}
