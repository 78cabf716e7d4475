/** A CCSDS Attitude Ephemeris Message, version 2.0 (504.0-B-2), in key-value notation. */
import { US_PER_S } from "../common/constants.js";
import { calendarTime } from "../common/gps-time.js";
import type { Quaternion } from "../common/vector.js";
import type { OutputFile } from "./output-folder.js";
import type { Scenario } from "./scenario/schema.js";

export interface AemRecord {
  time_us: number;
  /** From the segment's frame A to the body. */
  q_BA: Quaternion;
}

export interface AemSegment {
  /** A name from SANA's registries. */
  frame: string;
  comments: readonly string[];
  /** At least two, in order of time. */
  records: readonly AemRecord[];
}

const DECIMALS = 12;

export class AemWriter {
  private last: Quaternion = [0, 0, 0, 1];

  constructor(
    private readonly file: OutputFile,
    private readonly labels: Scenario["aem"],
    created: Date,
  ) {
    this.writeLines([
      pair("CCSDS_AEM_VERS", "2.0"),
      pair("CREATION_DATE", created.toISOString().replace(/\..*/, "")),
      pair("ORIGINATOR", labels.originator),
    ]);
  }

  /** Version 2.0 has no key for either convention: the turn is from A to B, and the scalar is last. */
  write({ frame, comments, records }: AemSegment): void {
    this.writeLines([
      "",
      "META_START",
      ...comments.map((comment) => `COMMENT ${comment}`),
      pair("OBJECT_NAME", this.labels.object_name),
      pair("OBJECT_ID", this.labels.object_id),
      pair("CENTER_NAME", "EARTH"),
      pair("REF_FRAME_A", frame),
      pair("REF_FRAME_B", "SC_BODY_1"),
      pair("TIME_SYSTEM", "GPS"),
      pair("START_TIME", epoch(records[0].time_us)),
      pair("STOP_TIME", epoch(records[records.length - 1].time_us)),
      pair("ATTITUDE_TYPE", "QUATERNION"),
      pair("INTERPOLATION_METHOD", "LINEAR"),
      pair("INTERPOLATION_DEGREE", "1"),
      "META_STOP",
      "",
      "DATA_START",
    ]);
    for (const { time_us, q_BA } of records) {
      const numbers = this.continued(q_BA).map((part) =>
        part.toFixed(DECIMALS).padStart(DECIMALS + 3),
      );
      this.file.write(`${epoch(time_us)} ${numbers.join(" ")}\n`);
    }
    this.writeLines(["DATA_STOP"]);
  }

  /** q and −q are one attitude, but a reader that interpolates across a flip passes through zero. */
  private continued(q: Quaternion): Quaternion {
    const agreement = q.reduce((sum, part, index) => sum + part * this.last[index], 0);
    return (this.last = agreement < 0 ? [-q[0], -q[1], -q[2], -q[3]] : q);
  }

  private writeLines(lines: readonly string[]): void {
    this.file.write(`${lines.join("\n")}\n`);
  }
}

function pair(key: string, value: string): string {
  return `${key.padEnd(20)} = ${value}`;
}

function epoch(time_us: number): string {
  const fraction_us = time_us % US_PER_S;
  const whole = calendarTime((time_us - fraction_us) / US_PER_S).replace(" ", "T");
  return `${whole}.${String(fraction_us).padStart(6, "0")}`;
}
