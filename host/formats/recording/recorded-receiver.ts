/** phase.csv, played as a receiver that measures only when it is asked to. */
import { isSatellite, satelliteNamed, type System, systemOf } from "../../common/satellites.js";
import { triple } from "../../common/vector.js";
import { LIMITS } from "../../link/definitions/limits.js";
import type { CsvRow } from "../csv/reader.js";
import { quoted } from "../file-errors.js";
import type { ReceiverSample, SatelliteSample } from "../samples.js";
import { PHASE_COLUMNS, RANGING_COLUMNS, SIGNAL_COLUMNS } from "./files.js";
import { FixRequests } from "./fix-requests.js";
import { RowQueue } from "./row-queue.js";

type Column = (typeof RANGING_COLUMNS | typeof PHASE_COLUMNS | typeof SIGNAL_COLUMNS)[number];

interface PhaseRow {
  time_us: number;
  satellite: SatelliteSample;
}

const ALL_BASELINES = 2 ** LIMITS.MAX_BASELINES - 1;

export class RecordedReceiver {
  private readonly requests = new FixRequests<ReceiverSample>();

  private constructor(readonly rows: RowQueue<PhaseRow>) {}

  /** A baseline's column must be there if it is in use. */
  static async open(
    file: string,
    inUse: readonly boolean[],
    systems: readonly System[],
  ): Promise<RecordedReceiver> {
    const columns = {
      required: [...RANGING_COLUMNS, ...PHASE_COLUMNS.filter((_, index) => inUse[index])],
      optional: [...PHASE_COLUMNS, ...SIGNAL_COLUMNS],
    };
    const rowOf = (row: CsvRow<Column>, time_us: number): PhaseRow | null => {
      const prn = satelliteOf(row);
      return prn !== null && systems.includes(systemOf(prn)) ? convert(row, prn, time_us) : null;
    };
    return new RecordedReceiver(await RowQueue.open(file, columns, rowOf));
  }

  requestFix(time_us: number): void {
    this.requests.request(time_us);
  }

  async takeUntil(time_us: number): Promise<ReceiverSample[]> {
    return this.requests.answers(groupByTime(await this.rows.takeUntil(time_us)), time_us);
  }
}

function groupByTime(rows: readonly PhaseRow[]): ReceiverSample[] {
  const epochs: ReceiverSample[] = [];
  for (const { time_us, satellite } of rows) {
    const last = epochs.at(-1);
    if (last?.time_us === time_us) last.satellites.push(satellite);
    else epochs.push({ time_us, satellites: [satellite] });
  }
  return epochs;
}

function convert(row: CsvRow<Column>, prn: number, time_us: number): PhaseRow {
  const half_cycle = row.number("half_cycle") ?? 0;
  if (!Number.isInteger(half_cycle) || half_cycle < 0 || half_cycle > ALL_BASELINES) {
    throw row.error(`half_cycle: ${half_cycle} is not a whole number from 0 to ${ALL_BASELINES}`);
  }
  const satellite = {
    prn,
    pseudorange_m: row.number("pseudorange_m"),
    range_rate_m_s: row.number("range_rate_m_s"),
    cn0_db_hz: row.number("cn0_db_hz"),
    phase_cyc: triple((baseline) => row.number(PHASE_COLUMNS[baseline])),
    half_cycle,
  };
  return { time_us, satellite };
}

/** Null for a satellite that has no number here. Of plain numbers, only GPS's and QZSS's are standard. */
function satelliteOf(row: CsvRow<Column>): number | null {
  const text = row.text("prn");
  const named = /^([CEGIJRS]) ?(\d+)$/i.exec(text);
  if (named && named[1].toUpperCase() !== "G") return satelliteNamed(text);
  const prn = named ? Number(named[2]) : row.number("prn");
  if (prn === null || !Number.isInteger(prn) || prn < 1) {
    throw row.error(`prn: ${quoted(text)} is not a satellite number`);
  }
  const isQzss = !named && systemOf(prn) === "J" && isSatellite(prn);
  return prn <= LIMITS.MAX_PRN || isQzss ? prn : null;
}
