/** The header's encoders and decoders, against the host's. */
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Random } from "../../host/common/random.js";
import { type Packet, PacketEncoder } from "../../host/index.js";
import { PACKETS } from "../../host/link/packets.js";
import type { Field, Group, WireType } from "../../host/link/schema.js";
import { ROOT } from "../support/needs.js";
import { folderWith } from "../support/scratch-files.js";
import { lacksTools } from "../support/toolchain.js";

const SPANS: Record<WireType, [number, number]> = {
  u8: [0, 2 ** 8],
  i16: [-(2 ** 15), 2 ** 15],
  u16: [0, 2 ** 16],
  i32: [-(2 ** 31), 2 ** 31],
  u32: [0, 2 ** 32],
  i64: [-(2 ** 52), 2 ** 52],
  f32: [-1e9, 1e9],
  f64: [-1e9, 1e9],
};

/** A value, as the host holds it and as C initialises it. */
function draw(field: Field | Pick<Group, "kind" | "fields">, random: Random): [unknown, string] {
  switch (field.kind) {
    case "scalar": {
      const [low, high] = SPANS[field.type];
      const value = low + random.uniform() * (high - low);
      const kept = field.type.startsWith("f") ? value : Math.floor(value);
      return [kept, String(kept)];
    }
    case "choice": {
      const labels = Object.keys(field.of.labels);
      const index = Math.floor(random.uniform() * labels.length);
      return [labels[index], String(index)];
    }
    case "list": {
      const items = Array.from({ length: field.length }, () => draw(field.item, random));
      return [items.map(([value]) => value), `{${items.map(([, text]) => text).join()}}`];
    }
    case "group": {
      const items = Object.entries(field.fields).map(
        ([key, one]) => [key, ...draw(one, random)] as const,
      );
      const values = Object.fromEntries(items.map(([key, value]) => [key, value]));
      return [values, `{${items.map(([key, , text]) => `.${key} = ${text}`).join()}}`];
    }
  }
}

/** Prints the packet, and again after decoding it from behind a damaged copy. */
function trial(name: string, initialiser: string): string {
  const stem = name.replace(/(?<=[a-z])[A-Z]/g, "_$&").toLowerCase();
  const [from, to] = initialiser === "{}" ? ["", ""] : [", &from", ", &to"];
  return `{
    ${from && `ads_${stem}_t from = ${initialiser}, to = {0};`}
    memset(box, 0xff, sizeof box);
    const int32_t bytes = ads_encode_${stem}(box, 0${from});
    ads_encode_${stem}(box + bytes, 0${from});
    fwrite(box, 1, bytes, stdout);
    box[bytes - 1] ^= 1;
    assert(ads_decode_${stem}(box, 2 * bytes - 1${to}) == 0);
    assert(ads_decode_${stem}(box + bytes, -1${to}) == 0);
    assert(ads_decode_${stem}(box, 2 * bytes${to}) == 2 * bytes);
    fwrite(box, 1, ads_encode_${stem}(box, 1${to}), stdout);
  }`;
}

describe.skipIf(lacksTools("gcc"))("the C header alone", () => {
  it("encodes and decodes every packet as the host does", () => {
    const [random, encoder] = [new Random(1, "fields"), new PacketEncoder()];
    const expected: Uint8Array[] = [];
    const trials = Object.entries(PACKETS).map(([name, { fields }]) => {
      const [body, initialiser] = draw({ kind: "group", fields }, random);
      const packet = { name, body } as Packet;
      expected.push(encoder.encode(packet), encoder.encode(packet));
      return trial(name, initialiser);
    });
    const cwd = folderWith({
      "main.c": `#include <assert.h>
        #include <stdio.h>
        #include "igps_ads.h"
        static uint8_t box[16384];
        int main(void) { ${trials.join("\n")} }`,
    });
    execFileSync("gcc", ["-I", join(ROOT, "build"), "main.c"], { cwd });
    expect(execFileSync(join(cwd, "a.out")).toString("hex")).toBe(
      Buffer.concat(expected).toString("hex"),
    );
  });
});
