/** Opens UBX or RTCM 3 logs, one for each antenna, as a source of ticks. */
import { US_PER_S } from "../../common/constants.js";
import { InputError } from "../../common/errors.js";
import { median } from "../../common/numbers.js";
import { SYSTEMS } from "../../common/satellites.js";
import { Ephemerides, type RejectedEphemeris } from "../../formats/orbits/ephemerides.js";
import type { Slice } from "../../formats/samples.js";
import { withDefaultSystems } from "../../formats/scenario/implied.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { systemsOf } from "../../formats/scenario/values.js";
import { parseTime } from "../../formats/time-option.js";
import { AntennaFile } from "../antenna-file.js";
import { AntennaFiles, type Antennas } from "../antenna-files.js";
import { type ReceiverFindings, type RinexOptions, RinexSource } from "../rinex-source.js";
import { inUse, openCompanions, scenarioFor } from "../separate-receivers.js";
import type { Traffic } from "./decoder.js";
import { EpochCutter } from "./epoch-cutter.js";
import { RawLog } from "./raw-log.js";
import { findDate_us } from "./survey.js";

export interface RawFiles {
  /** The master antenna's, then a slave's for each of the scenario's baselines. */
  logs: readonly string[];
  /** RINEX navigation files, whose orbits are used beside those in the logs. */
  navigation?: readonly string[];
  /** A recording's gyro.csv, or a drift run. Without it the module uses no gyros. */
  gyro?: string;
  /** A recording's truth.csv. */
  truth?: string;
}

export interface RawOptions extends RinexOptions {
  /** A GPS time within three days of the start, as 2022-12-13 or in seconds. Only RTCM needs one. */
  date?: string | number;
}

export interface RawFindings {
  /** The master's first. */
  receivers: (ReceiverFindings & Omit<Traffic, "epochs">)[];
  /** Of the navigation files. */
  rejected_ephemerides: RejectedEphemeris[];
}

/** What is known before any receiver is heard. */
export interface RawSetting {
  scenario: Scenario;
  ephemerides: Ephemerides;
  date_us: number | undefined;
}

/** Its slices hold the logs' bytes, for the processor's receiver module to decode. */
export async function openRaw(
  files: RawFiles,
  options: RawOptions = {},
): Promise<{ scenario: Scenario; source: RawSource }> {
  const given = await scenarioFor("--raw", files.logs, options);
  const setting = await rawSetting(given, files.navigation, options.date);
  const { scenario } = setting;
  const date_us = setting.date_us ?? (await findDate_us(files.logs));
  const cutters: EpochCutter[] = [];
  const antennas = await AntennaFiles.open(inUse(files.logs, scenario), (file) => {
    const cutter = new EpochCutter(systemsOf(scenario), date_us);
    cutters.push(cutter);
    return AntennaFile.open(new RawLog(file, cutter), null);
  });
  return { scenario, source: await RawSource.open(setting, files, antennas, cutters) };
}

export async function rawSetting(
  given: Scenario,
  navigation: readonly string[] = [],
  date?: string | number,
): Promise<RawSetting> {
  const ephemerides =
    navigation.length > 0
      ? await Ephemerides.read(navigation, given.gps.systems)
      : new Ephemerides([]);
  const times_s = ephemerides.prns.flatMap((prn) => ephemerides.of(prn).map(({ toe_s }) => toe_s));
  const date_s = date === undefined ? median(times_s) : parseTime("--date", date);
  const date_us = date_s ? Math.round(date_s * US_PER_S) : undefined;
  return { scenario: withDefaultSystems(given, SYSTEMS), ephemerides, date_us };
}

export class RawSource extends RinexSource {
  /** Of the antennas in use, the master's first. */
  private cutters: readonly EpochCutter[] = [];

  static async open(
    { scenario, ephemerides }: RawSetting,
    files: Pick<RawFiles, "gyro" | "truth">,
    antennas: Antennas,
    cutters: readonly EpochCutter[],
  ): Promise<RawSource> {
    const { gyros, truth } = await openCompanions(files, scenario, antennas);
    const source = new RawSource(scenario, antennas, ephemerides, gyros, truth);
    source.cutters = cutters;
    return source;
  }

  override async advance(time_us: number): Promise<Slice | null> {
    const slice = await super.advance(time_us);
    if (slice) slice.sensors.streams = this.antennas.takeStreams();
    else this.requireOrbits();
    return slice;
  }

  override findings(): RawFindings {
    const { receivers, rejected_ephemerides } = super.findings();
    const orbiting = this.orbiting();
    return {
      receivers: receivers.map((found, index) => {
        const { decoder, tracked } = this.cutters[index];
        const unused_prns = [...tracked].filter((prn) => !orbiting.has(prn)).sort((a, b) => a - b);
        return { ...found, ...decoder.traffic, unused_prns };
      }),
      rejected_ephemerides,
    };
  }

  private orbiting(): Set<number> {
    return new Set([
      ...this.ephemerides.prns,
      ...this.cutters.flatMap(({ orbiting }) => [...orbiting]),
    ]);
  }

  private requireOrbits(): void {
    if (this.orbiting().size > 0) return;
    const names = this.antennas.findings().map(({ found }) => found.file);
    throw new InputError(
      `${names.join(", ")}: no whole ephemeris came. Give --nav, or switch on UBX RXM-SFRBX ` +
        "or RTCM 1019, 1042, 1044 and 1046",
    );
  }
}
