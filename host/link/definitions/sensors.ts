import { flag, gpsTime, group, list, packet, scalar } from "../schema.js";
import { LIMITS } from "./limits.js";

const ANGLE = [-7, 7] as const;
const WEEK_S = 604_800;

const observation = group("Observation", "One satellite's measurements.", {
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

const keplerElements = {
  prn: scalar("u8", "", "Satellite number", [1, LIMITS.MAX_PRN]),
  healthy: flag("1 if the satellite may be used"),
  week: scalar("u16", "week", "GPS week of the reference time, modulo 1024", [0, 1023]),
  reference_s: scalar("f64", "s", "Reference time in that week (toa or toe)", [0, WEEK_S]),
  sqrt_a: scalar("f64", "√m", "Root of the semi-major axis", [4000, 7000]),
  eccentricity: scalar("f64", "", "Eccentricity", [0, 0.1]),
  inclination_rad: scalar("f64", "rad", "Whole inclination at the reference time", ANGLE),
  node_rad: scalar("f64", "rad", "Longitude of the ascending node at the week's start", ANGLE),
  node_rate_rad_s: scalar("f32", "rad/s", "Rate of right ascension", [-1e-6, 1e-6]),
  perigee_rad: scalar("f64", "rad", "Argument of perigee", ANGLE),
  mean_anomaly_rad: scalar("f64", "rad", "Mean anomaly at the reference time", ANGLE),
  af0_s: scalar("f64", "s", "Clock offset", [-0.01, 0.01]),
  af1_s_s: scalar("f32", "s/s", "Clock drift", [-1e-7, 1e-7]),
};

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
    satellites: list(LIMITS.MAX_SATELLITES, observation),
  }),
  Almanac: packet(0x013, "sensor", "One satellite's almanac.", keplerElements),
  Ephemeris: packet(0x014, "sensor", "One satellite's broadcast ephemeris (IS-GPS-200).", {
    ...keplerElements,
    clock_reference_s: scalar("f64", "s", "Clock reference time in the week (toc)", [0, WEEK_S]),
    af2_s_s2: scalar("f32", "s/s²", "Clock drift rate", [-1e-13, 1e-13]),
    group_delay_s: scalar("f32", "s", "L1 group delay (TGD)", [-1e-6, 1e-6]),
    delta_n_rad_s: scalar("f32", "rad/s", "Mean motion difference", [-1e-7, 1e-7]),
    inclination_rate_rad_s: scalar("f32", "rad/s", "Rate of inclination", [-1e-8, 1e-8]),
    cuc_rad: scalar("f32", "rad", "Cosine correction to the argument of latitude", [-1e-3, 1e-3]),
    cus_rad: scalar("f32", "rad", "Sine correction to the argument of latitude", [-1e-3, 1e-3]),
    crc_m: scalar("f32", "m", "Cosine correction to the radius", [-2048, 2048]),
    crs_m: scalar("f32", "m", "Sine correction to the radius", [-2048, 2048]),
    cic_rad: scalar("f32", "rad", "Cosine correction to the inclination", [-1e-3, 1e-3]),
    cis_rad: scalar("f32", "rad", "Sine correction to the inclination", [-1e-3, 1e-3]),
    fit_interval_h: scalar("u8", "h", "Span of validity, centred on the reference time", [1, 146]),
  }),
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
};
