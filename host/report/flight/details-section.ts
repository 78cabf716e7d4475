import type { Summary } from "../../scoring/summary.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { TELEMETRY_PACKETS } from "../../link/definitions/telemetry.js";
import { columns, figure, table } from "../kit/blocks.js";
import { fixed, seconds } from "../kit/format.js";
import type { Html } from "../kit/html.js";
import type { Section } from "../kit/page.js";
import { scenarioTable } from "../scenario-table.js";

type Housekeeping = NonNullable<Summary["housekeeping"]>;

const NOT_COUNTERS: readonly string[] = ["time_us", "interface_version"];

export function detailsSection(summary: Summary, scenario: Scenario, simulated: boolean): Section {
  const remark = simulated ? "" : "A replay ignores those that describe the simulated world.";
  return { title: "Details", body: columns(counters(summary), scenarioTable(scenario, remark)) };
}

function counters(summary: Summary): Html {
  const { scheduler, housekeeping } = summary;
  const rows = [
    ...Object.entries(summary.mode_time_s).map(([mode, time_s]) => [
      `Time in ${mode}`,
      seconds(time_s),
    ]),
    ["Fixes that the module asked for", fixed(summary.energy.fixes)],
    ["Epochs that the receiver measured", fixed(summary.epochs_received)],
    ["Gyro samples that missed their tick", fixed(scheduler.gyro_slips)],
    ["Epochs that missed their tick", fixed(scheduler.gps_slips)],
    ["Ticks that an overrun made late", fixed(scheduler.tick_slips)],
    ["Ticks with a full inbox", fixed(scheduler.inbox_deferrals)],
    ...(housekeeping ? moduleCounters(housekeeping) : []),
  ];
  return figure(
    { title: "Counters", caption: "The harness's, then the module's last housekeeping." },
    table([{ heading: "What" }, { heading: "Total", numeric: true }], rows),
  );
}

function moduleCounters(housekeeping: Housekeeping): string[][] {
  return Object.entries(TELEMETRY_PACKETS.Housekeeping.fields)
    .filter(([name]) => !NOT_COUNTERS.includes(name))
    .map(([name, { doc }]) => [doc, fixed(housekeeping[name as keyof Housekeeping])]);
}
