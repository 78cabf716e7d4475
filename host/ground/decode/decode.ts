/** Packets from a file, as CSV or JSON Lines, in constant memory. */
import { join } from "node:path";
import type { Writable } from "node:stream";
import { InputError } from "../../common/errors.js";
import { type OutputFile, OutputFolder } from "../../formats/output-folder.js";
import { type CapturedPacket, loggedPackets, rawPackets } from "./capture.js";
import { isPacketLog } from "../../formats/packets/log-reader.js";
import { CsvTable, JsonLinesTable, type PacketTable } from "./tables.js";
import { StreamFile } from "../../formats/stream-file.js";
import { followsInSequence, sequenceCount } from "../../link/codec.js";
import { type PacketName, PACKETS } from "../../link/packets.js";
import type { RunOptions } from "../../flights/run.js";

export interface DecodeOptions extends Pick<RunOptions, "onProgress" | "signal"> {
  /** A folder, or a stream, which is left open. Without it the packets are only counted. */
  out?: string | Writable;
  /** `csv` by default: a table for each kind of packet. */
  format?: "csv" | "jsonl";
  /** The kinds to keep, in any case of letters; all by default. */
  packets?: readonly string[];
  /** Searches even a packet log byte by byte, which saves what a damaged one still holds. */
  raw?: boolean;
  onPacket?: (captured: CapturedPacket) => void;
}

export interface DecodeSummary {
  input: "log" | "raw";
  /** How many of each kind were kept. */
  packets: Partial<Record<PacketName, number>>;
  /** Bytes that belong to no sound packet. */
  skipped_bytes: number;
  /** Breaks in the sequence counts of the telemetry that was kept. */
  sequence_gaps: number;
  files: string[];
}

const NAMES = Object.keys(PACKETS) as PacketName[];
const JSON_LINES_FILE = "packets.jsonl";

/** Rejects with an InputError if the file holds no packet, or is a log that is not whole. */
export async function decode(file: string, options: DecodeOptions = {}): Promise<DecodeSummary> {
  const wanted = new Set(options.packets?.map(packetNamed) ?? NAMES);
  const input = !options.raw && (await isPacketLog(file)) ? "log" : "raw";
  const summary: DecodeSummary = {
    input,
    packets: {},
    skipped_bytes: 0,
    sequence_gaps: 0,
    files: [],
  };
  const lastCounts = new Map<PacketName, number>();
  const tables = new Tables(options, wanted);
  let foundAny = false;
  try {
    const read = input === "log" ? loggedPackets : rawPackets;
    for await (const { packets, skipped_bytes } of read(file, options.onProgress)) {
      options.signal?.throwIfAborted();
      foundAny ||= packets.length > 0;
      summary.skipped_bytes += skipped_bytes;
      for (const captured of packets) {
        const { name } = captured.packet;
        if (!wanted.has(name)) continue;
        summary.packets[name] = (summary.packets[name] ?? 0) + 1;
        if (breaksSequence(captured, lastCounts)) summary.sequence_gaps++;
        tables.write(captured);
        options.onPacket?.(captured);
      }
      await tables.flush();
    }
    if (!foundAny) throw new InputError(`${file}: holds no packet of this interface`);
    return { ...summary, files: await tables.commit() };
  } finally {
    tables.abandon();
  }
}

function packetNamed(text: string): PacketName {
  const name = NAMES.find((each) => each.toLowerCase() === text.toLowerCase());
  if (!name) throw new InputError(`No packet is named "${text}". There are ${NAMES.join(", ")}`);
  return name;
}

/** Only telemetry is judged: a ground system may number its commands as it likes. */
function breaksSequence(
  { packet: { name }, bytes }: CapturedPacket,
  lastCounts: Map<PacketName, number>,
): boolean {
  if (PACKETS[name].role !== "telemetry") return false;
  const [last, count] = [lastCounts.get(name), sequenceCount(bytes)];
  lastCounts.set(name, count);
  return last !== undefined && !followsInSequence(last, count);
}

/** Opens each table when its first packet comes. */
class Tables {
  private readonly byFile = new Map<string, PacketTable>();
  private readonly folder?: OutputFolder;
  private readonly stream?: StreamFile;
  private readonly isCsv: boolean;

  constructor({ out, format = "csv" }: DecodeOptions, wanted: ReadonlySet<PacketName>) {
    this.isCsv = format === "csv";
    if (typeof out === "string") {
      this.folder = OutputFolder.create(out);
      for (const name of NAMES) this.folder.retire(csvFile(name));
      this.folder.retire(JSON_LINES_FILE);
    } else if (out) {
      if (this.isCsv && wanted.size !== 1) {
        throw new InputError(
          "One CSV stream holds one kind of packet: give one --packet, or --format jsonl",
        );
      }
      this.stream = new StreamFile(out);
    }
  }

  write(captured: CapturedPacket): void {
    const { name } = captured.packet;
    const fileName = this.fileFor(name);
    if (!this.byFile.has(fileName)) {
      const file: OutputFile | undefined = this.folder?.open(fileName) ?? this.stream;
      if (!file) return;
      this.byFile.set(fileName, this.isCsv ? new CsvTable(file, name) : new JsonLinesTable(file));
    }
    this.byFile.get(fileName)?.write(captured);
  }

  async flush(): Promise<void> {
    await this.stream?.flush();
  }

  /** Gives the files' paths. */
  async commit(): Promise<string[]> {
    const { folder, byFile } = this;
    for (const table of byFile.values()) table.close();
    await this.flush();
    folder?.commit();
    return folder ? [...byFile.keys()].map((name) => join(folder.path, name)) : [];
  }

  abandon(): void {
    this.folder?.abandon();
  }

  private fileFor(name: PacketName): string {
    return this.isCsv ? csvFile(name) : JSON_LINES_FILE;
  }
}

/** The prefix keeps a run's attitude.csv safe where the case of letters does not count. */
function csvFile(name: PacketName): string {
  return `packets.${name}.csv`;
}
