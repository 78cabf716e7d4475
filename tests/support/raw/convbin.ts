/** RTKLIB's reading of a raw log, and how far another reading is from it. */
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect } from "vitest";
import { type System, SYSTEMS } from "../../../host/common/satellites.js";
import { type Ephemeris, readNavigation } from "../../../host/formats/rinex/navigation.js";
import {
  type ObservationEpoch,
  ObservationFile,
} from "../../../host/formats/rinex/observations.js";
import { findOnPath, lacks } from "../needs.js";
import { folderWith } from "../scratch-files.js";

export const lacksConvbin = (): boolean =>
  lacks("convbin, of the package rtklib", findOnPath("convbin"));

export interface Converted {
  epochs(systems?: readonly System[]): Promise<ObservationEpoch[]>;
  ephemerides(): Promise<Ephemeris[]>;
}

/** `date` is for RTCM, as 2022/12/13. */
export function convbin(log: Uint8Array, date?: string): Converted {
  const cwd = folderWith({ log });
  const format = date ? `-r rtcm3 -tr ${date} 00:00:00` : "-r ubx";
  execFileSync("convbin", `${format} -v 3.04 -od -os -o log.obs -n log.nav log`.split(" "), {
    cwd,
    stdio: "ignore",
  });
  return {
    epochs: async (systems = SYSTEMS) => {
      const file = await ObservationFile.open(join(cwd, "log.obs"), systems);
      const epochs: ObservationEpoch[] = [];
      for (let epoch = await file.next(); epoch; epoch = await file.next()) epochs.push(epoch);
      return epochs;
    },
    ephemerides: async () =>
      (await readNavigation(join(cwd, "log.nav"), SYSTEMS)).map(({ elements }) => elements),
  };
}

/** To RINEX's twelve digits, and to single precision where the packet has no more. */
export function isSameOrbit(found: Ephemeris, known: Ephemeris): boolean {
  return Object.entries(known).every(([name, value]) =>
    [value, Math.fround(value)].some(
      (form, isSingle) =>
        Math.abs(found[name as keyof Ephemeris] - form) <= (isSingle ? 0 : 1e-11) * Math.abs(value),
    ),
  );
}

export function expectSameOrbits(found: readonly Ephemeris[], known: readonly Ephemeris[]): void {
  expect(known.filter((one) => !found.some((other) => isSameOrbit(other, one)))).toEqual([]);
  expect(found.filter((one) => !known.some((other) => isSameOrbit(one, other)))).toEqual([]);
}
