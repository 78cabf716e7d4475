import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { cHeader } from "../../../host/firmware/c-header.js";
import { buildImage } from "../../../host/firmware/image.js";
import { stackBound_bytes } from "../../../host/firmware/stack-bound.js";
import { PacketEncoder, parameterLoad } from "../../../host/index.js";
import { command } from "../../support/command.js";
import { fileWith, folderWith } from "../../support/scratch-files.js";
import { lacksToolchain } from "../../support/toolchain.js";

const skipped = lacksToolchain();

function macro(name: string): number {
  return Number(new RegExp(`ADS_${name} (?:= )?(\\w+)`).exec(cHeader())?.[1]);
}

describe("the C header", () => {
  it("finds the fields that the codec wrote", () => {
    const satellite = {
      valid: 0,
      half_cycle: 0,
      cn0_db_hz: 0,
      pseudorange_m: 0,
      range_rate_m_s: 0,
    };
    const satellites = [4, 9].map((prn) => ({ ...satellite, prn, phase_cyc: [0, 0, prn + 0.25] }));
    const body = { time_us: 77, satellites };
    const bytes = Buffer.from(new PacketEncoder().encode({ name: "ReceiverEpoch", body }));
    const of = (name: string): number => macro(`RECEIVER_EPOCH_${name}`);
    expect([bytes.readUInt16BE() & 0x7ff, bytes.length]).toEqual([of("APID"), of("PACKET_BYTES")]);
    expect(bytes.readBigInt64BE(of("TIME_US_AT"))).toBe(77n);
    const second = of("SATELLITES_AT") + of("SATELLITES_STRIDE");
    const third = of("SATELLITES_PHASE_CYC_AT") + 2 * of("SATELLITES_PHASE_CYC_STRIDE");
    expect(bytes.readDoubleBE(second + third)).toBe(9.25);
  });

  it("has what it takes to join the two modules", () => {
    const clock = new PacketEncoder().encode({
      name: "ReceiverClock",
      body: { time_us: 1, request_us: 2 },
    });
    expect(Buffer.from(clock).readBigInt64BE(macro("RECEIVER_CLOCK_REQUEST_US_AT"))).toBe(2n);
    // CCSDS 133.0-B: the type is the fourth bit.
    expect(macro("TELECOMMAND_BIT")).toBe(0x8000 >> 3);
    expect(cHeader()).toMatch(
      /Sightlines \(sensor, ads.wasm\).*ReceiverStatus \(telemetry, receiver.wasm\)/s,
    );
  });

  it("numbers labels and parameters as the packets do", () => {
    const body = { apid: 0, sequence: 0, status: "out_of_range" as const, detail: 0 };
    const bytes = new PacketEncoder().encode({ name: "Acknowledgement", body });
    expect(bytes[macro("ACKNOWLEDGEMENT_STATUS_AT")]).toBe(macro("COMMAND_STATUS_OUT_OF_RANGE"));
    const write = parameterLoad({ gps_interval_s: [5] })[1];
    expect(write.body).toMatchObject({ first: macro("PARAMETER_GPS_INTERVAL_S_INDEX") });
  });

  it.skipIf(skipped).each(["c", "c++"])("compiles as %s with no warning", (language) => {
    const flags = [
      "-Wall",
      "-Wextra",
      "-pedantic",
      "-Werror",
      "-fsyntax-only",
      "-x",
      language,
      "-",
    ];
    expect(() => execFileSync("arm-none-eabi-gcc", flags, { input: cHeader() })).not.toThrow();
  });
});

describe("the stack bound", () => {
  const node = (name: string, bytes: number, kind: string = "static"): string =>
    `node: { title: "${name}" label: "${name}\\nf.c:1:1\\n${bytes} bytes (${kind})" }`;
  const edge = (from: string, to: string): string =>
    `edge: { sourcename: "${from}" targetname: "${to}" label: "f.c:1:1" }`;
  const graph = [node("a", 8), node("b", 100), node("c", 60), node("d", 70)];
  graph.push(edge("a", "b"), edge("a", "c"), edge("c", "d"));

  it("follows the deepest chain", () => {
    const library_bytes = stackBound_bytes([node("a", 0)], "a") ?? NaN;
    expect(stackBound_bytes(graph, "a")).toBe(8 + 60 + 70 + library_bytes);
  });

  it.each([edge("d", "c"), edge("b", "__indirect_call"), node("d", 8, "dynamic")])(
    "is unknown with %s",
    (line) => expect(stackBound_bytes([...graph, line], "a")).toBeNull(),
  );
});

describe("firmware", () => {
  it("says how to install what is missing, and writes nothing", async () => {
    const cwd = folderWith();
    const { status, stderr } = await command(cwd, "firmware --target arm7", { PATH: cwd });
    expect(stderr).toMatch(/apt-get install .*gcc-arm-none-eabi .*wabt/);
    expect(status).toBe(2);
    expect(readdirSync(cwd)).toEqual([]);
  });

  it.skipIf(skipped)("refuses a board with no memory map, and a folder with no wasm3", async () => {
    const board = fileWith("board.c", "#define BOARD_FLASH_ORIGIN 0\n");
    await expect(buildImage({ target: "arm7", board })).rejects.toThrow(
      /does not define BOARD_FLASH_BYTES/,
    );
    await expect(buildImage({ target: "cortex-m7-wasm3", wasm3: folderWith() })).rejects.toThrow(
      /holds no wasm3 source/,
    );
  });
});
