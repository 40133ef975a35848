/** Numbers as accounts and price lists write them: with a percent or currency sign, in brackets, or as 1.2M. */
import { InputError, show } from "../errors.js";
import type { Cells } from "./column.js";
import { isFirstRules, type Reading } from "./reading.js";
import { type DecimalMark, looksLikeNumber, parseNumber } from "./spellings.js";

/** A number taken apart from what is written around it. */
export interface Amount {
  /** The number alone, with no sign. */
  readonly digits: string;
  /** "%", a currency, or "". */
  readonly unit: string;
  /** The sign, with "#" in the place of the digits. */
  readonly sign: string;
  /** The power of ten that a letter such as M stands for. */
  readonly exponent: number;
}

const CODES = "USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|RMB|HKD|SGD|INR|KRW|SEK|NOK|DKK|PLN|CZK|HUF|RUB|TRY|BRL|MXN|ZAR";
const UNIT = new RegExp(
  `[%‰]|(?:US|CA|AU|NZ|HK|MX|NT|CN|JP|[ACRS])?\\p{Sc}|${CODES}|[Kk]r\\.?|Rs\\.?|zł|Kč|[円元]`,
  "u",
);
const PARTS = /^(\D*?)([.,]?\d(?:[\d.,'’\s]*\d)?(?:[eE][+-]?\d+)?)(?:\s?(bn|[kKMB])(?!\p{L}))?(\D*)$/u;
const EXPONENTS: Readonly<Record<string, number>> = { k: 3, K: 3, M: 6, B: 9, bn: 9 };
const NEGATIVE = ["-#", "(#)", "#-"];
/** The names under which 5M is five million, and no concentration. */
const LARGE =
  /vol\b|volume|cap\b|capital|revenue|sales|turnover|income|profit|earning|price|cost|spend|budget|amount|value|worth|salary|wage|debt|asset|fund|gdp|usd|eur|gbp|\p{Sc}|share|pop\b|population|count|total|view|follower|subscriber|user|visit|download|like|umsatz/iu;
const UNIT_LETTERS: Readonly<Record<string, string>> = { K: "kelvins", M: "moles per litre", B: "bytes" };
const LONGEST = 60;

/** The parts of an amount. A plain number is none. */
export function amountOf(cell: string): Amount | undefined {
  if (cell.length > LONGEST || looksLikeNumber(cell)) return undefined;
  // East Asian keyboards give digits and signs of full width.
  const text = cell.replace(/[！-～]/g, (wide) => wide.normalize("NFKC"));
  // The accounting format writes zero as a dash beside the currency.
  const parts = PARTS.exec(/^(\p{Sc}\s*-|-\s*\p{Sc})$/u.test(text) ? text.replace("-", "0") : text);
  if (!parts) return undefined;
  const [, before, digits, scale, after] = parts;
  // $000 heads a column of thousands.
  if (/^000([,.']000)*$/.test(digits)) return undefined;
  const around = `${before}#${after}`;
  const unit = UNIT.exec(around)?.[0] ?? "";
  const sign = around.replace(unit, "").replace(/\s/g, "").replace(/[−–]/, "-");
  if (!(sign === "#" || sign === "+#" || NEGATIVE.includes(sign)) || !looksLikeNumber(digits)) return undefined;
  return { digits, unit, sign, exponent: EXPONENTS[scale] ?? 0 };
}

/** A percentage keeps its scale: 5% is 5. */
export function valueOfAmount({ digits, sign, exponent }: Amount, mark: DecimalMark): number | undefined {
  const written = parseNumber(digits, mark);
  if (written === undefined) return undefined;
  let size = written;
  if (exponent > 0) {
    // Moving the decimal point is exact, where 4.1 × 1e6 is not.
    const [mantissa, power] = written.toExponential().split("e");
    size = Number(`${mantissa}e${Number(power ?? 0) + exponent}`);
  }
  return NEGATIVE.includes(sign) ? 0 - size : size;
}

/** The digits of an amount, and any other text as it is. */
export function digitsOf(text: string, reading: Reading): string {
  return (isFirstRules(reading) ? undefined : amountOf(text)?.digits) ?? text;
}

/** Reads the amounts of one column, notes each way of writing them, and refuses those that are on different scales. */
export function amountReader(cells: Cells, { notes }: Reading, mark: DecimalMark) {
  const examples = new Map<string, string>();
  let first: { readonly unit: string; readonly index: number } | undefined;
  const mixed = (index: number, other: number): InputError =>
    new InputError(
      `${cells.locate(index)}: ${show(cells.cell(index))} is not in the unit of ${show(cells.cell(other))} at ` +
        `${cells.locate(other, false)}. Write the whole column in one unit.`,
    );
  const formsOf = ({ unit, sign, exponent }: Amount): string[] => [
    unit,
    sign.replace(/^\+?#$|^-#$/, ""),
    exponent > 0 ? "scale" : "",
  ];

  return {
    read(text: string, index: number): number | undefined {
      const amount = amountOf(text);
      const value = amount && valueOfAmount(amount, mark);
      if (!amount || value === undefined) return undefined;
      if (amount.unit) first ??= { unit: amount.unit, index };
      if (first && amount.unit && amount.unit !== first.unit) throw mixed(index, first.index);
      for (const form of [...formsOf(amount), /\d/.test(text) && !text.includes("–") ? "" : "unusual characters"])
        if (form && !examples.has(form)) examples.set(form, `${show(text)} is read as ${value}`);
      return value;
    },
    finish(values: readonly number[]): void {
      if (examples.size === 0) return;
      if (!first && examples.has("scale")) checkLetter(cells, values);
      // Accounts put the currency on the first row alone, but 0.05 among percentages may be 5% or 0.05%.
      if (first && /[%‰]/.test(first.unit)) {
        const { unit, index } = first;
        const bare = values.findIndex(
          (value, at) => Math.abs(value) > 0 && !String(cells.cell(at)).normalize("NFKC").includes(unit),
        );
        if (bare >= 0) throw mixed(bare, index);
      }
      const hasDash = values.some((value, at) => Number.isNaN(value) && /^[–—-]$/.test(String(cells.cell(at))));
      const dash = hasDash ? " A dash alone is read as missing, so write 0 if it stands for zero." : "";
      notes.add(`In ${show(cells.name)}, ${[...new Set(examples.values())].join(", and ")}.${dash}`);
    },
  };
}

/** One letter after every value is as likely a unit as a multiplier, which would vary with their size. */
function checkLetter(cells: Cells, values: readonly number[]): void {
  const index = values.findIndex((value) => Math.abs(value) > 0);
  const letterAt = (at: number): string => String(cells.cell(at)).slice(-1);
  if (index < 0 || LARGE.test(cells.name.replaceAll("_", " "))) return;
  const letter = letterAt(index);
  if (!(letter in UNIT_LETTERS) || values.some((value, at) => Math.abs(value) > 0 && letterAt(at) !== letter)) return;
  throw new InputError(
    `${cells.locate(index)}: ${show(cells.cell(index))} may mean ${values[index]}, or be in a unit such as ` +
      `${UNIT_LETTERS[letter]}, since every value ends in ${show(letter)}. Remove the letter, or write the numbers in full.`,
  );
}
