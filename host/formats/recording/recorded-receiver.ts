/** phase.csv, played as a receiver that measures only when it is asked to. */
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
  static async open(file: string, inUse: readonly boolean[]): Promise<RecordedReceiver> {
    const columns = {
      required: [...RANGING_COLUMNS, ...PHASE_COLUMNS.filter((_, index) => inUse[index])],
      optional: [...PHASE_COLUMNS, ...SIGNAL_COLUMNS],
    };
    return new RecordedReceiver(await RowQueue.open(file, columns, convert));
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

function convert(row: CsvRow<Column>, time_us: number): PhaseRow | null {
  const prn = gpsPrn(row);
  if (prn === null) return null;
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

/** Null for another system's satellite. RINEX names, such as G05 and E11, are understood. */
function gpsPrn(row: CsvRow<Column>): number | null {
  const named = /^([CEGIJRS]) ?(\d+)$/i.exec(row.text("prn"));
  if (named && named[1].toUpperCase() !== "G") return null;
  const prn = named ? Number(named[2]) : row.number("prn");
  if (prn === null || !Number.isInteger(prn) || prn < 1) {
    throw row.error(`prn: ${quoted(row.text("prn"))} is not a satellite number`);
  }
  return prn <= LIMITS.MAX_PRN ? prn : null;
}
