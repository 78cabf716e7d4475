/** Numbers as spreadsheets write them, with either decimal mark and with digits grouped. */

export type DecimalMark = "." | ",";

const MISSING = /^(|[+-]?nan|#?n\/?a|null|none|-)$/i;
/** 1.234 and 1,234 are a fraction in one country and a thousand in the next. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const GROUPED = {
  ".": /^[+-]?[1-9]\d{0,2}([,'’\s]\d{3})+(\.\d*)?$/,
  ",": /^[+-]?[1-9]\d{0,2}([.'’\s]\d{3})+(,\d*)?$/,
};

export function isMissing(text: string): boolean {
  return MISSING.test(text);
}

export function isAmbiguous(text: string): boolean {
  return AMBIGUOUS.test(text);
}

/** The decimal mark, if this cell can be read with only one of them. */
export function markShownBy(text: string): DecimalMark | undefined {
  const withPoint = !Number.isNaN(parseNumber(text, "."));
  const withComma = !Number.isNaN(parseNumber(text, ","));
  if (withPoint === withComma) return undefined;
  return withPoint ? "." : ",";
}

/** NaN if the text is not a number written with this mark. */
export function parseNumber(text: string, mark: DecimalMark): number {
  if (mark === "." && PLAIN.test(text)) return Number(text);

  let digits = text.replaceAll("−", "-");
  if (GROUPED[mark].test(digits))
    digits = digits.replace(mark === "." ? /[^\d.+-]/g : /[^\d,+-]/g, "");
  if (mark === "," && digits.includes(".")) return NaN;
  digits = digits.replace(mark, ".");
  return PLAIN.test(digits) ? Number(digits) : NaN;
}
