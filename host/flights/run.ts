/** What a simulation and a replay share: fly the module, score it, and write the files. */
import { setImmediate } from "node:timers/promises";
import { type Observation, observe } from "../scoring/observation.js";
import { Summarizer, type Summary } from "../scoring/summary.js";
import { InputError } from "../common/errors.js";
import { Diagnoser } from "../diagnosis/diagnoser.js";
import type { Source } from "../formats/samples.js";
import { fly, type Tick } from "../harness/flight.js";
import { hashesOf, NodeProcessor, type Processor } from "../link/processor.js";
import type { Flight } from "./flight.js";
import { RunFiles } from "./run-files.js";

export interface RunOptions {
  /** The folder for the run's files. Without it nothing is written and no history is kept. */
  out?: string;
  /** Called now and then with the share that is done, and with 1 at the end. */
  onProgress?: (fraction: number) => void;
  onTick?: (tick: Tick) => void;
  /** Called with each tick's telemetry, sorted by kind and set against the truth. */
  onObservation?: (observation: Observation) => void;
  /** Stops the run, which then rejects with the signal's reason and leaves no files. */
  signal?: AbortSignal;
  /** Also writes every tick's packets into `out`, as packets.log. */
  log?: boolean;
  /** Also writes the valid attitudes into `out`, as the CCSDS message attitude.aem. */
  aem?: boolean;
  /** Runs the modules in place of a new NodeProcessor. It must be at power-on; the run closes it. */
  processor?: Processor;
  /** Called after the last tick, for more fields to put into the summary. */
  findings?: () => object | Promise<object>;
}

const TICKS_PER_PAUSE = 500;

/** Closes the flight's source, whatever happens. */
export async function run(flight: Flight, options: RunOptions): Promise<Summary> {
  const { scenario, source } = flight;
  const summarizer = new Summarizer(source.start_us, scenario);
  const diagnoser = new Diagnoser(scenario, source);
  let { processor } = options;
  let files: RunFiles | undefined;
  try {
    processor ??= await NodeProcessor.load();
    const { out } = options;
    if (out !== undefined) files = await RunFiles.create(out, flight, options, hashesOf(processor));
    else if (options.log) throw new InputError("A packet log needs an output folder");
    else if (options.aem) throw new InputError("An AEM needs an output folder");
    const onConfigure = (inbox: Uint8Array, outbox: Uint8Array): void =>
      files?.log?.write({ time_us: null, inbox, outbox, truth: null });
    const onTick = (tick: Tick): void => {
      const observation = observe(tick, source.start_us);
      summarizer.add(observation);
      diagnoser.add(observation);
      files?.add(tick.slice, observation);
      files?.log?.write({ ...tick, truth: tick.slice.truth });
      options.onTick?.(tick);
      options.onObservation?.(observation);
    };
    const loop = flight.fly ?? fly;
    const watched = supervised(source, options);
    const counters = await loop(scenario, watched, processor, onTick, onConfigure);
    const summary = {
      ...summarizer.result(counters, diagnoser.result()),
      ...(await options.findings?.()),
    };
    const passes = source.driftRunPasses?.();
    if (passes !== undefined) summary.drift_run_passes = passes;
    options.onProgress?.(1);
    files?.commit(summary);
    return summary;
  } finally {
    files?.abandon();
    await processor?.close();
    await source.close();
  }
}

/** A simulation never waits for anything, so without these pauses no timer or Ctrl-C would be heard. */
export function supervised(source: Source, { onProgress, signal }: RunOptions): Source {
  let ticks = 0;
  return withAdvance(source, (time_us) => {
    signal?.throwIfAborted();
    if (++ticks % TICKS_PER_PAUSE !== 0) return source.advance(time_us);
    onProgress?.(source.progress());
    return setImmediate().then(() => source.advance(time_us));
  });
}

/** The same source, with another step in place of its own. */
export function withAdvance(source: Source, advance: Source["advance"]): Source {
  return {
    start_us: source.start_us,
    almanac: source.almanac,
    requestFix: (time_us) => source.requestFix(time_us),
    progress: () => source.progress(),
    close: () => source.close(),
    advance,
  };
}
