/** The deepest that the stack can get, from the compiler's frame sizes and call graph. */

/** For the C library's routines, which come without figures. None of them calls back. */
const LIBRARY_BYTES = 256;
const INDIRECT_CALL = "__indirect_call";

/** Null where there is no bound: recursion, a call through a pointer, or a frame of varying size. */
export function stackBound_bytes(callGraphs: readonly string[], entry: string): number | null {
  const text = callGraphs.join("\n");
  const frame_bytes = new Map<string, number>([[INDIRECT_CALL, Infinity]]);
  for (const [, name, bytes, kind] of text.matchAll(
    /title: "([^"]+)".*\\n(\d+) bytes \((.*?)\)/g,
  )) {
    frame_bytes.set(name, kind === "dynamic" ? Infinity : Number(bytes));
  }
  const callees = new Map<string, string[]>();
  for (const [, caller, callee] of text.matchAll(/sourcename: "([^"]+)" targetname: "([^"]+)"/g)) {
    callees.set(caller, [...(callees.get(caller) ?? []), callee]);
  }

  const depths_bytes = new Map<string, number>();
  const depth_bytes = (name: string): number => {
    const known = depths_bytes.get(name);
    if (known !== undefined) return known;
    // Met again before it is done, the function is part of a cycle.
    depths_bytes.set(name, Infinity);
    const below = (callees.get(name) ?? []).map(depth_bytes);
    const depth = (frame_bytes.get(name) ?? 0) + Math.max(0, ...below);
    depths_bytes.set(name, depth);
    return depth;
  };
  const bound_bytes = depth_bytes(entry) + LIBRARY_BYTES;
  return frame_bytes.has(entry) && Number.isFinite(bound_bytes) ? bound_bytes : null;
}
