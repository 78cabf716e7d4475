import { MW_PER_W } from "../../scoring/hardware.js";
import type { Summary } from "../../scoring/summary.js";
import { fixed, plural, significant } from "../kit/format.js";
import type { Section } from "../kit/page.js";
import { tableFigure } from "../kit/text-table.js";

export function energySection({ energy, duration_s }: Summary): Section {
  const parts: [string, number][] = [
    ["Radio front ends, on for each fix", energy.front_ends_j],
    ["Signal processor: code search and phase", energy.dsp_j],
    ["Gyros, always on", energy.gyros_j],
    ["Total", energy.total_j],
  ];
  const rows = parts.map(([part, energy_j]) => [
    part,
    significant(energy_j),
    significant(duration_s > 0 ? (MW_PER_W * energy_j) / duration_s : 0),
  ]);
  const headings = ["Part", "Energy, J", "Mean power, mW"];
  const title = `The ${plural(energy.fixes, "fix", "fixes")} that the module asked for took ${significant(energy.fixes_j)} J`;
  const caption = `${fixed(energy.cold_fixes)} of them needed a cold code lock. The fixes are counted, and priced by the model in the scenario's power keys. The flight processor is left out; igps-ads power gives its share.`;
  return { title: "Energy", body: tableFigure({ title, caption, headings, rows }) };
}
