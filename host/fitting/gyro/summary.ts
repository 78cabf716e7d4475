/** What the `gyro` command found, in the units of a data sheet. */
import { DEG_PER_RAD, RAD_S_PER_DEG_H, S_PER_HOUR } from "../../common/constants.js";
import { triple } from "../../common/vector.js";
import { quoted } from "../../formats/file-errors.js";
import { TIME_UNIT_S } from "../../formats/gyro-log/units.js";
import type { GyroLog } from "../../formats/gyro-log/gyro-log.js";
import type { SettingName } from "../../formats/scenario/drift-run.js";
import type { AxisFit, GyroFit } from "./log-statistics.js";
import { DEG_RT_H_PER_RAD_RT_S, type GyroKeys, scenarioKeys } from "./scenario-keys.js";

/** x, y and z; null for an axis that the log does not have. */
export type PerAxis<Value = number> = [Value | null, Value | null, Value | null];

export interface GyroSummary {
  arw_deg_rt_h: PerAxis;
  /** 1σ and time constant of the drifting bias. */
  bias_deg_h: PerAxis;
  tau_h: PerAxis;
  /** The lowest point of the Allan curve, over 0.664. */
  bias_instability_deg_h: PerAxis;
  mean_deg_s: PerAxis;
  temperature: TemperatureSummary | null;
  /** A scenario that describes this gyro. */
  scenario: { gyro: GyroKeys };
  samples: number;
  rate_hz: number;
  duration_s: number;
  gaps: number;
  lost_s: number;
  spikes: number;
  /** How the file was read: the column and unit of each quantity. */
  columns: Record<string, string>;
  warnings: string[];
  /** `deviation` is in the file's own unit. */
  allan: { tau_s: number; deviation_deg_h: PerAxis; deviation: PerAxis; terms: number }[];
}

export interface TemperatureSummary {
  /** `raw` is the column's own unit, where its size in degrees is not known. */
  unit: "c" | "raw";
  reference: number;
  range: [min: number, max: number];
  /** Per unit of temperature, and per square unit. */
  slope_deg_h: PerAxis;
  curve_deg_h: PerAxis;
  slope_sigmas: PerAxis;
  significant: boolean;
}

/** The Allan deviation of flicker noise, as a share of its bias instability. */
const FLICKER_FLOOR = 0.664;
/** Further out, the curve dips by chance. */
const FLOOR_UNCERTAINTY = 0.25;
const SHORT_LOG_S = 600;
const USUAL_PERIOD_S = { min: 1e-4, max: 60 };
const MUCH_LOST = 0.01;
/** No gyro's bias wanders this far in a run; a gyro that was moved does. */
const MOVING_DEG_S = 0.5;

export function summarize(fit: GyroFit, log: GyroLog, nameOf: SettingName): GyroSummary {
  const logged = log.layout.axes;
  const spread = (value: (index: number) => number): PerAxis =>
    triple((axis) => (logged.includes(axis) ? value(logged.indexOf(axis)) : null));
  const perAxis = (pick: (axis: AxisFit) => number): PerAxis => spread((at) => pick(fit.axes[at]));
  const inDegH = (values_rad_s: number[]): PerAxis =>
    spread((at) => values_rad_s[at] / RAD_S_PER_DEG_H);
  const { keys, clamped } = scenarioKeys(fit);
  const known = fit.allan.filter(
    ({ uncertainty }, at) => at === 0 || uncertainty < FLOOR_UNCERTAINTY,
  );
  const floors = logged.map((_, at) => Math.min(...known.map(({ deviation }) => deviation[at])));
  const { temperature } = fit;
  return {
    arw_deg_rt_h: perAxis(({ arw_rad_rt_s }) => arw_rad_rt_s * DEG_RT_H_PER_RAD_RT_S),
    bias_deg_h: perAxis(({ drift }) => drift.sigma / RAD_S_PER_DEG_H),
    tau_h: perAxis(({ drift }) => drift.tau_s / S_PER_HOUR),
    bias_instability_deg_h: inDegH(floors.map((floor) => floor / FLICKER_FLOOR)),
    mean_deg_s: perAxis(({ mean_rad_s }) => mean_rad_s * DEG_PER_RAD),
    temperature: temperature && {
      unit: log.inDegrees ? "c" : "raw",
      reference: temperature.reference,
      range: temperature.range,
      slope_deg_h: inDegH(temperature.slopes),
      curve_deg_h: inDegH(temperature.curves),
      slope_sigmas: spread((at) => temperature.significances[at]),
      significant: temperature.significant,
    },
    scenario: { gyro: keys },
    samples: fit.samples,
    rate_hz: Number((1 / fit.period_s).toPrecision(9)),
    duration_s: Number(fit.duration_s.toPrecision(9)),
    gaps: fit.gaps,
    lost_s: Number(fit.lost_s.toPrecision(9)),
    spikes: fit.spikes,
    columns: columnsOf(log),
    warnings: [
      ...warningsOf(fit, log, nameOf),
      ...clamped.map((key) => `${key} was cut to its range; check the units.`),
    ],
    allan: fit.allan.map(({ tau_s, deviation, terms }) => ({
      tau_s,
      deviation_deg_h: inDegH(deviation),
      deviation: spread((at) => deviation[at] / log.units_rad_s[at]),
      terms,
    })),
  };
}

function columnsOf(log: GyroLog): Record<string, string> {
  const { layout, timeUnit, tag_s, inDegrees, sensor } = log;
  const isTicks = timeUnit !== undefined && tag_s !== TIME_UNIT_S[timeUnit];
  const units = [
    ...layout.rateUnits,
    ...(timeUnit ? [isTicks ? `ticks of ${+tag_s.toPrecision(9)} s` : timeUnit] : []),
    inDegrees ? "°C" : "raw units",
  ];
  return Object.fromEntries(
    [...(layout.labels ?? [])].flatMap(([role, label], at): [string, string][] => {
      if (role !== "sensor") return [[role, `${label} as ${units[at]}`]];
      return sensor === undefined ? [] : [[role, `${label} is ${quoted(sensor)}`]];
    }),
  );
}

function* warningsOf(fit: GyroFit, log: GyroLog, nameOf: SettingName): Generator<string> {
  const axesThat = (test: (axis: AxisFit) => boolean): string =>
    fit.axes
      .filter(test)
      .map(({ axis }) => "xyz"[axis])
      .join(", ");
  const moving = axesThat(({ drift }) => drift.sigma * DEG_PER_RAD > MOVING_DEG_S);
  const frozen = axesThat(({ arw_rad_rt_s }) => arw_rad_rt_s === 0);
  const unseen = axesThat(({ drift }) => !drift.seen);
  const unbounded = axesThat(({ drift }) => drift.seen && drift.unbounded);
  if (fit.period_s < USUAL_PERIOD_S.min || fit.period_s > USUAL_PERIOD_S.max) {
    yield `Rows are ${+fit.period_s.toPrecision(3)} s apart, which is unusual for a gyro; check ${nameOf("time_unit")}.`;
  }
  if (fit.axes.length === 2) yield "Only two axes were found; the third gets no offset.";
  if (moving) {
    yield `The gyro seems to have moved (${moving}), or the unit is wrong. Keep a still part with ${nameOf("from_s")} and ${nameOf("to_s")}.`;
  }
  if (fit.spikes > 0 && !fit.despiked) {
    yield `Lone spikes (${fit.spikes}) count as noise. With --despike they are left out.`;
  }
  if (frozen) yield `The output never changes (${frozen}).`;
  if (fit.duration_s < SHORT_LOG_S)
    yield "A log of under ten minutes says little about drift; record an hour or more.";
  if (unseen)
    yield `No drift shows above the noise (${unseen}): the bias given is what the noise could hide.`;
  if (unbounded)
    yield `The log is too short to show the time constant (${unbounded}): it is at least as given.`;
  if (fit.lost_s > MUCH_LOST * fit.duration_s) {
    yield `Gaps take ${Math.round((100 * fit.lost_s) / fit.duration_s)}% of the time. The Allan curve leaves out the averaging times that they break.`;
  }
  if (log.restarts > 0)
    yield `The time jumps back (${log.restarts} ×). The parts were joined in file order.`;
  if (fit.temperature?.significant && !log.inDegrees) {
    yield (
      `The temperature has no known unit, so its slope is not among the keys and its effect counts as drift. ` +
      `Give ${nameOf("temp_unit")}, and for counts ${nameOf("temp_scale")} and ${nameOf("temp_offset")}.`
    );
  }
}
