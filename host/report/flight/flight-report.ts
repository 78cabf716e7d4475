/** The report of one simulation or replay. */
import type { History } from "../../analysis/history.js";
import type { Summary } from "../../analysis/summary.js";
import type { Scenario } from "../../formats/scenario-schema.js";
import { headlines, notice } from "../kit/blocks.js";
import { seconds } from "../kit/format.js";
import { renderPage } from "../kit/page.js";
import { attitudeSection } from "./attitude-section.js";
import { detailsSection } from "./details-section.js";
import { energySection } from "./energy-section.js";
import { eventsSection } from "./events-section.js";
import { faultsSection } from "./faults-section.js";
import { gpsSection } from "./gps-section.js";
import { gyroSection } from "./gyro-section.js";
import { headlinesOf, warningsOf } from "./overview.js";
import { TimeCharts } from "./time-charts.js";

export interface FlightRecord {
  title: string;
  scenario: Scenario;
  simulated: boolean;
  summary: Summary;
  history: History;
}

const GPS_EPOCH_MS = Date.UTC(1980, 0, 6);

export function renderFlightReport(record: FlightRecord): string {
  const { title, scenario, simulated, summary, history } = record;
  const tables = history.tables();
  const charts = new TimeCharts(summary, history.eventLog.events);
  return renderPage({
    title,
    subtitle: `${seconds(summary.duration_s)} from ${calendarTime(summary.start_gps_time_s)} GPS time. Drag across a chart to zoom; double-click to go back.`,
    lead: [warningsOf(summary).map(notice), headlines(headlinesOf(summary))],
    sections: [
      attitudeSection(charts, tables.attitude),
      faultsSection(charts, tables.health, summary.faults, scenario),
      eventsSection(charts, tables.attitude, history.eventLog),
      gyroSection(charts, tables.gyro),
      gpsSection(charts, tables, history.sky, scenario),
      energySection(summary),
      detailsSection(summary, scenario, simulated),
    ],
    footnote: `The attitude charts keep the lowest and highest value of every ${seconds(tables.attitude.bucket_s)}; attitude.csv has each tick. The start-up may run off a chart's scale until you zoom in on it.`,
  });
}

/** GPS time has no leap seconds, and neither has `Date`. */
function calendarTime(gps_time_s: number): string {
  return new Date(GPS_EPOCH_MS + gps_time_s * 1000).toISOString().slice(0, 19).replace("T", " ");
}
