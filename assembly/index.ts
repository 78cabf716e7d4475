// The module's whole interface. Write a tick's packets at `inbox()`, call `tick` with their length,
// and read as many bytes as it returns from `outbox()`.
import { run } from "./executive/tick";
import { address as inboxAddress } from "./link/inbox";
import { address as outboxAddress } from "./link/outbox";

export function inbox(): usize {
  return inboxAddress;
}

export function outbox(): usize {
  return outboxAddress;
}

export function tick(inboxBytes: u32): i32 {
  return run(inboxBytes);
}
