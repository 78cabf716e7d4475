import { Apid, EventId, IN_RECEIVER, MAX_EVENTS, MAX_PACKET_EVENTS } from "../generated/constants";
import { EventPacket } from "../generated/packets";
import { counters } from "./counters";
import * as outbox from "./outbox";

const packet = EventPacket.reserve();
let events = 0;
let packetEvents = 0;

export function renewAllowance(): void {
  events = 0;
  packetEvents = 0;
}

export function raise(id: EventId, subject: i32 = 0, value: f64 = 0): void {
  if (events++ < MAX_EVENTS) send(id, subject, value);
  else counters.events_dropped++;
}

function raiseAboutPacket(id: EventId, apid: i32, value: f64): void {
  if (packetEvents++ < MAX_PACKET_EVENTS) send(id, apid, value);
  else counters.events_dropped++;
}

export function packetsDamaged(runs: i32, bytes: i32): void {
  counters.packets_damaged += runs;
  raiseAboutPacket(EventId.PACKET_DAMAGED, 0, bytes);
}

export function packetRefused(apid: i32, offset: i32): void {
  counters.packets_refused++;
  raiseAboutPacket(EventId.PACKET_REFUSED, apid, offset);
}

export function packetLate(apid: i32, age_s: f64): void {
  counters.packets_late++;
  raiseAboutPacket(EventId.PACKET_LATE, apid, age_s);
}

export function packetDuplicate(apid: i32): void {
  counters.packets_duplicate++;
  raiseAboutPacket(EventId.PACKET_DUPLICATE, apid, 0);
}

export function packetOverflow(apid: i32, packets: i32 = 1): void {
  counters.packets_overflow += packets;
  raiseAboutPacket(EventId.PACKET_OVERFLOW, apid, 0);
}

export function numericalFault(): void {
  counters.numerical_faults++;
  raise(EventId.NUMERICAL_FAULT);
}

function send(id: EventId, subject: i32, value: f64): void {
  packet.time_us = outbox.stamp_us;
  packet.id = id;
  packet.subject = subject;
  packet.value = value;
  outbox.begin(IN_RECEIVER ? Apid.RECEIVER_EVENT : Apid.EVENT);
  packet.write();
  outbox.end();
}
