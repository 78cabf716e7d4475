/** A small ground system that knows only what an XTCE file says. It imports nothing from the host. */
import { DOMParser } from "@xmldom/xmldom";

export const all = (node, tag) => [...node.getElementsByTagName(tag)];
const first = (node, tag) => all(node, tag)[0];
const children = (node) => [...node.childNodes].filter((child) => child.tagName);
const byName = (nodes) => new Map(nodes.map((node) => [node.getAttribute("name"), node]));

const toBits = (bytes) => [...bytes].map((byte) => byte.toString(2).padStart(8, "0")).join("");
const toBytes = (bits) => Buffer.from(bits.match(/.{8}/g).map((byte) => parseInt(byte, 2)));

class DataType {
  constructor(node) {
    this.encoding = children(node).find(({ tagName }) => tagName.endsWith("DataEncoding"));
    this.kind = this.encoding.tagName.replace("DataEncoding", "");
    this.bits = Number(
      this.encoding.getAttribute("sizeInBits") ?? first(node, "FixedValue").textContent,
    );
    this.labels = new Map(
      all(node, "Enumeration").map((each) => [
        Number(each.getAttribute("value")),
        each.getAttribute("label"),
      ]),
    );
    const range = first(node, "ValidRange");
    this.range =
      range && ["min", "max"].map((end) => Number(range.getAttribute(`${end}Inclusive`)));
    this.unit = first(node, "Unit")?.textContent;
    this.description = node.getAttribute("shortDescription");
    this.initialValue = node.getAttribute("initialValue");
  }

  read(bits) {
    if (this.kind === "Binary") return toBytes(bits);
    if (this.kind === "Float")
      return toBytes(bits)[this.bits === 32 ? "readFloatBE" : "readDoubleBE"]();
    const raw = BigInt(`0b${bits}`);
    const signed = this.encoding.getAttribute("encoding") === "twosComplement";
    const value = Number(signed ? BigInt.asIntN(this.bits, raw) : raw);
    return this.labels.size > 0 ? this.labels.get(value) : value;
  }

  write(value) {
    if (this.kind === "Binary") return toBits(value);
    if (this.kind === "Float") {
      const bytes = Buffer.alloc(this.bits / 8);
      bytes[this.bits === 32 ? "writeFloatBE" : "writeDoubleBE"](Number(value));
      return toBits(bytes);
    }
    const raw =
      this.labels.size > 0 ? [...this.labels].find(([, label]) => label === value)[0] : value;
    return BigInt.asUintN(this.bits, BigInt(raw)).toString(2).padStart(this.bits, "0");
  }
}

export class XtceGround {
  constructor(text) {
    this.root = new DOMParser().parseFromString(text, "text/xml").documentElement;
    const types = (set) =>
      new Map(
        [...byName(children(first(this.root, set)))].map(([name, node]) => [
          name,
          new DataType(node),
        ]),
      );
    this.parameterTypes = types("ParameterTypeSet");
    this.argumentTypes = types("ArgumentTypeSet");
    this.parameters = byName(all(this.root, "Parameter"));
    this.containers = byName(all(this.root, "SequenceContainer"));
    this.commands = byName(all(this.root, "MetaCommand"));
  }

  parameter(name) {
    return this.parameterTypes.get(this.parameters.get(name).getAttribute("parameterTypeRef"));
  }

  argument(command, name) {
    const argument = byName(all(this.commands.get(command), "Argument")).get(name);
    return this.argumentTypes.get(argument.getAttribute("argumentTypeRef"));
  }

  /** Goes down from the root container to the one whose conditions hold. */
  decode(packet) {
    const values = {};
    let [bits, name] = [toBits(packet), null];
    const inherits = (container) =>
      (first(container, "BaseContainer")?.getAttribute("containerRef") ?? null) === name &&
      all(container, "Comparison").every(
        (test) => String(values[test.getAttribute("parameterRef")]) === test.getAttribute("value"),
      );
    for (let next; (next = [...this.containers.values()].find(inherits));) {
      name = next.getAttribute("name");
      for (const entry of all(next, "ParameterRefEntry")) {
        const type = this.parameter(entry.getAttribute("parameterRef"));
        values[entry.getAttribute("parameterRef")] = type.read(bits.slice(0, type.bits));
        bits = bits.slice(type.bits);
      }
    }
    if (bits !== "") throw new Error(`${name} leaves ${bits.length} bits unread`);
    return { name, values };
  }

  /** What the dictionary yields, before the link adds the CRC. Ranges are not enforced. */
  encode(name, given = {}) {
    return toBytes(this.commandBits(name, given));
  }

  commandBits(name, given) {
    const command = this.commands.get(name);
    const assigned = all(command, "ArgumentAssignment").map((each) => [
      each.getAttribute("argumentName"),
      each.getAttribute("argumentValue"),
    ]);
    const base = first(command, "BaseMetaCommand")?.getAttribute("metaCommandRef");
    const own = all(command, "ArgumentRefEntry").map((entry) => {
      const key = entry.getAttribute("argumentRef");
      const type = this.argument(name, key);
      const value = given[key] ?? type.initialValue;
      if (value === null) throw new Error(`${name} needs ${key}`);
      return type.write(value);
    });
    const inherited = base
      ? this.commandBits(base, { ...given, ...Object.fromEntries(assigned) })
      : "";
    return inherited + own.join("");
  }

  /** As Yamcs's generic postprocessor and COSMOS's CRC protocol finish a command. */
  command(name, given) {
    const bytes = this.encode(name, given);
    let crc = 0xffff;
    for (const bit of toBits(bytes))
      crc = ((crc << 1) & 0xffff) ^ (crc >> 15 !== Number(bit) ? 0x1021 : 0);
    return Buffer.concat([bytes, Buffer.from([crc >> 8, crc & 0xff])]);
  }
}
