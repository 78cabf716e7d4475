#!/usr/bin/env node
/** The `igps-ads` command. Each subcommand imports its work only when it runs, to start quickly. */
import { Command } from "commander";
import { versionLines } from "../report/version.js";
import { addBudget } from "./budget.js";
import { addCalibrate } from "./calibrate.js";
import { addCovariance } from "./covariance.js";
import { addDecode } from "./decode.js";
import { addDictionary } from "./dictionary.js";
import { explainFailure } from "./exit.js";
import { addFirmware } from "./firmware.js";
import { addGyro } from "./gyro.js";
import { addLive } from "./live.js";
import { addMontecarlo } from "./montecarlo.js";
import { addPil } from "./pil.js";
import { addPower } from "./power.js";
import { addReplay } from "./replay.js";
import { addSatellites } from "./satellites.js";
import { addSimulate } from "./simulate.js";
import { addTrades } from "./trades.js";

/** In the order of docs/commands.md. */
const COMMANDS = {
  "Flights:": [addSimulate, addReplay, addMontecarlo],
  "Design:": [addCovariance, addPower, addTrades],
  "Sensor data:": [addCalibrate, addGyro, addSatellites],
  "Processors:": [addBudget, addFirmware, addPil],
  "Ground segment:": [addDictionary, addLive, addDecode],
};

const program = new Command("igps-ads")
  .description(
    "Attitude from four GPS antennas and three gyros: fly the flight module and score it.",
  )
  .version(versionLines(), "-V, --version", "print the version and each flight module's SHA-256")
  .helpOption("-h, --help", "show this help")
  .commandsGroup("Help:")
  .helpCommand("help [command]", "show a command's options and examples")
  .exitOverride()
  .addHelpText(
    "after",
    `
Examples:
  igps-ads simulate                     fly the default orbit
  igps-ads replay build/runs/simulate   fly its recording again
  igps-ads simulate --help              a command's options

Exit status: 0 done, 1 a check failed, 2 bad input or usage.`,
  );
for (const [heading, commands] of Object.entries(COMMANDS)) {
  program.commandsGroup(heading);
  for (const add of commands) add(program);
}

// A reader that has seen enough, such as `head`, is no failure.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
}

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = explainFailure(error);
}
