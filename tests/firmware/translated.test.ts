import { describe } from "vitest";
import { TARGET_NAMES, TARGETS } from "../../host/firmware/targets.js";
import { lacksToolchain } from "../support/toolchain.js";
import { itFliesAsNodeDoes } from "./identical.js";

const targets = TARGET_NAMES.filter((name) => TARGETS[name].engine === "wasm2c");

describe.skipIf(lacksToolchain()).each(targets)("%s", itFliesAsNodeDoes);
