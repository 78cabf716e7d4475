/** One flight of a calibration. */
import { observe } from "../../scoring/observation.js";
import type { Flown } from "./iteration.js";
import { Pass } from "./pass.js";
import { type AttitudeReference, openReference } from "./reference.js";
import { RAD_PER_DEG, US_PER_S } from "../../common/constants.js";
import { InputError } from "../../common/errors.js";
import type { Vec3 } from "../../common/vector.js";
import type { Source } from "../../formats/samples.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { LIMITS } from "../../link/definitions/limits.js";
import { run, type RunOptions, supervised } from "../../flights/run.js";

export interface PassOptions extends Pick<RunOptions, "onProgress" | "signal"> {
  /** A CSV file of `gps_time_s, q1, q2, q3, q4`; or roll, pitch and yaw in degrees, if constant. */
  reference?: string | Vec3;
  /** 1σ of the noise in each of its values, about each axis. */
  referenceSigma_deg?: number;
}

const REFERENCE_SIGMA_DEG = 0.01;
/** A recording answers a request with an epoch that is up to half a tick early. */
const EARLY_US = LIMITS.TICK_US * 0.6;

/** Closes the source, whatever happens. */
export async function flyPass(
  source: Source,
  model: Scenario,
  flown: Scenario,
  options: PassOptions,
): Promise<Flown> {
  const { start_us } = source;
  const interval_us = Math.round(model.gps.interval_s * US_PER_S);
  const intervalOf = (time_us: number): number =>
    Math.floor((time_us + EARLY_US - start_us) / interval_us);
  let reference: AttitudeReference | undefined;
  try {
    if (options.reference !== undefined)
      reference = await openReference(options.reference, start_us);
  } catch (error) {
    await source.close();
    throw error;
  }

  // Left to its own requests, the module would meet other epochs, and other noise, in each pass.
  let request_us = start_us;
  const paced: Source = {
    ...supervised(source, {}),
    advance: async (time_us) => {
      for (; request_us <= time_us; request_us += interval_us) source.requestFix(request_us);
      await reference?.advance(time_us);
      return source.advance(time_us);
    },
  };
  const referenceSigma_rad = (options.referenceSigma_deg ?? REFERENCE_SIGMA_DEG) * RAD_PER_DEG;
  const pass = new Pass({ model, flown, reference, referenceSigma_rad, intervalOf });
  const summary = await run(
    { title: "Calibration", scenario: flown, source: paced, simulated: false },
    {
      signal: options.signal,
      onProgress: options.onProgress,
      onTick: (tick) => pass.add(tick.slice.sensors, observe(tick, start_us)),
    },
  ).finally(() => reference?.close());

  if (reference && pass.epochs.used > 0 && pass.epochs.referenced === 0) {
    throw new InputError(
      `${String(options.reference)}: no row lies at or around an epoch of the recording, which starts at ${start_us / US_PER_S} s GPS time`,
    );
  }
  return { pass, summary };
}
