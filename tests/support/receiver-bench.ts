/** receiver.wasm by itself, fed packet by packet with what the truth model's satellites send. */
import { EARTH_RATE_RAD_S, SPEED_OF_LIGHT_M_S } from "../../host/common/constants.js";
import { type System, systemOf, WAVELENGTHS_M } from "../../host/common/satellites.js";
import { add, dot, norm, subtract, unit, type Vec3 } from "../../host/common/vector.js";
import { nominalConstellation } from "../../host/formats/almanac/nominal-systems.js";
import { almanacElements, turnedEast } from "../../host/formats/orbits/broadcast-orbit.js";
import { parseScenario } from "../../host/formats/scenario/scenario.js";
import { decodePackets, PacketEncoder } from "../../host/link/codec.js";
import { BITS, LIMITS } from "../../host/link/definitions/limits.js";
import type { Body, Packet } from "../../host/link/packets.js";
import { loadReceiver } from "../../host/link/processor.js";
import { GpsSatellite } from "../../host/world/constellation.js";
import { CircularOrbit, type Motion, type Orbit } from "../../host/world/orbit.js";
import type { Signal } from "../../host/world/signal.js";
import { Site } from "../../host/world/site.js";

export const SETUP: Body<"ReceiverSetup"> = {
  ...{ rooftop: 0, systems: 15, baselines: 0, min_cn0_db_hz: 0 },
  ...{ pseudorange_noise_m: 3, range_rate_noise_m_s: 0.05, almanac_error_m: 0 },
};
const ORBITS_PER_TICK = 40;
const RANGE_AND_RATE = BITS.PSEUDORANGE_BIT | BITS.RANGE_RATE_BIT;

/** The module, its clock, and all that it has sent. */
export class Receiver {
  readonly module = loadReceiver();
  readonly inboxes: Uint8Array[] = [];
  readonly events: Body<"ReceiverEvent">[] = [];
  status: Body<"ReceiverStatus"> | undefined;
  private readonly encoder = new PacketEncoder();

  constructor(
    public now_us: number,
    setup: Partial<Body<"ReceiverSetup">> = {},
    orbits: readonly Body<"BroadcastOrbit">[] = [],
  ) {
    this.call([{ name: "ReceiverSetup", body: { ...SETUP, ...setup } }]);
    for (let at = 0; at < orbits.length; at += ORBITS_PER_TICK) {
      this.call(orbits.slice(at, at + ORBITS_PER_TICK).map(orbitPacket));
    }
  }

  /** The time of the next tick. */
  get next_us(): number {
    return this.now_us + LIMITS.TICK_US;
  }

  /** It asks for every epoch. */
  tick(...packets: Packet[]): Body<"Sightlines"> | undefined {
    this.now_us = this.next_us;
    const body = { time_us: this.now_us, request_us: 1 };
    return this.call([{ name: "ReceiverClock", body }, ...packets]);
  }

  /** Ticks with an empty inbox, of which the module takes each for half a second. */
  idleUntil(time_us: number): void {
    for (; this.next_us <= time_us; this.now_us = this.next_us) this.module.exports.tick(0);
  }

  /** The subjects of the events of one kind. */
  raised(id: string): number[] {
    return this.events.filter((event) => event.id === id).map(({ subject }) => subject);
  }

  /** One call, with no clock but any that is among the packets. */
  call(packets: Packet[]): Body<"Sightlines"> | undefined {
    const inbox = Buffer.concat(packets.map((packet) => this.encoder.encode(packet)));
    this.inboxes.push(inbox);
    let sightlines: Body<"Sightlines"> | undefined;
    for (const { name, body } of decodePackets(this.module.tick(inbox))) {
      if (name === "ReceiverEvent") this.events.push(body);
      if (name === "ReceiverStatus") this.status = body;
      if (name === "Sightlines") sightlines = body;
    }
    return sightlines;
  }
}

export function orbitPacket(body: Body<"BroadcastOrbit">): Packet {
  return { name: "BroadcastOrbit", body };
}

/** Of a receiver that measures nothing but pseudoranges. */
export function rangesPacket(time_us: number, ranges: [prn: number, range_m: number][]): Packet {
  const satellites = ranges.map(([prn, pseudorange_m]) => ({
    ...{ prn, carrier: "l1" as const, valid: BITS.PSEUDORANGE_BIT, half_cycle: 0, cn0_db_hz: 0 },
    ...{ pseudorange_m, range_rate_m_s: 0, phase_cyc: [0, 0, 0] },
  }));
  return { name: "ArrayEpoch", body: { time_us, satellites } };
}

/** The satellites that have a phase on a baseline. */
export function withPhase(sent: Body<"Sightlines"> | undefined, baseline: number = 0): number[] {
  const valid = sent?.satellites.filter((one) => one.valid & (BITS.PHASE_BIT << baseline));
  return valid?.map(({ prn }) => prn) ?? [];
}

export interface Flaws {
  /** Added to a satellite's pseudorange. */
  range_m?: (prn: number) => number;
  /** The satellites that are tracked; all in view if absent. */
  only?: readonly number[];
  hasRates?: boolean;
}

/** The nominal constellations from low orbit or from a roof in Japan, with no noise. */
export class Sky {
  readonly orbits: Body<"BroadcastOrbit">[];
  private readonly satellites: GpsSatellite[];
  private readonly platform: Orbit;

  /** The orbits are referred to the week that holds `reference_s`. */
  constructor(
    systems: string,
    readonly start_s: number,
    readonly rooftop: number = 0,
    reference_s: number = start_s,
  ) {
    const almanac = [...systems].flatMap((one) => nominalConstellation(one as System, reference_s));
    this.orbits = almanac.map(almanacElements);
    this.satellites = almanac.map((elements) => new GpsSatellite(elements, start_s));
    this.platform = rooftop
      ? new Site({ latitude_deg: 35, longitude_deg: 137, height_m: 100 })
      : new CircularOrbit(parseScenario({}));
  }

  receiver(setup: Partial<Body<"ReceiverSetup">> = {}, orbits = this.orbits): Receiver {
    return new Receiver(this.start_s * 1e6, { rooftop: this.rooftop, ...setup }, orbits);
  }

  /** The highest 30 at the start, of one system or of all. */
  inView(system?: string): number[] {
    const prns = this.signalsAt(0).map(({ prn }) => prn);
    return prns.filter((prn) => !system || systemOf(prn) === system).slice(0, 30);
  }

  /** How far the position that was sent lies from the true one. */
  miss_m(sent: Body<"Sightlines"> | undefined): number {
    if (!sent) return Infinity;
    const time_s = this.elapsed_s(sent.time_us);
    const true_E_m = earthFixed(this.platform.motionAt(time_s).position_I_m, time_s);
    return norm(subtract(sent.position_E_m as Vec3, true_E_m));
  }

  /** The largest angle between a line of sight that was sent and the true one. */
  sightError_rad({ time_us, satellites }: Body<"Sightlines">): number {
    const time_s = this.elapsed_s(time_us);
    const errors_rad = this.signalsAt(time_s).flatMap(({ prn, sight_I }) => {
      const sent = satellites.find((one) => one.prn === prn);
      return sent ? norm(subtract(sent.los_E as Vec3, earthFixed(sight_I, time_s))) : [];
    });
    return Math.max(...errors_rad);
  }

  /** The phase of a slave whose place is fixed in inertial space, at a true instant. */
  phase_cyc(prn: number, time_us: number, at_I_m: Vec3): number {
    const [master, slave] = [undefined, at_I_m].map(
      (at) => this.signalsAt(this.elapsed_s(time_us), at, [prn])[0].range_m,
    );
    return (master - slave) / WAVELENGTHS_M.l1;
  }

  /** Of one receiver with all the antennas. Its phases only mark which satellites are passed on. */
  arrayEpoch(time_us: number, { range_m, only, hasRates = true }: Flaws = {}): Packet {
    const valid = 7 | (hasRates ? RANGE_AND_RATE : BITS.PSEUDORANGE_BIT);
    const signals = this.signalsAt(this.elapsed_s(time_us), undefined, only ?? this.inView());
    const satellites = signals.map(({ prn, range_m: true_m, range_rate_m_s }) => ({
      ...{ prn, carrier: "l1" as const, valid, half_cycle: 0, cn0_db_hz: 45 },
      ...{ pseudorange_m: true_m + (range_m?.(prn) ?? 0), range_rate_m_s },
      phase_cyc: [0.1, 0.2, 0.3],
    }));
    return { name: "ArrayEpoch", body: { time_us, satellites } };
  }

  /** Of an antenna's own receiver, whose clock is `ahead_s` ahead. */
  antennaEpoch(antenna: number, tag_us: number, ahead_s: number, at_I_m?: Vec3): Packet {
    const signals = this.signalsAt(this.elapsed_s(tag_us) - ahead_s, at_I_m);
    const satellites = signals
      .slice(0, LIMITS.MAX_TRACKED)
      .map(({ prn, range_m, range_rate_m_s }, rank) => {
        const pseudorange_m = range_m + SPEED_OF_LIGHT_M_S * ahead_s;
        return {
          ...{ prn, carrier: "l1" as const, valid: RANGE_AND_RATE | BITS.PHASE_BIT },
          ...{ cn0_db_hz: 60 - rank, pseudorange_m },
          doppler_hz: -range_rate_m_s / WAVELENGTHS_M.l1,
          phase_cyc: pseudorange_m / WAVELENGTHS_M.l1,
        };
      });
    return { name: "AntennaEpoch", body: { time_us: tag_us, antenna, satellites } };
  }

  private elapsed_s(time_us: number): number {
    return (time_us - this.start_s * 1e6) / 1e6;
  }

  /** Those above the horizon, the highest first. */
  private signalsAt(time_s: number, at_I_m?: Vec3, only?: readonly number[]): Signal[] {
    const own = this.platform.motionAt(time_s);
    const antenna: Motion = { ...own, position_I_m: add(own.position_I_m, at_I_m ?? [0, 0, 0]) };
    const height = ({ sight_I }: Signal): number => dot(sight_I, unit(own.position_I_m));
    return this.satellites
      .filter(({ prn }) => only?.includes(prn) ?? true)
      .map((satellite) => satellite.signalAt(time_s, antenna))
      .filter((signal) => only || height(signal) > 0)
      .sort((a, b) => height(b) - height(a));
  }
}

function earthFixed(vector_I: Vec3, time_s: number): Vec3 {
  return turnedEast(vector_I, -EARTH_RATE_RAD_S * time_s);
}
