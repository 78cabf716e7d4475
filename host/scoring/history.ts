/** What a report plots. Its memory does not grow with the length of the run. */
import { toEuler } from "../common/quaternion.js";
import { triple } from "../common/vector.js";
import { MODE } from "../link/definitions/enumerations.js";
import { LIMITS, TICK_S } from "../link/definitions/limits.js";
import type { Body } from "../link/packets.js";
import { Envelope, type Table } from "./envelope.js";
import { EventLog } from "./event-log.js";
import { type Ailment, HealthLog } from "./health-log.js";
import { withinHalfCycle_m } from "./learnt.js";
import { hasAttitude, type Mode, type Observation } from "./observation.js";
import { firstCarriers } from "./offset-groups.js";
import type { SeenSatellite } from "./sky.js";
import { SkyLog } from "./sky-log.js";

type SensorRecord = Body<"GyroReport">["gyros"][number];
type Outcome = SensorRecord["outcome"];

export const MODES = Object.keys(MODE.labels) as Mode[];

const { MAX_BASELINES, MAX_CHANNELS } = LIMITS;
const FINE_BUCKETS = 2048;
const LEARNT_BUCKETS = 256;
const COARSE_BUCKETS = 1024;

// The quantities of each table, and how many components each has.
const ATTITUDE = {
  euler_rad: 3,
  error_rad: 3,
  sigma_rad: 3,
  rate_rad_s: 3,
  rateError_rad_s: 3,
  rateSigma_rad_s: 3,
  /** Known only while that state holds, so that the briefest spell is kept. */
  mode: MODES.length,
  invalid: 1,
};

const GYRO = {
  bias_rad_s: 3,
  trueBias_rad_s: 3,
  biasSigma_rad_s: 3,
  fused_rad_s: 3,
  rejected_rad_s: 3,
  residualSigma_rad_s: 3,
};

const PHASE = {
  lineBias_m: MAX_BASELINES,
  lineBiasSigma_m: MAX_BASELINES,
  lengthError_m: MAX_BASELINES,
  lengthSigma_m: MAX_BASELINES,
  /** At 3 × channel + baseline. Folds take the channels' place. */
  fused_m: MAX_CHANNELS * MAX_BASELINES,
  /** The largest on each baseline. */
  rejected_m: MAX_BASELINES,
  unused_m: MAX_BASELINES,
  adop_rad_m: 1,
};

const LEARNT = {
  lineBias_m: MAX_BASELINES,
  lineBiasSigma_m: MAX_BASELINES,
  scale: 3,
  scaleSigma: 3,
  /** White, then correlated. */
  phaseNoise: 2,
  gyroNoise: 3,
};

const SATELLITES = { reported: 1, inUse: 1 };

export interface Tables {
  attitude: Table<keyof typeof ATTITUDE>;
  gyro: Table<keyof typeof GYRO>;
  phase: Table<keyof typeof PHASE>;
  satellites: Table<keyof typeof SATELLITES>;
  learnt: Table<keyof typeof LEARNT>;
  health: Table<Ailment>;
}

export class History {
  private readonly attitude = new Envelope(ATTITUDE, TICK_S, FINE_BUCKETS);
  private readonly gyro = new Envelope(GYRO, TICK_S, COARSE_BUCKETS);
  private readonly phase = new Envelope(PHASE, TICK_S, COARSE_BUCKETS);
  private readonly satellites = new Envelope(SATELLITES, TICK_S, COARSE_BUCKETS);
  private readonly learnt = new Envelope(LEARNT, TICK_S, LEARNT_BUCKETS);
  private readonly health = new HealthLog();
  private reported = 0;
  /** Of the newest epoch, whose phases may be reported a tick later. */
  private seen: readonly SeenSatellite[] = [];
  readonly sky = new SkyLog();
  readonly eventLog = new EventLog();

  add(observation: Observation): void {
    const { elapsed_s, truth, gyro, phase, sky, epochs, events } = observation;
    this.seen = sky ?? this.seen;
    this.addAttitude(observation);
    this.health.add(observation);
    if (gyro) this.addGyro(elapsed_s, gyro, truth?.gyro_bias_rad_s);
    if (phase) this.addPhase(elapsed_s, phase);
    if (observation.commissioning) this.addLearnt(elapsed_s, observation.commissioning);
    if (sky) this.sky.add(sky);
    if (sky || epochs.length > 0) this.addSatellites(observation);
    for (const event of events) this.eventLog.add(elapsed_s, event);
  }

  tables(): Tables {
    return {
      attitude: this.attitude.table(),
      gyro: this.gyro.table(),
      phase: this.phase.table(),
      satellites: this.satellites.table(),
      learnt: this.learnt.table(),
      health: this.health.table(),
    };
  }

  private addAttitude(observation: Observation): void {
    const { elapsed_s, attitude, q_BN, sigma_rad, error_B_rad, rateError_B_rad_s } = observation;
    const known = hasAttitude(observation);
    this.attitude.add(elapsed_s, {
      euler_rad: known ? toEuler(q_BN) : null,
      error_rad: known ? error_B_rad : null,
      sigma_rad: known ? sigma_rad : null,
      rate_rad_s: attitude.omega_BI_B,
      rateError_rad_s: rateError_B_rad_s,
      rateSigma_rad_s: attitude.sigma_rate_rad_s,
      mode: MODES.map((mode) => (mode === attitude.mode ? 1 : NaN)),
      invalid: attitude.valid ? null : [1],
    });
  }

  private addGyro(elapsed_s: number, report: Body<"GyroReport">, trueBias_rad_s?: number[]): void {
    const { gyros } = report;
    this.gyro.add(elapsed_s, {
      bias_rad_s: report.bias_rad_s,
      trueBias_rad_s,
      biasSigma_rad_s: report.sigma_bias_rad_s,
      fused_rad_s: gyros.map((record) => innovationIf("fused", record)),
      rejected_rad_s: gyros.map((record) => innovationIf("rejected", record)),
      residualSigma_rad_s: gyros.map(({ variance }) => (variance > 0 ? Math.sqrt(variance) : NaN)),
    });
  }

  private addPhase(elapsed_s: number, report: Body<"PhaseReport">): void {
    const { phases } = report;
    this.phase.add(elapsed_s, {
      lineBias_m: report.line_bias_m,
      lineBiasSigma_m: report.sigma_line_bias_m,
      lengthError_m: report.length_error_m,
      lengthSigma_m: report.sigma_length_error_m,
      fused_m: phases.map((record) => innovationIf("fused", record)),
      rejected_m: triple((baseline) =>
        largest([
          ...innovationsOn(baseline, "rejected", phases),
          ...this.seen.map(({ rejected_m }) => rejected_m[baseline]),
        ]),
      ),
      unused_m: triple((baseline) => largest(innovationsOn(baseline, "unused", phases))),
      adop_rad_m: report.adop_rad_m > 0 ? [report.adop_rad_m] : null,
    });
  }

  private addLearnt(elapsed_s: number, report: Body<"Commissioning">): void {
    this.learnt.add(elapsed_s, {
      lineBias_m: report.line_bias_m.map(withinHalfCycle_m),
      lineBiasSigma_m: report.sigma_line_bias_m,
      scale: triple((gyro) => report.gyro_scale_error[4 * gyro]),
      scaleSigma: triple((gyro) => report.sigma_gyro_scale_error[4 * gyro]),
      phaseNoise: [report.white_noise_factor, report.correlated_noise_factor],
      gyroNoise: report.gyro_noise_factor,
    });
  }

  /** The receiver's count comes from its own epochs: the module lists none until it has an orbit. */
  private addSatellites({ elapsed_s, epochs }: Observation): void {
    const newest = epochs.at(-1);
    if (newest) this.reported = firstCarriers(newest).length;
    const inUse = this.seen.filter((satellite) => satellite.inUse).length;
    this.satellites.add(elapsed_s, { reported: [this.reported], inUse: [inUse] });
  }
}

function innovationIf(outcome: Outcome, record: SensorRecord): number {
  return record.outcome === outcome ? record.innovation : NaN;
}

function innovationsOn(
  baseline: number,
  outcome: Outcome,
  phases: readonly SensorRecord[],
): number[] {
  return phases
    .filter((_, index) => index % MAX_BASELINES === baseline)
    .map((record) => innovationIf(outcome, record));
}

/** By size; NaN if all are. */
function largest(values: readonly number[]): number {
  return values.reduce(
    (most, value) => (Number.isNaN(most) || Math.abs(value) > Math.abs(most) ? value : most),
    NaN,
  );
}
