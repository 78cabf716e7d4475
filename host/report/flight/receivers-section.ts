/** What a replay of RINEX files or raw logs found in them. */
import { basename } from "node:path";
import { satelliteName } from "../../common/satellites.js";
import { describeRejection } from "../../formats/orbits/ephemerides.js";
import type { RawFindings } from "../../receivers/raw/raw-source.js";
import type { RinexFindings } from "../../receivers/rinex-source.js";
import { figure, table } from "../kit/blocks.js";
import { fixed, plural } from "../kit/format.js";
import type { Section } from "../kit/page.js";
import { repairWarnings } from "./repair-warnings.js";

const COUNTS = ["Interval, s", "Epochs", "Clock jumps", "Lost locks", "Half cycles"];
const MAX_REJECTIONS_SHOWN = 5;

export function receiversSection({ receivers }: RinexFindings): Section {
  const layout = [
    ...["Antenna", "File", "Receiver", "Signal"].map((heading) => ({ heading })),
    ...COUNTS.map((heading) => ({ heading, numeric: true })),
  ];
  const rows = receivers.map((found, index) => [
    index === 0 ? "Master" : "Slave",
    basename(found.file),
    found.receiver || "not stated",
    found.signals.join(", "),
    String(found.interval_s ?? "none"),
    ...[found.epochs, found.clock_jumps, found.lost_locks, found.half_cycles].map((n) => fixed(n)),
  ]);
  const caption =
    "Each slave's phase is carried to the master's true instant of reception, across any clock jump. The last two columns count the phases that the receiver flagged.";
  return {
    title: "Receivers",
    body: figure({ title: "Observation files", caption }, table(layout, rows)),
  };
}

export function receiverWarnings({
  receivers,
  rejected_ephemerides,
}: RinexFindings | RawFindings): string[] {
  const warnings = rejected_ephemerides.slice(0, MAX_REJECTIONS_SHOWN).map(describeRejection);
  const more = rejected_ephemerides.length - warnings.length;
  if (more > 0) warnings.push(`The summary lists ${fixed(more)} more that are not used.`);
  warnings.push(...receivers.flatMap(repairWarnings));
  for (const { file, untimed_epochs, unordered_epochs, false_clock_jumps } of receivers) {
    if (untimed_epochs > 0) {
      warnings.push(
        `${file}: ${plural(untimed_epochs, "epoch")} passed over, for want of pseudoranges or of ephemerides that fit them.`,
      );
    }
    if (unordered_epochs > 0) {
      warnings.push(`${file}: ${plural(unordered_epochs, "repeated or late epoch")} passed over.`);
    }
    if (false_clock_jumps > 0) {
      warnings.push(
        `${file}: ${plural(false_clock_jumps, "clock jump")} undone, which the time tags or the pseudoranges show and the phases do not.`,
      );
    }
  }
  for (const found of receivers) {
    if ("damaged_messages" in found && found.damaged_messages > 0) {
      warnings.push(
        `${found.file}: ${plural(found.damaged_messages, "damaged message")} passed over.`,
      );
    }
  }
  const unused = receivers[0].unused_prns;
  if (unused.length > 0) {
    warnings.push(
      `Unhealthy, or at times without a current ephemeris: ${unused.map(satelliteName).join(", ")}.`,
    );
  }
  return warnings;
}
