/** The loop: source → feeds → scheduler → receiver module, if it is needed → attitude module → telemetry. */
import { InputError } from "../common/errors.js";
import type { Slice, Source } from "../formats/samples.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { decodePackets } from "../link/codec.js";
import { LIMITS } from "../link/definitions/limits.js";
import { parameterAt } from "../link/definitions/parameters.js";
import type { Telemetry } from "../link/packets.js";
import { parameterLoad } from "../link/parameter-load.js";
import { type Exchange, NodeProcessor, type Processor } from "../link/processor.js";
import { CombinedEpochs } from "../receivers/combined-epochs.js";
import { ReceiverStage } from "../receivers/receiver-stage.js";
import { charging } from "./charging.js";
import { parametersFor } from "./parameters.js";
import { Scheduler, type SchedulerCounters } from "./scheduler.js";

export type { SchedulerCounters };

export interface Tick {
  time_us: number;
  slice: Slice;
  /** Of ads.wasm. */
  inbox: Uint8Array;
  outbox: Uint8Array;
  /** The calls of receiver.wasm that came before, if it flies. Those before the last configure it, or bring it bytes. */
  receiver?: Exchange[];
  /** Of both modules. */
  telemetry: Telemetry[];
}

/** Configures a freshly started module and flies it to the source's end. The caller closes both. */
export async function fly(
  scenario: Scenario,
  source: Source,
  processor: Processor,
  onTick: (tick: Tick) => void,
  onConfigure?: (inbox: Uint8Array, outbox: Uint8Array) => void,
): Promise<SchedulerCounters> {
  const scheduler = new Scheduler(scenario);
  processor = await charging(processor, scenario, scheduler);
  for (const command of parameterLoad(parametersFor(scenario))) scheduler.upload(command);
  for (const body of source.almanac) scheduler.upload({ name: "Almanac", body });
  while (scheduler.uplinkWaiting) {
    const inbox = scheduler.uplinkInbox();
    const outbox = await processor.tick(inbox);
    requireAccepted(decodeTelemetry(outbox));
    onConfigure?.(inbox, outbox);
  }

  let stage: ReceiverStage | undefined;
  const combined = new CombinedEpochs();
  for (let time_us = source.start_us + LIMITS.TICK_US; ; time_us += LIMITS.TICK_US) {
    let slice = await source.advance(time_us);
    if (!slice) return scheduler.counters;
    const { sensors } = slice;
    const arrived = scheduler.dispatch(time_us, sensors);
    if (sensors.orbits) stage ??= new ReceiverStage(scenario, processor);
    const staged = stage && (await stage.tick(time_us, sensors, arrived));
    const inbox = scheduler.assemble(time_us, sensors, staged?.sightlines ?? arrived);
    const outbox = await processor.tick(inbox);
    const telemetry = decodeTelemetry(outbox);
    if (staged) telemetry.unshift(...staged.telemetry);
    if (staged && sensors.antennas) {
      const epochs = combined.of(sensors.antennas, staged.bodies);
      slice = { ...slice, sensors: { ...sensors, epochs } };
    }
    for (const packet of telemetry) {
      if (packet.name === "FixRequest") source.requestFix(packet.body.time_us);
    }
    onTick({ time_us, slice, inbox, outbox, receiver: staged?.exchanges, telemetry });
  }
}

/** Rejects with an InputError if the module would refuse the scenario's parameters. */
export async function requireAcceptable(scenario: Scenario): Promise<void> {
  const [scheduler, processor] = [new Scheduler(scenario), await NodeProcessor.load()];
  for (const command of parameterLoad(parametersFor(scenario))) scheduler.upload(command);
  while (scheduler.uplinkWaiting) {
    requireAccepted(decodeTelemetry(processor.tick(scheduler.uplinkInbox())));
  }
}

function decodeTelemetry(outbox: Uint8Array): Telemetry[] {
  return decodePackets(outbox) as Telemetry[];
}

function requireAccepted(telemetry: Telemetry[]): void {
  for (const packet of telemetry) {
    if (packet.name !== "Acknowledgement" || packet.body.status === "accepted") continue;
    const { status, detail } = packet.body;
    throw new InputError(
      `The flight module refused the scenario: its parameter ${parameterAt(detail)} is ${status.replaceAll("_", " ")}`,
    );
  }
}
