/** A ground link over UDP: one socket that takes datagrams, and one that sends them. */
import { createSocket, type Socket } from "node:dgram";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { isIP, isIPv6 } from "node:net";
import { InputError } from "../common/errors.js";
import { type Address, formatAddress, isLoopback, parseAddress } from "./address.js";

const LOOPBACK = "127.0.0.1";

export class UdpLink {
  sent: number = 0;
  /** Datagrams that the operating system would not take. */
  unsent: number = 0;
  private lastSend: Promise<void> = Promise.resolve();

  private constructor(
    private readonly receiver: Socket,
    private readonly sender: Socket,
    readonly destination: Address,
  ) {}

  /** Each address is [HOST:]PORT, on loopback unless it names a host. Listening on 0 picks a port. */
  static async open(listenOn: string | number, sendTo: string | number): Promise<UdpLink> {
    const local = await resolve(String(listenOn), 0);
    const destination = await resolve(String(sendTo), 1);
    const receiver = await bound(local);
    try {
      return new UdpLink(receiver, await bound(sourceFor(destination)), destination);
    } catch (error) {
      receiver.close();
      throw error;
    }
  }

  get listening(): Address {
    const { address: host, port } = this.receiver.address();
    return { host, port };
  }

  onDatagram(listener: (bytes: Uint8Array, from: Address) => void): void {
    this.receiver.on("message", (bytes, { address: host, port }) =>
      listener(bytes, { host, port }),
    );
  }

  /** Like a radio, it sends whether or not anybody listens. */
  send(bytes: Uint8Array): void {
    const { host, port } = this.destination;
    const done = new Promise<void>((settle) =>
      this.sender.send(bytes, port, host, (error) => {
        if (error) this.unsent++;
        else this.sent++;
        settle();
      }),
    );
    this.lastSend = this.lastSend.then(() => done);
  }

  /** Resolves when all that was sent has left. */
  flush(): Promise<void> {
    return this.lastSend;
  }

  async close(): Promise<void> {
    await this.flush();
    await Promise.all([this.receiver, this.sender].map((socket) => once(socket.close(), "close")));
  }
}

async function resolve(text: string, lowestPort: number): Promise<Address> {
  const address = parseAddress(/^\d+$/.test(text) ? `${LOOPBACK}:${text}` : text);
  if (!address || address.port < lowestPort) {
    throw new InputError(
      `${text}: expected PORT or HOST:PORT, with a port from ${lowestPort} to 65535`,
    );
  }
  if (isIP(address.host)) return address;
  try {
    // Ground systems mostly take `localhost` to mean IPv4.
    const found = await lookup(address.host, { verbatim: false });
    return { ...address, host: found.address };
  } catch (error) {
    throw new InputError(`${text}: cannot find the host`, { cause: error });
  }
}

/** Left unbound, the sending socket would be open on every interface. */
function sourceFor({ host }: Address): Address {
  const [loopback, anywhere] = isIPv6(host) ? ["::1", "::"] : [LOOPBACK, "0.0.0.0"];
  return { host: isLoopback(host) ? loopback : anywhere, port: 0 };
}

async function bound(address: Address): Promise<Socket> {
  const socket = createSocket(isIPv6(address.host) ? "udp6" : "udp4");
  try {
    const listening = once(socket, "listening");
    socket.bind(address.port, address.host);
    await listening;
  } catch (error) {
    socket.close();
    const { code } = error as NodeJS.ErrnoException;
    const cause = code === "EADDRINUSE" ? "the port is in use" : code;
    throw new InputError(`${formatAddress(address)}: cannot listen: ${cause}`, { cause: error });
  }
  // Some systems report an unreachable listener as a failure to receive. UDP promises no delivery.
  return socket.on("error", () => {});
}
