#!/usr/bin/env node
/** The `igps-ads` command. Each subcommand imports its work only when it runs, to start quickly. */
import { Command } from "commander";
import { versionLine } from "../report/version.js";
import { addBudget } from "./budget.js";
import { addCovariance } from "./covariance.js";
import { addCalibrate } from "./calibrate.js";
import { addDecode } from "./decode.js";
import { addDictionary } from "./dictionary.js";
import { explainFailure } from "./exit.js";
import { addFirmware } from "./firmware.js";
import { addGyro } from "./gyro.js";
import { addMontecarlo } from "./montecarlo.js";
import { addLive } from "./live.js";
import { addPil } from "./pil.js";
import { addPower } from "./power.js";
import { addReplay } from "./replay.js";
import { addSatellites } from "./satellites.js";
import { addSimulate } from "./simulate.js";
import { addTrades } from "./trades.js";

const program = new Command("igps-ads")
  .description(
    "Attitude from four GPS antennas and three gyros: fly the flight module and score it.",
  )
  .version(versionLine(), "-V, --version", "print the version and the flight module's SHA-256")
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
addSimulate(program);
addReplay(program);
addGyro(program);
addCovariance(program);
addTrades(program);
addCalibrate(program);
addSatellites(program);
addFirmware(program);
addPil(program);
addBudget(program);
addMontecarlo(program);
addPower(program);
addDictionary(program);
addLive(program);
addDecode(program);

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = explainFailure(error);
}
