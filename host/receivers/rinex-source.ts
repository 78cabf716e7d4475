/** Opens RINEX files, one for each antenna, as a source of ticks. */
import { resolve } from "node:path";
import { US_PER_S } from "../common/constants.js";
import { InputError } from "../common/errors.js";
import { FixRequests } from "../formats/recording/fix-requests.js";
import { RecordedTruth } from "../formats/recording/recorded-truth.js";
import type { Ephemeris } from "../formats/rinex/navigation.js";
import type { Slice, Source } from "../formats/samples.js";
import { CommandPlan } from "../formats/scenario/command-plan.js";
import { loadScenario } from "../formats/scenario/scenario.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { baselines_m, baselinesInUse } from "../formats/scenario/values.js";
import { differences } from "./differences.js";
import { Ephemerides, type RejectedEphemeris } from "../formats/orbits/ephemerides.js";
import { type Gyros, openGyros } from "./gyros.js";
import { type Meeting, ReceiverArray } from "./receiver-array.js";
import type { ReceiverFindings } from "./timed-receiver.js";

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

export interface RinexFindings {
  /** The master's first. */
  receivers: ReceiverFindings[];
  rejected_ephemerides: RejectedEphemeris[];
}

const MAX_INTERVAL_S = 3600;
const DEFAULTS = { frame: "rooftop", array: { separate_clocks: true } };

export async function openRinex(
  files: RinexFiles,
  options: RinexOptions = {},
): Promise<{ scenario: Scenario; source: RinexSource }> {
  const scenario = await loadScenario(options.scenario, options.overrides, { defaults: DEFAULTS });
  checkFiles(files, scenario);
  if (files.gyro === undefined) scenario.gyro.axes = [false, false, false];
  const ephemerides = await Ephemerides.read(files.navigation, ["G"]);
  const [master, ...slaves] = files.observations;
  const inUse = baselinesInUse(scenario);
  const used = slaves.map((file, baseline) => (inUse[baseline] ? file : null));

  const array = await ReceiverArray.open([master, ...used], ephemerides);
  // A module that expected more would take the wait for each epoch for an outage.
  const interval_s = Math.min(Math.round(array.interval_s), MAX_INTERVAL_S);
  scenario.gps.interval_s = Math.max(scenario.gps.interval_s, interval_s);
  let gyros: Gyros | undefined;
  try {
    gyros = await openGyros(files.gyro, scenario, array.start_us);
    const truth = await RecordedTruth.open(files.truth, gyros.start_us);
    return { scenario, source: new RinexSource(scenario, array, ephemerides, gyros, truth) };
  } catch (error) {
    await gyros?.close();
    await array.close();
    throw error;
  }
}

function checkFiles({ observations, navigation }: RinexFiles, scenario: Scenario): void {
  const [slaves, baselines] = [observations.length - 1, baselines_m(scenario).length];
  if (slaves < 1 || slaves > 3) {
    throw new InputError(
      "--rinex takes two to four files: the master antenna's, then each slave's",
    );
  }
  if (navigation.length === 0) throw new InputError("--rinex needs a navigation file: give --nav");
  if (slaves !== baselines) {
    throw new InputError(
      `array.baselines_m: needs a baseline for each slave's file: ${slaves}, not ${baselines}. ` +
        "For one slave 1 m ahead of the master, use --set 'array.baselines_m=[[1,0,0]]'",
    );
  }
  const paths = observations.map((file) => resolve(file));
  const twice = observations.find((_, index) => paths.indexOf(paths[index]) < index);
  if (twice !== undefined) throw new InputError(`${twice}: given for two antennas`);
}

export class RinexSource implements Source {
  readonly start_us: number;
  /** The ephemerides come with the epochs. */
  readonly almanac = [];
  private readonly requests = new FixRequests<Meeting>();
  private readonly plan: CommandPlan;
  /** By PRN: what the module holds. */
  private readonly sent = new Map<number, Ephemeris>();

  constructor(
    private readonly scenario: Scenario,
    private readonly array: ReceiverArray,
    private readonly ephemerides: Ephemerides,
    private readonly gyros: Gyros,
    private readonly truth: RecordedTruth,
  ) {
    this.start_us = gyros.start_us;
    this.plan = new CommandPlan(scenario);
    // The module cannot ask before its first tick, and the second epoch may be 30 s away.
    this.requests.request(this.start_us);
  }

  requestFix(time_us: number): void {
    this.requests.request(time_us);
  }

  async advance(time_us: number): Promise<Slice | null> {
    if (!this.array.upcoming) return null;
    const meetings = this.requests.answers(await this.array.takeUntil(time_us), time_us);
    return {
      sensors: {
        gyro: await this.gyros.takeUntil(time_us),
        epochs: meetings.map((meeting) => differences(meeting, this.scenario.gps.min_cn0_db_hz)),
        ephemerides: meetings.flatMap((meeting) => this.newEphemerides(meeting)),
        torque_B_n_m: null,
        commands: this.plan.takeUntil((time_us - this.start_us) / US_PER_S),
      },
      truth: await this.truth.at(time_us),
    };
  }

  driftRunPasses(): number | undefined {
    return this.gyros.passes?.();
  }

  progress(): number {
    return this.array.progress();
  }

  findings(): RinexFindings {
    return { receivers: this.array.findings(), rejected_ephemerides: this.ephemerides.rejected };
  }

  async close(): Promise<void> {
    await this.array.close();
    await this.gyros.close();
    await this.truth.rows.close();
  }

  private newEphemerides({ master }: Meeting): Ephemeris[] {
    const fresh = master.satellites
      .map(({ orbit }) => orbit.elements)
      .filter((elements) => this.sent.get(elements.prn) !== elements);
    for (const elements of fresh) this.sent.set(elements.prn, elements);
    return fresh;
  }
}
