/** Finds the columns of a table that may tell the time of each row. */
import { max } from "d3-array";
import type { Cells } from "../../../src/data/cells.js";
import { type Column, type Contents, tryReading } from "../../../src/data/columns.js";
import { DAY, monthOf, timeOfDay } from "../../../src/data/date-spellings.js";
import { dateReadings, holdsDates, isMissingDate, lacksYears, withoutZoneName } from "../../../src/data/dates.js";
import type { Reading } from "../../../src/data/reading.js";

/** A column that may tell the time. */
export interface Clock {
  readonly column: Column;
  readonly cells: Cells;
  /**
   * "dates" and "years" are times whatever their values. A "count", such as a visit's number, may be something else
   * of that name. A "cycle", such as the month, and the "time of day" start again by themselves.
   */
  readonly kind: "dates" | "years" | "count" | "cycle" | "time of day";
  /** Its name is that of a time and says no more, unlike "discharge date". */
  readonly isPlain: boolean;
  /** NaN where missing. There are several if day and month cannot be told apart. */
  readonly readings: readonly ArrayLike<number>[];
}

const TIME_WORD =
  /^(t|time(point|step|stamp)?|date(time)?|years?|yr|quarter|qtr|months?|weeks?|wk|days?|[jy]day|doy|julian|hours?|hr|minutes?|seconds?|visit|wave|period|occasion|epoch|frame)$/;
const QUALIFIER =
  /^(s|secs?|ms|mins?|h|d|utc|gmt|local|unix|no|nr|num|number|id|index|of|in|the|study|obs|observation|sample|survey|calendar|fiscal|elapsed|point|step|stamp|follow|up|followup)$/;
/** The greatest value that each cycle reaches. */
const CYCLES: Readonly<Record<string, number>> = {
  quarter: 4,
  qtr: 4,
  month: 12,
  week: 53,
  wk: 53,
  day: 366,
  yday: 366,
  jday: 366,
  doy: 366,
  julian: 366,
  minute: 60,
  second: 60,
};
const CYCLE_ENDS: Readonly<Record<string, readonly number[] | undefined>> = {
  day: [5, 6, 7, 28, 29, 30, 31, 364, 365, 366],
  week: [4, 5, 51, 52, 53],
};

/** The words of a column's name, in lower case: "subjectID" and "Subject-Id" have the same. */
export function wordsOf(name: string): string[] {
  return (
    name
      .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, " ")
      .toLowerCase()
      .match(/[\p{L}\d]+/gu) ?? []
  );
}

/** The word that makes a name that of a time: "day" for "Study day", and none for "reaction time". */
export function timeWordOf(name: string): string | undefined {
  const words = wordsOf(name.replace(/[\s_.-]since\b.*|_since_.*/i, "").replace(/^visit(?=num|no)/i, "visit "));
  return words.every((word) => TIME_WORD.test(word) || QUALIFIER.test(word))
    ? words.find((word) => TIME_WORD.test(word))
    : undefined;
}

/** The clocks among the columns that have `length` rows, those of dates first. Nothing is added to the notes. */
export function clocksOf({ columns, rowNames, reading }: Contents, length: number): Clock[] {
  const clocks = [rowNames ?? [], columns].flat().flatMap((column) => {
    const { cells } = column;
    const clock = cells?.length === length ? clockOf(column, cells, reading) : undefined;
    return clock ? { ...clock, isPlain: clock.isPlain || column === rowNames } : [];
  });
  const rank = ({ kind, isPlain }: Clock): number => (kind === "dates" ? (isPlain ? 0 : 1) : kind === "years" ? 2 : 3);
  return clocks.sort((a, b) => rank(a) - rank(b));
}

function clockOf(column: Column, cells: Cells, reading: Reading): Clock | undefined {
  const words = wordsOf(column.name);
  const word = timeWordOf(column.name);
  const clock = (kind: Clock["kind"], ...readings: ArrayLike<number>[]): Clock => ({
    column,
    cells,
    kind,
    readings,
    isPlain: word !== undefined,
  });
  if (word === undefined && words.some((part) => /^(.*birth.*|born|dob|id|code|version)$/.test(part))) return undefined;

  if (holdsDates(cells)) {
    if (lacksYears(cells)) return undefined;
    const cell = (index: number): unknown => {
      const value = cells.cell(index);
      return typeof value === "string" ? withoutZoneName(value) : value;
    };
    const readings = dateReadings({ length: cells.length, cell }, reading).best.map(({ times }) => times);
    if (!readings[0].every(hasNoDate)) return clock("dates", ...readings);
    return word === undefined ? undefined : clock("time of day", ...readings);
  }

  const isDateName = words.some((part) => /^(date(time)?|timestamp)$/.test(part));
  if (word === undefined && !isDateName) return undefined;
  const numbers = tryReading(reading, column.numbers);
  if (!numbers) {
    const times = valuesOf(cells, timeOfDay);
    if (times) return clock("time of day", times);
    const months = valuesOf(cells, (text) => monthOf(text) || undefined);
    if (months) return clock("cycle", months);
    const labels = valuesOf(cells, numberInLabel());
    return labels && clock(word !== undefined && word in CYCLES ? "cycle" : "count", labels);
  }

  const isWithin = (least: number, most: number): boolean => numbers.every((value) => !(value < least || value > most));
  if (isDateName || word === "year" || word === "yr") {
    // Years of two digits start again at 00.
    if (isWithin(0, 99)) return clock("cycle", numbers);
    // 01022023 starts with its day, and so does not rise as a number.
    if (isWithin(1e6, 1e8) && dateReadings(cells, reading).best[0].faults > cells.length / 2) return undefined;
    // 2020.9 may be followed by 2020.10, as months are.
    const asMonths = valuesOf(cells, (text) =>
      /^\d{4}\.\d\d?$/.test(text) ? 100 * Number(text.slice(0, 4)) + Number(text.slice(5)) : undefined,
    );
    return clock("years", numbers, ...(asMonths ? [asMonths] : []));
  }
  const isHour = /^(hour|hr)$/.test(word ?? "") || (word === "time" && !isWithin(0, 22) && numbers.includes(0));
  if (isHour && isWithin(0, 24)) return clock("time of day", numbers);
  // A plain "day" or "week" counts from the start of a study, unless it stops where a week, month or year does.
  const last = max(numbers) ?? 0;
  const isCount = word !== undefined && !words.includes("of") && CYCLE_ENDS[word]?.includes(last) === false;
  return clock(!isCount && isWithin(0, CYCLES[word ?? ""] ?? -1) ? "cycle" : "count", numbers);
}

/** A workbook puts a time that has no date on the first day of its calendar. */
function hasNoDate(time: number): boolean {
  return (
    Number.isNaN(time) || [Date.UTC(1899, 11, 30), Date.UTC(1904, 0, 1)].some((day) => time >= day && time <= day + DAY)
  );
}

/** Reads labels such as V1 and V2, or "Week 3", so long as they all have the same words. */
function numberInLabel(): (text: string) => number | undefined {
  let prefix: string | undefined;
  return (text) => {
    const [, words, digits] = /^(\D+)(\d+)$/.exec(text) ?? [];
    prefix ??= words;
    return words !== undefined && words === prefix ? Number(digits) : undefined;
  };
}

/** Undefined unless `read` knows every cell that is not missing. */
function valuesOf({ length, cell }: Cells, read: (text: string) => number | undefined): Float64Array | undefined {
  const values = new Float64Array(length);
  for (let index = 0; index < length; index++) {
    const text = cell(index) ?? "";
    const value = typeof text !== "string" ? undefined : isMissingDate(text) ? NaN : read(text);
    if (value === undefined) return undefined;
    values[index] = value;
  }
  return values;
}
