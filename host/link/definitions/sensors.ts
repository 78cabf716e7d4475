import { choice, gpsTime, group, list, packet, scalar } from "../schema.js";
import { EPHEMERIS_ELEMENTS, KEPLER_ELEMENTS } from "./elements.js";
import { CARRIER, ORBIT_STATUS } from "./enumerations.js";
import { LIMITS } from "./limits.js";

export const OBSERVATION = group("Observation", "One satellite's measurements.", {
  prn: scalar("u8", "", "Satellite number; 0 marks an empty slot", [0, LIMITS.MAX_PRN]),
  valid: scalar(
    "u8",
    "",
    "Bits 0-2: phase on that baseline; 3: pseudorange; 4: range rate",
    [0, 31],
  ),
  half_cycle: scalar("u8", "", "Bits 0-2: that phase may be off by half a cycle", [0, 7]),
  cn0_db_hz: scalar("u8", "dB-Hz", "Signal strength; 0 if unknown", [0, 99]),
  pseudorange_m: scalar("f64", "m", "Range, with both clock errors in it", [-1e9, 1e9]),
  range_rate_m_s: scalar("f64", "m/s", "Range rate, with both clock drifts in it", [-1e6, 1e6]),
  phase_cyc: list(
    LIMITS.MAX_BASELINES,
    scalar("f64", "cycle", "Differential phase; the integer part is arbitrary", [-1e10, 1e10]),
  ),
});

export const SATELLITE_NUMBER = scalar(
  "u8",
  "",
  "Its PRN, plus 64 for Galileo, 128 for BeiDou or 192 for QZSS; 0 marks an empty slot",
  [0, LIMITS.MAX_SATELLITE_NUMBER],
);

const sightline = group("Sightline", "One satellite's direction and phases.", {
  prn: SATELLITE_NUMBER,
  carrier: choice(CARRIER, "Of its phases"),
  valid: scalar("u8", "", "Bits 0-2: phase on that baseline", [0, 7]),
  half_cycle: OBSERVATION.fields.half_cycle,
  los_E: list(3, scalar("f32", "", "Unit vector towards it, Earth-fixed", [-1, 1])),
  phase_cyc: OBSERVATION.fields.phase_cyc,
});

export const SENSOR_PACKETS = {
  Clock: packet(0x010, "sensor", "The time that this tick's estimate is for. One per tick.", {
    time_us: gpsTime("GPS time of the tick"),
    gyro_clock_us: scalar("u32", "µs", "The gyros' free-running counter, latched at that time"),
  }),
  GyroFrame: packet(0x011, "sensor", "One sample from the three gyro ASICs.", {
    clock_us: scalar("u32", "µs", "The gyros' counter at the end of the sample; it wraps"),
    interval_us: scalar("u32", "µs", "Length of the sample", [1, LIMITS.MAX_GYRO_INTERVAL_US]),
    counts: list(3, scalar("i32", "count", "Mean rate over the sample, per gyro")),
    temperature_cc: scalar("i16", "0.01 °C", "Die temperature", [-10_000, 20_000]),
    valid: scalar("u8", "", "Bits 0-2: that gyro's count; 3: the temperature", [0, 15]),
    saturated: scalar("u8", "", "Bits 0-2: that gyro is at the end of its range", [0, 7]),
  }),
  ReceiverEpoch: packet(0x012, "sensor", "The receiver's measurements at one instant.", {
    time_us: gpsTime("Time of reception, by the receiver's clock"),
    satellites: list(LIMITS.MAX_SATELLITES, OBSERVATION),
  }),
  Almanac: packet(0x013, "sensor", "One satellite's almanac.", KEPLER_ELEMENTS),
  Ephemeris: packet(
    0x014,
    "sensor",
    "One satellite's broadcast ephemeris (IS-GPS-200).",
    EPHEMERIS_ELEMENTS,
  ),
  ControlTorque: packet(0x015, "sensor", "Known torque. A tick without one assumes none.", {
    torque_B_n_m: list(3, scalar("f64", "N·m", "Mean over the tick that ends now", [-100, 100])),
  }),
  CableTemperatures: packet(
    0x016,
    "sensor",
    "Antenna cable temperatures. They hold until the next.",
    {
      temperature_c: list(
        4,
        scalar("f32", "°C", "The master's cable, then each slave's", [-150, 200]),
      ),
    },
  ),
  Sightlines: packet(
    0x017,
    "sensor",
    "An epoch as the receiver module sends it, in place of a ReceiverEpoch.",
    {
      time_us: gpsTime("True GPS time of reception"),
      status: choice(ORBIT_STATUS, "Where the position comes from"),
      ranges_used: scalar("u8", "", "Satellites in the position fix", [0, LIMITS.MAX_SIGHTLINES]),
      position_E_m: list(3, scalar("f64", "m", "Earth-fixed position", [-1e8, 1e8])),
      velocity_E_m_s: list(3, scalar("f64", "m/s", "Velocity relative to the Earth", [-2e4, 2e4])),
      clock_bias_m: scalar("f64", "m", "Error of the master's clock at the last fix", [-1e9, 1e9]),
      clock_drift_m_s: scalar("f32", "m/s", "Its rate", [-1e6, 1e6]),
      pdop: scalar("f32", "", "Position dilution of precision at the last fix", [0, 100]),
      satellites: list(LIMITS.MAX_SIGHTLINES, sightline),
    },
  ),
  WheelMomentum: packet(0x018, "sensor", "The reaction wheels' momentum. Best sent every tick.", {
    time_us: gpsTime("When it was sampled"),
    momentum_B_n_m_s: list(
      3,
      scalar("f64", "N·m·s", "Of all the wheels, relative to the body", [-1e4, 1e4]),
    ),
  }),
};
