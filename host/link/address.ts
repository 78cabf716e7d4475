export interface Address {
  host: string;
  port: number;
}

/** HOST:PORT, with an IPv6 host in brackets. Null if it is anything else. */
export function parseAddress(text: string): Address | null {
  const match = /^(?:\[(.+)\]|([^:]+)):(\d+)$/.exec(text);
  const port = Number(match?.[3]);
  return match && port <= 0xffff ? { host: match[1] ?? match[2], port } : null;
}

export function formatAddress({ host, port }: Address): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

/** For a numeric host. */
export function isLoopback(host: string): boolean {
  return host === "::1" || /^(::ffff:)?127\./i.test(host);
}
