/** What is to be flown, whether it is simulated, recorded or logged. */
import type { Source } from "../formats/samples.js";
import type { Scenario } from "../formats/scenario/schema.js";
import type { fly } from "../harness/flight.js";

export interface Flight {
  /** Heads the report. */
  title: string;
  scenario: Scenario;
  source: Source;
  /** A simulation also writes its samples out as a recording. */
  simulated: boolean;
  /** Replaces the harness's loop, for a source that brings its own inboxes. */
  fly?: typeof fly;
  /** The packet log that is being replayed, which the run must not clear away. */
  logFile?: string;
}
