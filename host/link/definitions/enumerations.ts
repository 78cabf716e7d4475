import { enumeration } from "../schema.js";

export const MODE = enumeration("Mode", {
  acquire: "The integers are unknown, and the resolver is searching",
  track: "Phase is being fused",
  coast: "No phase lately; gyros and dynamics carry the attitude",
});

export const OUTCOME = enumeration("Outcome", {
  absent: "There was no measurement",
  fused: "It updated the filter",
  rejected: "It failed a test",
  unused: "It was set aside without a test failing",
});

export const HEALTH = enumeration("Health", {
  healthy: "In use",
  suspect: "In use, with a looser error model",
  isolated: "Not in use; watched until it passes probation",
  disabled: "Switched off by parameter or command",
});

export const ORBIT_STATUS = enumeration("OrbitStatus", {
  unknown: "There has been no position fix",
  fixed: "This epoch gave a position fix",
  coasting: "Propagated from an earlier fix",
});

export const CARRIER = enumeration("Carrier", {
  l1: "1575.42 MHz: GPS and QZSS L1, Galileo E1 or BeiDou B1C",
  b1i: "1561.098 MHz: BeiDou B1I",
  b3i: "1268.52 MHz: BeiDou B3I, as a second entry of a satellite, which helps a sparse sky",
});

export const SENSOR_KIND = enumeration("SensorKind", {
  gyro: "One of the three gyros",
  baseline: "One slave antenna's phase",
  satellite: "All measurements of one satellite",
});

export const COMMAND_STATUS = enumeration("CommandStatus", {
  accepted: "Done. After RestoreCheckpoint, `detail` counts the parts that met other orbit data",
  bad_argument: "A field is out of range; `detail` is its byte offset in the packet",
  busy: "It cannot be done now; send it again later",
  incomplete: "Fewer or more values were staged than stated; `detail` is how many",
  out_of_range: "The parameter at index `detail` is out of range or does not exist",
  inconsistent: "The parameters from index `detail` on are not physically possible",
  corrupt: "The checkpoint is damaged or incomplete",
  unsupported: "The checkpoint is of a later version than this module",
});

export const EVENT = enumeration("EventId", {
  mode_changed: "`subject` is the new mode",
  orbit_acquired: "First position fix; `value` is the orbit's radius in m",
  integers_fixed:
    "The resolver accepted a fix; `value` is its lead over chance as a χ²: −2 ln of the chance",
  lock_lost: "The filter cannot predict the integers; the resolver is called",
  lock_confirmed: "The resolver agrees with the estimate; `value` is the angle between them in rad",
  filter_reset: "The estimate was replaced; `value` is the jump in rad",
  attitude_dropped: "The estimate became too uncertain to keep",
  parameters_applied: "`value` is how many were staged",
  packet_damaged: "Bytes failed the header, length or CRC check; `value` is how many",
  packet_refused: "A field was out of range; `subject` is the APID, `value` the byte offset",
  packet_late: "A sample was too old or too far ahead; `subject` is the APID, `value` its age in s",
  packet_duplicate: "A sample came twice; `subject` is the APID",
  packet_overflow: "More came than one tick takes; `subject` is the APID",
  clock_missing: "A tick had no believable time, and assumed the usual period",
  time_jump: "The time stepped by `value` s; orbit and attitude are found afresh",
  range_excluded: "The position fix left out satellite `subject`",
  numerical_fault: "An update or a propagation failed its checks and was undone",
  manoeuvre_started: "`subject` is the body axis it was detected on, or 0 if announced",
  manoeuvre_ended: "The rates follow the model again",
  gyro_silent: "Gyro `subject` sends nothing valid, and is isolated",
  gyro_saturated: "Gyro `subject` is at the end of its range, and is isolated",
  gyro_frozen: "Gyro `subject` repeats one value, and is isolated",
  gyro_noisy: "Gyro `subject` is far noisier than its model, and is isolated",
  gyro_bias_shift: "GPS shows that the bias of gyro `subject` moved by `value` rad/s",
  gyro_runaway: "Gyro `subject` keeps contradicting GPS, and is isolated",
  gyro_readmitted: "Gyro `subject` passed probation",
  baseline_silent: "Baseline `subject` gives no phase, and is isolated",
  baseline_faulty: "Baseline `subject` keeps failing its tests, and is isolated",
  baseline_bias_shift: "The line bias of baseline `subject` (0: of all) moved, and is set free",
  baseline_readmitted: "Baseline `subject` passed probation",
  channel_faulty: "Phase from satellite `subject` keeps failing its tests, and is isolated",
  channel_readmitted: "Satellite `subject` passed probation",
  parameters_corrupt:
    "The parameters failed their checksum; `subject` is 1 if the copy mended them",
  orbit_data_corrupt:
    "Stored elements of satellite `subject` failed their checksum, and were erased",
  checkpoint_restored: "The state now is the checkpoint's",
  mount_moved: "A roof mount that was said to stand still has turned; its rate may now walk",
  length_mismatch:
    "Baseline `subject` is not as long as stated; `value` is its measured length in m",
  orbit_rejected:
    "The pseudoranges of satellite `subject` keep missing its broadcast orbit, lately by `value` m",
  orbit_readmitted: "The pseudoranges of satellite `subject` agree with its orbit again",
  wheels_silent: "The wheels' samples have stopped; `value` is the age of the last in s",
});

export const WAIT = enumeration("Wait", {
  nothing: "The fix was accepted",
  satellites: "There are too few satellites with phase, or they lie too near one plane",
  fit: "No attitude fits the phases much better than chance would",
  evidence: "One attitude fits, but chance could still have made it",
  rival: "Another attitude fits almost as well",
  repeat: "One attitude fits, and has yet to be found in a second epoch",
  horizon: "The attitude that fits puts most satellites behind the antennas",
});

export const ENUMERATIONS = [
  MODE,
  OUTCOME,
  HEALTH,
  ORBIT_STATUS,
  SENSOR_KIND,
  COMMAND_STATUS,
  EVENT,
  WAIT,
  CARRIER,
];
