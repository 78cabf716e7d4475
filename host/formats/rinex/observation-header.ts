/** What the header, and any event record that amends it, says about the signals that are used. */
import { GPS_EPOCH_MS } from "../../common/gps-time.js";
import { gpsTimeOfUtc_s } from "../../common/leap-seconds.js";
import {
  anyOfSystems,
  type Carrier,
  SECOND_CARRIER,
  isSystem,
  type System,
  SYSTEM_NAMES,
  systemOf,
} from "../../common/satellites.js";
import { quoted } from "../file-errors.js";
import { SYSTEM_CONSTANTS } from "../orbits/system-constants.js";
import { optionalNumber } from "./fields.js";
import { contentOf, type Edition, labelOf } from "./header.js";
import type { Lines } from "./lines.js";
import { bandsOf } from "./signal-codes.js";

/** Where an observation stands in a satellite's record, and what to divide it by. */
export interface Column {
  index: number;
  scale: number;
}

/** One way of tracking a carrier. */
export interface Signal {
  /** The phase's code, such as L1C, after the system's letter unless that is GPS. */
  name: string;
  phase: Column;
  doppler?: Column;
  strength?: Column;
}

export interface Layout {
  carrier: Carrier;
  /** The best first, in both. */
  signals: Signal[];
  pseudoranges: Column[];
}

/** One system's observation types. */
interface TypeList {
  codes: string[];
  promised: number;
  scales: Map<string, number>;
}

/** GPS time less each time system's. */
const TIME_OFFSETS_S: Readonly<Record<string, number>> = {
  GPS: 0,
  GAL: 0,
  QZS: 0,
  IRN: 0,
  BDT: SYSTEM_CONSTANTS.C.behindGps_s,
};
const UTC_NAMES = ["GLO", "UTC"];
const EVERY_TYPE = "";
const EVERY_SATELLITE = 0;

export class ObservationHeader {
  receiver: string = "";
  readonly version: number;
  private readonly lists = new Map<string, TypeList>();
  /** RINEX 2's wavelength factor of 2: a squaring receiver's phase is ambiguous by half cycles. */
  private readonly squaring = new Map<number, boolean>();
  private timeSystem: string;
  private leapSeconds: number | null = null;
  /** What a continuation line continues. */
  private system: string = "G";
  private scale: number = 1;

  constructor(
    private readonly edition: Edition,
    private readonly lines: Lines,
  ) {
    this.version = edition.version;
    // A file of one system is on that system's time unless it says otherwise.
    this.timeSystem = edition.system === "C" ? "BDT" : "GPS";
  }

  /** In RINEX 2, where every system has the same types. */
  get fieldsPerRecord(): number {
    return this.listOf("G").codes.length;
  }

  /** Of the satellites whose names begin with this letter. */
  typeCount(letter: string): number {
    return this.listOf(letter).promised;
  }

  take(line: string): void {
    const content = contentOf(line);
    switch (labelOf(line)) {
      case "# / TYPES OF OBSERV":
        return this.takeTypes("G", content.slice(0, 6), content.slice(6));
      case "SYS / # / OBS TYPES":
        return this.takeTypes(content[0], content.slice(1, 6), content.slice(6));
      case "OBS SCALE FACTOR":
        return this.takeScale("G", content.slice(0, 6), content.slice(12));
      case "SYS / SCALE FACTOR":
        return this.takeScale(content[0], content.slice(1, 6), content.slice(10));
      case "WAVELENGTH FACT L1/2":
        return this.takeWavelengthFactor(content);
      case "REC # / TYPE / VERS":
        this.receiver = content.slice(20, 40).trim();
        return;
      case "TIME OF FIRST OBS":
        this.timeSystem = content.slice(44).trim() || this.timeSystem;
        if (this.timeSystem in TIME_OFFSETS_S || UTC_NAMES.includes(this.timeSystem)) return;
        throw this.lines.error(`${quoted(this.timeSystem)} is not a time system of RINEX`);
      case "LEAP SECONDS": {
        const leap_s = optionalNumber(content.slice(0, 6), this.lines);
        const fromBeiDou = content.slice(24, 27) === "BDS";
        this.leapSeconds = leap_s === null || !fromBeiDou ? leap_s : leap_s + TIME_OFFSETS_S.BDT;
      }
    }
  }

  isSquaring(prn: number): boolean {
    if (systemOf(prn) !== "G") return false;
    return this.squaring.get(prn) ?? this.squaring.get(EVERY_SATELLITE) ?? false;
  }

  /** From a date in the file's time system, counted in seconds from 1980-01-06. */
  gpsTime_s(date_s: number): number {
    const { timeSystem, leapSeconds } = this;
    if (!UTC_NAMES.includes(timeSystem)) return date_s + TIME_OFFSETS_S[timeSystem];
    return leapSeconds === null
      ? gpsTimeOfUtc_s(date_s + GPS_EPOCH_MS / 1000)
      : date_s + leapSeconds;
  }

  /** Of those systems for which the file has a phase and a pseudorange. One at least must. */
  layouts(systems: readonly System[]): (readonly [System, Layout])[] {
    const all = systems.flatMap((system) =>
      this.layoutsOf(system).map((one) => [system, one] as const),
    );
    const whole = all.filter(([, one]) => one.signals.length > 0 && one.pseudoranges.length > 0);
    const firsts = whole.filter(
      ([system, { carrier }], at) => carrier !== SECOND_CARRIER && whole[at - 1]?.[0] !== system,
    );
    const seconds = whole.filter(([, { carrier }]) => carrier === SECOND_CARRIER);
    if (firsts.length > 0) return [...firsts, ...seconds];

    const present = systems.filter((system) => this.listOf(system).codes.length > 0);
    const named = anyOfSystems(present.length > 0 ? present.slice(0, 1) : systems);
    const hasPhase = all.some(
      ([system, { signals }]) => system === present[0] && signals.length > 0,
    );
    const listed =
      present.length > 0 ? quoted(this.listOf(present[0]).codes.join(" ")) : `nothing for ${named}`;
    const missing = hasPhase ? "pseudorange" : "carrier phase";
    throw this.lines.error(`there is no ${named} L1 ${missing}: the header lists ${listed}`);
  }

  /** One for each carrier, the preferred one first. */
  private layoutsOf(system: System): Layout[] {
    const { codes, promised, scales } = this.listOf(system);
    if (codes.length !== promised) {
      throw this.lines.error(
        `the header promises ${promised} ${SYSTEM_NAMES[system]} observation types and lists ${codes.length}`,
      );
    }
    const column = (code: string): Column | undefined => {
      const index = codes.indexOf(code);
      const scale = scales.get(code) ?? scales.get(EVERY_TYPE) ?? 1;
      return index < 0 ? undefined : { index, scale };
    };
    const prefix = system === "G" ? "" : `${system} `;
    return bandsOf(system, this.edition, codes).map(({ carrier, bands }) => ({
      carrier,
      signals: bands.flatMap((band) => {
        const [phase, doppler, strength] = [..."LDS"].map((kind) => column(kind + band));
        return phase ? [{ name: `${prefix}L${band}`, phase, doppler, strength }] : [];
      }),
      pseudoranges: [...bands.map((band) => `C${band}`), "P1"].flatMap(
        (code) => column(code) ?? [],
      ),
    }));
  }

  private listOf(system: string): TypeList {
    const key = this.version === 2 ? "G" : system;
    const list = this.lists.get(key) ?? {
      codes: [],
      promised: 0,
      scales: new Map<string, number>(),
    };
    this.lists.set(key, list);
    return list;
  }

  private takeTypes(system: string, count: string, codes: string): void {
    const promised = optionalNumber(count, this.lines);
    if (promised !== null) this.system = system;
    const list = this.listOf(this.system);
    if (promised !== null) [list.codes, list.promised] = [[], promised];
    list.codes.push(...wordsOf(codes));
  }

  private takeScale(system: string, factor: string, codes: string): void {
    const scale = optionalNumber(factor, this.lines);
    if (scale !== null) [this.system, this.scale] = [system, scale];
    if (!isSystem(this.system)) return;
    if (!(this.scale > 0)) throw this.lines.error(`a scale factor of ${this.scale} makes no sense`);
    const { scales } = this.listOf(this.system);
    const listed = wordsOf(codes);
    if (listed.length === 0) scales.clear();
    for (const code of listed.length > 0 ? listed : [EVERY_TYPE]) scales.set(code, this.scale);
  }

  private takeWavelengthFactor(content: string): void {
    const isSquaring = optionalNumber(content.slice(0, 6), this.lines) === 2;
    const listed = [...content.slice(18).matchAll(/([A-Z]?) ?(\d\d?)/g)];
    if (listed.length === 0) this.squaring.set(EVERY_SATELLITE, isSquaring);
    for (const [, system, prn] of listed) {
      if (system === "G" || system === "") this.squaring.set(Number(prn), isSquaring);
    }
  }
}

function wordsOf(text: string): string[] {
  return text.match(/\S+/g) ?? [];
}
