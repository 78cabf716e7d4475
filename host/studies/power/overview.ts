/** A power summary in words, for the terminal and the top of the report alike. */
import type { ArrayChoice, Choice, Design } from "./design.js";
import type { PowerSummary } from "./summary.js";
import type { Headline } from "../../report/kit/blocks.js";
import { degrees, fixed, plural, seconds, significant } from "../../report/kit/format.js";

export const CALIBRATION =
  "This is a model. The default time that the front ends are on was fitted to the 200 mW that the thesis states, so agreement with that figure confirms nothing.";

export function milliwatts(power_mw: number): string {
  return `${significant(power_mw)} mW`;
}

function joules(energy_j: number): string {
  return `${significant(energy_j)} J`;
}

export function headlinesOf(summary: PowerSummary): Headline[] {
  const { antennas, gyros, interval_s, flops_per_s, processor } = summary;
  const part = (label: string, power_mw: number, note: string): Headline => ({
    label,
    value: milliwatts(power_mw),
    note,
  });
  return [
    part("Total", summary.total_mw, `as given, with a GPS fix every ${seconds(interval_s)}`),
    part("Gyros", summary.gyros_mw, `${plural(gyros, "gyro")}, always on`),
    part("Front ends", summary.front_ends_mw, `the radios of ${plural(antennas, "antenna")}`),
    part("Signal processor", summary.dsp_mw, "finds the codes and measures the phases"),
    part(
      "Flight processor",
      summary.ddp_mw,
      `${fixed(flops_per_s)} counted operations a second on ${processor}`,
    ),
    {
      label: "One fix",
      value: joules(summary.fix_j),
      note: `${joules(summary.cold_fix_j)} at power-on, which is not in the total`,
    },
  ];
}

export function warningsOf({ work, processor, processor_load }: PowerSummary): string[] {
  const warnings: string[] = [];
  if (!work.locked) {
    warnings.push(
      "The module never locked in the flight that counted its work. Unlocked, it asks for a fix every second, and draws more than this.",
    );
  }
  if (processor_load > 1) {
    warnings.push(`${processor} cannot keep up: its load is ${fixed(100 * processor_load)}%.`);
  }
  return warnings;
}

export function arrayName({ antennas, side_m, use }: ArrayChoice): string {
  const used = use.flatMap((isUsed, at) => (isUsed ? [at + 1] : []));
  const which = used.length === 2 ? ` (baselines ${used.join(" and ")})` : "";
  return `${plural(antennas, "antenna")}${which}${side_m === null ? "" : ` on a ${side_m} m square`}`;
}

function describe(choice: Choice): string {
  const { interval_s, rss_before_update_deg, total_mw } = choice;
  return `${arrayName(choice)} with a fix every ${seconds(interval_s)}, which gives ${degrees(rss_before_update_deg)} on ${milliwatts(total_mw)}`;
}

/** Null if nothing meets the requirement. */
export function choiceOf({ accuracy_deg, best }: Design): string | null {
  if (!best) return null;
  const risk = best.antennas < 4 ? " It has no antenna to spare." : "";
  return `For ${degrees(accuracy_deg)} on the least power, take ${describe(best)}.${risk}`;
}

export function shortfallOf({ accuracy_deg, most_accurate }: Design): string {
  const nearest = most_accurate
    ? `The nearest is ${describe(most_accurate)}. A larger array or quieter sensors would do better.`
    : "None holds lock, even with a fix every second.";
  return `No array and GPS interval meets ${degrees(accuracy_deg)}. ${nearest}`;
}
