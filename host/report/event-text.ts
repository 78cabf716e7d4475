/** An event in words, for the report and the terminal alike. */
import { isSatellite, satelliteName } from "../common/satellites.js";
import { EVENT, MODE } from "../link/definitions/enumerations.js";
import type { Body } from "../link/packets.js";
import { fixed, significant } from "./kit/format.js";

type Event = Pick<Body<"Event">, "id" | "subject" | "value">;

/** The interface's own description, in parts. Every second one is a field of the event. */
export function eventParts(event: Event): string[] {
  const { id, value } = event;
  const fields: Record<string, string | undefined> = {
    subject: subjectOf(event),
    value: Number.isInteger(value) ? fixed(value) : significant(value),
  };
  return EVENT.labels[id]
    .split("`")
    .map((part, index) => (index % 2 === 0 ? part : (fields[part] ?? part)));
}

export function eventText(event: Event): string {
  if (event.id === "mode_changed") return `The mode is now ${subjectOf(event)}`;
  return eventParts(event).join("");
}

function subjectOf({ id, subject }: Event): string {
  if (id === "mode_changed") return Object.keys(MODE.labels)[subject];
  const namesSatellite = /satellite `subject`/i.test(EVENT.labels[id]) && isSatellite(subject);
  return namesSatellite ? satelliteName(subject) : String(subject);
}
