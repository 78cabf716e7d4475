import { US_PER_S } from "../../common/constants.js";

/** Sizes that the module and every host agree on. */
export const LIMITS = {
  INTERFACE_VERSION: 1,
  TICK_US: 500_000,
  INBOX_BYTES: 3072,
  OUTBOX_BYTES: 3072,
  RECEIVER_INBOX_BYTES: 6144,
  RECEIVER_OUTBOX_BYTES: 2048,
  /** Of GPS, and of any system by the numbers in common/satellites.ts. */
  MAX_PRN: 32,
  MAX_SATELLITE_NUMBER: 202,
  /** Satellites in a ReceiverEpoch, in a Sightlines packet, and in one antenna's epoch. */
  MAX_SATELLITES: 12,
  MAX_SIGHTLINES: 32,
  MAX_TRACKED: 40,
  /** Of a receiver's own bytes, in one packet. */
  CHUNK_BYTES: 240,
  /** Satellites with states of their own. More than this are folded. */
  MAX_CHANNELS: 6,
  MAX_ANTENNAS: 4,
  MAX_BASELINES: 3,
  MAX_GYRO_FRAMES: 64,
  MAX_GYRO_INTERVAL_US: 2_000_000,
  MAX_COMMANDS: 32,
  /** Events about bad packets have an allowance of their own, so that they cannot hide a fault. */
  MAX_EVENTS: 12,
  MAX_PACKET_EVENTS: 4,
  PARAMETERS_PER_WRITE: 16,
  CHECKPOINT_PART_BYTES: 512,
  MAX_CHECKPOINT_PARTS: 48,
  /** Where the almanacs and ephemerides lie in a checkpoint of any version. */
  CHECKPOINT_ORBITS_AT: 1937,
  CHECKPOINT_ORBIT_BYTES: 6560,
  NOISE_TABLE_POINTS: 10,
  BIAS_MAP_TERMS: 36,
} as const;

export const TICK_S = LIMITS.TICK_US / US_PER_S;

/** Bits of the `valid` and `saturated` fields. Per-axis and per-baseline bits shift left by the index. */
export const BITS = {
  GYRO_AXIS_BIT: 0x01,
  GYRO_TEMPERATURE_BIT: 0x08,
  PHASE_BIT: 0x01,
  PSEUDORANGE_BIT: 0x08,
  RANGE_RATE_BIT: 0x10,
  /** In one antenna's epoch, whose `valid` field has only one phase. */
  HALF_CYCLE_BIT: 0x02,
  LOST_LOCK_BIT: 0x04,
} as const;
