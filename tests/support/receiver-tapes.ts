/** Inboxes of receiver.wasm that between them reach each of its ways of working. */
import type { Vec3 } from "../../host/common/vector.js";
import type { Body, Packet } from "../../host/link/packets.js";
import { antennaSample } from "../../host/receivers/antenna-sample.js";
import { bytePackets } from "../../host/receivers/receiver-feed.js";
import { msm, rawx } from "./raw/measurements.js";
import { Sky } from "./receiver-bench.js";

const START_S = 2303 * 604_800 + 50_000;
const TICKS = 80;

function tape(
  sky: Sky,
  baselines: number,
  epochsAt: (time_us: number, tick: number) => Packet[],
): Uint8Array[] {
  const receiver = sky.receiver({ baselines });
  for (let tick = 0; tick < TICKS; tick++) receiver.tick(...epochsAt(receiver.next_us, tick));
  return receiver.inboxes;
}

export function receiverTapes(): Record<string, Uint8Array[]> {
  const [orbit, roof] = [0, 1].map((rooftop) => new Sky("GECJ", START_S, rooftop));
  const placeOf = (antenna: number): Vec3 => [antenna & 1, antenna >> 1, 0];
  return {
    "one receiver": tape(orbit, 0, (time_us) => [orbit.arrayEpoch(time_us)]),
    "four receivers": tape(orbit, 7, (time_us) =>
      [0, 1, 2, 3].map((antenna) =>
        orbit.antennaEpoch(antenna, time_us, 3e-4 * antenna, placeOf(antenna)),
      ),
    ),
    "two receivers' own bytes": tape(orbit, 1, (time_us, tick) =>
      [0, 1].flatMap((antenna) => {
        const { body } = orbit.antennaEpoch(antenna, time_us, 3e-4 * antenna, placeOf(antenna));
        const { satellites } = antennaSample(body as Body<"AntennaEpoch">);
        const frames =
          antenna === 0 ? [rawx(time_us, satellites)] : msm(4 + (tick % 4), time_us, satellites);
        return bytePackets(antenna, Buffer.concat(frames));
      }),
    ),
    "two receivers that take turns on a roof": tape(roof, 1, (time_us, tick) => [
      roof.antennaEpoch(
        tick % 2,
        time_us,
        1e-3 * Math.floor(tick / 25) * (tick % 2),
        placeOf(tick % 2),
      ),
    ]),
    "five satellites and no range rates": tape(orbit, 0, (time_us) => [
      orbit.arrayEpoch(time_us, { only: orbit.inView("G").slice(0, 5), hasRates: false }),
    ]),
  };
}
