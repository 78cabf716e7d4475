/** Opens a recording as a source of ticks. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { US_PER_S } from "../../common/constants.js";
import { InputError } from "../../common/errors.js";
import { anyOfSystems, type System } from "../../common/satellites.js";
import { LIMITS } from "../../link/definitions/limits.js";
import type { Almanac } from "../almanac/record.js";
import { DriftRun, isDriftRun } from "../gyro-log/drift-run.js";
import { isFolder, otherCaseOf } from "../paths.js";
import type { SensorSlice, Slice, Source } from "../samples.js";
import { CommandPlan } from "../scenario/command-plan.js";
import { loadScenario } from "../scenario/scenario.js";
import type { Scenario } from "../scenario/schema.js";
import { baselinesInUse, systemsOf } from "../scenario/values.js";
import { RECORDING_FILES, spellingsOf } from "./files.js";
import { RecordedCables } from "./recorded-cables.js";
import { RecordedCommands } from "./recorded-commands.js";
import { RecordedGyro } from "./recorded-gyro.js";
import { openOrbits, type RecordedOrbits } from "./recorded-orbits.js";
import { RecordedReceiver } from "./recorded-receiver.js";
import { RecordedTorque } from "./recorded-torque.js";
import { RecordedTruth } from "./recorded-truth.js";
import { RecordedWheels } from "./recorded-wheels.js";

export interface RecordingOptions {
  /** Files to read in place of the folder's own. */
  scenario?: string;
  gyro?: string;
  phase?: string;
  /** `key.path=VALUE`, applied to the folder's scenario. */
  overrides?: readonly string[];
}

interface Tables {
  gyro: RecordedGyro;
  receiver: RecordedReceiver;
  torque: RecordedTorque;
  truth: RecordedTruth;
  commands: RecordedCommands;
  cables: RecordedCables;
  wheels: RecordedWheels;
}

export async function openRecording(
  folder: string,
  options: RecordingOptions = {},
): Promise<{ scenario: Scenario; source: Source }> {
  if (!isFolder(folder)) {
    const cause = existsSync(folder) ? "not a folder" : "no such folder";
    throw new InputError(`${folder}: ${cause}; a recording is a folder of CSV files`);
  }
  const scenarioFile = options.scenario ?? join(folder, RECORDING_FILES.scenario);
  const { scenario, orbitsFrom } = await openOrbits(
    await loadScenario(scenarioFile, options.overrides),
  );
  const find = (table: string): string | undefined =>
    spellingsOf(join(folder, table)).find((file) => existsSync(file));
  const phaseFile =
    options.phase ?? find(RECORDING_FILES.phase) ?? join(folder, RECORDING_FILES.phase);

  const gyroFile = options.gyro ?? find(RECORDING_FILES.gyro);
  const driftFile =
    options.gyro !== undefined && (await isDriftRun(options.gyro, scenario))
      ? options.gyro
      : undefined;
  if (driftFile !== undefined && scenario.frame !== "rooftop") {
    throw new InputError(
      `${driftFile}: with no gps_time_s column this is a drift run, which lacks the motion of an ` +
        "orbit; give it to simulate --gyro instead",
    );
  }

  const tables: Partial<Tables> = {};
  try {
    const gyro = (tables.gyro = await RecordedGyro.open(
      driftFile === undefined ? gyroFile : undefined,
    ));
    const receiver = (tables.receiver = await RecordedReceiver.open(
      phaseFile,
      baselinesInUse(scenario),
      systemsOf(scenario),
    ));
    const start_us = startOf(gyro, receiver, systemsOf(scenario));
    const torque = (tables.torque = await RecordedTorque.open(
      find(RECORDING_FILES.torque),
      start_us,
    ));
    const truth = (tables.truth = await RecordedTruth.open(find(RECORDING_FILES.truth), start_us));
    const cables = (tables.cables = await RecordedCables.open(find(RECORDING_FILES.cables)));
    const wheels = (tables.wheels = await RecordedWheels.open(find(RECORDING_FILES.wheels)));
    const commandFile = find(RECORDING_FILES.commands);
    const commands = (tables.commands = await RecordedCommands.open(commandFile));
    // A simulation's file already holds what its scenario planned.
    const plan = commandFile === undefined ? new CommandPlan(scenario) : null;
    const driftRun =
      driftFile === undefined ? null : await DriftRun.open(driftFile, scenario, start_us);
    return {
      scenario,
      source: new Recording(
        start_us,
        orbitsFrom(start_us),
        { gyro, receiver, torque, truth, commands, cables, wheels },
        plan,
        driftRun,
        misnamedIn(folder, options),
      ),
    };
  } catch (error) {
    await closeAll(tables);
    throw error;
  }
}

/** Only the optional tables: without a needed file, the recording is refused. */
function misnamedIn(folder: string, options: RecordingOptions): Source["misnamedFiles"] {
  const { gyro, truth, torque, commands, cables, wheels } = RECORDING_FILES;
  return [...(options.gyro === undefined ? [gyro] : []), truth, torque, commands, cables, wheels]
    .map(spellingsOf)
    .filter((names) => !names.some((name) => existsSync(join(folder, name))))
    .flat()
    .flatMap((expected) => {
      const found = otherCaseOf(join(folder, expected));
      return found === undefined ? [] : [{ found, expected }];
    });
}

/** On the gyro rows' grid, and early enough that the first epoch falls inside a tick. */
function startOf(gyro: RecordedGyro, receiver: RecordedReceiver, systems: System[]): number {
  const firstEpoch_us = receiver.rows.peek()?.time_us;
  const grid_us = gyro.start_us ?? firstEpoch_us;
  if (grid_us === undefined) {
    throw new InputError(
      `${receiver.rows.file}: no row holds a ${anyOfSystems(systems)} satellite, nor is there gyro data`,
    );
  }
  if (firstEpoch_us === undefined) return grid_us;
  const ticksBack = Math.max(0, Math.floor((grid_us - firstEpoch_us) / LIMITS.TICK_US) + 1);
  return grid_us - ticksBack * LIMITS.TICK_US;
}

async function closeAll(tables: Partial<Tables>): Promise<void> {
  for (const table of Object.values(tables)) await table.rows.close();
}

class Recording implements Source {
  constructor(
    readonly start_us: number,
    private readonly orbits: RecordedOrbits,
    private readonly tables: Tables,
    private readonly plan: CommandPlan | null,
    private readonly driftRun: DriftRun | null,
    readonly misnamedFiles: Source["misnamedFiles"],
  ) {}

  get almanac(): readonly Almanac[] {
    return this.orbits.almanac;
  }

  requestFix(time_us: number): void {
    this.tables.receiver.requestFix(time_us);
  }

  async advance(time_us: number): Promise<Slice | null> {
    const { gyro, receiver, torque, truth, commands, cables, wheels } = this.tables;
    if (gyro.rows.isEmpty && receiver.rows.isEmpty) {
      this.orbits.requireUsed?.();
      return null;
    }
    const elapsed_s = (time_us - this.start_us) / US_PER_S;
    const sensors: SensorSlice = {
      gyro: await (this.driftRun ?? gyro).takeUntil(time_us),
      epochs: await receiver.takeUntil(time_us),
      torque_B_n_m: await torque.meanUntil(time_us),
      commands: this.plan?.takeUntil(elapsed_s) ?? (await commands.takeUntil(time_us)),
      cable_temp_c: await cables.newestUntil(time_us),
    };
    const wheelSample = await wheels.newestUntil(time_us);
    if (wheelSample) sensors.wheels = wheelSample;
    if (this.orbits.feed) sensors.orbits = this.orbits.feed.takeUntil(time_us);
    return { sensors, truth: await truth.at(time_us) };
  }

  driftRunPasses(): number | undefined {
    return this.driftRun?.passes;
  }

  progress(): number {
    const { gyro, receiver } = this.tables;
    return Math.min(gyro.rows.progress(), receiver.rows.progress());
  }

  async close(): Promise<void> {
    await this.driftRun?.close();
    await closeAll(this.tables);
  }
}
