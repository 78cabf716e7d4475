import { describe, expect, it } from "vitest";
import { parseScenario } from "../../../host/formats/scenario/scenario.js";
import { LinkFaults } from "../../../host/harness/link-faults.js";

/** What arrives in each of six seconds, when packet t is eight bytes of t and 2 and 3 are struck. */
function arrivals(fault: object, line: "gyro" | "gps" = "gyro"): Uint8Array[][] {
  const scenario = parseScenario({ faults: [{ at_s: 2, until_s: 4, packets: "gyro", ...fault }] });
  const faults = new LinkFaults(scenario, line);
  return [1, 2, 3, 4, 5, 6].map((t) => faults.pass(t, [new Uint8Array(8).fill(t)]));
}

function order(ticks: Uint8Array[][]): string {
  return ticks.map((packets) => packets.map((bytes) => bytes[0]).join("")).join("|");
}

describe("a link fault", () => {
  it.each([
    [{ kind: "packets_late", delay_s: 3 }, "1|||4|25|36"],
    [{ kind: "packets_duplicated" }, "1|22|33|4|5|6"],
    [{ kind: "packets_reordered" }, "1||32|4|5|6"],
    [{ kind: "packets_duplicated", probability: 0 }, "1|2|3|4|5|6"],
  ])("%j delivers %s, and spares the other line", (fault, expected) => {
    expect(order(arrivals(fault))).toBe(expected);
    expect(order(arrivals(fault, "gps"))).toBe("1|2|3|4|5|6");
  });

  it("cuts a packet short", () => {
    const cut = arrivals({ kind: "packets_truncated" }).map(([bytes]) => bytes.length < 8);
    expect(cut).toEqual([false, true, true, false, false, false]);
  });

  it("flips one bit", () => {
    const flips = arrivals({ kind: "packets_corrupted" }).map(([bytes], index) =>
      [...bytes].map((byte) => (byte ^ (index + 1)).toString(2).replaceAll("0", "")).join(""),
    );
    expect(flips).toEqual(["", "1", "1", "", "", ""]);
  });
});
