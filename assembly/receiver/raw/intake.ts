// Takes the ReceiverBytes packets, and reports what was in them.
import { Apid, CHUNK_BYTES, MAX_BASELINES } from "../../generated/constants";
import { HEADER_BYTES } from "../../link/ccsds";
import { Envelope } from "../../link/inbox";
import * as outbox from "../../link/outbox";
import * as reader from "../../link/reader";
import * as framing from "./framing";
import { newest } from "./gathering";
import { Stream, traffic } from "./stream";

let hasTaken = false;

/** False if a field is out of range. The bytes are read where they lie, which spares a copy. */
export function accept(envelope: Envelope): bool {
  reader.seek(envelope.start + HEADER_BYTES);
  const antenna = reader.readU8(0, MAX_BASELINES);
  const count = reader.readU16(0, CHUNK_BYTES);
  if (reader.faultAt != 0) return false;
  framing.take(Stream.numbered(antenna), reader.position(), count);
  hasTaken = true;
  return true;
}

/** Last in a call. The counters only grow, so they can wait if the outbox is full. */
export function publish(): void {
  if (newest.epoch_us != 0) {
    outbox.begin(Apid.RECEIVER_TIME);
    newest.write();
    outbox.end();
    newest.epoch_us = 0;
  }
  if (!hasTaken || !outbox.hasRoom(Apid.RECEIVER_TRAFFIC)) return;
  hasTaken = false;
  outbox.begin(Apid.RECEIVER_TRAFFIC);
  traffic.write();
  outbox.end();
}
