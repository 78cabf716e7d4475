/** A table's rows in file order, with a look ahead, handed out tick by tick. */
import { S_PER_DAY, US_PER_S } from "../../common/constants.js";
import { MAX_GPS_TIME_S } from "../../common/gps-time.js";
import type { Columns } from "../csv/layout.js";
import { type CsvRow, readCsv } from "../csv/reader.js";
import { lineError, quoted } from "../file-errors.js";
import { TIME_COLUMN } from "./files.js";
import { timeScaleHint } from "./time-scale.js";

export interface Timed {
  time_us: number;
}

interface Entry<Item> {
  item: Item;
  line: number;
}

/** A longer silence is taken for a wrong time tag, which would cost millions of empty ticks. */
const MAX_GAP_DAYS = 7;
const MAX_GAP_US = MAX_GAP_DAYS * S_PER_DAY * US_PER_S;
const MAX_ROWS_PER_TICK = 50_000;
const LOOK_AHEAD_ROWS = 256;
/** How a spreadsheet shows, and then saves, a time that is too wide for its column. */
const ROUNDED_TIME = /^\d[.,]\d{1,7}e\+?0*9$/i;

export class RowQueue<Item extends Timed> {
  private entries: Entry<Item>[] = [];
  private head: number = 0;
  private unread: AsyncGenerator<Entry<Item>, void> | null = null;
  private shareRead: number = 0;

  private constructor(readonly file: string) {}

  /** With no file, the queue is empty. `convert` returns null to skip a row. */
  static async open<Name extends string, Item extends Timed>(
    file: string | undefined,
    columns: Columns<Name>,
    convert: (row: CsvRow<Name>, time_us: number) => Item | null,
  ): Promise<RowQueue<Item>> {
    const timed: Columns<Name | typeof TIME_COLUMN> = {
      ...columns,
      required: [TIME_COLUMN, ...columns.required],
    };
    const entryOf = (row: CsvRow<Name | typeof TIME_COLUMN>): Entry<Item> | null => {
      const item = convert(row, timeOf(row));
      return item && { item, line: row.line };
    };
    const queue = new RowQueue<Item>(file ?? "");
    if (file !== undefined) {
      queue.unread = readCsv(file, timed, entryOf, (share) => (queue.shareRead = share));
    }
    await queue.refill();
    return queue;
  }

  get isEmpty(): boolean {
    return this.head === this.entries.length;
  }

  /** The next row, left in the queue. */
  peek(): Item | undefined {
    return this.entries.at(this.head)?.item;
  }

  /** The rows that are read and not yet taken: at first, up to 256. */
  preview(): Item[] {
    return this.entries.slice(this.head).map(({ item }) => item);
  }

  async takeUntil(time_us: number, maxGap_us: number = MAX_GAP_US): Promise<Item[]> {
    const taken: Item[] = [];
    while (this.due_us() <= time_us) {
      const { item, line } = this.entries[this.head++];
      if (taken.push(item) > MAX_ROWS_PER_TICK) {
        throw lineError(
          this.file,
          line,
          `over ${MAX_ROWS_PER_TICK} rows in one tick; sort the rows by time`,
        );
      }
      if (this.entries.length - this.head < 2) await this.refill();
    }
    const next = this.entries.at(this.head);
    if (next && this.due_us() - time_us > maxGap_us) {
      throw lineError(
        this.file,
        next.line,
        `the time is over ${MAX_GAP_DAYS} days ahead of the data before it${timeScaleHint(this.due_us(), time_us)}`,
      );
    }
    return taken;
  }

  progress(): number {
    return this.isEmpty ? 1 : this.shareRead;
  }

  async close(): Promise<void> {
    await this.unread?.return();
  }

  /** A row goes early if the next is due, so that one tag from the future holds nothing up. */
  private due_us(): number {
    const timeAt = (index: number): number => this.entries.at(index)?.item.time_us ?? Infinity;
    return Math.min(timeAt(this.head), timeAt(this.head + 1));
  }

  private async refill(): Promise<void> {
    this.entries = this.entries.slice(this.head);
    this.head = 0;
    while (this.unread && this.entries.length < LOOK_AHEAD_ROWS) {
      const next = await this.unread.next();
      if (next.done) this.unread = null;
      else this.entries.push(next.value);
    }
  }
}

function timeOf(row: CsvRow<typeof TIME_COLUMN>): number {
  const time_s = row.number(TIME_COLUMN);
  const text = row.text(TIME_COLUMN);
  if (time_s === null || time_s < 0 || time_s > MAX_GPS_TIME_S) {
    throw row.error(
      `${TIME_COLUMN}: ${quoted(text)} is not a count of seconds since 1980-01-06${(time_s ?? 0) > MAX_GPS_TIME_S ? "; it may be in milliseconds or a finer unit" : ""}`,
    );
  }
  if (ROUNDED_TIME.test(text)) {
    throw row.error(
      `${TIME_COLUMN}: ${quoted(text)} has been rounded; save it with all its digits`,
    );
  }
  const whole_s = Math.floor(time_s);
  return whole_s * US_PER_S + Math.round((time_s - whole_s) * US_PER_S);
}

/** From each row to the next. */
export function steps_us(rows: readonly Timed[]): number[] {
  return rows.slice(1).map((row, index) => row.time_us - rows[index].time_us);
}
