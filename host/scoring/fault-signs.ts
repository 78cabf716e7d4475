/** Which of the module's events name which injected fault. */
import type { Fault, FaultKind } from "../formats/scenario/faults.js";
import { MODE } from "../link/definitions/enumerations.js";
import { type Body, PACKETS } from "../link/packets.js";
import type { EventId } from "./observation.js";

export type Family = "gyro" | "antenna" | "receiver" | "link" | "motion";

export interface Signs {
  family: Family;
  named_by: readonly EventId[];
  /** The event that takes the sensor back, or ends the manoeuvre. */
  cleared_by?: EventId;
}

function gyro(...named_by: EventId[]): Signs {
  return { family: "gyro", named_by, cleared_by: "gyro_readmitted" };
}

function antenna(...named_by: EventId[]): Signs {
  return { family: "antenna", named_by, cleared_by: "baseline_readmitted" };
}

function receiver(...named_by: EventId[]): Signs {
  return { family: "receiver", named_by };
}

function link(...named_by: EventId[]): Signs {
  return { family: "link", named_by };
}

const MANOEUVRE: Signs = {
  family: "motion",
  named_by: ["manoeuvre_started"],
  cleared_by: "manoeuvre_ended",
};

export const SIGNS: Readonly<Record<FaultKind | "turn" | "kick", Signs>> = {
  gyro_silent: gyro("gyro_silent"),
  gyro_frozen: gyro("gyro_frozen"),
  gyro_saturated: gyro("gyro_saturated"),
  gyro_noisy: gyro("gyro_noisy"),
  gyro_bias: gyro("gyro_bias_shift", "gyro_runaway"),
  gyro_scale: gyro("gyro_bias_shift", "gyro_runaway"),
  gyro_spikes: gyro("gyro_noisy"),
  antenna_silent: antenna("baseline_silent"),
  antenna_junk: antenna("baseline_faulty"),
  antenna_noisy: antenna("baseline_faulty"),
  antenna_bias: antenna("baseline_bias_shift", "baseline_faulty"),
  half_cycle: { ...receiver("channel_faulty"), cleared_by: "channel_readmitted" },
  phase_outliers: receiver(),
  cycle_slips: receiver(),
  pseudorange: { ...receiver("range_excluded", "orbit_rejected"), cleared_by: "orbit_readmitted" },
  gps_outage: receiver("mode_changed"),
  few_satellites: receiver(),
  packets_late: link("packet_late"),
  packets_duplicated: link("packet_duplicate"),
  packets_reordered: link("packet_late"),
  packets_truncated: link("packet_damaged"),
  packets_corrupted: link("packet_damaged"),
  turn: MANOEUVRE,
  kick: MANOEUVRE,
};

/** The module still uses a packet that is this late; see the interface document. */
const USABLE_DELAY_S = { gyro: 2, gps: 2.5 };
/** An epoch that the receiver module passes on may still be too late for the attitude module. */
const APIDS: Record<"gyro" | "gps", number[]> = {
  gyro: [PACKETS.GyroFrame.apid],
  gps: [PACKETS.ReceiverEpoch, PACKETS.ArrayEpoch, PACKETS.AntennaEpoch, PACKETS.Sightlines].map(
    ({ apid }) => apid,
  ),
};
const COAST = Object.keys(MODE.labels).indexOf("coast");

/** False where the module may rightly ride the fault out, or drop single measurements, unsaid. */
export function needsNaming(fault: Fault): boolean {
  switch (fault.kind) {
    case "gyro_spikes":
    case "packets_reordered":
      return false;
    case "half_cycle":
      return !fault.flagged && fault.probability === 1;
    case "packets_late":
      return fault.delay_s > USABLE_DELAY_S[fault.packets];
    default:
      return SIGNS[fault.kind].named_by.length > 0;
  }
}

/** Whether an event is about the part that has the fault. */
export function concerns(fault: Fault, { id, subject }: Body<"Event">): boolean {
  if ("gyro" in fault) return subject === fault.gyro;
  // The master antenna is in every baseline.
  if ("antenna" in fault) return fault.antenna === 0 || subject === fault.antenna;
  if ("packets" in fault) return id === "packet_damaged" || APIDS[fault.packets].includes(subject);
  if ("prn" in fault && fault.prn !== undefined) return subject === fault.prn;
  return id !== "mode_changed" || subject === COAST;
}
