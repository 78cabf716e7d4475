/** Which columns of a gyro log hold what, and in which units. What is in doubt is asked for. */
import { InputError } from "../../common/errors.js";
import { keyOf, type Layout } from "../csv/layout.js";
import { findShape, type Heading, type Shape } from "../csv/shape.js";
import { lineError, quoted } from "../file-errors.js";
import type { GyroLogFormat, SettingName } from "../scenario/drift-run.js";
import { parseCalendarTime } from "./calendar-time.js";
import * as units from "./units.js";

export const AXIS_NAMES = ["x", "y", "z"] as const;
export type LogColumn = (typeof AXIS_NAMES)[number] | "time" | "temp" | "sensor";

export interface GyroLogLayout extends Layout<LogColumn> {
  /** The axes that the log has, from 0 to 2, and the unit of each. */
  axes: number[];
  rateUnits: units.RateUnit[];
  /** Absent where neither the header nor a setting gives one. */
  timeUnit?: units.TimeUnit;
  temperatureUnit?: units.TemperatureUnit;
}

const MAX_NAMES_SHOWN = 12;

export function findGyroLayout(
  lines: readonly string[],
  file: string,
  format: GyroLogFormat,
  nameOf: SettingName,
): GyroLogLayout {
  const shape = findShape(lines, file);
  const header = new Header(file, shape, nameOf);
  const rates = header.rates(format.columns);
  const time = header.time(format);
  const temp = header.temperature(format.temp_column);

  const positions = new Map<LogColumn, number>();
  for (const [axis, position] of rates) positions.set(AXIS_NAMES[axis], position);
  if (time !== undefined) positions.set("time", time);
  if (temp !== undefined) positions.set("temp", temp);
  const sensor = header.sensor(format, [...positions.values()]);
  if (sensor !== undefined) positions.set("sensor", sensor);
  if (new Set(positions.values()).size < positions.size) {
    throw header.error(`one column is used twice; check ${nameOf("columns")}`);
  }
  const isCalendar =
    time !== undefined && parseCalendarTime(shape.sample[time] ?? "") !== undefined;
  const statedTimeUnit = isCalendar ? "iso" : units.timeUnitOf(header.names[time ?? -1] ?? "");
  return {
    headerLine: header.line || shape.firstRowLine - 1,
    delimiter: shape.delimiter,
    header: header.names,
    positions,
    labels: new Map([...positions].map(([role, position]) => [role, header.label(position)])),
    axes: [...rates.keys()],
    rateUnits: [...rates.values()].map((position) => format.unit ?? header.rateUnit(position)),
    timeUnit: format.time_unit ?? statedTimeUnit,
    temperatureUnit: format.temp_unit ?? units.temperatureUnitOf(header.names[temp ?? -1] ?? ""),
  };
}

class Header {
  /** Empty strings in a file with no header. A row of units is joined to the names above it. */
  readonly names: string[];
  /** The header's last line; 0 if there is none. */
  readonly line: number;

  constructor(
    private readonly file: string,
    { headings, sample }: Shape,
    private readonly nameOf: SettingName,
  ) {
    const isUnits = ({ cells }: Heading): boolean => cells.some(units.isRateUnit);
    const named = headings.filter((heading) => !isUnits(heading));
    const main = named.findLast(({ cells }) => cells.some(units.namesRate)) ?? named.at(-1);
    const unitRow = headings.find((row) => isUnits(row) && row.line > (main?.line ?? 0));
    const length = (main ?? unitRow)?.cells.length ?? sample.length;
    this.names = Array.from({ length }, (_, position) =>
      [main?.cells[position], unitRow?.cells[position]].join(" ").trim(),
    );
    this.line = (unitRow ?? main)?.line ?? 0;
  }

  /** The position of each axis, in the order x, y, z. */
  rates(chosen: GyroLogFormat["columns"]): Map<number, number> {
    const found = chosen?.map((column) => this.find(column)) ?? this.likelyRates();
    const axes = found.map((position) => units.axisOf(this.names[position]));
    const areLettered = !axes.includes(undefined) && new Set(axes).size === axes.length;
    if (areLettered && (chosen === undefined || found.length < 3)) {
      return new Map(
        found.map((at, index) => [axes[index] ?? 0, at] as const).sort(([a], [b]) => a - b),
      );
    }
    const areNumbered = found.length !== 2 && axes.every((axis) => axis === undefined);
    if (chosen !== undefined || (found.length <= 3 && areNumbered)) return new Map(found.entries());
    throw this.error(
      `${this.list(found)} could all be rates; choose with ${this.nameOf("columns")}`,
    );
  }

  rateUnit(position: number): units.RateUnit {
    const unit = units.rateUnitOf(this.names[position]);
    if (unit !== undefined) return unit;
    throw this.error(
      `${this.label(position)} has no unit of rate; give ${this.nameOf("unit")} ` +
        `(rad/s, deg/s, deg/h …), and for counts also ${this.nameOf("scale")}`,
    );
  }

  /** Of several clocks, the first whose unit is known. */
  time({ time_column, time_unit, time_scale, rate_hz }: GyroLogFormat): number | undefined {
    if (time_column !== undefined) return this.find(time_column);
    if (rate_hz !== undefined && (time_unit ?? time_scale) === undefined) return undefined;
    const found = this.where(units.namesTime);
    if (found.length === 0) {
      throw this.error(
        `no column is named as a time; give ${this.nameOf("time_column")} or ${this.nameOf("rate_hz")}`,
      );
    }
    const stated = found.find((position) => units.timeUnitOf(this.names[position]));
    return stated ?? found.find((position) => keyOf(this.names[position]) !== "date") ?? found[0];
  }

  /** Of several, the gyro's own, or else the first. */
  temperature(chosen: GyroLogFormat["temp_column"]): number | undefined {
    if (chosen !== undefined) return chosen === "none" ? undefined : this.find(chosen);
    const found = this.where(units.namesTemperature);
    return found.find((position) => /gyr|imu/i.test(this.names[position])) ?? found.at(0);
  }

  sensor({ sensor, sensor_column }: GyroLogFormat, taken: readonly number[]): number | undefined {
    if (sensor_column !== undefined && sensor_column !== "none") return this.find(sensor_column);
    const named = sensor_column === "none" ? [] : this.where(units.namesSensor);
    const free = named.filter((position) => !taken.includes(position));
    // A bare "i" or "id" may only count the rows.
    const found = free.find((position) => keyOf(this.names[position]).length > 2) ?? free.at(0);
    if (found !== undefined || sensor === undefined) return found;
    throw this.error(`no column is named as a gyro's number; give ${this.nameOf("sensor_column")}`);
  }

  label(position: number): string {
    return this.names[position] === "" ? `column ${position + 1}` : quoted(this.names[position]);
  }

  error(cause: string): InputError {
    return this.line > 0
      ? lineError(this.file, this.line, cause)
      : new InputError(`${this.file}: ${cause}`);
  }

  private likelyRates(): number[] {
    if (this.names.length === 1) return [0];
    const named = preferred(this.where(units.namesRate), (at) => units.rateUnitOf(this.names[at]));
    const lettered = preferred(named, (at) => units.axisOf(this.names[at]));
    const found = named.length > 0 ? lettered : this.where((name) => /^[xyz]$/i.test(name));
    if (found.length > 0) return found;
    const cause =
      this.line === 0
        ? `the ${this.names.length} columns have no header`
        : `none of ${this.list([...this.names.keys()])} is named as a gyro's rate`;
    throw this.error(`${cause}; give ${this.nameOf("columns")}, by name or counted from 1`);
  }

  /** A name may leave out the unit that follows it. */
  private find(column: string | number): number {
    if (typeof column === "number") {
      if (column <= this.names.length) return column - 1;
      throw this.error(`there is no column ${column}, only ${this.names.length}`);
    }
    const exact = this.where((name) => keyOf(name) === keyOf(column));
    const found =
      exact.length > 0 ? exact : this.where((name) => keyOf(name).startsWith(keyOf(column)));
    if (found.length === 1) return found[0];
    const cause = found.length === 0 ? "no column is" : "several columns are";
    throw this.error(
      `${cause} named ${quoted(column)}, among ${this.list([...this.names.keys()])}`,
    );
  }

  private where(test: (name: string) => boolean): number[] {
    return [...this.names.keys()].filter((position) => test(this.names[position]));
  }

  private list(positions: readonly number[]): string {
    const shown = positions.slice(0, MAX_NAMES_SHOWN).map((position) => this.label(position));
    return shown.join(", ") + (positions.length > MAX_NAMES_SHOWN ? " …" : "");
  }
}

/** Those that have the property; all of them, if none has. */
function preferred(positions: number[], property: (position: number) => unknown): number[] {
  const kept = positions.filter((position) => property(position) !== undefined);
  return kept.length > 0 ? kept : positions;
}
