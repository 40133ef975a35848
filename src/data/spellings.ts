/** The ways in which people write numbers and missing values. */

export type DecimalMark = "." | ",";

const MISSING_SYMBOL = /^(|NA|N\/A|n\/a|#N\/A|<NA>|NaN|nan|NULL|null)$/;
// Among symbols, "None", "?" or "-" may well be a category or a token. Among numbers they cannot.
const MISSING_NUMBER = /^(|n\.?a\.?|#?n\/a|<na>|[+-]?nan|null|none|nil|missing|\\n|[.?–—-]|--)$/i;

const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const INFINITE = /^[+-]?(inf|infinity|∞)$/i;
const GROUPED: Record<DecimalMark, RegExp> = {
  ".": /^[+-]?[1-9]\d{0,2}([,'’\s]\d{3})+(\.\d*)?$/,
  ",": /^[+-]?[1-9]\d{0,2}([.'’\s]\d{3})+(,\d*)?$/,
};

export function isMissingSymbol(text: string): boolean {
  return MISSING_SYMBOL.test(text);
}

export function isMissingNumber(text: string): boolean {
  return MISSING_NUMBER.test(text);
}

/** The number that a text spells, if any. Stricter than `Number`, to which "" is 0 and "0x10" is 16. */
export function parseNumber(text: string, mark: DecimalMark): number | undefined {
  if (mark === "." && PLAIN.test(text)) return Number(text);
  let digits = text.replaceAll("\u2212", "-");
  if (INFINITE.test(digits)) return digits.startsWith("-") ? -Infinity : Infinity;
  if (GROUPED[mark].test(digits)) digits = digits.replace(mark === "." ? /[,'’\s]/g : /[.'’\s]/g, "");
  if (mark === ",") {
    if (digits.includes(".")) return undefined;
    digits = digits.replace(",", ".");
  }
  return PLAIN.test(digits) ? Number(digits) : undefined;
}

export function looksLikeNumber(text: string): boolean {
  return parseNumber(text, ".") !== undefined || parseNumber(text, ",") !== undefined;
}

/** The decimal mark that a number gives away: "either" for 1,234 and 1.234, and none for 12 or a word. */
export function decimalMarkOf(text: string): DecimalMark | "either" | undefined {
  if (!text.includes(".") && !text.includes(",")) return undefined;
  const withPoint = parseNumber(text, ".") !== undefined;
  const withComma = parseNumber(text, ",") !== undefined;
  if (withPoint) return withComma ? "either" : ".";
  return withComma ? "," : undefined;
}
