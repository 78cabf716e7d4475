import { type Command, Option } from "commander";
import { RAD_PER_DEG, US_PER_S } from "../common/constants.js";
import { InputError } from "../common/errors.js";
import { calendarTime } from "../common/gps-time.js";
import { toEuler } from "../common/quaternion.js";
import type { Tick } from "../harness/flight.js";
import { type Address, formatAddress, isLoopback } from "../link/address.js";
import { TICK_S } from "../link/definitions/limits.js";
import { PACKETS, type Telemetry } from "../link/packets.js";
import { eventText } from "../report/event-text.js";
import { fixed, plural, significant } from "../report/kit/format.js";
import { LIVE_DEFAULTS } from "../ground/live/live-defaults.js";
import type { LinkSummary, LiveOptions } from "../ground/live/live.js";
import type { Observation } from "../scoring/observation.js";
import { flyAndPrint } from "./flight-command.js";
import {
  dateOption,
  type OutputOptions,
  positive,
  type ScenarioOverrides,
  whole,
  withFlightOptions,
  withScenario,
} from "./options.js";
import { warn } from "./printing.js";
import { printAboveProgress } from "./progress.js";

interface Options extends ScenarioOverrides, OutputOptions {
  speed: number;
  telemetry: string;
  commands: string;
  receivers?: string[];
  baud?: number;
  nav?: string[];
  date?: string;
}

const MAX_JUNK_LINES = 10;
/** A run that reaches less than this share of the speed asked for gets a warning. */
const KEPT_PACE = 0.9;
const EXAMPLES = `
One packet to a datagram. A port without a host is on loopback. Ctrl-C ends the flight and keeps its
results, which are those of simulate. docs/ground.md sets up Yamcs and COSMOS.
With --receivers it flies on real receivers' UBX or RTCM 3, as replay --raw does, and shows the heading.

Examples:
  igps-ads live
  igps-ads live mission.json --speed 10 --log
  igps-ads live --telemetry 20015 --commands 20025 --set duration_s=86400
  igps-ads live --receivers /dev/ttyACM0 /dev/ttyACM1 --set 'array.baselines_m=[[1,0,0]]'`;

export function addLive(program: Command): void {
  const { speed, telemetry, commands } = LIVE_DEFAULTS;
  const command = program
    .command("live")
    .description("fly in real time, with telemetry out and commands in over UDP");
  withScenario(command)
    .option("--speed <factor>", "a multiple of real time", positive(), speed)
    .option("--telemetry <[host:]port>", "where to send telemetry", telemetry)
    .option("--commands <[host:]port>", "where to listen for commands", commands)
    .addOption(
      new Option(
        "--receivers <sources...>",
        "serial devices or HOST:PORT addresses in place of the simulation: the master's, then each slave's",
      ).conflicts("speed"),
    )
    .option("--baud <rate>", "with --receivers: of the serial devices (default: 115200)", whole)
    .option("--nav <files...>", "with --receivers: navigation files")
    .addOption(dateOption("--receivers"));
  withFlightOptions(command).addHelpText("after", EXAMPLES).action(action);
}

async function action(file: string | undefined, options: Options): Promise<void> {
  if (options.receivers) return receiversAction(options.receivers, file, options);
  if ((options.baud ?? options.nav ?? options.date) !== undefined) {
    throw new InputError("--baud, --nav and --date go with --receivers");
  }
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

async function receiversAction(
  sources: string[],
  scenario: string | undefined,
  options: Options,
): Promise<void> {
  const { liveReceivers } = await import("../ground/live/live-receivers.js");
  const { telemetry, commands, baud, nav: navigation, date, set: overrides } = options;
  const settings = {
    ...{ scenario, overrides, telemetry, commands, baud, navigation, date, ...commentary(1) },
    onConnect: () => console.error("Waiting for an epoch from each receiver."),
    onObservation: showHeading,
  };
  const { link } = await flyAndPrint(
    options,
    ({ signal: stop, ...run }) => liveReceivers(sources, { ...run, ...settings, stop }),
    ({ link }) => describe({ ...link, stopped_early: false }),
  );
  warn(warningsOf(link, 1));
}

/** Once a second. */
function showHeading({ time_us, attitude, q_BN }: Observation): void {
  if (time_us % US_PER_S >= TICK_S * US_PER_S) return;
  const [, pitch_deg, yaw_deg] = toEuler(q_BN).map((angle) => angle / RAD_PER_DEG);
  const sigma_deg = attitude.sigma_attitude_rad[2] / RAD_PER_DEG;
  const text = attitude.valid
    ? `heading ${fixed((yaw_deg + 360) % 360, 2)}° ± ${fixed(sigma_deg, 2)}°, pitch ${fixed(pitch_deg, 2)}°`
    : `no heading: ${attitude.mode}`;
  printAboveProgress(`${calendarTime(time_us / US_PER_S)}  ${text}`);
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
  if (name === "Event" || name === "ReceiverEvent") return eventText(body);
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
