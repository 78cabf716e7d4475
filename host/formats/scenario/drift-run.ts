/** The keys that say how a gyro log is read. The `gyro` command has an option for each. */
import { z } from "zod";
import { RATE_UNITS, TEMPERATURE_UNITS, TIME_UNITS } from "../gyro-log/units.js";
import { between, TIME_S, whole } from "./fields.js";

const column = z.union([z.string().min(1), whole(1, 10_000)]);

export const DRIFT_RUN_SCHEMA = z.strictObject({
  file: z
    .string()
    .min(1)
    .optional()
    .describe("A [log of a gyro at rest](gyro.md#drift-runs), as a simulation's gyro error"),
  columns: z
    .array(column)
    .min(1)
    .max(3)
    .optional()
    .describe("Its rate columns, by name or counted from 1; found from the header if absent"),
  unit: z.enum(RATE_UNITS).optional().describe("Their unit; `rad` and `deg` are angles per row"),
  scale: between(1e-15, 1e6).optional().describe("Size of one count, in that unit"),
  time_column: column.optional().describe("Its time column"),
  time_unit: z.enum(TIME_UNITS).optional().describe("The unit of that column"),
  time_scale: between(1e-18, 1e6)
    .optional()
    .describe("Size of one tick of that column, in that unit or else in seconds"),
  rate_hz: between(1e-4, 1e6).optional().describe("Rows a second, in place of a time column"),
  sensor: z
    .union([z.string().min(1), z.number()])
    .optional()
    .describe("Which gyro's rows to take, in a log of several"),
  sensor_column: column.optional().describe("The column that names each row's gyro, or `none`"),
  temp_column: column.optional().describe("Its temperature column, or `none`"),
  temp_unit: z.enum(TEMPERATURE_UNITS).optional().describe("The unit of that column"),
  temp_scale: between(-1000, 1000).optional().describe("°C per count of temperature"),
  temp_offset: between(-1e6, 1e6).optional().describe("°C at a count of zero"),
  from_s: TIME_S.optional().describe("Rows before this time from the first are left out"),
  to_s: TIME_S.optional().describe("Rows after this time are left out"),
});

export type GyroLogFormat = Omit<z.output<typeof DRIFT_RUN_SCHEMA>, "file">;

/** What a message calls a setting, so that it names what the user can type. */
export type SettingName = (key: keyof GyroLogFormat) => string;

export const asScenarioKey: SettingName = (key) => `gyro.drift_run.${key}`;
