/** What the sensors measured, before it becomes bytes. The truth model and recordings both yield this. */
import type { Carrier } from "../common/satellites.js";
import type { Quaternion, Vec3 } from "../common/vector.js";
import type { Body, Command } from "../link/packets.js";

/** Null where the sensor marked the measurement invalid. */
export type Reading = number | null;

/** Times are whole microseconds since 1980-01-06 on the GPS scale. */
export interface GyroSample {
  /** End of the interval. */
  time_us: number;
  interval_us: number;
  /** Mean over the interval, as each gyro reports it: before any calibration. */
  rate_rad_s: [Reading, Reading, Reading];
  temp_c: Reading;
}

export interface SatelliteSample {
  /** Its number, which for GPS is its PRN. */
  prn: number;
  /** L1 if absent. */
  carrier?: Carrier;
  pseudorange_m: Reading;
  range_rate_m_s: Reading;
  cn0_db_hz: Reading;
  phase_cyc: [Reading, Reading, Reading];
  /** Bit i: the receiver warns that the phase on baseline i may be off by half a cycle. */
  half_cycle: number;
}

export interface ReceiverSample {
  time_us: number;
  satellites: SatelliteSample[];
}

/** What one antenna's own receiver measured of a satellite. */
export interface TrackedSample {
  prn: number;
  carrier: Carrier;
  pseudorange_m: Reading;
  /** Grows with the range. */
  phase_cyc: Reading;
  /** Positive for a satellite that approaches. */
  doppler_hz: Reading;
  cn0_db_hz: Reading;
  /** Lock was lost since the epoch before. */
  lostLock: boolean;
  halfCycle: boolean;
}

export interface AntennaSample {
  /** 0 is the master, and 1 to 3 the slave of that baseline. */
  antenna: number;
  /** What its receiver's clock read, on the GPS scale. */
  tag_us: number;
  satellites: TrackedSample[];
}

/** Some of what one antenna's receiver sent, as it sent it. */
export interface StreamSample {
  antenna: number;
  bytes: Uint8Array;
  /** They are from before the run, and matter only for their ephemerides. */
  isEarly: boolean;
}

export interface WheelSample {
  time_us: number;
  /** Of all the wheels, relative to the body. */
  momentum_B_n_m_s: Vec3;
}

/** For scoring only. A recording may hold no more than the attitude. */
export interface TruthSample {
  time_us: number;
  q_BN: Quaternion;
  omega_BI_B?: Vec3;
  gyro_bias_rad_s?: Vec3;
}

/** One that came over a link keeps its bytes: its sequence count, and arguments that may be bad. */
export type GroundCommand = Command & { datagram?: Uint8Array };

/** Everything that the spacecraft could know of one tick: the span (previous tick, this tick]. */
export interface SensorSlice {
  gyro: GyroSample[];
  epochs: ReceiverSample[];
  /** Mean known control torque over the span, or null for none. */
  torque_B_n_m: Vec3 | null;
  commands: GroundCommand[];
  /** The master's cable, then each slave's; only in a tick in which they were sampled. */
  cable_temp_c?: number[];
  /** Only in a tick in which the wheels were sampled. */
  wheels?: WheelSample;
  /** Those that the receiver has newly decoded. */
  ephemerides?: Body<"Ephemeris">[];
  /**
   * The same for any system. A source whose epochs go through `receiver.wasm` has this in every
   * slice, empty or not; any other never has.
   */
  orbits?: Body<"BroadcastOrbit">[];
  /** The epochs of separate receivers. The harness fills `epochs` with what the module makes of them. */
  antennas?: AntennaSample[];
  /** If the module gets the receivers' own bytes. `antennas` then only tells the host what is in them. */
  streams?: StreamSample[];
  /** With them: the earliest time for which a fix was asked since the last slice. The module picks the epoch. */
  requested_us?: number;
}

export interface Slice {
  sensors: SensorSlice;
  /** Truth at this tick's time, where it is known. */
  truth: TruthSample | null;
}

/** A simulated world or a recording, read one tick at a time. */
export interface Source {
  /** The first tick is half a second after this. */
  readonly start_us: number;
  readonly almanac: readonly Body<"Almanac">[];
  /** Files that were passed over only because of the case of their names. */
  readonly misnamedFiles?: readonly { found: string; expected: string }[];
  /**
   * Wakes the receiver. A simulation measures at that time, or as soon as it can, and drops a later
   * request that is still pending. A recording yields its first epoch that is not earlier than a
   * quarter second before the earliest unanswered request, and passes over those before it.
   */
  requestFix(time_us: number): void;
  /** The next tick's slice, which ends at `time_us`; null once the source has ended. */
  advance(time_us: number): Promise<Slice | null>;
  /** How often a drift run that stands in for the gyros has been started so far. */
  driftRunPasses?(): number | undefined;
  /** From 0 to 1. */
  progress(): number;
  close(): Promise<void>;
}
