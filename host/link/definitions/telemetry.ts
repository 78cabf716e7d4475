import { choice, flag, gpsTime, group, list, packet, scalar, type Scalar } from "../schema.js";
import {
  COMMAND_STATUS,
  EVENT,
  HEALTH,
  MODE,
  ORBIT_STATUS,
  OUTCOME,
  WAIT,
} from "./enumerations.js";
import { LIMITS } from "./limits.js";
import { SATELLITE_NUMBER } from "./sensors.js";

const { MAX_BASELINES, MAX_CHANNELS, MAX_SATELLITES, MAX_SIGHTLINES } = LIMITS;

const sensorRecord = group("SensorRecord", "What became of one scalar measurement.", {
  outcome: choice(OUTCOME, "This time"),
  health: choice(HEALTH, "Of the sensor"),
  innovation: scalar("f32", "rad/s or m", "Measured less predicted"),
  variance: scalar("f32", "(rad/s)² or m²", "Expected square of the innovation"),
  test_ratio: scalar("f32", "", "Squared innovation over its gate; above 1 fails"),
  last_fused_us: gpsTime("When the sensor was last fused; 0 if never"),
});

const skyRecord = group("SkyRecord", "One satellite that the receiver reported.", {
  prn: scalar("u8", "", "Satellite number; 0 marks an empty slot"),
  channel: scalar("u8", "", "Its filter channel, from 1; 0 if it has none"),
  los_N: list(3, scalar("f32", "", "Unit vector towards it")),
});

const satelliteRecord = group("SatelliteRecord", "What became of one satellite's phases.", {
  prn: SATELLITE_NUMBER,
  used: scalar("u8", "", "Bits 0-2: the phase on that baseline went to the filter"),
  rejected: scalar("u8", "", "Bits 0-2: it failed its gate"),
  los_N: list(3, scalar("i16", "1/32767", "Unit vector towards the satellite")),
  residual_dmm: list(
    MAX_BASELINES,
    scalar("i16", "0.1 mm", "Of each folded or rejected phase, about this epoch's best attitude"),
  ),
});

export function counter(doc: string): Scalar {
  return scalar("u32", "", doc);
}

export const TELEMETRY_PACKETS = {
  Attitude: packet(0x100, "telemetry", "The estimate. Every tick.", {
    time_us: gpsTime("Time of the tick"),
    mode: choice(MODE, "Operating mode"),
    valid: flag("1 if the attitude may be used within its sigmas"),
    manoeuvring: flag("1 while the process noise is raised"),
    resets: scalar("u16", "", "Times that the estimate was replaced; it wraps"),
    q_BN: list(4, scalar("f64", "", "Navigation frame to body, scalar last")),
    omega_BI_B: list(3, scalar("f32", "rad/s", "Inertial body rate")),
    sigma_attitude_rad: list(3, scalar("f32", "rad", "1σ about the body axes")),
    attitude_correlation: list(3, scalar("f32", "", "Correlation of those errors: xy, xz, yz")),
    sigma_rate_rad_s: list(3, scalar("f32", "rad/s", "1σ of the rate")),
  }),
  GyroReport: packet(0x101, "telemetry", "Gyro biases and measurements. Every tick.", {
    time_us: gpsTime("Time of the tick"),
    bias_rad_s: list(3, scalar("f32", "rad/s", "Estimated bias, after calibration")),
    sigma_bias_rad_s: list(3, scalar("f32", "rad/s", "Its 1σ")),
    gyros: list(3, sensorRecord),
  }),
  Navigation: packet(0x102, "telemetry", "Orbit, clock and sky. Every receiver epoch.", {
    time_us: gpsTime("Time of the epoch"),
    status: choice(ORBIT_STATUS, "Where the orbit comes from"),
    ranges_used: scalar("u8", "", "Satellites in the position fix"),
    position_E_m: list(3, scalar("f64", "m", "Earth-fixed position")),
    velocity_E_m_s: list(3, scalar("f64", "m/s", "Velocity relative to the Earth")),
    clock_bias_m: scalar("f64", "m", "Receiver clock error at the last fix"),
    clock_drift_m_s: scalar("f32", "m/s", "Its rate"),
    pdop: scalar("f32", "", "Position dilution of precision at the last fix"),
    sky: list(MAX_SATELLITES, skyRecord),
  }),
  PhaseReport: packet(0x103, "telemetry", "Phase and its error states. Every epoch in lock.", {
    time_us: gpsTime("Time of the epoch"),
    adop_rad_m: scalar("f32", "rad/m", "Attitude dilution of precision; 0 if an axis is unseen"),
    prn: list(MAX_CHANNELS, scalar("u8", "", "Satellite on each channel; 0 for none or a fold")),
    phases: list(MAX_CHANNELS * MAX_BASELINES, sensorRecord),
    line_bias_m: list(MAX_BASELINES, scalar("f32", "m", "Estimated line bias, after calibration")),
    sigma_line_bias_m: list(MAX_BASELINES, scalar("f32", "m", "Its 1σ")),
    length_error_m: list(MAX_BASELINES, scalar("f32", "m", "Estimated baseline length error")),
    sigma_length_error_m: list(MAX_BASELINES, scalar("f32", "m", "Its 1σ")),
    correlated_m: list(
      MAX_CHANNELS * MAX_BASELINES,
      scalar("f32", "m", "Estimated correlated noise; like `phases`, at 3 × channel + baseline"),
    ),
  }),
  FixRequest: packet(0x104, "telemetry", "Asks the receiver for its next epoch.", {
    time_us: gpsTime("When to measure; it replaces a later request"),
  }),
  Event: packet(0x105, "telemetry", "Something happened.", {
    time_us: gpsTime("Time of the tick"),
    id: choice(EVENT, "What"),
    subject: scalar("u16", "", "To what; gyros, axes and baselines count from 1"),
    value: scalar("f32", "", "As the event says"),
  }),
  Acknowledgement: packet(0x106, "telemetry", "The answer to one command.", {
    apid: scalar("u16", "", "The command's APID"),
    sequence: scalar("u16", "", "Its sequence count"),
    status: choice(COMMAND_STATUS, "What came of it"),
    detail: scalar("u16", "", "As the status says"),
  }),
  Housekeeping: packet(0x107, "telemetry", "Counters. Every ten seconds.", {
    time_us: gpsTime("Time of the tick"),
    interface_version: scalar("u16", "", "Version of this interface"),
    ticks: counter("Ticks run"),
    packets_accepted: counter("Packets that passed the framing and range checks"),
    packets_damaged: counter("Runs of bytes with a bad header, length or CRC"),
    packets_refused: counter("Packets with a field out of range"),
    packets_late: counter("Samples too old or too far ahead to use"),
    packets_duplicate: counter("Samples that came twice"),
    packets_overflow: counter("Packets beyond what one tick takes"),
    sequence_gaps: counter("Breaks in a sensor's sequence count"),
    commands_accepted: counter("Commands done"),
    commands_refused: counter("Commands not done"),
    events_dropped: counter("Events beyond what one tick sends"),
    clock_faults: counter("Ticks with no believable time"),
    searches: counter("Integer searches begun"),
    numerical_faults: counter("Updates and propagations undone"),
    non_finite_outputs: counter("Telemetry values sent as zero because they were not finite"),
    checksum_faults: counter("Stored records that failed their checksum"),
  }),
  Reset: packet(0x108, "telemetry", "The estimate jumped. At each reset.", {
    time_us: gpsTime("Time of the tick"),
    resets: scalar("u16", "", "The new reset count"),
    q_jump: list(4, scalar("f64", "", "New q_BN = q_jump ⊗ old q_BN")),
  }),
  CheckpointPart: packet(0x109, "telemetry", "One part of a checkpoint. One a tick until done.", {
    time_us: gpsTime("The tick at whose end the checkpoint was taken"),
    part: scalar("u8", "", "Which part, from 0"),
    parts: scalar("u8", "", "How many there are"),
    data: list(
      LIMITS.CHECKPOINT_PART_BYTES,
      scalar("u8", "", "Its bytes; the last is padded with zeros"),
    ),
  }),
  Acquisition: packet(0x10a, "telemetry", "What an integer search found. After each search.", {
    time_us: gpsTime("Time of the epoch that was searched"),
    waiting_for: choice(WAIT, "Why there is no fix yet"),
    satellites: scalar("u8", "", "Satellites with phase"),
    satellites_behind: scalar("u8", "", "Of them, those behind the antennas in the best attitude"),
    epochs: scalar("u16", "", "Epochs in which that attitude has fitted; 0 if none fits this one"),
    log10_chance: scalar("f32", "", "How often random phases would have fitted as well"),
    log10_chance_needed: scalar("f32", "", "The most that a fix may have"),
    residual_m: scalar("f32", "m", "RMS of that attitude's phase residuals"),
    free_line_biases: flag("1 if it took line biases other than those expected"),
    baseline_left_out: scalar("u8", "", "A baseline that it had to leave out; 0 if none"),
    prn_left_out: scalar("u8", "", "A satellite that it had to leave out; 0 if none"),
    length_m: list(
      MAX_BASELINES,
      scalar("f32", "m", "Measured length, if it took other lengths than those expected; else 0"),
    ),
  }),
  Commissioning: packet(0x10b, "telemetry", "What has been learnt. Every ten seconds.", {
    time_us: gpsTime("Time of the tick"),
    line_bias_m: list(MAX_BASELINES, scalar("f32", "m", "Measured line bias, less the stated one")),
    sigma_line_bias_m: list(MAX_BASELINES, scalar("f32", "m", "Its 1σ")),
    length_error_m: list(MAX_BASELINES, scalar("f32", "m", "Measured length, less the stated one")),
    sigma_length_error_m: list(MAX_BASELINES, scalar("f32", "m", "Its 1σ")),
    gyro_bias_rad_s: list(3, scalar("f32", "rad/s", "Bias at rest, beyond the stated one")),
    sigma_gyro_bias_rad_s: list(3, scalar("f32", "rad/s", "Its 1σ")),
    gyro_scale_error: list(
      9,
      scalar("f32", "", "At 3 i + j: what gyro i reads too much of the rate about gyro j's axis"),
    ),
    sigma_gyro_scale_error: list(9, scalar("f32", "", "Its 1σ")),
    line_biases_as_stated: scalar("f32", "", "Probability that the stated line biases are right"),
    lengths_as_stated: scalar("f32", "", "The same of the baselines' lengths"),
    gyro_biases_as_stated: scalar("f32", "", "The same of the gyros' biases"),
    white_noise_factor: scalar("f32", "", "White phase noise in use, over the stated 1σ"),
    correlated_noise_factor: scalar("f32", "", "The same of the correlated phase noise"),
    gyro_noise_factor: list(3, scalar("f32", "", "The same of each gyro's angle random walk")),
  }),
  SkyReport: packet(
    0x10c,
    "telemetry",
    "Every satellite in view. With each Navigation packet of an epoch that is folded or came as Sightlines.",
    {
      time_us: gpsTime("Time of the epoch"),
      satellites: list(MAX_SIGHTLINES, satelliteRecord),
    },
  ),
  InertialAttitude: packet(
    0x10d,
    "telemetry",
    "The estimate in GCRF. After each Attitude packet, whose sigmas hold for it too.",
    {
      time_us: gpsTime("Time of the tick"),
      valid: flag("As in the Attitude packet"),
      q_BG: list(4, scalar("f32", "", "GCRF to body, scalar last")),
    },
  ),
};
