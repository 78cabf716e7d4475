import type { ModuleName } from "../link/processor.js";

/** Called once for each epoch that the resolver searches. */
export const SEARCH_START = "ambiguity/resolver/begin";

/**
 * The tasks, and the functions of ads.wasm at which each begins. The build keeps these from being
 * inlined.
 */
export const TASK_ENTRIES = {
  executive: [],
  link: ["link/inbox/scan", "executive/dispatch/advanceClock", "executive/dispatch/deliverPackets"],
  commands: ["executive/commands/execute"],
  propagation: ["executive/estimator/propagate"],
  gyro: ["executive/gyro-task/run"],
  navigation: ["executive/estimator/processEpoch"],
  phase_update: [
    "executive/lock/onEpoch",
    "executive/phase-task/resume",
    "filter/cycle/coverRateChange",
  ],
  resolver: [SEARCH_START, "ambiguity/resolver/resume"],
  alignment: ["executive/lock/search", "executive/lock/adoptFix"],
  self_checks: [
    "config/parameter-guard/verify",
    "executive/tick/verifyInBackground",
    "executive/estimator/checkSoundness",
  ],
  telemetry: [
    "executive/attitude-report/publish",
    "executive/gyro-task/publish",
    "executive/navigation-report/publish",
    "executive/phase-report/publish",
    "executive/commissioning-report/publish",
    "executive/tick/publishHousekeeping",
  ],
  checkpoint: ["executive/checkpoint/service", "executive/checkpoint/restoreIfRequested"],
  receiver: [],
} as const satisfies Record<string, readonly string[]>;

export type Task = keyof typeof TASK_ENTRIES;

export const TASKS = Object.keys(TASK_ENTRIES) as Task[];

/** Whatever a module does outside all those functions. The receiver module is one task. */
export const OUTERMOST_TASK: Record<ModuleName, Task> = { ads: "executive", receiver: "receiver" };

/** The compiler puts this before the name of each of the project's functions. */
export const SOURCE_ROOT = "assembly/";
