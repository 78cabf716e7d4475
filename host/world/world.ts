/** The truth model as a source of ticks. It shares no code with the flight module. */
import { DEG_PER_RAD, US_PER_S } from "../common/constants.js";
import { InputError } from "../common/errors.js";
import { satelliteName, systemOf } from "../common/satellites.js";
import type { Almanac } from "../formats/almanac/record.js";
import { DriftRun } from "../formats/gyro-log/drift-run.js";
import type { GyroSample, SensorSlice, Slice, Source } from "../formats/samples.js";
import { actualScenario } from "../formats/scenario/actual.js";
import { CommandPlan } from "../formats/scenario/command-plan.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { systemsOf, tleOf } from "../formats/scenario/values.js";
import { LIMITS } from "../link/definitions/limits.js";
import { Cables } from "./cables.js";
import { Heavens } from "./celestial.js";
import { GyroTriad } from "./gyro.js";
import { KeplerOrbit } from "./kepler-orbit.js";
import { CircularOrbit, type Orbit } from "./orbit.js";
import type { Platform } from "./platform.js";
import { pointingOf } from "./pointing.js";
import { Receiver } from "./receiver.js";
import { RoofMount } from "./roof-mount.js";
import { type Sky, skyOf } from "./sky.js";
import { Spacecraft } from "./spacecraft.js";
import { TleOrbit } from "./tle-orbit.js";

export async function createWorld(told: Scenario): Promise<Source> {
  const scenario = actualScenario(told);
  requireVictims(scenario);
  const sky = await skyOf(told);
  const { start_us } = sky;
  const platform = platformFor(scenario, start_us);
  const { file } = scenario.gyro.drift_run;
  const driftRun = file === undefined ? undefined : await DriftRun.open(file, scenario, start_us);
  return new World(scenario, platform, sky, driftRun, told);
}

/** Not among the scenario's own checks, because a replay may leave a fault's system out. */
function requireVictims(scenario: Scenario): void {
  for (const [index, fault] of scenario.faults.entries()) {
    const prn = "prn" in fault ? fault.prn : undefined;
    if (prn === undefined || systemsOf(scenario).includes(systemOf(prn))) continue;
    throw new InputError(
      `faults[${index}].prn: ${satelliteName(prn)} is of a system that gps.systems leaves out`,
    );
  }
}

function platformFor(scenario: Scenario, start_us: number): Platform {
  if (scenario.frame === "rooftop") return new RoofMount(scenario);
  const tle = tleOf(scenario);
  const heavens = new Heavens(start_us / US_PER_S);
  const orbit = tle
    ? new TleOrbit(tle, start_us / US_PER_S, scenario.duration_s)
    : orbitByElements(scenario, heavens);
  return new Spacecraft(scenario, orbit, pointingOf(scenario, heavens));
}

function orbitByElements(scenario: Scenario, heavens: Heavens): Orbit {
  const { raan_deg, eccentricity } = scenario.orbit;
  const node_deg =
    raan_deg === undefined
      ? scenario.orbit.node_deg
      : raan_deg - heavens.sidereal_rad * DEG_PER_RAD;
  const placed = { ...scenario, orbit: { ...scenario.orbit, node_deg } };
  return eccentricity === 0 ? new CircularOrbit(placed) : new KeplerOrbit(placed);
}

class World implements Source {
  readonly almanac: readonly Almanac[];
  readonly start_us: number;
  private readonly gyros: GyroTriad;
  private readonly receiver: Receiver;
  private readonly cables: Cables;
  private readonly plan: CommandPlan;
  private readonly totalTicks: number;
  private ticks: number = 0;

  constructor(
    scenario: Scenario,
    private readonly platform: Platform,
    private readonly sky: Sky,
    private readonly driftRun: DriftRun | undefined,
    told: Scenario,
  ) {
    const { almanac, satellites, start_us } = sky;
    this.almanac = almanac;
    this.start_us = start_us;
    this.gyros = new GyroTriad(scenario, this.platform.body, start_us, told.gyro.offset_deg_h);
    this.receiver = new Receiver(scenario, satellites, this.platform, start_us);
    this.cables = new Cables(scenario);
    this.plan = new CommandPlan(scenario);
    this.totalTicks = Math.floor((scenario.duration_s * US_PER_S) / LIMITS.TICK_US);
  }

  requestFix(time_us: number): void {
    this.receiver.requestFix(time_us);
  }

  async advance(time_us: number): Promise<Slice | null> {
    if (this.ticks >= this.totalTicks) return null;
    return this.fly(time_us, this.driftRun && (await this.driftRun.takeUntil(time_us)));
  }

  driftRunPasses(): number | undefined {
    return this.driftRun?.passes;
  }

  progress(): number {
    return this.ticks / this.totalTicks;
  }

  async close(): Promise<void> {
    await this.driftRun?.close();
  }

  private fly(time_us: number, recorded?: readonly GyroSample[]): Slice {
    const elapsed_us = ++this.ticks * LIMITS.TICK_US;
    if (time_us !== this.start_us + elapsed_us)
      throw new Error("the world moves one tick at a time");

    const elapsed_s = elapsed_us / US_PER_S;
    const torque_B_n_m = this.platform.advance(elapsed_s);
    const gyro = this.gyros.sampleTick(time_us, recorded);
    const orbits = this.sky.feed?.takeUntil(time_us);
    const epochs = this.receiver.sampleTick(time_us);
    const commands = this.plan.takeUntil(elapsed_s);
    const cable_temp_c = this.cables.sampleTick(elapsed_s);
    const sensors: SensorSlice = { gyro, epochs, torque_B_n_m, commands, cable_temp_c };
    const momentum_B_n_m_s = this.platform.wheels?.sampleTick();
    if (momentum_B_n_m_s) sensors.wheels = { time_us, momentum_B_n_m_s };
    if (orbits) sensors.orbits = orbits;
    return {
      sensors,
      truth: {
        time_us,
        q_BN: this.platform.q_BN,
        omega_BI_B: this.platform.body.state.omega_BI_B,
        gyro_bias_rad_s: this.gyros.bias_rad_s,
      },
    };
  }
}
