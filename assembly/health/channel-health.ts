// A satellite whose phase keeps failing on a baseline that is otherwise sound loses its channel.
import { PHASES } from "../filter/phase-model";
import { EventId, MAX_BASELINES, MAX_PRN } from "../generated/constants";
import * as archive from "../link/archive";
import * as events from "../link/events";
import { Ints } from "../math/arrays";
import { hasBit } from "../math/scalar";

const FAILURES_TO_ISOLATE: i32 = 4;
const PROBATION_EPOCHS: i32 = 3;

/** Bit PRN − 1: isolated. */
export let barredPrns: i32 = 0;

/** Consecutive failures of each channel's phases, and clean epochs of each isolated satellite. */
const failures = changetype<Ints>(memory.data(PHASES * sizeof<i32>()));
const cleanEpochs = changetype<Ints>(memory.data(MAX_PRN * sizeof<i32>()));

export function reset(): void {
  barredPrns = 0;
  failures.clear(PHASES);
}

export function pardon(prn: i32): void {
  barredPrns &= ~(1 << (prn - 1));
}

export function restartChannel(channel: i32): void {
  for (let i = 0; i < MAX_BASELINES; i++) failures[channel * MAX_BASELINES + i] = 0;
}

export function observe(phase: i32, prn: i32, passed: bool): void {
  failures[phase] = passed ? 0 : min(failures[phase] + 1, FAILURES_TO_ISOLATE);
  if (failures[phase] < FAILURES_TO_ISOLATE || hasBit(barredPrns, prn - 1)) return;
  barredPrns |= 1 << (prn - 1);
  cleanEpochs[prn - 1] = 0;
  events.raise(EventId.CHANNEL_FAULTY, prn);
}

/** Takes whether all the phases of an isolated satellite agreed with the attitude. */
export function probe(prn: i32, clean: bool): void {
  cleanEpochs[prn - 1] = clean ? cleanEpochs[prn - 1] + 1 : 0;
  if (cleanEpochs[prn - 1] < PROBATION_EPOCHS) return;
  pardon(prn);
  events.raise(EventId.CHANNEL_READMITTED, prn);
}

export function transfer(): void {
  barredPrns = archive.word(barredPrns);
  archive.smalls(failures, PHASES, FAILURES_TO_ISOLATE);
  archive.smalls(cleanEpochs, MAX_PRN, PROBATION_EPOCHS);
}
