/** attitude.csv: the module's output, a row for each tick. */
import type { Observation } from "../scoring/observation.js";
import { DEG_PER_RAD, US_PER_S } from "../common/constants.js";
import { roundTo } from "../common/numbers.js";
import { toEuler } from "../common/quaternion.js";
import { type Cell, CsvWriter } from "../formats/csv/writer.js";
import type { OutputFile } from "../formats/output-folder.js";
import { QUATERNION_COLUMNS, TIME_COLUMN } from "../formats/recording/files.js";

const ANGLE_COLUMNS = ["roll_deg", "pitch_deg", "yaw_deg"];
const SIGMA_COLUMNS = ANGLE_COLUMNS.map((column) => `sigma_${column}`);
const COLUMNS = [
  TIME_COLUMN,
  "mode",
  "valid",
  ...QUATERNION_COLUMNS,
  ...ANGLE_COLUMNS,
  ...SIGMA_COLUMNS,
  ...QUATERNION_COLUMNS.map((column) => `${column}_gcrf`),
];
const QUATERNION_STEPS = 1e12;
/** The packet has the attitude in GCRF in single precision. */
const SINGLE_STEPS = 1e9;
const STEPS_PER_DEG = 1e6;

export class AttitudeFile {
  private readonly csv: CsvWriter;

  constructor(file: OutputFile) {
    this.csv = new CsvWriter(file, COLUMNS);
  }

  write({ time_us, attitude, q_BN, q_BG, sigma_rad }: Observation): void {
    const row: Cell[] = [time_us / US_PER_S, attitude.mode, attitude.valid];
    for (const component of q_BN) row.push(roundTo(component, QUATERNION_STEPS));
    for (const angle_rad of toEuler(q_BN)) row.push(degrees(angle_rad));
    for (const angle_rad of sigma_rad) row.push(degrees(angle_rad));
    for (let i = 0; i < 4; i++) row.push(q_BG && roundTo(q_BG[i], SINGLE_STEPS));
    this.csv.write(row);
  }

  close(): void {
    this.csv.close();
  }
}

function degrees(angle_rad: number): number {
  return roundTo(angle_rad * DEG_PER_RAD, STEPS_PER_DEG);
}
