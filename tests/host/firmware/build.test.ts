import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { cHeader } from "../../../host/firmware/c-header.js";
import { buildImage } from "../../../host/firmware/image.js";
import { planLayout } from "../../../host/firmware/layout.js";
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

describe("the layout", () => {
  const flash = { name: "FLASH", origin: 0, bytes: 1000 };
  const ram = [
    { name: "RAM", origin: 100_000, bytes: 50_000 },
    { name: "RAM2", origin: 200_000, bytes: 70_000 },
  ];
  const page = { what: "a page", bytes: 60_000 };
  const needs = {
    flash_bytes: 1000,
    variables_bytes: 8000,
    blocks: [page],
    scattered_bytes: 52_000,
  };

  it("fills every region to its last byte", () => {
    expect(planLayout(needs, { flash, ram })).toMatchObject({
      variables_origin: 100_000,
      blocks: [
        { origin: 108_000, bytes: 42_000 },
        { origin: 260_000, bytes: 10_000 },
        { origin: 200_000, bytes: 60_000 },
      ],
    });
  });

  it.each([
    [{ flash_bytes: 1001 }, /needs 1,001 bytes of flash, and BOARD_FLASH has 1,000$/, [1, 0]],
    [{ scattered_bytes: 52_008 }, /52,008 bytes .* only 52,000 are left/, [0, 8]],
    [{ variables_bytes: 50_008, scattered_bytes: 0 }, /variables: 50,008 .* BOARD_RAM\n/, [0, 8]],
    [{ blocks: [page, page], scattered_bytes: 0 }, /page: 60,000 .* left is 42,000/, [0, 18_000]],
  ])("names what does not fit: %o", (change, message, [flash_bytes, ram_bytes]) => {
    const plan = (): unknown => planLayout({ ...needs, ...change }, { flash, ram });
    expect(plan).toThrow(message);
    expect(plan).toThrow(expect.objectContaining({ shortfall: { flash_bytes, ram_bytes } }));
  });
});

describe("firmware", () => {
  it("says how to install what is missing, and writes nothing", async () => {
    const cwd = folderWith();
    const { status, stderr } = await command(cwd, "firmware --target arm7", { PATH: cwd });
    expect(stderr).toMatch(/apt-get install .*gcc-arm-none-eabi .*wabt/);
    expect(status).toBe(2);
    expect(readdirSync(cwd)).toEqual([]);
  });

  it.each([
    ["", /Give --library, or --target/],
    ["--target arm7 --set seed=2", /A scenario goes with --library/],
    ["--library --board b.c", /--board does not go with --library/],
    ["--library --target cortex-m7-wasm3", /use --target cortex-m7/],
    ["--library --set gps.interval_s=0", /gps.interval_s/],
  ])("refuses `%s`, and writes nothing", async (args, message) => {
    const cwd = folderWith();
    const { status, stderr } = await command(cwd, `firmware ${args}`);
    expect(stderr).toMatch(message);
    expect([status, readdirSync(cwd)]).toEqual([2, []]);
  });

  it.skipIf(skipped).each([
    [{ RAM2_ORIGIN: 0x9000 }, /does not define BOARD_RAM2_BYTES/],
    [{ RAM2_ORIGIN: 0x8ff8, RAM2_BYTES: 64 }, /BOARD_RAM2 overlaps BOARD_RAM$/],
    [{ RAM_ORIGIN: 0x8004 }, /BOARD_RAM_ORIGIN is not a multiple of 8/],
  ])("refuses a memory map with %o", async (change, message) => {
    const map = {
      FLASH_ORIGIN: 0,
      FLASH_BYTES: 64,
      RAM_ORIGIN: 0x8000,
      RAM_BYTES: 0x1000,
      ...change,
    };
    const lines = Object.entries(map).map(([name, value]) => `#define BOARD_${name} ${value}\n`);
    const board = fileWith("board.c", lines.join(""));
    await expect(buildImage({ target: "arm7", board })).rejects.toThrow(message);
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
