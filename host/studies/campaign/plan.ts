/** What a campaign is to fly, and what marks its shards as its own. */
import type { Campaign } from "./summary.js";
import { S_PER_DAY, US_PER_S } from "../../common/constants.js";
import { digestOf } from "../../formats/recording/guard.js";
import { type Dispersion, parseDispersion } from "../../formats/scenario/dispersion.js";
import { listedDispersions } from "../../formats/scenario/draws.js";
import { parseScenario } from "../../formats/scenario/scenario.js";
import type { Scenario, ScenarioInput } from "../../formats/scenario/schema.js";
import { tleOf } from "../../formats/scenario/values.js";
import { flightModulePath } from "../../link/processor.js";
import { packageVersion } from "../../report/version.js";
import { startSlack_s } from "../../world/sky.js";
import { createWorld } from "../../world/world.js";
import { covariance } from "../covariance/covariance.js";
import { type DrawnRun, drawRun } from "./draws.js";

export interface DispersionOptions {
  /** Each as `--vary` takes it: `key=LAW`, `key+=LAW` or `key*=LAW`. */
  vary?: readonly string[];
  /** False leaves out the standard dispersions of the orbit, start time, attitude and rate. */
  standard?: boolean;
}

const EVERYWHERE = ["spacecraft.attitude_deg+=normal(0,2)"];
const IN_ORBIT = ["spacecraft.rate_deg_s+=normal(0,0.02)"];
/** An orbit from a TLE is moved along by the start time alone. */
const ANY_PLACE = "orbit.latitude_argument_deg=uniform(0,360)";
/** A stated right ascension is kept, and with it the orbit's angle to the Sun. */
const ANY_NODE = "orbit.node_deg=uniform(0,360)";

export class Plan {
  private constructor(
    /** With its start time spelled out. */
    private readonly base: Scenario,
    private readonly dispersions: readonly Dispersion[],
  ) {}

  static async of(input: ScenarioInput, options: DispersionOptions): Promise<Plan> {
    const scenario = parseScenario(input);
    const world = await createWorld(scenario);
    await world.close();
    const base = { ...scenario, start_gps_time_s: world.start_us / US_PER_S };
    const slack_s = await startSlack_s(scenario, base.start_gps_time_s, S_PER_DAY - 1);
    return new Plan(base, dispersionsOf(scenario, options, slack_s));
  }

  draw(run: number): DrawnRun {
    return drawRun(this.base, this.dispersions, run);
  }

  async campaign(runs: number): Promise<Campaign> {
    const { base } = this;
    const linear = await covariance({ ...base, covariance: { ...base.covariance, gps: true } });
    return {
      runs,
      scenario: await withDigests(base),
      dispersions: this.dispersions.map(({ text }) => text),
      program_version: packageVersion(),
      wasm_sha256: await digestOf(flightModulePath()),
      covariance_rss_deg: linear.sound ? linear.rss_mean_deg : null,
    };
  }
}

function dispersionsOf(
  scenario: Scenario,
  options: DispersionOptions,
  slack_s: number,
): Dispersion[] {
  const { vary = [], standard = true } = options;
  const listed = listedDispersions(scenario, vary);
  const replaced = listed.map(({ key }) => key.replace(/\[.*/, ""));
  const node = scenario.orbit.raan_deg === undefined ? [ANY_NODE] : [];
  const inOrbit = [...IN_ORBIT, ...(tleOf(scenario) ? [] : [...node, ANY_PLACE])];
  const usual = [
    `start_gps_time_s+=integer(0,${slack_s})`,
    ...EVERYWHERE,
    ...(scenario.frame === "orbit" ? inOrbit : []),
  ]
    .map((text) => parseDispersion(text))
    .filter(({ key }) => standard && !replaced.includes(key));
  return [...usual, ...listed];
}

/** A path may differ from one machine to the next, so each file stands as its digest. */
async function withDigests(scenario: Scenario): Promise<Scenario> {
  const digest = async (file?: string): Promise<string | undefined> =>
    file && `SHA-256 ${await digestOf(file)}`;
  const copy = structuredClone(scenario);
  copy.gps.almanac = await digest(copy.gps.almanac);
  copy.gps.nav = await digest(copy.gps.nav);
  copy.gyro.drift_run.file = await digest(copy.gyro.drift_run.file);
  return copy;
}
