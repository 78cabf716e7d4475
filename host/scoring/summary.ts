/** A whole run in a few figures, gathered tick by tick in constant memory. */
import { DEG_PER_RAD, US_PER_S } from "../common/constants.js";
import { toEuler } from "../common/quaternion.js";
import { scale, type Vec3 } from "../common/vector.js";
import type { Scenario } from "../formats/scenario/schema.js";
import type { SchedulerCounters } from "../harness/flight.js";
import type { Body } from "../link/packets.js";
import type { RawFindings } from "../receivers/raw/raw-source.js";
import type { RinexFindings } from "../receivers/rinex-source.js";
import { type Accuracy, AccuracyScorer } from "./accuracy.js";
import { FaultLog, type FaultOutcome } from "./fault-log.js";
import type { Finding } from "./findings.js";
import { type Learnt, nothingLearnt } from "./learnt.js";
import { type EventId, hasAttitude, type Mode, type Observation } from "./observation.js";
import { type Pointing, PointingMeter } from "./pointing.js";
import { type Energy, EnergyMeter } from "./energy-meter.js";
import { Mean, VectorRms } from "./statistics.js";

/** Ticks later than this after the start are "settled". */
export const SETTLING_S = 300;

export interface FinalAttitude {
  valid: boolean;
  /** Roll, pitch and yaw. */
  euler_deg: Vec3;
  sigma_deg: Vec3;
}

export interface Conclusions {
  /** What went wrong, and its likely cause. Empty for a healthy flight. */
  diagnosis: Finding[];
  learnt: Learnt;
}

/** The fields of `Accuracy` are absent from a run that had no truth. */
export interface Summary extends Partial<Accuracy>, Conclusions {
  /** From the start to the first valid tick; null if there was none. */
  first_fix_s: number | null;
  resets: number;
  /** What `rss_deg` should be, going by the module's sigmas. */
  predicted_rss_deg: number | null;
  /** Share of the settled ticks that were valid. */
  valid_fraction: number | null;
  /** At the last tick; null if the module had no attitude then. */
  final: FinalAttitude | null;
  /** Only on the roof; null if no tick was valid. */
  pointing?: Pointing | null;
  /** Only from a replay of RINEX files. */
  rinex?: RinexFindings;
  /** Only from a run on receivers' own bytes. */
  raw?: RawFindings;
  start_gps_time_s: number;
  duration_s: number;
  /** Only with a drift run: how often it was started. */
  drift_run_passes?: number;
  mode_time_s: Record<Mode, number>;
  /** Distinct times that the module asked for; a request that it repeats counts once. */
  fixes_requested: number;
  epochs_received: number;
  energy: Energy;
  /** How often each event was raised. */
  events: Partial<Record<EventId, number>>;
  /** The scenario's faults and manoeuvres, in order of time. */
  faults: FaultOutcome[];
  /** The module's last counters; null if the run ended before it sent any. */
  housekeeping: Body<"Housekeeping"> | null;
  scheduler: SchedulerCounters;
}

export class Summarizer {
  private readonly accuracy = new AccuracyScorer();
  private readonly sigma_rad = new VectorRms();
  private readonly valid = new Mean();
  private readonly modeTime_s: Record<Mode, number> = { acquire: 0, track: 0, coast: 0 };
  private readonly events: Partial<Record<EventId, number>> = {};
  private readonly faultLog: FaultLog;
  private readonly energy: EnergyMeter;
  private readonly pointing: PointingMeter | null;
  private firstFix_s: number | null = null;
  private elapsed_s = 0;
  private resets = 0;
  private fixRequests = 0;
  private requested_us: number | null = null;
  private epochs = 0;
  private last: Observation | null = null;
  private housekeeping: Body<"Housekeeping"> | null = null;

  constructor(
    private readonly start_us: number,
    scenario: Scenario,
  ) {
    this.faultLog = new FaultLog(scenario);
    this.energy = new EnergyMeter(scenario);
    this.pointing = scenario.frame === "rooftop" ? new PointingMeter() : null;
  }

  add(observation: Observation): void {
    const { elapsed_s, attitude } = observation;
    if (attitude.valid) this.firstFix_s ??= elapsed_s;
    const hasFixed = this.firstFix_s !== null;
    const settled = elapsed_s > SETTLING_S;
    this.accuracy.add(observation, hasFixed, settled);
    if (settled) this.valid.add(attitude.valid);
    if (settled && hasFixed) this.sigma_rad.add(observation.sigma_rad);

    this.modeTime_s[attitude.mode] += elapsed_s - this.elapsed_s;
    this.elapsed_s = elapsed_s;
    this.resets += observation.resets;
    for (const time_us of observation.fixRequests_us) {
      if (time_us !== this.requested_us) this.fixRequests++;
      this.requested_us = time_us;
    }
    this.energy.add(observation);
    this.pointing?.add(observation);
    this.epochs += observation.epochs.length;
    for (const event of observation.events) {
      this.events[event.id] = (this.events[event.id] ?? 0) + 1;
      this.faultLog.add(elapsed_s, event);
    }
    this.last = observation;
    this.housekeeping = observation.housekeeping ?? this.housekeeping;
  }

  result(
    scheduler: SchedulerCounters,
    conclusions: Conclusions = { diagnosis: [], learnt: nothingLearnt() },
  ): Summary {
    return {
      ...this.accuracy.result(),
      first_fix_s: this.firstFix_s,
      resets: this.resets,
      predicted_rss_deg: this.sigma_rad.total(DEG_PER_RAD),
      valid_fraction: this.valid.value,
      final: this.last && hasAttitude(this.last) ? describe(this.last) : null,
      ...(this.pointing && { pointing: this.pointing.result() }),
      ...conclusions,
      start_gps_time_s: this.start_us / US_PER_S,
      duration_s: this.elapsed_s,
      mode_time_s: { ...this.modeTime_s },
      fixes_requested: this.fixRequests,
      epochs_received: this.epochs,
      energy: this.energy.result(this.elapsed_s),
      events: { ...this.events },
      faults: this.faultLog.result(this.elapsed_s),
      housekeeping: this.housekeeping,
      scheduler,
    };
  }
}

function describe({ attitude, q_BN, sigma_rad }: Observation): FinalAttitude {
  return {
    valid: attitude.valid === 1,
    euler_deg: scale(toEuler(q_BN), DEG_PER_RAD),
    sigma_deg: scale(sigma_rad, DEG_PER_RAD),
  };
}
