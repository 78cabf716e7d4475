/** What one flight over the recording yields: normal equations, and residuals across the sky. */
import type { Observation } from "../../scoring/observation.js";
import { dot } from "../../common/vector.js";
import type { SensorSlice } from "../../formats/samples.js";
import { antennaDcm_AB } from "../../formats/scenario/boresight.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { baselines_m } from "../../formats/scenario/values.js";
import type { Body } from "../../link/packets.js";
import { AttitudeErrors } from "./attitude-errors.js";
import { TERMS } from "./corrections.js";
import { type FlownEpoch, FlownEpochs } from "./flown-epochs.js";
import { GyroTurn } from "./gyro-turn.js";
import { NormalEquations } from "./normal-equations.js";
import { NOISE_STATES, PhaseErrors } from "./phase-errors.js";
import type { AttitudeReference } from "./reference.js";
import { Residuals } from "./residuals.js";
import { SkyResiduals } from "./sky-cells.js";

export interface PassSetup {
  /** The array to predict with, and the noise to weight by. */
  model: Scenario;
  /** What the module flies with. It may allow for more noise. */
  flown: Scenario;
  reference?: AttitudeReference;
  /** Of each of its values, about each axis. */
  referenceSigma_rad: number;
  /** Numbers the intervals of `gps.interval_s`. Each gives the fit its first epoch. */
  intervalOf: (time_us: number) => number;
}

export class Pass {
  readonly equations: NormalEquations;
  readonly sky: SkyResiduals[];
  /** Epochs that the receiver gave, that the fit used, and that had a reference attitude too. */
  readonly epochs = { offered: 0, used: 0, referenced: 0 };
  lineBiasMoved = false;
  private readonly flownEpochs = new FlownEpochs();
  private readonly residuals: Residuals;
  private readonly gyros: GyroTurn;
  private readonly attitudeErrors: AttitudeErrors;
  private readonly phaseErrors: PhaseErrors;
  private cable_temp_c: readonly number[] | undefined;
  private lastInterval = -Infinity;

  constructor(private readonly setup: PassSetup) {
    const { model, flown } = setup;
    this.sky = baselines_m(model).map(() => new SkyResiduals(antennaDcm_AB(model)));
    this.equations = new NormalEquations(this.sky.length * TERMS, NOISE_STATES);
    this.residuals = new Residuals(flown, model.array.separate_clocks);
    this.gyros = new GyroTurn(model.gyro);
    this.attitudeErrors = new AttitudeErrors(this.equations, model);
    this.phaseErrors = new PhaseErrors(this.equations, model);
  }

  get rejectedPhases(): number {
    return this.residuals.rejected;
  }

  add(sensors: SensorSlice, tick: Observation): void {
    this.cable_temp_c = sensors.cable_temp_c ?? this.cable_temp_c;
    this.gyros.add(sensors.gyro, tick);
    for (const event of tick.events) this.heed(event);
    const epoch = this.flownEpochs.add(tick);
    const interval = tick.navigation ? this.setup.intervalOf(tick.navigation.time_us) : -Infinity;
    if (interval <= this.lastInterval) return;
    this.lastInterval = interval;
    this.epochs.offered++;
    if (epoch) this.fit(epoch);
  }

  private heed({ id, subject }: Body<"Event">): void {
    if (id.startsWith("gyro_")) this.attitudeErrors.doubtBiases();
    if (id !== "baseline_bias_shift") return;
    // A line bias that has moved once says no more of its constant part.
    this.lineBiasMoved = true;
    if (subject === 0) this.phaseErrors.floating.fill(true);
    else this.phaseErrors.floating[subject - 1] = true;
  }

  private fit(epoch: FlownEpoch): void {
    const residuals = this.residuals.of(epoch, this.cable_temp_c);
    if (residuals.length === 0) return;
    this.epochs.used++;
    this.attitudeErrors.advanceTo(epoch, this.gyros.takeUntil(epoch.time_us));
    const reference_q_BN = this.setup.reference?.at(epoch.time_us);
    if (reference_q_BN) {
      this.attitudeErrors.observe(epoch, reference_q_BN, this.setup.referenceSigma_rad);
      this.epochs.referenced++;
    }
    this.phaseErrors.observe(epoch.time_us, residuals);

    const error_B_rad = this.attitudeErrors.estimate_B_rad;
    for (const residual of residuals) {
      const { baseline, los_B, lever_B_m, value_m } = residual;
      const explained_m = dot(lever_B_m, error_B_rad) + this.phaseErrors.offset_m(residual);
      this.sky[baseline].add(los_B, value_m - explained_m);
    }
  }
}
