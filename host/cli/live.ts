import type { Command } from "commander";
import type { Tick } from "../harness/flight.js";
import { type Address, formatAddress, isLoopback } from "../link/address.js";
import { TICK_S } from "../link/definitions/limits.js";
import { PACKETS, type Telemetry } from "../link/packets.js";
import { fixed, plural, significant } from "../report/kit/format.js";
import { LIVE_DEFAULTS } from "../ground/live/live-defaults.js";
import type { LinkSummary, LiveOptions } from "../ground/live/live.js";
import { flyAndPrint } from "./flight-command.js";
import {
  type OutputOptions,
  positive,
  type ScenarioOverrides,
  withFlightOptions,
  withScenario,
} from "./options.js";
import { warn } from "./printing.js";
import { printAboveProgress } from "./progress.js";

interface Options extends ScenarioOverrides, OutputOptions {
  speed: number;
  telemetry: string;
  commands: string;
}

const MAX_JUNK_LINES = 10;
/** A run that reaches less than this share of the speed asked for gets a warning. */
const KEPT_PACE = 0.9;
const EXAMPLES = `
One packet to a datagram. A port without a host is on loopback. Ctrl-C ends the flight and keeps its
results, which are those of simulate. docs/ground.md sets up Yamcs and COSMOS.

Examples:
  igps-ads live
  igps-ads live mission.json --speed 10 --log
  igps-ads live --telemetry 20015 --commands 20025 --set duration_s=86400`;

export function addLive(program: Command): void {
  const { speed, telemetry, commands } = LIVE_DEFAULTS;
  const command = program
    .command("live")
    .description("simulate in real time, with telemetry out and commands in over UDP");
  withScenario(command)
    .option("--speed <factor>", "a multiple of real time", positive(), speed)
    .option("--telemetry <[host:]port>", "where to send telemetry", telemetry)
    .option("--commands <[host:]port>", "where to listen for commands", commands);
  withFlightOptions(command).addHelpText("after", EXAMPLES).action(action);
}

async function action(file: string | undefined, options: Options): Promise<void> {
  const [{ loadScenario }, { live }] = await Promise.all([
    import("../formats/scenario/scenario.js"),
    import("../ground/live/live.js"),
  ]);
  const scenario = await loadScenario(file, options.set);
  const { speed, telemetry, commands } = options;
  const settings = { speed, telemetry, commands, scenarioFile: file, ...commentary(speed) };
  const { link } = await flyAndPrint(
    options,
    ({ signal: stop, ...run }) => live(scenario, { ...run, ...settings, stop }),
    ({ link }) => describe(link),
  );
  warn(warningsOf(link, speed));
}

/** What an operator wants to see on standard error while the flight goes on. */
function commentary(speed: number): Pick<LiveOptions, "onReady" | "onJunk" | "onTick"> {
  let [ticks, junk] = [0, 0];
  const say = (text: string): void =>
    printAboveProgress(`${fixed(ticks * TICK_S, 1).padStart(9)} s  ${text}`);
  return {
    onReady: ({ commands, telemetry }) => {
      if (!isLoopback(commands.host)) {
        warn(["whoever can reach the command port can command the module"]);
      }
      const [from, to] = [commands, telemetry].map(formatAddress);
      console.error(
        `Telemetry to ${to}, commands on ${from}, at ${speed}× real time. Ctrl-C ends it.`,
      );
    },
    onJunk: (cause: string, from: Address) => {
      if (++junk <= MAX_JUNK_LINES) say(`junk from ${formatAddress(from)}. ${cause}`);
      if (junk === MAX_JUNK_LINES + 1) say("more junk is only counted");
    },
    onTick: ({ telemetry }: Tick) => {
      ticks++;
      for (const text of telemetry.map(newsIn)) if (text !== null) say(text);
    },
  };
}

function newsIn({ name, body }: Telemetry): string | null {
  if (name === "Event" || name === "ReceiverEvent")
    return `event ${body.id}, subject ${body.subject}`;
  if (name !== "Acknowledgement") return null;
  const command = Object.entries(PACKETS).find(([, { apid }]) => apid === body.apid)?.[0];
  return `command ${command}, count ${body.sequence}: ${body.status}`;
}

function describe({
  telemetry_sent,
  commands,
  junk_datagrams,
  stopped_early,
}: LinkSummary): string {
  const counts = `${plural(telemetry_sent, "packet")} out, ${plural(commands, "command")} in, ${plural(junk_datagrams, "junk datagram")}`;
  return `Link: ${counts}.${stopped_early ? " Stopped before the scenario's end." : ""}`;
}

function* warningsOf(link: LinkSummary, asked: number): Iterable<string> {
  const { commands_dropped, telemetry_unsent, speed } = link;
  if (commands_dropped > 0) yield `${plural(commands_dropped, "command")} never reached the module`;
  if (telemetry_unsent > 0) yield `${plural(telemetry_unsent, "packet")} could not be sent`;
  if (speed !== null && speed < KEPT_PACE * asked)
    yield `reached only ${significant(speed)}× real time`;
}
