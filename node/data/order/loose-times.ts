/** Reads times in spellings that `dates()` refuses. Only their order matters here, so a rough value will do. */
import type { Cells } from "../../../src/data/column.js";
import { DAY, monthOf } from "../../../src/data/date-spellings.js";
import { isMissingDate, withoutZoneName } from "../../../src/data/dates.js";

type Texts = Pick<Cells, "length" | "cell">;

/** The months in German, French, Spanish, Italian, Portuguese and Dutch, where English does not start the same. */
const MONTHS = Object.entries({
  jan: "januar|jänner|jän|janv(ier)?|ene(ro)?|gen(naio)?|janeiro|januari",
  feb: "f[eé]vr?(ier)?|febrero|febbraio|fevereiro|februari",
  mar: "märz?|mrz|mars|marzo|março|maart|mrt",
  apr: "avr(il)?|abr(il)?|aprile",
  may: "maio?|mayo|mag(gio)?|mei",
  jun: "junio?|juin|giu(gno)?|junho",
  jul: "julio?|juil(let)?|lug(lio)?|julho",
  aug: "ao[uû]t|ago(sto)?|augustus",
  sep: "septembre|septiembre|set(tembre|embro)?",
  oct: "okt(ober)?|octobre|octubre|ott(obre)?|out(ubro)?",
  nov: "novembre|noviembre|novembro",
  dec: "dez(ember|embro)?|déc|d[eé]cembre|dic(i?embre)?",
}).map(([english, names]) => ({ english, pattern: new RegExp(`^(${names})$`, "i") }));

/** What statistical offices put after a provisional, revised or estimated period. */
const FLAG = /(?<=\d)(?<!:\d\d)\s*([*†]+|[([]\p{L}{1,12}\.?[)\]]|[perf]|prov\.?|est\.?)$/iu;
/** As `date` and Twitter write it, with the year after the time. */
const YEAR_LAST = /^(.*?) (\d\d?:\d\d(?::\d\d)?(?: \S+)?) (\d{4})$/;
/** Oracle parts a time with points. */
const POINTED_TIME = /(?<= \d\d?)\.(\d\d)\.(\d\d)(?=(\.\d+)?( [AP]M)?( \S+)?$)/i;
const PART_WORD = /week|woche|semaine|semana|(sem|trim)(ester|estre)?|quart(er|al)|qtr|half|term|period|year/gi;
/** The share of a column that may be something else, such as the label of a total. */
const MOST_UNREAD = 0.2;

/** The cells, with their text brought as near as may be to a form that the reader knows. */
export function respelled({ length, cell }: Texts, isNamedAsTime: boolean): Texts {
  const known = new Map<string, string>();
  const english = (word: string): string => {
    const found = known.get(word) ?? MONTHS.find(({ pattern }) => pattern.test(word))?.english ?? word;
    if (known.size < 1000) known.set(word, found);
    return found;
  };
  return {
    length,
    cell(index) {
      const value = cell(index);
      if (typeof value !== "string" || value.length > 80) return value;
      const text = value.replace(FLAG, "").replace(YEAR_LAST, "$1 $3 $2").replace(POINTED_TIME, ":$1:$2");
      // In another column, "Set 10" is a label and not September.
      const mayHaveMonth = isNamedAsTime || /\d{4}|\d\D+\d/.test(text);
      return withoutZoneName(mayHaveMonth ? text.replace(/ de /g, " ").replace(/\p{L}{3,}/gu, english) : text);
    },
  };
}

/** NaN where a cell is missing or unknown to `read`. Undefined if it knows too few. */
export function valuesOf(
  { length, cell }: Texts,
  read: (text: string) => number | undefined,
): Float64Array | undefined {
  const values = new Float64Array(length).fill(NaN);
  let [known, unknown] = [0, 0];
  for (let index = 0; index < length && unknown <= MOST_UNREAD * length; index++) {
    const text = String(cell(index) ?? "");
    if (isMissingDate(text)) continue;
    const value = read(text);
    if (value === undefined) unknown++;
    else [values[index], known] = [value, known + 1];
  }
  return known > 0 && unknown <= MOST_UNREAD * (known + unknown) ? values : undefined;
}

/** A year with at most one more number, which orders its parts: 2022/23, FY2022, 2014-S2, H1 2014 or 2022-39. */
export function yearAndPart(text: string): number | undefined {
  const numbers = text.match(/\d+/g) ?? [];
  const at = numbers.findIndex((digits) => /^(1[6-9]|2[01])\d\d$/.test(digits));
  if (at < 0 || numbers.length > 2) return undefined;
  // Any other word may be a season, or a month in an unknown language.
  if (/\p{L}{3}/u.test(text.replace(PART_WORD, ""))) return undefined;
  const part = Number(numbers[1 - at] ?? 0);
  return Number(numbers[at]) + (part < 1000 ? part / 1000 : 0);
}

/** The day of the year of 09-Feb or Feb 9. */
export function dayOfYear(text: string): number | undefined {
  const [, before, name = "", after] = /^(?:(\d\d?)\W*)?([a-z]+)\W*(\d\d?)?$/i.exec(text) ?? [];
  const day = Number(before ?? after);
  if (!monthOf(name) || (before && after) || !(day <= 31)) return undefined;
  return (Date.UTC(2000, monthOf(name) - 1, day) - Date.UTC(2000, 0, 0)) / DAY;
}

/** Reads labels such as V1 and V2, or "Week 3", so long as they all have the same words. */
export function numberInLabel(): (text: string) => number | undefined {
  let prefix: string | undefined;
  return (text) => {
    const [, words, digits] = /^(\D+)(\d+)$/.exec(text) ?? [];
    prefix ??= words;
    return words !== undefined && words === prefix ? Number(digits) : undefined;
  };
}

/** As milliseconds, if all are seconds since 1970, or thousandths and so on of them, that fall in 1990 to 2040. */
export function epochTimes(numbers: readonly number[]): number[] | undefined {
  const isRecent = (time: number): boolean => !(time < Date.UTC(1990, 0) || time > Date.UTC(2040, 0));
  const scale = [1e3, 1, 1e-3, 1e-6].find((factor) => numbers.every((value) => isRecent(value * factor)));
  return scale === undefined ? undefined : numbers.map((value) => value * scale);
}
