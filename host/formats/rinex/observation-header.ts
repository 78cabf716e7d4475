/** What the header, and any event record that amends it, says about GPS L1. */
import { GPS_EPOCH_MS } from "../../common/gps-time.js";
import { gpsTimeOfUtc_s } from "../../common/leap-seconds.js";
import { quoted } from "../file-errors.js";
import { optionalNumber } from "./fields.js";
import { contentOf, labelOf } from "./header.js";
import type { Lines } from "./lines.js";

/** Where an observation stands in a satellite's record, and what to divide it by. */
export interface Column {
  index: number;
  scale: number;
}

/** One way of tracking L1. */
export interface Signal {
  /** The phase's code, such as L1C. */
  name: string;
  phase: Column;
  doppler?: Column;
  strength?: Column;
}

export interface Layout {
  /** Observations in each GPS satellite's record. */
  count: number;
  /** The best first, in both. */
  signals: Signal[];
  pseudoranges: Column[];
}

/** Tracking modes: C/A, the P(Y) code, the L1C signal, the military ones, and none stated. */
const ATTRIBUTES = [..."CWPYXLSMRN", ""];
/** GPS time less each time system's. */
const TIME_OFFSETS_S: Readonly<Record<string, number>> = {
  GPS: 0,
  GAL: 0,
  QZS: 0,
  IRN: 0,
  BDT: 14,
};
const UTC_NAMES = ["GLO", "UTC"];
const EVERY_TYPE = "";
const EVERY_SATELLITE = 0;

export class ObservationHeader {
  receiver: string = "";
  private types: string[] = [];
  private promisedTypes: number = 0;
  private readonly scales = new Map<string, number>();
  /** RINEX 2's wavelength factor of 2: a squaring receiver's phase is ambiguous by half cycles. */
  private readonly squaring = new Map<number, boolean>();
  private timeSystem: string = "GPS";
  private leapSeconds: number | null = null;
  /** What a continuation line continues. */
  private system: string = "G";
  private scale: number = 1;

  constructor(
    readonly version: number,
    private readonly lines: Lines,
  ) {}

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
        this.timeSystem = content.slice(44).trim() || "GPS";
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

  layout(): Layout {
    const { types, promisedTypes, lines } = this;
    if (types.length !== promisedTypes) {
      throw lines.error(
        `the header promises ${promisedTypes} GPS observation types and lists ${types.length}`,
      );
    }
    // RINEX 2.12 and 2.20 give the C/A code's observations the letter A in place of a band.
    const bands = this.version === 2 ? ["A", "1"] : ATTRIBUTES.map((mode) => `1${mode}`);
    const signals = bands.flatMap((band) => {
      const [phase, doppler, strength] = [..."LDS"].map((kind) => this.column(kind + band));
      return phase ? [{ name: `L${band}`, phase, doppler, strength }] : [];
    });
    const pseudoranges = [...bands.map((band) => `C${band}`), "P1"].flatMap(
      (code) => this.column(code) ?? [],
    );
    if (signals.length === 0 || pseudoranges.length === 0) {
      const missing = signals.length === 0 ? "carrier phase" : "pseudorange";
      const listed = types.length === 0 ? "nothing for GPS" : quoted(types.join(" "));
      throw lines.error(`there is no GPS L1 ${missing}: the header lists ${listed}`);
    }
    return { count: types.length, signals, pseudoranges };
  }

  private column(code: string): Column | undefined {
    const index = this.types.indexOf(code);
    const scale = this.scales.get(code) ?? this.scales.get(EVERY_TYPE) ?? 1;
    return index < 0 ? undefined : { index, scale };
  }

  private takeTypes(system: string, count: string, codes: string): void {
    const promised = optionalNumber(count, this.lines);
    if (promised !== null) this.system = system;
    if (this.system !== "G") return;
    if (promised !== null) [this.types, this.promisedTypes] = [[], promised];
    this.types.push(...wordsOf(codes));
  }

  private takeScale(system: string, factor: string, codes: string): void {
    const scale = optionalNumber(factor, this.lines);
    if (scale !== null) [this.system, this.scale] = [system, scale];
    if (this.system !== "G") return;
    if (!(this.scale > 0)) throw this.lines.error(`a scale factor of ${this.scale} makes no sense`);
    const listed = wordsOf(codes);
    if (listed.length === 0) this.scales.clear();
    for (const code of listed.length > 0 ? listed : [EVERY_TYPE]) this.scales.set(code, this.scale);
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
