/** commands.csv: a row for each ground command, with its fields as a JSON object. */
import type { Command } from "../../link/packets.js";
import type { CsvRow } from "../csv/reader.js";
import { quoted } from "../file-errors.js";
import { COMMAND_SCHEMA, toPacket } from "../scenario/commands.js";
import { explainIssues } from "../scenario/messages.js";
import type { COMMAND_COLUMNS } from "./files.js";
import { RowQueue } from "./row-queue.js";

type Row = CsvRow<(typeof COMMAND_COLUMNS)[number]>;

interface CommandRow {
  time_us: number;
  command: Command;
}

export class RecordedCommands {
  private constructor(readonly rows: RowQueue<CommandRow>) {}

  static async open(file: string | undefined): Promise<RecordedCommands> {
    const rows = await RowQueue.open(
      file,
      { required: ["name"], optional: ["fields"] },
      (row: Row, time_us) => ({ time_us, command: commandOf(row) }),
    );
    return new RecordedCommands(rows);
  }

  async takeUntil(time_us: number): Promise<Command[]> {
    // Commands may be weeks apart, which in a sensor's table would be a wrong tag.
    return (await this.rows.takeUntil(time_us, Infinity)).map(({ command }) => command);
  }
}

function commandOf(row: Row): Command {
  const written = { ...fieldsOf(row), at_s: 0, name: row.text("name") };
  const parsed = COMMAND_SCHEMA.safeParse(written, { reportInput: true });
  if (parsed.success) return toPacket(parsed.data);
  const [{ key, cause }] = explainIssues(parsed.error.issues);
  throw row.error(`${key}: ${cause}`);
}

function fieldsOf(row: Row): object {
  const text = row.text("fields") || "{}";
  const notAnObject = (): Error => row.error(`fields: ${quoted(text)} is not a JSON object`);
  if (!text.startsWith("{")) throw notAnObject();
  try {
    return JSON.parse(text) as object;
  } catch {
    throw notAnObject();
  }
}
