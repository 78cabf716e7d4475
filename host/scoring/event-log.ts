import type { Body } from "../link/packets.js";
import type { EventId } from "./observation.js";

export interface LoggedEvent extends Body<"Event"> {
  elapsed_s: number;
}

export const MAX_EVENTS_OF_A_KIND = 40;

/** The cap is for each kind, so that a flood of one event cannot crowd out a rare one. */
export class EventLog {
  readonly events: LoggedEvent[] = [];
  leftOut = 0;
  private readonly counts = new Map<EventId, number>();

  add(elapsed_s: number, event: Body<"Event">): void {
    const count = (this.counts.get(event.id) ?? 0) + 1;
    this.counts.set(event.id, count);
    if (count > MAX_EVENTS_OF_A_KIND) this.leftOut++;
    else this.events.push({ ...event, elapsed_s });
  }
}
