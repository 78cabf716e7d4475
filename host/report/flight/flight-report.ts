/** The report of one simulation or replay. */
import type { Finding } from "../../scoring/findings.js";
import type { History } from "../../scoring/history.js";
import type { Summary } from "../../scoring/summary.js";
import { calendarTime } from "../../common/gps-time.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { code, headlines, notice } from "../kit/blocks.js";
import { seconds } from "../kit/format.js";
import { type Html, markup } from "../kit/html.js";
import { renderPage } from "../kit/page.js";
import { attitudeSection } from "./attitude-section.js";
import { detailsSection } from "./details-section.js";
import { energySection } from "./energy-section.js";
import { eventsSection } from "./events-section.js";
import { faultsSection } from "./faults-section.js";
import { gpsSection } from "./gps-section.js";
import { gyroSection } from "./gyro-section.js";
import { learntSection } from "./learnt-section.js";
import { headlinesOf, warningsOf } from "./overview.js";
import { receiversSection } from "./receivers-section.js";
import { TimeCharts } from "./time-charts.js";

export interface FlightRecord {
  title: string;
  scenario: Scenario;
  simulated: boolean;
  summary: Summary;
  history: History;
}

export function renderFlightReport(record: FlightRecord): string {
  const { title, scenario, simulated, summary, history } = record;
  const tables = history.tables();
  const charts = new TimeCharts(summary, history.eventLog.events);
  return renderPage({
    title,
    subtitle: `${seconds(summary.duration_s)} from ${calendarTime(summary.start_gps_time_s)} GPS time. Drag across a chart to zoom; double-click to go back.`,
    lead: [
      summary.diagnosis.map(findingNotice),
      warningsOf(summary).map(notice),
      headlines(headlinesOf(summary)),
    ],
    sections: [
      attitudeSection(charts, tables.attitude, summary.pointing),
      faultsSection(charts, tables.health, summary.faults, scenario),
      eventsSection(charts, tables.attitude, history.eventLog),
      ...(scenario.gyro.axes.includes(true) ? [gyroSection(charts, tables.gyro)] : []),
      gpsSection(charts, tables, history.sky, scenario),
      learntSection(charts, tables.learnt, summary.learnt),
      ...(summary.rinex ? [receiversSection(summary.rinex)] : []),
      ...(summary.raw ? [receiversSection(summary.raw)] : []),
      energySection(summary),
      detailsSection(summary, scenario, simulated),
    ],
    footnote: `The attitude charts keep the lowest and highest value of every ${seconds(tables.attitude.bucket_s)}; attitude.csv has each tick. The start-up and brief peaks may run off a chart's scale until you zoom in on them.`,
  });
}

function findingNotice(finding: Finding): Html {
  return notice(markup`<b>Diagnosis</b> ${code(finding.code)} ${finding.message}`);
}
