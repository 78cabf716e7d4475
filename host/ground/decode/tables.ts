/** Decoded packets as text. */
import { payloadOffset, sequenceCount } from "../../link/codec.js";
import { flatFields } from "../../link/flat-fields.js";
import { type PacketName, PACKETS } from "../../link/packets.js";
import { type Cell, CsvWriter } from "../../formats/csv/writer.js";
import type { OutputFile } from "../../formats/output-folder.js";
import { TIME_COLUMN } from "../../formats/recording/files.js";
import type { CapturedPacket } from "./capture.js";

export interface PacketTable {
  write(captured: CapturedPacket): void;
  close(): void;
}

/** Any packets, one to a line, with their fields as the codec nests them. */
export class JsonLinesTable implements PacketTable {
  constructor(private readonly file: OutputFile) {}

  write({ packet: { name, body }, bytes, gps_time_s }: CapturedPacket): void {
    const line = { gps_time_s, sequence_count: sequenceCount(bytes), name, body };
    this.file.write(`${JSON.stringify(line)}\n`);
  }

  close(): void {
    this.file.close();
  }
}

/** Packets of one kind, with the columns named as in the XTCE dictionary. */
export class CsvTable implements PacketTable {
  private readonly csv: CsvWriter;
  /** These lists of bytes are one cell each, in hexadecimal. */
  private readonly blocks: Set<string>;

  constructor(file: OutputFile, name: PacketName) {
    const fields = flatFields(PACKETS[name].fields, payloadOffset(PACKETS[name]));
    const blocks = fields.filter(({ field }) => field.kind === "block");
    this.blocks = new Set(blocks.map((block) => block.name));
    this.csv = new CsvWriter(file, [
      TIME_COLUMN,
      "sequence_count",
      ...fields.map((each) => each.name),
    ]);
  }

  write({ packet, bytes, gps_time_s }: CapturedPacket): void {
    const row: Cell[] = [gps_time_s, sequenceCount(bytes)];
    for (const [key, value] of Object.entries(packet.body)) {
      if (this.blocks.has(key)) row.push(Buffer.from(value as number[]).toString("hex"));
      else appendLeaves(row, value);
    }
    this.csv.write(row);
  }

  close(): void {
    this.csv.close();
  }
}

/** The codec builds its objects in wire order. */
function appendLeaves(row: Cell[], value: unknown): void {
  if (typeof value !== "object") row.push(value as Cell);
  else for (const part of Object.values(value as object)) appendLeaves(row, part);
}
