/** What the names in a gyro log's header say: the quantity, the axis and the unit. */
import { RAD_PER_DEG, RAD_S_PER_DEG_H, S_PER_HOUR } from "../../common/constants.js";

export const RATE_UNITS = [
  "rad/s",
  "deg/s",
  "deg/h",
  "rad/h",
  "mrad/s",
  "mdeg/s",
  "rpm",
  "rad",
  "deg",
] as const;
export const TIME_UNITS = ["s", "ms", "us", "ns", "min", "h", "iso"] as const;
/** `int16` is a signed count that was printed as unsigned, so that −1 reads 65535. */
export const TEMPERATURE_UNITS = ["c", "f", "k", "counts", "int16"] as const;

export type RateUnit = (typeof RATE_UNITS)[number];
export type TimeUnit = (typeof TIME_UNITS)[number];
export type TemperatureUnit = (typeof TEMPERATURE_UNITS)[number];

/** In rad/s; or in radians, for the two that give the angle turned in each row. */
export const RATE_UNIT_SIZE: Readonly<Record<RateUnit, number>> = {
  "rad/s": 1,
  "deg/s": RAD_PER_DEG,
  "deg/h": RAD_S_PER_DEG_H,
  "rad/h": 1 / S_PER_HOUR,
  "mrad/s": 1e-3,
  "mdeg/s": 1e-3 * RAD_PER_DEG,
  rpm: (2 * Math.PI) / 60,
  rad: 1,
  deg: RAD_PER_DEG,
};

export const TIME_UNIT_S: Readonly<Record<TimeUnit, number>> = {
  s: 1,
  ms: 1e-3,
  us: 1e-6,
  ns: 1e-9,
  min: 60,
  h: S_PER_HOUR,
  iso: 1,
};

type Spellings<Unit> = readonly (readonly [Unit, RegExp])[];

const words = (pattern: string): RegExp => new RegExp(`(?:^| )(?:${pattern})(?= |$)`);
const DEGREES = "deg(?:ree)?s?";
const RADIANS = "rad(?:ian)?s?";
const PER_SECOND = " ?(?:per |p)?(?:s|secs?|seconds?)(?: 1)?(?! 2)";
const PER_HOUR = " ?(?:per |p)?(?:h|hrs?|hours?)(?: 1)?";

/** A bare "rads" may be radians or rad/s, and "rps" radians or revolutions: neither is listed. */
const RATE_SPELLINGS: Spellings<RateUnit> = [
  ["mdeg/s", words(`mdps|(?:m|milli) ?${DEGREES}${PER_SECOND}`)],
  ["mrad/s", words(`(?:m|milli) ?${RADIANS}${PER_SECOND}`)],
  ["deg/s", words(`dps|(?!degs(?: |$))${DEGREES}${PER_SECOND}|degs s`)],
  ["rad/s", words(`(?!rads(?: |$))${RADIANS}${PER_SECOND}|rads (?:s|sec|1)`)],
  ["deg/h", words(`dph|${DEGREES}${PER_HOUR}`)],
  ["rad/h", words(`${RADIANS}${PER_HOUR}`)],
  ["rpm", words("rpm")],
];
const TIME_SPELLINGS: Spellings<TimeUnit> = [
  ["ms", words("ms|msecs?|millis|milli ?sec(?:ond)?s?")],
  ["us", words("us|usecs?|micros|micro ?sec(?:ond)?s?")],
  ["ns", words("ns|nsecs?|nanos|nano ?sec(?:ond)?s?")],
  ["s", words("s|secs?|seconds?")],
  ["min", words("mins?|minutes?")],
  ["h", words("h|hrs?|hours?")],
];
const TEMPERATURE_SPELLINGS: Spellings<TemperatureUnit> = [
  ["counts", words("raw|counts?|lsbs?|adc|cdeg ?c?|mdeg ?c?")],
  ["c", words("(?:deg|temp)?c|celsius|centigrade")],
  ["f", words("(?:deg|temp)?f|fahrenheit")],
  ["k", words("(?:deg|temp)?k|kelvin")],
];

const GYRO = words("gyro?s?|gyroscop[a-z]+|g|w|omega|rates?|angular|ang ?vel|rotation rate");
const OTHER_SENSOR = words("acc[a-z]*|mag[a-z]*|a|gravity|grav|quat[a-z]*|q|orientation|linear");
const DERIVED = words("bias|drift|offset|sigma|std|var|covariance");
const TIME = words(
  "t|ts|time|timestamp|stamp|datetime|date|elapsed|epoch|utc|uptime|tow|sow|ticks?",
);
const NOT_A_CLOCK = words("delta|dt|step|interval|week|zone");
const TEMPERATURE = words("temp[cfk]?|temperature|tmp|deg ?[cf]|celsius");
/** ArduPilot's is I, and PX4's is device_id. */
const SENSOR =
  /^(i|id|instance|(imu|gyro|sensor|device|dev|unit)( ?(id|idx|index|instance|no|num|number|name))?)$/;
const AXES = [words("x|roll|p"), words("y|pitch|q"), words("z|yaw|r")];
/** "(0.1 deg/s)" and "dps_x100" are counts, not the unit that they name. */
const FACTOR = /[([]\s*\d[^)\]]*[a-z°]|[x×*/_]\s*10+(?!\d)|\de-?\d|lsb|centi(?!grade)/i;
/** ROS's message fixes the unit of these fields. */
const ROS_RATE = /angular_velocity[./][xyz]$/;

/** "GyroX (°/s)" becomes "gyro x deg s". A legacy code page's ° or µ arrives as U+FFFD. */
function wordsOf(name: string): string {
  return name
    .replace(/[µμ\uFFFD](?=s)/g, " u")
    .replace(/[°º˚\uFFFD]/g, " deg ")
    .replace(/ω/g, " omega ")
    .normalize("NFKC")
    .replace(/([a-z]{2})([A-Z])/g, "$1 $2")
    .toLowerCase()
    .replace(/([a-z])(\d)/g, "$1 $2")
    .replace(/[^a-z0-9]+/g, " ")
    .replace(/\b(gyroscope|gyro?|omega|rate|as|[gwa])([xyz])\b/g, "$1 $2")
    .replace(/\b([xyz])(gyro?|rate)\b/g, "$1 $2")
    .replace(/\b(time|timestamp)([mun]s)\b/g, "$1 $2")
    .trim();
}

function spelled<Unit>(spellings: Spellings<Unit>, name: string): Unit | undefined {
  const text = wordsOf(name);
  return spellings.find(([, pattern]) => pattern.test(text))?.[0];
}

export function rateUnitOf(name: string): RateUnit | undefined {
  if (FACTOR.test(name)) return undefined;
  return spelled(RATE_SPELLINGS, name) ?? (ROS_RATE.test(name.trim()) ? "rad/s" : undefined);
}

export function timeUnitOf(name: string): TimeUnit | undefined {
  return FACTOR.test(name) ? undefined : spelled(TIME_SPELLINGS, name);
}

export function temperatureUnitOf(name: string): TemperatureUnit | undefined {
  return FACTOR.test(name) ? "counts" : spelled(TEMPERATURE_SPELLINGS, name);
}

export function namesRate(name: string): boolean {
  const text = wordsOf(name);
  if (DERIVED.test(text) || namesTemperature(name) || TIME.test(text)) return false;
  if (spelled(RATE_SPELLINGS, name) !== undefined) return true;
  // In "x (g)" the g is an accelerometer's unit, and "rate" alone may be the sample rate.
  return GYRO.test(text) && !OTHER_SENSOR.test(text) && !/ g$|\bhz\b|\bm s\b/.test(text);
}

/** 0 to 2, if the name has a letter or a word for an axis. */
export function axisOf(name: string): number | undefined {
  const text = wordsOf(name);
  const letter = ["x", "y", "z"].findIndex((axis) => text.split(" ").includes(axis));
  const axis = letter >= 0 ? letter : AXES.findIndex((pattern) => pattern.test(text));
  return axis >= 0 ? axis : undefined;
}

export function namesTime(name: string): boolean {
  const text = wordsOf(name);
  if (NOT_A_CLOCK.test(text) || namesTemperature(name)) return false;
  return TIME.test(text) || (!text.includes(" ") && timeUnitOf(name) !== undefined);
}

export function namesTemperature(name: string): boolean {
  const text = wordsOf(name);
  return TEMPERATURE.test(text) || /^t [cfk]$/.test(text);
}

export function namesSensor(name: string): boolean {
  return SENSOR.test(wordsOf(name));
}

/** True for a cell of a row of units, such as "[deg/s]". */
export function isRateUnit(cell: string): boolean {
  const text = wordsOf(cell);
  return RATE_SPELLINGS.some(([, pattern]) => pattern.exec(text)?.[0] === text);
}
