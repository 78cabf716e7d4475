/** The health that the module gives each sensor, over time. */
import { triple } from "../common/vector.js";
import { LIMITS, TICK_S } from "../link/definitions/limits.js";
import type { Body } from "../link/packets.js";
import { Envelope, type Table } from "./envelope.js";
import type { Observation } from "./observation.js";

type Health = Body<"GyroReport">["gyros"][number]["health"];
export type Ailment = Exclude<Health, "healthy">;

export const SENSORS = [
  ...triple((index) => `gyro ${index + 1}`),
  ...triple((index) => `baseline ${index + 1}`),
];

const { MAX_BASELINES } = LIMITS;
const BEST_FIRST: readonly Health[] = ["healthy", "suspect", "isolated", "disabled"];
const BUCKETS = 1024;

export class HealthLog {
  /** A column for each sensor, known only while it is in that state. */
  private readonly envelope = new Envelope<Ailment>(
    { suspect: SENSORS.length, isolated: SENSORS.length, disabled: SENSORS.length },
    TICK_S,
    BUCKETS,
  );
  private gyros: Health[] = triple(() => "healthy");
  /** They hold from one epoch to the next. */
  private baselines: Health[] = triple(() => "healthy");

  add({ elapsed_s, gyro, phase, events }: Observation): void {
    if (gyro) this.gyros = gyro.gyros.map(({ health }) => health);
    if (phase) this.baselines = triple((baseline) => baselineHealth(phase, baseline));
    // With every baseline lost there may be no phase report to say so.
    for (const { id, subject } of events) {
      if (id === "baseline_silent" || id === "baseline_faulty")
        this.baselines[subject - 1] = "isolated";
    }
    const all = [...this.gyros, ...this.baselines];
    const spell = (state: Ailment): number[] | null =>
      all.includes(state) ? all.map((health) => (health === state ? 1 : NaN)) : null;
    this.envelope.add(elapsed_s, {
      suspect: spell("suspect"),
      isolated: spell("isolated"),
      disabled: spell("disabled"),
    });
  }

  table(): Table<Ailment> {
    return this.envelope.table();
  }
}

/** The best among its records, because one satellite's trouble is not the baseline's. */
function baselineHealth({ phases }: Body<"PhaseReport">, baseline: number): Health {
  const ranks = phases
    .filter((_, index) => index % MAX_BASELINES === baseline)
    .map(({ health }) => BEST_FIRST.indexOf(health));
  return BEST_FIRST[Math.min(...ranks)];
}
