/** Streams of bytes to a board. */
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, constants, openSync } from "node:fs";
import { connect, type Socket } from "node:net";
import type { Readable, Writable } from "node:stream";
import { isatty, ReadStream } from "node:tty";
import { InputError } from "../common/errors.js";
import { parseAddress } from "./address.js";

export interface Wire {
  /** What messages call the other end. */
  name: string;
  input: Readable;
  output: Writable;
  /** Resolves once the other end is let go, with its last words if it had any. Safe to repeat. */
  close(): Promise<string>;
}

export const DEFAULT_BAUD = 115_200;

/** `address` is HOST:PORT, with an IPv6 host in brackets. */
export async function openTcp(address: string, timeout_s: number): Promise<Wire> {
  const parsed = parseAddress(address);
  if (!parsed || parsed.port === 0) {
    throw new InputError(`${address}: expected HOST:PORT, such as 127.0.0.1:5555`);
  }
  const socket = connect({ ...parsed, noDelay: true });
  try {
    await once(socket, "connect", { signal: AbortSignal.timeout(Math.ceil(1000 * timeout_s)) });
  } catch (error) {
    socket.destroy();
    const { name, code } = error as NodeJS.ErrnoException;
    const cause = name === "AbortError" ? `no answer in ${timeout_s} s` : code;
    throw new InputError(`${address}: cannot connect: ${cause}`, { cause: error });
  }
  return socketWire(address, socket);
}

/** Eight bits, no parity, one stop bit, no flow control. */
export function openSerial(device: string, baud: number = DEFAULT_BAUD): Wire {
  let descriptor: number | undefined;
  try {
    // Without O_NONBLOCK, the open would wait for a carrier that a three-wire line never has.
    descriptor = openSync(device, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);
    if (!isatty(descriptor)) throw new Error("not a serial device");
    const settings = `${baud} raw -echo -iexten cs8 -parenb -cstopb -crtscts clocal`.split(" ");
    const { status, stderr, error } = spawnSync("stty", settings, { stdio: [descriptor] });
    if (status !== 0) throw error ?? new Error(stderr.toString().split("\n")[0]);
    return socketWire(device, new ReadStream(descriptor));
  } catch (error) {
    if (descriptor !== undefined) closeSync(descriptor);
    throw new InputError(`${device}: cannot open: ${(error as Error).message}`, { cause: error });
  }
}

function socketWire(name: string, socket: Socket): Wire {
  const close = (): Promise<string> => {
    socket.destroy();
    return Promise.resolve("");
  };
  return { name, input: socket, output: socket, close };
}
