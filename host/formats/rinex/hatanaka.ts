/**
 * Compact RINEX 1 and 3 (Hatanaka, 2008). After the usual header, each epoch is its line, a line for
 * the clock, and a line for each satellite. Text is stored as the characters that changed, and each
 * value as a difference of some order, in thousandths.
 */
import { quoted } from "../file-errors.js";
import type { Lines } from "./lines.js";
import { VALUE_WIDTH } from "./observation-values.js";

/** A value and its differences, the lowest order first. */
interface Arc {
  order: number;
  terms: number[];
}

interface Track {
  /** Null where the last epoch had no value, and "lost" where damage broke the chain. */
  arcs: (Arc | null | "lost")[];
  flags: string;
}

/** "3&123" begins an arc of third differences with 123; a plain number continues one. */
const TERM = /^(?:(\d)&)?(-?\d{1,15})$/;
const CLOCK = /^(?:(?:\d&)?-?\d+)?$/;
const FLAGS = /^[ \d&]*$/;
const THOUSANDTHS = 1000;

export class HatanakaDecoder {
  /** What was wrong with the last epoch, if some of its satellites could not be restored. */
  fault: string | null = null;
  private epochLine: string = "";
  private tracks = new Map<string, Track>();
  private earlier = new Map<string, Track>();

  constructor(
    private readonly lines: Lines,
    private readonly rinexVersion: number,
  ) {}

  /** Where the epoch's line lists all of its satellites. */
  get namesColumn(): number {
    return this.rinexVersion === 2 ? 32 : 41;
  }

  /** The line as RINEX has it, if it depends on none before it; else null. */
  freshLine(text: string): string | null {
    if (this.rinexVersion === 2) return text.startsWith("&") ? ` ${text.slice(1)}` : null;
    return text.startsWith(">") ? text : null;
  }

  /** Version 3 reserves these lines between epochs for later use. */
  isEscape(text: string): boolean {
    return this.rinexVersion > 2 && text.startsWith("&");
  }

  beginEpoch(text: string): string {
    const fresh = this.freshLine(text);
    this.earlier = fresh === null ? this.tracks : new Map<string, Track>();
    this.tracks = new Map();
    this.fault = null;
    return (this.epochLine = fresh ?? amended(this.epochLine, text));
  }

  /** The clock is not used, but its line shows that the epoch's lines are in their places. */
  checkClock(text: string): void {
    // With RINEX 4, the picoseconds of the epoch's time may follow.
    if (CLOCK.test(this.rinexVersion > 3 ? text.split(" ")[0] : text.trimEnd())) return;
    throw this.lines.error(`expected a clock offset, not ${quoted(text)}`);
  }

  /** A satellite's observations as RINEX has them, on one line. */
  record(name: string, typeCount: number, text: string): string {
    const track = this.earlier.get(name) ?? { arcs: [], flags: "" };
    this.tracks.set(name, track);
    const words = text.split(" ");
    const flags = words.splice(typeCount).join(" ");
    if (!FLAGS.test(flags) || !words.every((word) => word === "" || TERM.test(word))) {
      track.arcs = Array.from({ length: typeCount }, () => "lost");
      return this.lose(name);
    }
    const digits = amended(track.flags, flags).padEnd(2 * typeCount);
    track.flags = "";
    let record = "";
    for (let type = 0; type < typeCount; type++) {
      const value = this.advance(track, type, words.at(type) ?? "", name);
      // In version 1 a value that is missing takes its flags with it.
      const isBare = track.arcs[type] === null && this.rinexVersion === 2;
      const pair = isBare ? "  " : digits.slice(2 * type, 2 * type + 2);
      track.flags += pair;
      record += (value.length > VALUE_WIDTH ? "*" : value).padStart(VALUE_WIDTH) + pair;
    }
    return record;
  }

  /** Empty if there is no value. */
  private advance({ arcs }: Track, type: number, word: string, name: string): string {
    const arc = arcs.at(type) ?? null;
    if (word === "") {
      arcs[type] = null;
      return "";
    }
    if (word[1] === "&") {
      const first = Number(word.slice(2));
      arcs[type] = { order: Number(word[0]), terms: [first] };
      return decimal(first);
    }
    if (arc === null || arc === "lost") {
      arcs[type] = "lost";
      return arc === null ? this.lose(name) : "";
    }
    const { terms, order } = arc;
    const highest = Math.min(terms.length, order);
    terms[highest] = Number(word);
    for (let at = highest; at > 0; at--) terms[at - 1] += terms[at];
    return decimal(terms[0]);
  }

  private lose(name: string): string {
    this.fault ??= `the differences of ${quoted(name)} are damaged on line ${this.lines.number}, so its values are lost until they begin anew`;
    return "";
  }
}

function decimal(thousandths: number): string {
  return (thousandths / THOUSANDTHS).toFixed(3);
}

/** A space keeps the old character, and an ampersand stands for a new space. */
function amended(old: string, changes: string): string {
  let text = "";
  for (let at = 0; at < changes.length; at++) {
    const change = changes[at];
    text += change === " " ? (old.at(at) ?? " ") : change === "&" ? " " : change;
  }
  return text + old.slice(changes.length);
}
