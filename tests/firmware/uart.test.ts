/** The path to a real board, with QEMU's UART for the board's. */
import { spawn } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { TARGETS } from "../../host/firmware/targets.js";
import {
  firmware,
  type FirmwareOptions,
  flightModulePath,
  pil,
  simulate,
} from "../../host/index.js";
import { command } from "../support/command.js";
import { ROOT } from "../support/needs.js";
import { fileWith, folderWith } from "../support/scratch-files.js";
import { lacksToolchain } from "../support/toolchain.js";

const TCP = "socket,host=127.0.0.1,port=0,server=on,wait=off,nodelay=on";
const SHORT = "--set duration_s=15";

interface Board {
  /** The options that lead `pil` to it. */
  options: string;
  monitor(line: string): void;
}

/** Flashes the BIN file, and leaves the board running. */
async function powerUp(
  options: Omit<FirmwareOptions, "out">,
  uart: string,
  machine: readonly string[] = TARGETS[options.target].qemuMachine,
): Promise<Board> {
  const { target } = options;
  const { files } = await firmware({ ...options, out: folderWith() });
  const qemu = spawn("qemu-system-arm", [
    ...machine,
    ...["-display", "none", "-nic", "none", "-monitor", "stdio"],
    ...["-chardev", `${uart},id=uart`, "-serial", "chardev:uart"],
    ...["-device", `loader,file=${files.bin},addr=0,force-raw=on`],
  ]);
  onTestFinished(() => void qemu.kill("SIGKILL"));
  const monitor = (line: string): void => void qemu.stdin.write(`${line}\n`);
  let said = "";
  qemu.stdout.on("data", (chunk: Buffer) => (said += chunk.toString()));
  monitor("info chardev");
  const [, tcp, pty] = await vi.waitUntil(
    () => /uart: filename=.*?(?:(127\.0\.0\.1:\d+)|(\/dev\/\S+)).*\r?\n/.exec(said),
    { timeout: 60_000 },
  );
  return { options: `--target ${target} ${tcp ? `--tcp ${tcp}` : `--serial ${pty}`}`, monitor };
}

/** The stock board, with this text in place of its RAM. */
function boardWith(ram: string): string {
  const stock = readFileSync(join(ROOT, "host", "firmware", "boards", "mps2.c"), "utf8");
  return fileWith("board.c", stock.replace(/(#define BOARD_RAM.*\n)+/, `${ram}\n`));
}

/** Regions of these sizes, with gaps between them. */
function regions(...sizes_kib: number[]): string {
  const lines = sizes_kib.flatMap((kib, index) => [
    `#define BOARD_RAM${index ? index + 1 : ""}_ORIGIN ${0x20300000 - index * 0x100000}`,
    `#define BOARD_RAM${index ? index + 1 : ""}_BYTES (${kib} * 1024)`,
  ]);
  return lines.join("\n");
}

/** Such a header has macros named like the parts of a linker script, and numbers with suffixes. */
function withDeviceHeader(): string {
  const header = fileWith(
    "device.h",
    `typedef struct { volatile uint32_t ACR; } FLASH_TypeDef;
     #define FLASH ((FLASH_TypeDef *)0x40023C00UL)
     #define SRAM1_BASE 0x20000000UL\n`,
  );
  return `#include "${header}"\n${regions(128, 64).replace(/(RAM_ORIGIN) \d+/, "$1 SRAM1_BASE")}`;
}

describe.skipIf(lacksToolchain())("over a UART", () => {
  it.each([
    ["arm7", "pty"],
    ["cortex-m7-wasm3", TCP],
  ] as const)(
    "%s flies a scenario, its recording and its log, with no reset",
    async (target, uart) => {
      const { options } = await powerUp({ target }, uart);
      const cwd = folderWith();
      for (const flight of [`${SHORT} --log --out first`, "first", "first/packets.log"]) {
        const { status, stdout, stderr } = await command(cwd, `pil ${flight} ${options}`);
        expect(status, stderr).toBe(0);
        expect(stdout).toMatch(/equals Node's in every byte of 3\d ticks/);
        expect(stdout).toMatch(/Worst tick .* by the board's timer/);
      }
    },
  );

  it("a user's board file sets the memory map, and a reset is noticed", async () => {
    const stock = readFileSync(join(ROOT, "host", "firmware", "boards", "mps2.c"), "utf8");
    const small = fileWith("small.c", stock.replace(/(RAM_BYTES) \w+/, "$1 0x8000"));
    await expect(
      firmware({ target: "cortex-m4", board: small, out: folderWith() }),
    ).rejects.toThrow(
      /the page of ads.wasm: 65,536 bytes of RAM in one block, but .* in BOARD_RAM\n/,
    );
    const board = fileWith("moved.c", stock.replace(/(RAM_ORIGIN) \w+/, "$1 0x20100000"));
    const { options, monitor } = await powerUp({ target: "cortex-m4", board }, TCP);
    const [, tcp] = options.split("--tcp ");
    const run = pil((run) => simulate({ duration_s: 600 }, run), {
      target: "cortex-m4",
      tcp,
      onTick: () => monitor("system_reset"),
    });
    await expect(run).rejects.toThrow(/failed at tick \d+: .*reset/);
  });

  it("a board with 128 KiB of RAM gets ads.wasm alone, and flies on GPS only", async () => {
    const stock = readFileSync(join(ROOT, "host", "firmware", "boards", "mps2.c"), "utf8");
    const cwd = folderWith({ "small.c": stock.replace(/(RAM_BYTES) \w+/, "$1 0x20000") });
    const built = await command(cwd, "firmware --target cortex-m4 --board small.c --json");
    expect(built.stderr).toMatch(
      /ads.wasm alone, because receiver.wasm would need [\d,]+ more bytes of RAM/,
    );
    const whole = await firmware({ target: "cortex-m4", out: folderWith() });
    expect(JSON.parse(built.stdout)).toMatchObject({
      modules: ["ads"],
      receiver_shortfall: {
        flash_bytes: 0,
        ram_bytes: expect.closeTo(whole.ram_bytes - 0x20000, -2),
      },
    });

    const { options } = await powerUp({ target: "cortex-m4", board: join(cwd, "small.c") }, TCP);
    const refused = await command(cwd, `pil ${SHORT} --set gps.systems=["E"] ${options}`);
    expect(refused.stderr).toMatch(
      /this flight needs receiver.wasm, and the image holds ads.wasm alone/,
    );
    expect(refused.status).toBe(1);
    expect(await command(cwd, `pil ${SHORT} ${options}`)).toMatchObject({ status: 0 });
  });

  it.each([
    ["cortex-m7-wasm3", "RAM split as on an STM32H743", () => regions(128, 512, 288, 64)],
    ["cortex-m4", "RAM as on an STM32F405, named by a device header", withDeviceHeader],
  ] as const)("%s flies both modules in %s", async (target, _, ram) => {
    const { options } = await powerUp({ target, board: boardWith(ram()) }, TCP);
    const flight = `pil ${SHORT} --set gps.systems=["G","E"] ${options}`;
    expect(await command(folderWith(), flight)).toMatchObject({ status: 0 });
  });

  it("a board that is too small is told what does not fit, and nothing is written", async () => {
    const cwd = folderWith();
    const args = `firmware --target cortex-m7-wasm3 --board ${boardWith(regions(512))}`;
    const { status, stderr } = await command(cwd, args);
    expect(stderr).toMatch(/wasm3's code: [\d,]+ bytes of RAM in any regions, but only [\d,]+/);
    expect([status, readdirSync(cwd)]).toEqual([2, []]);
  });

  it("cortex-m7 on a single-precision FPU reports the exception, in every run", async () => {
    const { options } = await powerUp(
      { target: "cortex-m7" },
      TCP,
      TARGETS["cortex-m4"].qemuMachine,
    );
    for (let run = 0; run < 2; run++) {
      const { status, stderr } = await command(folderWith(), `pil ${SHORT} ${options}`);
      expect(stderr).toMatch(/failed at the start: .*undefined instruction.* needs cortex-m4/);
      expect(status).toBe(1);
    }
  });

  it.each([
    ["ads", "module", 0.5, SHORT],
    ["receiver", "receiver", 1, `${SHORT} --set gps.systems=["E"]`],
  ] as const)(
    "%s.wasm with a constant off in its last bit is caught",
    async (name, key, value, flight) => {
      const module = readFileSync(flightModulePath(name));
      const F64_CONST = 0x44;
      const code = Buffer.from([F64_CONST, ...new Uint8Array(Float64Array.of(value).buffer)]);
      for (let at = module.indexOf(code); at >= 0; at = module.indexOf(code, at))
        module[at + 1] ^= 1;
      const { options } = await powerUp({ target: "cortex-m7-wasm3", [key]: module }, TCP);
      const { status, stderr } = await command(folderWith(), `pil ${flight} ${options}`);
      expect(stderr).toMatch(/built from another module/);
      expect(stderr).toMatch(/first at tick \d+, [A-Z]\w+ \S+: expected -?\d/);
      expect(stderr).toContain(`from ${name}.wasm`);
      expect(status).toBe(1);
    },
  );
});
