/** The packets of receiver.wasm. Its product, Sightlines, is among the other module's inputs. */
import { choice, flag, gpsTime, group, list, packet, scalar } from "../schema.js";
import { ANY_SYSTEM_ELEMENTS } from "./elements.js";
import { CARRIER } from "./enumerations.js";
import { LIMITS } from "./limits.js";
import { OBSERVATION, SATELLITE_NUMBER } from "./sensors.js";
import { counter, TELEMETRY_PACKETS } from "./telemetry.js";

const { cn0_db_hz, pseudorange_m } = OBSERVATION.fields;
const carrier = choice(CARRIER, "Of its phase");
const antenna = scalar("u8", "", "0 for the master, else the baseline", [0, LIMITS.MAX_BASELINES]);

const arrayObservation = group("ArrayObservation", "One satellite's measurements.", {
  ...OBSERVATION.fields,
  prn: SATELLITE_NUMBER,
  carrier,
});

const tracking = group("Tracking", "One satellite, as one antenna's receiver tracks it.", {
  prn: SATELLITE_NUMBER,
  carrier,
  valid: scalar(
    "u8",
    "",
    "Bit 0: phase; 1: it may be off by half a cycle; 2: it lost lock; 3: pseudorange; 4: Doppler",
    [0, 31],
  ),
  cn0_db_hz,
  doppler_hz: scalar("f32", "Hz", "Positive for a satellite that approaches", [-5e6, 5e6]),
  pseudorange_m,
  phase_cyc: scalar("f64", "cycle", "Carrier phase, which grows with the range", [-4e9, 4e9]),
});

const antennaRecord = group("AntennaRecord", "The timing of one antenna's receiver.", {
  clock_bias_m: scalar("f64", "m", "Its clock's error at the last epoch that was timed"),
  untimed_epochs: counter("Epochs that were wanted, but whose pseudoranges gave no time"),
  clock_jumps: counter("Steps of half a millisecond or more in its time tags or pseudoranges"),
  false_clock_jumps: counter("Those of them in which the instant of measurement did not move"),
});

const traffic = group("Traffic", "The bytes of one antenna's receiver.", {
  bytes: counter("All of them, other traffic included"),
  messages: counter("Sound messages of the kinds that are read"),
  damaged_messages: counter("Those with a bad length, checksum or parity, or an impossible value"),
  epochs: counter("Epochs whose time was known"),
  ephemerides: counter("Whole ephemerides, repeats included"),
});

export const RECEIVER_INPUTS = {
  ReceiverSetup: packet(0x020, "sensor", "Configures the receiver module, and restarts its fix.", {
    rooftop: flag("1 on the ground"),
    systems: scalar("u8", "", "Bits 0-3: use GPS, Galileo, BeiDou, QZSS", [1, 15]),
    baselines: scalar("u8", "", "Bits 0-2: that baseline's slave has a receiver in use", [0, 7]),
    min_cn0_db_hz: scalar("f32", "dB-Hz", "Weaker signals are ignored", [0, 60]),
    pseudorange_noise_m: scalar("f32", "m", "1σ of a pseudorange", [0.01, 1000]),
    range_rate_noise_m_s: scalar("f32", "m/s", "1σ of a range rate", [0.001, 10]),
    almanac_error_m: scalar("f32", "m", "1σ range error of an almanac", [0, 1e5]),
  }),
  ReceiverClock: packet(0x021, "sensor", "The time, and what is asked for. One per tick.", {
    time_us: gpsTime("GPS time of the tick"),
    request_us: gpsTime("The time in the last tick's FixRequest; 0 if there was none"),
  }),
  BroadcastOrbit: packet(
    0x022,
    "sensor",
    "One satellite's ephemeris or almanac, of any system.",
    ANY_SYSTEM_ELEMENTS,
  ),
  ArrayEpoch: packet(0x023, "sensor", "The measurements of one receiver with all the antennas.", {
    time_us: gpsTime("Time of reception, by the receiver's clock"),
    satellites: list(LIMITS.MAX_SIGHTLINES, arrayObservation),
  }),
  AntennaEpoch: packet(0x024, "sensor", "The measurements of one antenna's own receiver.", {
    time_us: gpsTime("Time of reception, by that receiver's clock"),
    antenna,
    satellites: list(LIMITS.MAX_TRACKED, tracking),
  }),
  ReceiverBytes: packet(
    0x025,
    "sensor",
    "The next bytes from one antenna's receiver, UBX or RTCM 3, cut anywhere. Any number may come in a tick.",
    {
      antenna,
      count: scalar("u16", "", "How many of the bytes are in use", [0, LIMITS.CHUNK_BYTES]),
      bytes: list(LIMITS.CHUNK_BYTES, scalar("u8", "", "As they came from the receiver")),
    },
  ),
  ReceiverEcho: packet(
    0x026,
    "sensor",
    "Until the next ReceiverSetup, the module only decodes. What it finds in ReceiverBytes comes out as AntennaEpoch and BroadcastOrbit packets.",
    {},
  ),
};

export const RECEIVER_TELEMETRY = {
  ReceiverEvent: packet(
    0x110,
    "telemetry",
    "Something happened in the receiver module.",
    TELEMETRY_PACKETS.Event.fields,
  ),
  ReceiverStatus: packet(
    0x111,
    "telemetry",
    "Clocks and counters. With each epoch that is timed.",
    {
      time_us: gpsTime("Time of the tick"),
      orbits: scalar("u8", "", "Satellites of which an orbit is held"),
      orbits_rejected: scalar("u8", "", "Those of them that their pseudoranges contradict"),
      system_clock_m: list(
        3,
        scalar("f64", "m", "The master's clock against GPS and QZSS, Galileo and BeiDou"),
      ),
      antennas: list(LIMITS.MAX_ANTENNAS, antennaRecord),
      packets_damaged: counter("Runs of bytes with a bad header, length or CRC"),
      packets_refused: counter("Packets with a field out of range"),
      packets_late: counter("Epochs and orbits too old or too far ahead to use"),
      packets_duplicate: counter("Epochs that came twice"),
      packets_overflow: counter("Packets beyond what one tick takes"),
      checksum_faults: counter("Stored orbits that failed their checksum"),
      non_finite_outputs: counter("Values sent as zero because they were not finite"),
    },
  ),
  ReceiverTime: packet(
    0x112,
    "telemetry",
    "GPS time, for a computer that has no calendar. It is sent in each tick whose ReceiverBytes complete an epoch, " +
      "even before any ReceiverSetup or ReceiverClock. Start both modules' clocks from it, add the tick's period " +
      "each tick, and set them again if an epoch is over 2 s behind them or over 0.5 s ahead.",
    {
      epoch_us: gpsTime("Time tag of the newest of those epochs, by its receiver's clock"),
      antenna,
    },
  ),
  ReceiverTraffic: packet(
    0x113,
    "telemetry",
    "What each receiver has sent since power-on. With each call that has ReceiverBytes.",
    { receivers: list(LIMITS.MAX_ANTENNAS, traffic) },
  ),
};

export const RECEIVER_PACKETS = { ...RECEIVER_INPUTS, ...RECEIVER_TELEMETRY };
