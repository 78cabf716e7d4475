/**
 * XTCE's data types. Sizes, signs and descriptions are always spelled out on the type, because
 * COSMOS has defaults of its own and reads a description from nowhere else.
 */
import type { FlatField } from "../../link/flat-fields.js";
import type { Choice, Scalar } from "../../link/schema.js";
import { element, type XmlElement } from "./xml.js";

/** Telemetry has parameters and commands have arguments. Their types are written nearly alike. */
export type Side = "Parameter" | "Argument";

export interface Item {
  name: string;
  typeName: string;
  bits: number;
  field: FlatField["field"];
  /** For an argument that the operator may leave out. */
  initialValue?: number;
}

/** The items of one list share a type. */
export function typeSet(side: Side, items: readonly Item[]): XmlElement {
  const distinct = new Map(items.map((item) => [item.typeName, item]));
  const types = [...distinct.values()].map((item) => typeOf(side, item));
  return element(`${side}TypeSet`, {}, types);
}

function typeOf(side: Side, { typeName, bits, field, initialValue }: Item): XmlElement {
  const common = { name: typeName, shortDescription: field.doc, initialValue };
  switch (field.kind) {
    case "block":
      return element(`Binary${side}Type`, common, [units(""), binaryEncoding(bits)]);
    case "choice":
      return element(`Enumerated${side}Type`, common, [
        units(""),
        integerEncoding(bits, false),
        labels(field),
      ]);
    case "scalar": {
      const isFloat = field.type.startsWith("f");
      const signed = isFloat ? undefined : field.type.startsWith("i");
      const sizeInBits = Math.max(bits, 32);
      return element(
        `${isFloat ? "Float" : "Integer"}${side}Type`,
        { ...common, sizeInBits, signed },
        [
          units(field.unit),
          signed === undefined ? floatEncoding(bits) : integerEncoding(bits, signed),
          ...validRange(side, field),
        ],
      );
    }
  }
}

function units(unit: string): XmlElement {
  return element("UnitSet", {}, unit === "" ? [] : [element("Unit", {}, unit)]);
}

function integerEncoding(sizeInBits: number, signed: boolean): XmlElement {
  const encoding = signed ? "twosComplement" : "unsigned";
  return element("IntegerDataEncoding", { sizeInBits, encoding });
}

/** Yamcs refuses the newer spelling, IEEE754. */
function floatEncoding(sizeInBits: number): XmlElement {
  return element("FloatDataEncoding", { sizeInBits, encoding: "IEEE754_1985" });
}

function binaryEncoding(bits: number): XmlElement {
  const size = element("SizeInBits", {}, [element("FixedValue", {}, String(bits))]);
  return element("BinaryDataEncoding", {}, [size]);
}

function labels({ of }: Choice): XmlElement {
  const values = Object.entries(of.labels).map(([label, shortDescription], value) =>
    element("Enumeration", { value, label, shortDescription }),
  );
  return element("EnumerationList", {}, values);
}

function validRange(side: Side, { range }: Scalar): XmlElement[] {
  if (!range) return [];
  const valid = element("ValidRange", { minInclusive: range[0], maxInclusive: range[1] });
  return [side === "Argument" ? element("ValidRangeSet", {}, [valid]) : valid];
}
