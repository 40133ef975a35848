/** A workbook stores a date as a number of days. Only the cell's format tells it from any other number. */
import { DAY } from "../../../src/data/date-spellings.js";
import { isoText } from "../../../src/data/dates.js";
import { isFirstRules, type Reading } from "../../../src/data/reading.js";
import { type Archive, attributeText } from "./archive.js";

/** "time" has no day in it, and may be a length of time. */
export type Format = "number" | "percent" | "date" | "time";

/** The formats that have a number and no code, from ECMA-376. The later ranges are East Asian and Thai. */
const BUILT_IN: readonly (readonly [Format, number, number])[] = [
  ["percent", 9, 10],
  ["time", 18, 21],
  ["time", 45, 47],
  ["date", 14, 22],
  ["date", 27, 36],
  ["date", 50, 58],
  ["date", 71, 81],
];

/** One field of a date, such as mm. The first rules knew only codes whose fields stand apart. */
const FIELD = /^(ss?|hh?|m{1,5}|d{1,4}|y|yy|yyyy|e|ee|eeee|[ap]m?|a{3,5})$/;
const FIELDS = /^(?=.*[ymdhs])[ymdhsegbtz]+$/;

/** The format of each style that cells can have. */
export function readFormats(archive: Archive, part: string, reading: Reading): Format[] {
  const codes = new Map<number, string>();
  const lists: Record<string, number[]> = { cellStyleXfs: [], cellXfs: [] };
  let list: number[] | undefined;
  archive.walk(part, {
    open(name, attributes) {
      if (name === "cellStyleXfs" || name === "cellXfs") list = lists[name];
      const { numFmtId, formatCode, xfId } = attributes();
      if (name === "numFmt" && !(isFirstRules(reading) && Number(numFmtId) < 100))
        codes.set(Number(numFmtId), codes.get(Number(numFmtId)) ?? attributeText(formatCode));
      if (name === "xf") list?.push(Number(numFmtId ?? (Number(xfId) > 0 ? lists.cellStyleXfs[Number(xfId)] : 0)));
    },
    close(name) {
      if (name === "cellStyleXfs" || name === "cellXfs") list = undefined;
    },
  });
  return lists.cellXfs.map((id) => {
    const code = codes.get(id);
    if (code !== undefined) return formatOfCode(code, reading);
    return BUILT_IN.find(([, first, last]) => id >= first && id <= last)?.[0] ?? "number";
  });
}

function formatOfCode(code: string, reading: Reading): Format {
  // Quoted and escaped text, colours and locales say nothing. [h] counts hours, and .000 is part of the seconds.
  const bare = code
    .toLowerCase()
    .replace(/\\.|"[^"]*"/g, " ")
    .replace(/(?<=[smhd]\]?)[.,]0{1,3}/g, "")
    .replace(/\[([smhd]{1,2})\]|\[[^\]]*\]/g, "$1");
  const isField = (word: string): boolean => FIELD.test(word) || (!isFirstRules(reading) && FIELDS.test(word));
  const isDate = bare.split(";").some((section) => section.match(/[a-z0#?%]+/g)?.every(isField));
  if (isDate) return /[hs]/.test(bare) && !/[yd]/.test(bare) ? "time" : "date";
  return bare.includes("%") ? "percent" : "number";
}

/** The days from day 0 of each system to 1970. */
const EPOCH = { 1900: 25_569, 1904: 24_107 };

/** A stored number of days as ISO text. */
export function dateText(days: number, format: Format, startsIn1904: boolean, reading: Reading): string {
  let time: number;
  if (isFirstRules(reading)) {
    time = Math.floor(((startsIn1904 ? days + (EPOCH[1900] - EPOCH[1904]) : days) - EPOCH[1900]) * DAY);
  } else {
    // The 1900 system counts a 29 February 1900, which never was.
    const isEarly = !startsIn1904 && format === "date" && days >= 1 && days < 61;
    if (isEarly && days >= 60) return "1900-02-29";
    time = Math.round(days * DAY) - (EPOCH[startsIn1904 ? 1904 : 1900] - (isEarly ? 1 : 0)) * DAY;
  }
  return textOfTime(time);
}

/** ISO text, or the spreadsheet's own error for a time that no calendar has. */
export function textOfTime(time: number): string {
  return Math.abs(time) <= 8.64e15 ? isoText(time) : "#VALUE!";
}
