/** The health that the module gives each sensor, over time. */
import { triple } from "../common/vector.js";
import { TICK_S } from "../link/definitions/limits.js";
import { Envelope, type Table } from "./envelope.js";
import type { Observation } from "./observation.js";
import { type Health, SensorHealth } from "./sensor-health.js";

export type Ailment = Exclude<Health, "healthy">;

export const SENSORS = [
  ...triple((index) => `gyro ${index + 1}`),
  ...triple((index) => `baseline ${index + 1}`),
];

const BUCKETS = 1024;

export class HealthLog {
  /** A column for each sensor, known only while it is in that state. */
  private readonly envelope = new Envelope<Ailment>(
    { suspect: SENSORS.length, isolated: SENSORS.length, disabled: SENSORS.length },
    TICK_S,
    BUCKETS,
  );
  private readonly now = new SensorHealth();

  add(observation: Observation): void {
    this.now.add(observation);
    const all = [...this.now.gyros, ...this.now.baselines];
    const spell = (state: Ailment): number[] | null =>
      all.includes(state) ? all.map((health) => (health === state ? 1 : NaN)) : null;
    this.envelope.add(observation.elapsed_s, {
      suspect: spell("suspect"),
      isolated: spell("isolated"),
      disabled: spell("disabled"),
    });
  }

  table(): Table<Ailment> {
    return this.envelope.table();
  }
}
