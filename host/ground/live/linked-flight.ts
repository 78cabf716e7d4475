/** A flight that waits for each tick's time, with telemetry out and commands in over UDP. */
import type { Flight } from "../../flights/flight.js";
import { run, type RunOptions, withAdvance } from "../../flights/run.js";
import type { Source } from "../../formats/samples.js";
import type { Tick } from "../../harness/flight.js";
import type { Address } from "../../link/address.js";
import { PACKETS } from "../../link/packets.js";
import { scanPackets } from "../../link/scan.js";
import { UdpLink } from "../../link/udp-link.js";
import type { Summary } from "../../scoring/summary.js";
import { LIVE_DEFAULTS } from "./live-defaults.js";
import { Uplink, type UplinkCounters } from "./uplink.js";

export interface LinkOptions {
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

export interface Pace {
  /** Resolves when that tick is due, or early if the signal is aborted. */
  wait(time_us: number, wake: AbortSignal): Promise<void>;
  speed(): number | null;
}

/** Closes the flight's source, whatever happens. */
export async function flyLinked(
  flight: Flight,
  options: RunOptions & LinkOptions,
  pace: Pace,
): Promise<Summary & { link: LinkSummary }> {
  const link = await UdpLink.open(
    options.commands ?? LIVE_DEFAULTS.commands,
    options.telemetry ?? LIVE_DEFAULTS.telemetry,
  ).catch(async (error: unknown) => {
    await flight.source.close();
    throw error;
  });
  const uplink = new Uplink();
  link.onDatagram((bytes, from) => {
    const cause = uplink.receive(bytes);
    if (cause !== null) options.onJunk?.(cause, from);
  });
  const wake = AbortSignal.any([options.stop, options.signal].filter((each) => each !== undefined));
  const world = flight.source;
  let hasBegun = false;

  const advance: Source["advance"] = async (time_us) => {
    if (world.progress() >= 1) return null;
    // The first tick is always flown, because a summary needs one.
    if (!hasBegun) {
      hasBegun = true;
      options.onReady?.({ commands: link.listening, telemetry: link.destination });
    } else {
      await pace.wait(time_us, wake);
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
      speed: pace.speed(),
      stopped_early: world.progress() < 1,
    };
    return { ...(await options.findings?.()), link: summary };
  };

  try {
    const source = withAdvance(world, advance);
    const summary = await run({ ...flight, source }, { ...options, onTick, findings });
    return summary as Summary & { link: LinkSummary };
  } finally {
    await link.close();
  }
}
