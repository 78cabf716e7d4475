/** Mistakes in the gyro data, in words. */
import { DEG_PER_RAD, S_PER_HOUR } from "../common/constants.js";
import { fixed, seconds, significant } from "../report/kit/format.js";
import type { Finding } from "../scoring/findings.js";
import type { Wiring } from "./gyro-wiring.js";
import { AXES, listed } from "./wording.js";

/** What one rad/s reads in each. */
const UNITS: Readonly<Record<string, number>> = {
  "°/s": DEG_PER_RAD,
  "°/h": DEG_PER_RAD * S_PER_HOUR,
  "rad/h": S_PER_HOUR,
  "mrad/s": 1000,
  "m°/s": 1000 * DEG_PER_RAD,
  rpm: 60 / (2 * Math.PI),
};
const UNIT_TOLERANCE = 0.25;
const ROUGH_UNIT_TOLERANCE = Math.log(3);
const UTC_LAG_S = 18;
const OFFSET_TOLERANCE_S = 4;

export const NO_GYRO_DATA: Finding = {
  code: "no_gyro_data",
  message:
    "No gyro data came, so the module flew without gyros. Check that gyro.csv is there, has exactly that name and is not empty. " +
    "If there are no gyros, set gyro.axes to [false,false,false].",
};

export function* wiringFindings({ columns, signs, factor, late_s }: Wiring): Generator<Finding> {
  if (late_s !== 0) yield timeFinding("Against the motion that the phases show", late_s);
  if (factor !== 1) yield unitFinding(factor);
  const moved = [0, 1, 2].filter((gyro) => columns[gyro] !== gyro);
  if (moved.length > 0) yield axesFinding(moved, columns);
  const inverted = [0, 1, 2].filter((gyro) => signs[gyro] < 0);
  if (inverted.length > 0) yield signFinding(inverted.map((gyro) => AXES[columns[gyro]]).sort());
}

export function timeFinding(witness: string, late_s: number): Finding {
  const offset = `${seconds(Math.round(Math.abs(late_s)))} ${late_s < 0 ? "early" : "late"}`;
  return {
    code: "gyro_time",
    message: `${witness}, the gyro time tags are about ${offset}. ${causeOfOffset(late_s)} Put all tags on GPS time.`,
  };
}

function causeOfOffset(late_s: number): string {
  if (Math.abs(late_s + UTC_LAG_S) <= OFFSET_TOLERANCE_S) {
    return `They are probably in UTC, which is ${UTC_LAG_S} s behind GPS time.`;
  }
  if (Math.abs(late_s - UTC_LAG_S) <= OFFSET_TOLERANCE_S) {
    return "They are probably in TAI, or else the GPS data is tagged in UTC.";
  }
  const hours = late_s / S_PER_HOUR;
  const isZone = Math.abs(hours) > 0.9 && Math.abs(hours - Math.round(2 * hours) / 2) < 0.02;
  return isZone
    ? "They are probably in a local time zone."
    : "The gyros' clock is probably not the receiver's.";
}

function unitFinding(factor: number): Finding {
  const isNear = (size: number): boolean => Math.abs(Math.log(factor / size)) < UNIT_TOLERANCE;
  const unit = Object.keys(UNITS).find((name) => isNear(UNITS[name]));
  const cause = unit
    ? `They are probably in ${unit}`
    : isNear(1 / DEG_PER_RAD)
      ? "They were probably converted from degrees twice"
      : "They are probably counts, angles per sample or in another unit";
  const size = factor > 100 ? fixed(Number(factor.toPrecision(2))) : significant(factor, 2);
  return {
    code: "gyro_units",
    message: `The gyro rates are about ${size} times those that the phases show. ${cause}; convert them to rad/s.`,
  };
}

export function roughUnitFinding(factor: number): Finding {
  const units = Object.keys(UNITS).filter(
    (name) => Math.abs(Math.log(factor / UNITS[name])) < ROUGH_UNIT_TOLERANCE,
  );
  return {
    code: "gyro_units",
    message:
      `The gyro rates are roughly ${fixed(Number(factor.toPrecision(1)))} times faster than the phases change. ` +
      `They are probably in ${units.join(" or ") || "counts or another unit"}; convert them to rad/s.`,
  };
}

function axesFinding(moved: readonly number[], columns: readonly number[]): Finding {
  const places = moved.map(
    (gyro) => `the rate about ${AXES[gyro]} is in w${AXES[columns[gyro]]}_rad_s`,
  );
  const mistake = moved.length === 2 ? "exchanged" : "in the wrong order";
  return {
    code: "gyro_axes",
    message:
      `The gyro axes ${listed(moved.map((gyro) => AXES[gyro]))} are probably ${mistake}: going by the phases, ${listed(places)}. ` +
      "Put the columns in order, or state the mounting in gyro.input_axes.",
  };
}

function signFinding(axes: readonly string[]): Finding {
  // Negated phases of a flat array are those of half a turn in yaw, which reverses x and y.
  const rival =
    axes.join("") === "xy"
      ? " Phases that all have the wrong sign look the same, and put the yaw 180° off."
      : "";
  return {
    code: "gyro_sign",
    message:
      `The sign of gyro ${listed(axes)} is probably inverted: the phases show the opposite turn. ` +
      `Negate ${listed(axes.map((axis) => `w${axis}_rad_s`))}, or state the mounting in gyro.input_axes.${rival}`,
  };
}
