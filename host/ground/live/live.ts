/** A simulation on the wall clock, with a ground system on the other end of a UDP link. */
import { US_PER_S } from "../../common/constants.js";
import { InputError } from "../../common/errors.js";
import type { Source } from "../../formats/samples.js";
import type { ScenarioInput } from "../../formats/scenario/schema.js";
import type { Tick } from "../../harness/flight.js";
import { Pacer } from "./pacer.js";
import { Uplink, type UplinkCounters } from "./uplink.js";
import type { Address } from "../../link/address.js";
import { LIMITS } from "../../link/definitions/limits.js";
import { PACKETS } from "../../link/packets.js";
import { scanPackets } from "../../link/scan.js";
import { UdpLink } from "../../link/udp-link.js";
import { LIVE_DEFAULTS } from "./live-defaults.js";
import { run, withAdvance } from "../../flights/run.js";
import {
  type SimulateOptions,
  simulation,
  type SimulationSummary,
} from "../../flights/simulate.js";

export interface LiveOptions extends SimulateOptions {
  /** Simulated seconds for each second on the wall clock. */
  speed?: number;
  /** Where to listen: [HOST:]PORT, on loopback without a host. Port 0 takes any that is free. */
  commands?: string | number;
  /** Where to send, likewise. */
  telemetry?: string | number;
  /** Ends the flight early and keeps its results, which `signal` would not. */
  stop?: AbortSignal;
  /** Called once the module is configured, just before the clock starts. */
  onReady?: (addresses: { commands: Address; telemetry: Address }) => void;
  onJunk?: (cause: string, from: Address) => void;
}

export interface LinkSummary extends UplinkCounters {
  telemetry_sent: number;
  /** Packets that the operating system would not send. */
  telemetry_unsent: number;
  /** What was reached, which on a slow machine is less than what was asked. Null after one tick. */
  speed: number | null;
  stopped_early: boolean;
}

export type LiveSummary = SimulationSummary & { link: LinkSummary };

const TICK_MS = (1000 * LIMITS.TICK_US) / US_PER_S;
const SLOWEST = 0.001;

/** Rejects with an InputError where `simulate` would, or if an address cannot be used. */
export async function live(
  input: ScenarioInput = {},
  options: LiveOptions = {},
): Promise<LiveSummary> {
  const { speed = LIVE_DEFAULTS.speed, onJunk } = options;
  if (!(speed >= SLOWEST)) {
    throw new InputError(`The speed must be at least ${SLOWEST}, not ${speed}`);
  }
  const flight = await simulation(input, options);
  const link = await UdpLink.open(
    options.commands ?? LIVE_DEFAULTS.commands,
    options.telemetry ?? LIVE_DEFAULTS.telemetry,
  );
  const uplink = new Uplink();
  link.onDatagram((bytes, from) => {
    const cause = uplink.receive(bytes);
    if (cause !== null) onJunk?.(cause, from);
  });
  const pacer = new Pacer(TICK_MS / speed);
  const wake = AbortSignal.any([options.stop, options.signal].filter((each) => each !== undefined));
  const world = flight.source;

  const advance: Source["advance"] = async (time_us) => {
    if (world.progress() >= 1) return null;
    // The first tick is always flown, because a summary needs one.
    if (world.progress() === 0) {
      options.onReady?.({ commands: link.listening, telemetry: link.destination });
    } else {
      await pacer.wait(wake);
      options.signal?.throwIfAborted();
      if (options.stop?.aborted) return null;
    }
    options.onProgress?.(world.progress());
    const slice = await world.advance(time_us);
    slice?.sensors.commands.push(...uplink.take());
    return slice;
  };
  const onTick = (tick: Tick): void => {
    for (const { outbox } of [...(tick.receiver ?? []), tick]) {
      for (const { packet, at, bytes } of scanPackets(outbox)) {
        if (PACKETS[packet.name].role === "telemetry") link.send(outbox.subarray(at, at + bytes));
      }
    }
    options.onTick?.(tick);
  };
  const findings = async (): Promise<object> => {
    await link.flush();
    const summary: LinkSummary = {
      ...uplink.counters,
      telemetry_sent: link.sent,
      telemetry_unsent: link.unsent,
      speed: pacer.meanPeriod_ms === null ? null : TICK_MS / pacer.meanPeriod_ms,
      stopped_early: world.progress() < 1,
    };
    return { ...(await options.findings?.()), link: summary };
  };

  try {
    const title = `Live simulation, seed ${flight.scenario.seed}`;
    const source = withAdvance(world, advance);
    return (await run(
      { ...flight, title, source },
      { ...options, onTick, findings },
    )) as LiveSummary;
  } finally {
    await link.close();
  }
}
