import { US_PER_S } from "../../common/constants.js";
import { roundTo } from "../../common/numbers.js";
import { satelliteName, systemOf } from "../../common/satellites.js";
import { formatYuma } from "../almanac/yuma.js";
import { type Cell, CsvWriter } from "../csv/writer.js";
import { almanacInUse, statedAlmanac } from "../orbits/scenario-orbits.js";
import type { OutputFolder } from "../output-folder.js";
import type { ReceiverSample, Slice, Source, TruthSample } from "../samples.js";
import { COMMAND_SCHEMA } from "../scenario/commands.js";
import type { Scenario } from "../scenario/schema.js";
import { needsReceiver, systemsOf } from "../scenario/values.js";
import { streamText } from "../text.js";
import {
  BIAS_COLUMNS,
  CABLE_COLUMNS,
  COMMAND_COLUMNS,
  PHASE_COLUMNS,
  QUATERNION_COLUMNS,
  RANGING_COLUMNS,
  RATE_COLUMNS,
  RECORDING_FILES,
  SIGNAL_COLUMNS,
  spellingsOf,
  TIME_COLUMN,
  TORQUE_COLUMNS,
  WHEEL_COLUMNS,
} from "./files.js";

/** Truth is only scored against, so it may lose digits. Measurements keep every one. */
const TRUTH_STEPS = 1e12;
const UNKNOWN = [null, null, null];

/** Writes a self-contained recording, whose replay yields the same sensor slices. */
export class RecordingWriter {
  private readonly gyro: CsvWriter;
  private readonly phase: CsvWriter;
  private truth?: CsvWriter;
  private torque?: CsvWriter;
  private commands?: CsvWriter;
  private cables?: CsvWriter;
  private wheels?: CsvWriter;

  private constructor(private readonly folder: OutputFolder) {
    this.gyro = this.table(RECORDING_FILES.gyro, [...RATE_COLUMNS, "temp_c"]);
    this.phase = this.table(RECORDING_FILES.phase, [
      ...RANGING_COLUMNS,
      ...PHASE_COLUMNS,
      ...SIGNAL_COLUMNS,
    ]);
  }

  static async create(
    folder: OutputFolder,
    scenario: Scenario,
    source: Source,
  ): Promise<RecordingWriter> {
    folder.writeFile(RECORDING_FILES.scenario, recordedScenario(scenario));
    await writeOrbits(folder, scenario, source);
    const { almanac, nav, truth, torque, commands, cables, wheels } = RECORDING_FILES;
    folder.supersede(scenario.gps.nav === undefined ? nav : almanac);
    for (const name of [truth, torque, commands, cables, wheels].flatMap(spellingsOf)) {
      folder.supersede(name);
    }
    return new RecordingWriter(folder);
  }

  write(time_us: number, { sensors, truth }: Slice): void {
    for (const { time_us: end_us, rate_rad_s: rate, temp_c } of sensors.gyro) {
      this.gyro.write([seconds(end_us), rate[0], rate[1], rate[2], temp_c]);
    }
    for (const epoch of sensors.epochs) this.writeEpoch(epoch);
    if (sensors.torque_B_n_m) {
      this.torque ??= this.table(RECORDING_FILES.torque, TORQUE_COLUMNS);
      this.torque.write([seconds(time_us), ...sensors.torque_B_n_m]);
    }
    for (const { name, body, datagram } of sensors.commands) {
      // The module refuses an argument that is out of range, and so would the recording's reader.
      if (datagram && !COMMAND_SCHEMA.safeParse({ ...body, name, at_s: 0 }).success) continue;
      this.commands ??= this.table(RECORDING_FILES.commands, COMMAND_COLUMNS);
      this.commands.write([seconds(time_us), name, JSON.stringify(body)]);
    }
    if (sensors.cable_temp_c) {
      this.cables ??= this.table(RECORDING_FILES.cables, CABLE_COLUMNS);
      this.cables.write([seconds(time_us), ...sensors.cable_temp_c]);
    }
    if (sensors.wheels) {
      this.wheels ??= this.table(RECORDING_FILES.wheels, WHEEL_COLUMNS);
      this.wheels.write([seconds(sensors.wheels.time_us), ...sensors.wheels.momentum_B_n_m_s]);
    }
    if (truth) this.writeTruth(truth);
  }

  close(): void {
    const { gyro, phase, truth, torque, commands, cables, wheels } = this;
    for (const table of [gyro, phase, truth, torque, commands, cables, wheels]) table?.close();
  }

  private writeEpoch({ time_us, satellites }: ReceiverSample): void {
    const time_s = seconds(time_us);
    for (const satellite of satellites) {
      const { prn, pseudorange_m, range_rate_m_s, phase_cyc, cn0_db_hz, half_cycle } = satellite;
      this.phase.write([
        time_s,
        systemOf(prn) === "G" ? prn : satelliteName(prn),
        pseudorange_m,
        range_rate_m_s,
        ...phase_cyc,
        cn0_db_hz,
        half_cycle,
      ]);
    }
  }

  private writeTruth({ time_us, q_BN, omega_BI_B, gyro_bias_rad_s }: TruthSample): void {
    this.truth ??= this.table(RECORDING_FILES.truth, [
      ...QUATERNION_COLUMNS,
      ...RATE_COLUMNS,
      ...BIAS_COLUMNS,
    ]);
    const row: Cell[] = [seconds(time_us)];
    for (const values of [q_BN, omega_BI_B ?? UNKNOWN, gyro_bias_rad_s ?? UNKNOWN]) {
      for (const value of values) row.push(value === null ? null : roundTo(value, TRUTH_STEPS));
    }
    this.truth.write(row);
  }

  private table(name: string, columns: readonly string[]): CsvWriter {
    return new CsvWriter(this.folder.open(name), [TIME_COLUMN, ...columns]);
  }
}

async function writeOrbits(
  folder: OutputFolder,
  scenario: Scenario,
  source: Source,
): Promise<void> {
  if (scenario.gps.nav !== undefined) {
    const copy = folder.open(RECORDING_FILES.nav);
    for await (const chunk of streamText(scenario.gps.nav)) copy.write(chunk);
    return copy.close();
  }
  const almanac = needsReceiver(scenario)
    ? almanacInUse(scenario, await statedAlmanac(scenario), source.start_us / US_PER_S)
    : source.almanac;
  folder.writeFile(RECORDING_FILES.almanac, formatYuma(almanac));
}

/** The text of a recording's scenario.json, which points at the recording's own orbits. */
export function recordedScenario(scenario: Scenario): string {
  // Left to itself, a replay would use every system of the navigation file.
  const own =
    scenario.gps.nav === undefined
      ? { almanac: RECORDING_FILES.almanac }
      : { nav: RECORDING_FILES.nav, systems: systemsOf(scenario) };
  const others = Object.entries(scenario.gps).filter(([key]) => !(key in own));
  const gps = { ...own, ...Object.fromEntries(others) };
  return `${JSON.stringify({ ...scenario, gps }, null, 2)}\n`;
}

/** A double tells microseconds apart until 2116, so the seconds read back exactly. */
function seconds(time_us: number): number {
  return time_us / US_PER_S;
}
