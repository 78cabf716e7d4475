// On request, what was decoded goes out again, as the packets that would have brought it in.
import {
  Apid,
  MAX_EVENTS,
  MAX_PACKET_EVENTS,
  MAX_TRACKED,
  OUTBOX_BYTES,
  packetBytes,
} from "../../generated/constants";
import * as events from "../../link/events";
import * as outbox from "../../link/outbox";
import * as writer from "../../link/writer";
import { clearRecord } from "../../math/arrays";
import { Epoch } from "../antennas";
import { orbit, tracking } from "./workspace";

export let isOn: bool = false;
let hasSent = false;
let sequence = 0;

export function start(): void {
  isOn = true;
}

export function stop(): void {
  isOn = false;
}

/** At the end of each call's packets. If so, a Sightlines might not fit. */
export function takesOutbox(): bool {
  const takes = isOn || hasSent;
  hasSent = false;
  return takes;
}

export function sendOrbit(): void {
  if (!begin(Apid.BROADCAST_ORBIT)) return;
  orbit.write();
  outbox.end();
}

export function sendEpoch(antenna: i32, epoch: Epoch): void {
  if (!begin(Apid.ANTENNA_EPOCH)) return;
  writer.writeI64(epoch.tag_us);
  writer.writeU8(antenna);
  for (let i = 0; i < MAX_TRACKED; i++) {
    if (i < epoch.count) epoch.at(i).copyTo(tracking);
    else clearRecord(tracking);
    tracking.write();
  }
  outbox.end();
}

/** It leaves room for the packets that do not ask for it. */
function begin(apid: Apid): bool {
  const eventBytes = (MAX_EVENTS + MAX_PACKET_EVENTS) * packetBytes(Apid.RECEIVER_EVENT);
  const spare = OUTBOX_BYTES - outbox.length - eventBytes - packetBytes(Apid.RECEIVER_TIME);
  const fits = packetBytes(apid) <= spare;
  hasSent = true;
  if (fits) outbox.beginInput(apid, sequence++);
  else events.packetOverflow(apid);
  return fits;
}
