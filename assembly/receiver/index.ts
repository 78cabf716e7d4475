// build/receiver.wasm: from the receivers' measurements to one Sightlines packet an epoch. It is
// called like the attitude module, and before it in each tick.
import { address as inboxAddress } from "../link/inbox";
import { address as outboxAddress } from "../link/outbox";
import { run } from "./tick";

export function inbox(): usize {
  return inboxAddress;
}

export function outbox(): usize {
  return outboxAddress;
}

export function tick(inboxBytes: u32): i32 {
  return run(inboxBytes);
}
