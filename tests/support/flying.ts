import { attitudeError } from "../../host/common/quaternion.js";
import { parseScenario } from "../../host/formats/scenario/scenario.js";
import { fly } from "../../host/harness/flight.js";
import { NodeProcessor } from "../../host/link/processor.js";
import { createWorld } from "../../host/world/world.js";

export const DEG = Math.PI / 180;

/** `npm run test:full` runs each campaign whole; otherwise a seeded part of it runs. */
export const FULL = process.env.MODE === "full";

/** A flight's telemetry, with times in seconds from its start and errors against the truth. */
export class Log {
  ticks = [];
  events = [];
  packets = [];

  constructor(start_us) {
    this.start_us = start_us;
  }

  add({ time_us, slice, telemetry }) {
    const t = (time_us - this.start_us) / 1e6;
    for (const { name, body } of telemetry) {
      if (name === "Event") this.events.push({ t, ...body });
      else if (name !== "Attitude") this.packets.push({ t, name, ...body });
      else {
        const error = slice.truth && attitudeError(slice.truth.q_BN, body.q_BN);
        const error_deg = error && Math.hypot(...error) / DEG;
        this.ticks.push({ t, ...body, error, error_deg, truth: slice.truth });
      }
    }
  }

  named = (id) => this.events.filter((event) => event.id === id);
  all = (name) => this.packets.filter((packet) => packet.name === name);
  between = (from, to = Infinity) => this.ticks.filter(({ t }) => t > from && t <= to);
  at = (t) => this.ticks.find((tick) => tick.t >= t);

  get housekeeping() {
    return this.all("Housekeeping").at(-1);
  }

  get resets() {
    return this.ticks.at(-1).resets;
  }

  score(from = 300, to = Infinity) {
    const ticks = this.between(from, to).filter(({ error }) => error);
    const valid = ticks.filter((tick) => tick.valid);
    const sigmas = valid.flatMap((tick) =>
      tick.error.map((error, axis) => Math.abs(error) / tick.sigma_attitude_rad[axis]),
    );
    return {
      rss_deg: Math.sqrt(mean(ticks.map(({ error_deg }) => error_deg ** 2))),
      valid: valid.length / ticks.length,
      within3: mean(sigmas.map((sigma) => Number(sigma <= 3))),
      misleading_s: 0.5 * valid.filter(misleads).length,
      nees: 3 * mean(sigmas.map((sigma) => sigma ** 2)),
      worstValid_deg: valid.reduce((worst, { error_deg }) => Math.max(worst, error_deg), 0),
    };
  }
}

/** Off by over 1° and 6σ on some axis. */
function misleads({ error, sigma_attitude_rad }) {
  return error.some((part, axis) => Math.abs(part) > Math.max(DEG, 6 * sigma_attitude_rad[axis]));
}

export function mean(values) {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/**
 * Flies a source. `sensors(sensors, t)` may change what was measured, `bytes(inbox, t)` what the
 * module receives, and `until(log)` ends the flight early. With `cadence_s` the receiver is deaf to
 * the module's requests, as a recording's is.
 */
export async function flySource(scenario, source, options = {}) {
  const { sensors, bytes, until, cadence_s, processor } = options;
  const log = new Log(source.start_us);
  const module = processor ?? (await NodeProcessor.load());
  let t = 0;
  const tampered = {
    start_us: source.start_us,
    almanac: source.almanac,
    requestFix: (time_us) => cadence_s ?? source.requestFix(time_us),
    advance: async (time_us) => {
      t = (time_us - source.start_us) / 1e6;
      if (t % cadence_s === 0) source.requestFix(time_us);
      const slice = until?.(log) ? null : await source.advance(time_us);
      if (slice) sensors?.(slice.sensors, t);
      return slice;
    },
  };
  const tick = (inbox) => module.tick(bytes?.(inbox, t) ?? inbox);
  const tickReceiver = module.tickReceiver?.bind(module);
  log.scheduler = await fly(scenario, tampered, { tick, tickReceiver }, (flown) => log.add(flown));
  await source.close();
  return log;
}

export async function flyScenario(input, options) {
  const scenario = parseScenario(input);
  return flySource(scenario, await createWorld(scenario), options);
}
