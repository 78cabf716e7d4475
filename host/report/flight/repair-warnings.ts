/** What had to be left out of an observation file, or put right in it. */
import type { FileFindings } from "../../receivers/antenna-file.js";
import { plural } from "../kit/format.js";

export function repairWarnings(found: FileFindings): string[] {
  const { file, damage = [], damaged_epochs = 0 } = found;
  const warnings = damage.map((cause) => `A damaged epoch is left out: ${cause}`);
  const more = damaged_epochs - damage.length;
  if (more > 0) warnings.push(`${file}: ${plural(more, "more damaged epoch")} left out.`);
  if (found.negated_phases) {
    warnings.push(`${file}: the phases run against the pseudoranges, so their sign was changed.`);
  }
  if (found.negated_dopplers) {
    warnings.push(`${file}: the Dopplers have the sign of a range rate, so it was changed.`);
  }
  return warnings;
}
