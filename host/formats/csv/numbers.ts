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
  if (!/[.,]/.test(text)) return undefined;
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

/** Each column keeps to one mark. They may differ: a spreadsheet leaves alone what it takes for text. */
export class DecimalMarks {
  private readonly shown: (DecimalMark | undefined)[] = [];
  private common: DecimalMark | undefined;

  isShown(position: number): boolean {
    return this.shown[position] !== undefined;
  }

  learn(position: number, text: string): void {
    if (this.isShown(position)) return;
    const mark = markShownBy(text);
    if (mark === undefined) return;
    this.shown[position] = mark;
    this.common = this.shown.includes(mark === "." ? "," : ".") ? undefined : mark;
  }

  /** The column's own, or else the one that all the others agree on. */
  of(position: number): DecimalMark | undefined {
    return this.shown[position] ?? this.common;
  }
}
