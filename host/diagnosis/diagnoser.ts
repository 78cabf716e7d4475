/**
 * Ends a flight with what went wrong and why. It sets the telemetry against the sensors' samples,
 * never against the truth, and tells the module nothing.
 */
import { US_PER_S } from "../common/constants.js";
import type { Source } from "../formats/samples.js";
import type { Scenario } from "../formats/scenario/schema.js";
import type { Finding } from "../scoring/findings.js";
import { LearntLog, nothingLearnt } from "../scoring/learnt.js";
import type { Observation } from "../scoring/observation.js";
import type { Conclusions } from "../scoring/summary.js";
import { behindFinding, crossingFinding } from "./antenna-findings.js";
import { NO_GYRO_DATA, roughUnitFinding, timeFinding, wiringFindings } from "./gyro-findings.js";
import { GyroTrack } from "./gyro-track.js";
import { miswiring } from "./gyro-wiring.js";
import { hardwareFindings, measuredLengths } from "./hardware-findings.js";
import { IsolationLog } from "./isolation-log.js";
import { LeadingGroup } from "./leading-group.js";
import { lockFindings } from "./lock-findings.js";
import { LockLog } from "./lock-log.js";
import { PhaseClosure } from "./phase-closure.js";
import { PhasePace } from "./phase-pace.js";
import { PhaseTurns } from "./phase-turns.js";

/** Gyro and GPS data that share less than this of the shorter one's span were not taken as tagged. */
const LEAST_OVERLAP = 0.1;
const LEAST_SPAN_S = 60;

export class Diagnoser {
  private readonly lock = new LockLog();
  private readonly track = new GyroTrack();
  private readonly group: LeadingGroup;
  private readonly turns: PhaseTurns;
  private readonly pace: PhasePace;
  private readonly closure: PhaseClosure;
  private readonly isolation: IsolationLog;
  private readonly learnt: LearntLog;

  constructor(
    private readonly scenario: Scenario,
    private readonly source: Pick<Source, "start_us" | "misnamedFiles">,
  ) {
    this.group = new LeadingGroup(scenario.array.separate_clocks);
    this.turns = new PhaseTurns(scenario);
    this.pace = new PhasePace(scenario);
    this.closure = new PhaseClosure(scenario);
    this.isolation = new IsolationLog(scenario);
    this.learnt = new LearntLog(scenario);
  }

  add(observation: Observation): void {
    this.lock.add(observation);
    this.track.add(observation);
    this.isolation.add(observation);
    this.learnt.add(observation);
    const epochs = observation.epochs.map((epoch) => this.group.of(epoch));
    this.turns.add(observation, epochs);
    this.pace.add(observation.elapsed_s, epochs);
    for (const epoch of epochs) this.closure.add(epoch);
  }

  /** Causes come before their effects. */
  result(): Conclusions {
    const { scenario } = this;
    const antennas = this.antennaMistakes();
    // A mirrored array shows mirrored turns, for which the gyros are not to blame.
    const mistakes = antennas.length > 0 ? antennas : this.gyroMistakes();
    // What the module makes of miswired sensors says nothing of the hardware.
    const learnt = mistakes.length > 0 ? nothingLearnt() : this.learnt.result();
    const lacksGyros = scenario.gyro.axes.includes(true) && this.track.first_s === null;
    const context = {
      scenario,
      start_gps_time_s: this.source.start_us / US_PER_S,
      explained: mistakes.length > 0,
      measured: measuredLengths(learnt, scenario),
    };
    const diagnosis = [
      ...this.misnamedFiles(),
      ...mistakes,
      ...lockFindings(this.lock, context),
      ...(lacksGyros ? [NO_GYRO_DATA] : this.isolation.gyros()),
      ...this.isolation.baselines(),
      ...hardwareFindings(learnt, scenario),
    ];
    return { diagnosis, learnt };
  }

  private misnamedFiles(): Finding[] {
    return (this.source.misnamedFiles ?? []).map(({ found, expected }) => ({
      code: "file_name",
      message: `${found} was not read, because a recording's names are in lower case. Rename it to ${expected}.`,
    }));
  }

  private antennaMistakes(): Finding[] {
    const crossing = crossingFinding(this.closure.result());
    if (crossing) return [crossing];
    const { seen, behind } = this.turns.satellites;
    return this.lock.satellitesBehind || behind > seen / 2 ? [behindFinding(this.scenario)] : [];
  }

  private gyroMistakes(): Finding[] {
    const { first_s, last_s } = this.track;
    const { firstEpoch_s, lastEpoch_s } = this.lock;
    if (first_s === null || firstEpoch_s === null || !this.scenario.gyro.axes.includes(true))
      return [];
    const late_s = first_s - firstEpoch_s;
    const wiring = miswiring(this.turns.turns, this.track, this.scenario, late_s);
    if (wiring) return [...wiringFindings(wiring)];
    // A fast spin can look still at each epoch, but then the module would have followed it.
    const excess =
      this.lock.mostlyValid && this.isolation.gyros().length === 0
        ? null
        : this.pace.excessOf(this.track);
    if (excess !== null) return [roughUnitFinding(excess)];

    const shorter_s = Math.min(last_s - first_s, lastEpoch_s - firstEpoch_s);
    const overlap_s = Math.min(last_s, lastEpoch_s) - Math.max(first_s, firstEpoch_s);
    return shorter_s > LEAST_SPAN_S && overlap_s < LEAST_OVERLAP * shorter_s
      ? [timeFinding("Going by where the gyro and GPS data begin", late_s)]
      : [];
  }
}
