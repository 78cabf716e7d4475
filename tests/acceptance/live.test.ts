/** Every socket here is on loopback, on a port that the system picked for this test. */
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import {
  checkpointLoad,
  decodePackets,
  joinCheckpoint,
  live,
  PACKETS,
  replay,
  replayLog,
  simulate,
  xtceDictionary,
} from "../../host/index.js";
import { command, start } from "../support/command.js";
import { THREE_SYSTEMS } from "../support/receiver-flights.js";
import { folderWith } from "../support/scratch-files.js";
import { encode, repairCrc } from "../support/tape.js";
import { XtceGround } from "../support/xtce-ground.js";

const LOOPBACK = "127.0.0.1";
const PATIENCE = { timeout: 120_000, interval: 5 };
const dictionary = new XtceGround(xtceDictionary());

async function groundStation() {
  const socket = createSocket("udp4").bind(0, LOOPBACK);
  await once(socket, "listening");
  onTestFinished(() => void socket.close());
  const datagrams = [];
  socket.on("message", (bytes) => datagrams.push(bytes));
  const heard = (name) =>
    datagrams
      .flatMap((bytes) => decodePackets(bytes))
      .filter((packet) => packet.name === name)
      .map(({ body }) => body);
  return {
    port: socket.address().port,
    datagrams,
    heard,
    hears: (name, test = () => true) => vi.waitUntil(() => heard(name).find(test), PATIENCE),
    send: (bytes, port) => socket.send(bytes, port, LOOPBACK),
  };
}

const attitudeIn = (folder) => readFileSync(join(folder, "attitude.csv"), "utf8");

describe("a live flight", () => {
  it("answers a command, obeys it, and records it for a replay", async () => {
    const [station, out, stop] = [await groundStation(), folderWith(), new AbortController()];
    onTestFinished(() => stop.abort());
    let address;
    const flight = live(
      {},
      {
        out,
        speed: 50,
        commands: 0,
        telemetry: station.port,
        stop: stop.signal,
        onReady: ({ commands }) => (address = commands),
      },
    );
    await station.hears("Attitude", ({ valid }) => valid);
    expect(address.host).toBe(LOOPBACK);
    const isOff = ({ gyros }) => gyros[1].health === "disabled";
    expect(station.heard("GyroReport").some(isOff)).toBe(false);

    const off = { kind: "gyro", number: 2, enabled: 0, CCSDS_SEQUENCE_COUNT: 4321 };
    station.send(dictionary.command("SetSensor", off), address.port);
    station.send(dictionary.command("SetGpsInterval", { interval_s: 0 }), address.port);
    await station.hears("Acknowledgement", ({ apid }) => apid === PACKETS.SetGpsInterval.apid);
    expect(station.heard("Acknowledgement")).toEqual([
      { apid: PACKETS.SetSensor.apid, sequence: 4321, status: "accepted", detail: 0 },
      { apid: PACKETS.SetGpsInterval.apid, sequence: 0, status: "bad_argument", detail: 6 },
    ]);
    const { time_us } = await station.hears("GyroReport", isOff);
    await station.hears("Attitude", (attitude) => attitude.time_us > time_us + 5e6);
    stop.abort();

    const { link } = await flight;
    expect(link).toMatchObject({
      commands: 2,
      junk_datagrams: 0,
      telemetry_unsent: 0,
      stopped_early: true,
    });
    expect(link.speed).toBeLessThan(60);
    await vi.waitUntil(() => station.datagrams.length === link.telemetry_sent, PATIENCE);
    expect(station.datagrams.every((bytes) => decodePackets(bytes).length === 1)).toBe(true);

    const again = folderWith();
    await replay(out, { out: again });
    expect(attitudeIn(again)).toBe(attitudeIn(out));
  });

  it("goes on after a checkpoint has been taken and restored over the link", async () => {
    const [station, out, stop] = [await groundStation(), folderWith(), new AbortController()];
    onTestFinished(() => stop.abort());
    let port;
    const onReady = ({ commands }) => (port = commands.port);
    const flight = live(
      {},
      {
        out,
        log: true,
        speed: 100,
        commands: 0,
        telemetry: station.port,
        stop: stop.signal,
        onReady,
      },
    );
    const operate = async () => {
      await station.hears("Attitude", ({ valid }) => valid);
      station.send(dictionary.command("SaveCheckpoint"), port);
      const image = await vi.waitUntil(
        () => joinCheckpoint(station.heard("CheckpointPart")),
        PATIENCE,
      );
      for (const packet of checkpointLoad(image)) station.send(encode(packet), port);
      await station.hears("Event", ({ id }) => id === "checkpoint_restored");
      const { time_us } = await station.hears("Event", ({ id }) => id === "time_jump");
      await station.hears("Attitude", (attitude) => attitude.valid && attitude.time_us > time_us);
      stop.abort();
    };
    const [{ link, final }] = await Promise.all([flight, operate()]);
    expect([link.commands_dropped, final.valid]).toEqual([0, true]);
    expect((await replayLog(join(out, "packets.log"))).log.mismatched_ticks).toBe(0);
  });

  it("sends the telemetry of both modules, but not what passes between them", async () => {
    const [station, sent] = [await groundStation(), []];
    const onTick = ({ telemetry }) => sent.push(...telemetry);
    const options = { speed: 100, commands: 0, telemetry: station.port, onTick };
    const { link } = await live({ ...THREE_SYSTEMS, duration_s: 4 }, options);
    await vi.waitUntil(() => station.datagrams.length === link.telemetry_sent, PATIENCE);
    expect(station.datagrams.flatMap((bytes) => decodePackets(bytes))).toEqual(sent);
    expect(station.heard("ReceiverStatus").at(-1).orbits).toBeGreaterThan(60);
    expect(station.heard("Sightlines")).toEqual([]);
  });

  it("keeps one tick when it is stopped at once", async () => {
    const { port } = await groundStation();
    const summary = await live(
      {},
      { out: folderWith(), speed: 0.001, commands: 0, telemetry: port, stop: AbortSignal.abort() },
    );
    expect(summary).toMatchObject({ duration_s: 0.5, link: { speed: null, stopped_early: true } });
  });

  it("counts junk, which changes no byte of the telemetry", async () => {
    const reset = dictionary.command("ResetFilter");
    const changed = (at, value) => Buffer.from(reset).fill(value, at, at + 1);
    const junk = [
      Buffer.alloc(0),
      Buffer.from("hello"),
      Buffer.alloc(9000, 0x10),
      dictionary.encode("ResetFilter"),
      changed(7, reset[7] ^ 1),
      repairCrc(changed(1, 0x7f)),
      repairCrc(changed(2, 0x40)),
      Buffer.concat([reset, reset]),
      Buffer.concat([reset, Buffer.alloc(1)]),
      encode({ name: "Clock", body: { time_us: 1e15, gyro_clock_us: 0 } }),
      encode({ name: "ControlTorque", body: { torque_B_n_m: [1, 1, 1] } }),
      encode({ name: "FixRequest", body: { time_us: 1e15 } }),
    ];
    const station = await groundStation();
    const [scenario, causes, outboxes] = [{ duration_s: 20 }, [], []];
    const { link, housekeeping } = await live(scenario, {
      speed: 100,
      commands: 0,
      telemetry: station.port,
      onReady: ({ commands }) => junk.forEach((bytes) => station.send(bytes, commands.port)),
      onJunk: (cause) => causes.push(cause),
    });
    expect(link).toMatchObject({ junk_datagrams: junk.length, commands: 0, stopped_early: false });
    expect(causes).toContain("Clock is no command");
    expect(housekeeping.packets_damaged).toBe(0);

    await simulate(scenario, { onTick: ({ outbox }) => outboxes.push(outbox) });
    await vi.waitUntil(() => station.datagrams.length === link.telemetry_sent, PATIENCE);
    expect(Buffer.concat(station.datagrams).equals(Buffer.concat(outboxes))).toBe(true);
  });
});

describe("the live command", () => {
  it("keeps its results on a Ctrl-C that npm passes on a second time", async () => {
    const [station, cwd] = [await groundStation(), folderWith()];
    const args = `live --commands 0 --telemetry ${station.port} --speed 20 --out run --log --json`;
    const { child, outcome } = start(cwd, args);
    await station.hears("Attitude", ({ valid }) => valid);
    child.kill("SIGINT");
    setTimeout(() => child.kill("SIGINT"), 5);

    const { stdout, stderr } = await outcome;
    expect(JSON.parse(stdout)).toMatchObject({
      link: { stopped_early: true },
      final: { valid: true },
    });
    expect(stderr).toMatch(/commands on 127\.0\.0\.1:\d+/);
    expect(stdout).toBe(readFileSync(join(cwd, "run", "summary.json"), "utf8"));
    expect(readdirSync(join(cwd, "run"))).toEqual(
      expect.arrayContaining(["report.html", "packets.log"]),
    );
  });

  it("refuses a port that is taken, and writes nothing", async () => {
    const [{ port }, cwd] = [await groundStation(), folderWith()];
    expect(await command(cwd, `live --commands ${port} --telemetry ${port} --out run`)).toEqual({
      status: 2,
      stdout: "",
      stderr: `error: 127.0.0.1:${port}: cannot listen: the port is in use\n`,
    });
    expect(existsSync(join(cwd, "run"))).toBe(false);
  });

  it.each([
    [{ commands: 70_000 }, "70000: expected PORT or HOST:PORT"],
    [{ commands: "127.0.0.1" }, "127.0.0.1: expected PORT or HOST:PORT"],
    [{ telemetry: 0 }, "with a port from 1"],
    [{ speed: Number.NaN }, "speed must be at least"],
  ])("refuses %o", async (bad, message) => {
    const { port } = await groundStation();
    await expect(live({}, { commands: 0, telemetry: port, ...bad })).rejects.toThrow(message);
  });
});
