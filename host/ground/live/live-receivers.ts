/** A flight on real receivers as they measure, with a ground system on the other end of a UDP link. */
import { receiversRun } from "../../flights/replay-rinex.js";
import type { RunOptions } from "../../flights/run.js";
import { systemsOf } from "../../formats/scenario/values.js";
import { EpochCutter } from "../../receivers/raw/epoch-cutter.js";
import { type RawOptions, rawSetting, RawSource } from "../../receivers/raw/raw-source.js";
import { inUse, scenarioFor } from "../../receivers/separate-receivers.js";
import type { Summary } from "../../scoring/summary.js";
import { flyLinked, type LinkOptions, type LinkSummary } from "./linked-flight.js";
import { WiredAntennas } from "./wired-antennas.js";

export interface LiveReceiversOptions extends RawOptions, RunOptions, LinkOptions {
  /** Of the serial devices. */
  baud?: number;
  /** RINEX navigation files, whose orbits are used beside those that the receivers send. */
  navigation?: readonly string[];
  /** Called once all the wires are open, before the wait for the receivers' first epochs. */
  onConnect?: () => void;
}

/**
 * `sources` are serial devices or HOST:PORT addresses: the master's, then each slave's. It flies until
 * `stop`, or until the master or every slave hangs up. Nothing is sent to the receivers.
 */
export async function liveReceivers(
  sources: readonly string[],
  options: LiveReceiversOptions = {},
): Promise<Summary & { link: LinkSummary }> {
  const given = await scenarioFor("--receivers", sources, options, "receiver");
  const setting = await rawSetting(given, options.navigation, options.date);
  const { scenario, date_us } = setting;
  const antennas = new WiredAntennas();
  try {
    for (const [antenna, source] of inUse(sources, scenario).entries()) {
      if (source === null) continue;
      const cutter = new EpochCutter(systemsOf(scenario), date_us);
      await antennas.connect(antenna, source, cutter, options.baud);
    }
    options.onConnect?.();
    await antennas.findStart(AbortSignal.any([options.stop ?? [], options.signal ?? []].flat()));
  } catch (error) {
    await antennas.close();
    throw error;
  }
  const source = await RawSource.open(setting, {}, antennas, antennas.cutters);
  const title = `Live from ${sources.join(", ")}`;
  const [flight, run] = receiversRun(title, "raw", { scenario, source }, options);
  return flyLinked(
    flight,
    { ...options, ...run },
    {
      wait: (time_us, wake) => antennas.wait(time_us, wake),
      speed: () => null,
    },
  );
}
