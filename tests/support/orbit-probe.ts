/** The receiver module's own orbit code, compiled with exports that give a satellite's position. */
import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import asc from "assemblyscript/asc";
import type { Vec3 } from "../../host/common/vector.js";
import { PacketEncoder, payloadOffset } from "../../host/link/codec.js";
import { type Body, PACKETS } from "../../host/link/packets.js";
import { ROOT } from "./needs.js";

// A Sightline's floats would round a position by a metre, which is as much as is to be measured.
const SOURCE = `
import { BroadcastOrbitPacket, EphemerisPacket } from "./generated/packets";
import * as reader from "./link/reader";
import { Vec3 } from "./math/vec3";
import * as broadcast from "./navigation/broadcast-orbit";
import { EarthTurn } from "./navigation/earth";

const payload: usize = memory.data(256);
const elements = BroadcastOrbitPacket.reserve();
const position_E = Vec3.reserve();
const turn = EarthTurn.reserve();

export function inbox(): usize {
  return payload;
}

export function locate(time_us: i64): Vec3 {
  reader.seek(payload);
  elements.read();
  // The time is by the satellite's clock, so the second pass takes that clock's error out.
  broadcast.evaluate(changetype<EphemerisPacket>(elements), time_us, 0);
  broadcast.evaluate(changetype<EphemerisPacket>(elements), time_us, -broadcast.clockOffset_s);
  turn.set(time_us);
  turn.toEarthFixed(position_E, broadcast.position_I);
  return position_E;
}`;

interface Exports {
  memory: WebAssembly.Memory;
  inbox(): number;
  locate(time_us: bigint): number;
}

export type OrbitProbe = (elements: Body<"BroadcastOrbit">, time_s: number) => Vec3;

export async function orbitProbe(): Promise<OrbitProbe> {
  let binary: Uint8Array = new Uint8Array();
  const { error, stderr } = await asc.main(
    ["assembly/probe.ts", "--target", "receiver", "--optimizeLevel", "0", "--baseDir", ROOT],
    {
      readFile: (name, folder) =>
        name.endsWith("probe.ts")
          ? SOURCE
          : readFile(resolve(folder, name), "utf8").catch(() => null),
      writeFile: (_, contents) => void (binary = contents as Uint8Array),
    },
  );
  if (error) throw new Error(`${error.message}\n${stderr.toString()}`);
  const { instance } = await WebAssembly.instantiate(binary);
  const { memory, inbox, locate } = instance.exports as unknown as Exports;
  const encoder = new PacketEncoder();
  return (body, time_s) => {
    const packet = encoder.encode({ name: "BroadcastOrbit", body });
    new Uint8Array(memory.buffer).set(
      packet.subarray(payloadOffset(PACKETS.BroadcastOrbit)),
      inbox(),
    );
    const [x, y, z] = new Float64Array(memory.buffer, locate(BigInt(Math.round(time_s * 1e6))), 3);
    return [x, y, z];
  };
}
