/** Opens RINEX files, one for each antenna, as a source of ticks. */
import { US_PER_S } from "../common/constants.js";
import { InputError } from "../common/errors.js";
import { Ephemerides, type RejectedEphemeris } from "../formats/orbits/ephemerides.js";
import { EphemerisFeed } from "../formats/orbits/orbit-feed.js";
import type { RecordedTruth } from "../formats/recording/recorded-truth.js";
import type { SensorSlice, Slice, Source } from "../formats/samples.js";
import { CommandPlan } from "../formats/scenario/command-plan.js";
import { withDefaultSystems } from "../formats/scenario/implied.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { systemsOf } from "../formats/scenario/values.js";
import { PacketEncoder } from "../link/codec.js";
import type { Body, Telemetry } from "../link/packets.js";
import { AntennaFile, type FileFindings } from "./antenna-file.js";
import { AntennaFiles, type Antennas } from "./antenna-files.js";
import { CombinedEpochs } from "./combined-epochs.js";
import { rinexReader } from "./epoch-reader.js";
import type { Gyros } from "./gyros.js";
import { epochPackets } from "./receiver-feed.js";
import { ReceiverStage } from "./receiver-stage.js";
import { inUse, openCompanions, scenarioFor } from "./separate-receivers.js";

export interface RinexFiles {
  /** The master antenna's, then a slave's for each of the scenario's baselines. */
  observations: readonly string[];
  navigation: readonly string[];
  /** A recording's gyro.csv, or a drift run. Without it the module uses no gyros. */
  gyro?: string;
  /** A recording's truth.csv. */
  truth?: string;
}

export interface RinexOptions {
  /** A scenario file. */
  scenario?: string;
  /** `key.path=VALUE`, applied on top of it. */
  overrides?: readonly string[];
}

/** Of the jumps, the module sees those between the epochs that it works on. */
export interface ReceiverFindings extends FileFindings {
  /** Steps of half a millisecond or more in the time tags or the pseudoranges. */
  clock_jumps: number;
  /** Those of them in which the instant of measurement did not move. */
  false_clock_jumps: number;
}

export interface RinexFindings {
  /** The master's first. */
  receivers: ReceiverFindings[];
  rejected_ephemerides: RejectedEphemeris[];
}

interface Opened {
  scenario: Scenario;
  source: RinexSource;
}

/** Its slices hold each antenna's own epochs, for the processor's receiver module to combine. */
export async function openAntennas(files: RinexFiles, options: RinexOptions = {}): Promise<Opened> {
  if (files.navigation.length === 0 && files.observations.length > 1)
    throw new InputError("--rinex needs a navigation file: give --nav");
  const given = await scenarioFor("--rinex", files.observations, options);
  const ephemerides = await Ephemerides.read(files.navigation, given.gps.systems);
  const scenario = withDefaultSystems(given, ephemerides.systems);
  const antennas = await AntennaFiles.open(inUse(files.observations, scenario), async (file) =>
    AntennaFile.open(await rinexReader(file, systemsOf(scenario)), ephemerides),
  );
  const { gyros, truth } = await openCompanions(files, scenario, antennas);
  return { scenario, source: new RinexSource(scenario, antennas, ephemerides, gyros, truth) };
}

/** Its slices hold `epochs`, as a recording's do. A receiver module of its own combines the files. */
export async function openRinex(files: RinexFiles, options: RinexOptions = {}): Promise<Opened> {
  const opened = await openAntennas(files, options);
  opened.source.combineEpochs();
  return opened;
}

export class RinexSource implements Source {
  readonly start_us: number;
  /** The ephemerides come with the slices. */
  readonly almanac = [];
  private readonly plan: CommandPlan;
  private readonly orbits: EphemerisFeed;
  private requested_us: number | undefined;
  private status: Body<"ReceiverStatus"> | undefined;
  private combine: ((time_us: number, sensors: SensorSlice) => Promise<SensorSlice>) | undefined;

  constructor(
    private readonly scenario: Scenario,
    protected readonly antennas: Antennas,
    protected readonly ephemerides: Ephemerides,
    private readonly gyros: Gyros,
    private readonly truth: RecordedTruth,
  ) {
    this.start_us = gyros.start_us;
    this.plan = new CommandPlan(scenario);
    this.orbits = new EphemerisFeed(ephemerides);
  }

  requestFix(time_us: number): void {
    // To the module, 0 is no request.
    this.requested_us = Math.max(Math.min(this.requested_us ?? Infinity, time_us), 1);
  }

  async advance(time_us: number): Promise<Slice | null> {
    if (this.antennas.hasEnded) return null;
    const sensors: SensorSlice = {
      gyro: await this.gyros.takeUntil(time_us),
      epochs: [],
      antennas: await this.antennas.takeUntil(time_us),
      requested_us: this.requested_us,
      orbits: this.orbits.takeUntil(time_us),
      torque_B_n_m: null,
      commands: this.plan.takeUntil((time_us - this.start_us) / US_PER_S),
    };
    this.requested_us = undefined;
    return {
      sensors: (await this.combine?.(time_us, sensors)) ?? sensors,
      truth: await this.truth.at(time_us),
    };
  }

  /** Before the first tick. */
  combineEpochs(): void {
    const stage = new ReceiverStage(this.scenario);
    const encoder = new PacketEncoder();
    const combined = new CombinedEpochs();
    this.combine = async (time_us, sensors) => {
      const arrived = epochPackets(sensors).map((packet) => encoder.encode(packet));
      const { bodies, telemetry } = await stage.tick(time_us, sensors, arrived);
      this.hear(telemetry);
      const epochs = combined.of(sensors.antennas ?? [], bodies);
      return { ...sensors, epochs, antennas: undefined, requested_us: undefined };
    };
  }

  /** Takes the receiver module's telemetry, for `findings`. */
  hear(telemetry: readonly Telemetry[]): void {
    for (const { name, body } of telemetry) if (name === "ReceiverStatus") this.status = body;
  }

  driftRunPasses(): number | undefined {
    return this.gyros.passes?.();
  }

  progress(): number {
    return this.antennas.progress();
  }

  findings(): RinexFindings {
    const receivers = this.antennas.findings().map(({ antenna, found }) => {
      const timing = this.status?.antennas[antenna];
      return {
        ...found,
        untimed_epochs: found.untimed_epochs + (timing?.untimed_epochs ?? 0),
        clock_jumps: timing?.clock_jumps ?? 0,
        false_clock_jumps: timing?.false_clock_jumps ?? 0,
      };
    });
    return { receivers, rejected_ephemerides: this.ephemerides.rejected };
  }

  async close(): Promise<void> {
    await this.antennas.close();
    await this.gyros.close();
    await this.truth.rows.close();
  }
}
