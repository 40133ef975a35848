/** Finds the columns of a table that may tell the time of each row. */
import { max } from "d3-array";
import type { Cells, Column } from "../../../src/data/column.js";
import { type Contents, tryReading } from "../../../src/data/columns.js";
import { DAY, monthOf, timeOfDay } from "../../../src/data/date-spellings.js";
import { type DateReading, dateReadings, holdsDates, lacksYears } from "../../../src/data/dates.js";
import type { Reading } from "../../../src/data/reading.js";
import { parseNumber } from "../../../src/data/spellings.js";
import { range } from "../../../src/numerics/arrays.js";
import { dayOfYear, epochTimes, numberInLabel, respelled, valuesOf, yearAndPart } from "./loose-times.js";
import { englishWordsOf, isPlainTimeName, mayNameInstant, timeWordOf } from "./names.js";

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

/** The clocks among the columns that have `length` rows, those of dates first. Nothing is added to the notes. */
export function clocksOf({ columns, rowNames, reading }: Contents, length: number): Clock[] {
  const clocks = [rowNames ?? [], columns].flat().flatMap((column) => {
    const { cells } = column;
    const clock = cells?.length === length ? clockOf(column, cells, reading) : undefined;
    return clock ? { ...clock, isPlain: clock.isPlain || column === rowNames } : [];
  });
  const rank = ({ kind, isPlain }: Clock): number => (kind === "dates" ? (isPlain ? 0 : 1) : kind === "years" ? 2 : 3);
  if (clocks.length > 0) return clocks.sort((a, b) => rank(a) - rank(b));
  return columns.flatMap(
    (column) => (column.cells?.length === length && trialClock(column, column.cells, reading)) || [],
  );
}

/** "trial" counts the rows if nothing else does, unless each trial is a run of rows. It starts again in each block. */
function trialClock(column: Column, cells: Cells, reading: Reading): Clock | undefined {
  if (!/^trial(no|nr|num|number|index)?$/.test(englishWordsOf(column.name).join(""))) return undefined;
  const numbers = tryReading(reading, column.numbers);
  if (!numbers || numbers.filter((value, at) => value !== numbers[at - 1]).length < 0.8 * cells.length)
    return undefined;
  return { column, cells, kind: "cycle", isPlain: true, readings: [numbers] };
}

function clockOf(column: Column, cells: Cells, reading: Reading): Clock | undefined {
  const words = englishWordsOf(column.name);
  const word = timeWordOf(column.name);
  const clock = (kind: Clock["kind"], ...readings: ArrayLike<number>[]): Clock => ({
    column,
    cells,
    kind,
    readings,
    isPlain: word !== undefined,
  });
  if (word === undefined && words.some((part) => /^(.*birth.*|born|dob|id|code|version)$/.test(part))) return undefined;

  const isDateName = words.some((part) => /^(date(time)?|timestamp)$/.test(part));
  const isNamed = word !== undefined || isDateName;
  const loose = respelled(cells, isNamed);
  const dates = datesOf(cells, loose, reading);
  if (dates) {
    const readings = dates.map(({ times }) => times);
    if (readings[0].every(hasNoDate)) return word === undefined ? undefined : clock("time of day", ...readings);
    // Weeks such as 2022-09 pass for months until the thirteenth.
    const parts = dates[0].faults > 0 && valuesOf(loose, yearAndPart);
    return parts ? clock("years", parts) : clock("dates", ...readings);
  }

  if (!isNamed) {
    const instants = mayNameInstant(column.name) && epochTimes(tryReading(reading, column.numbers) ?? [0]);
    return instants ? clock("dates", instants) : undefined;
  }
  const flagged = (): number[] | undefined => {
    const values = valuesOf(loose, (text) => parseNumber(text, "."));
    return values && Array.from(values);
  };
  const numbers = tryReading(reading, column.numbers) ?? flagged();
  if (!numbers) {
    const times = valuesOf(cells, timeOfDay);
    if (times) return clock("time of day", times);
    const turns =
      valuesOf(loose, (text) => monthOf(text.replace(/\.$/, "")) || undefined) ?? valuesOf(loose, dayOfYear);
    if (turns) return clock("cycle", turns);
    const parts = valuesOf(loose, yearAndPart);
    if (parts) return clock("years", parts);
    const labels = valuesOf(loose, numberInLabel());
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

/** The readings of a column of dates that have years. Respelling is slow, and so is kept for those that need it. */
function datesOf(cells: Cells, loose: Pick<Cells, "length" | "cell">, reading: Reading): DateReading[] | undefined {
  if (!holdsDates(loose) || lacksYears(loose)) return undefined;
  const { best } = dateReadings(cells, reading);
  return best[0].faults === 0 ? best : dateReadings(loose, reading).best;
}

/** The columns that are plainly named as times, and whose order cannot be told, unless dates elsewhere tell it. */
export function unreadClocks({ columns }: Contents, clocks: readonly Clock[], length: number): Column[] {
  if (clocks.some(({ kind }) => kind === "dates")) return [];
  return columns.filter((column) => {
    const { name, cells } = column;
    if (cells?.length !== length || !isPlainTimeName(name) || clocks.some((clock) => clock.column === column))
      return false;
    return range(length).some((row) => cells.cell(row) !== cells.cell(0));
  });
}

/** A workbook puts a time that has no date on the first day of its calendar. */
function hasNoDate(time: number): boolean {
  return (
    Number.isNaN(time) || [Date.UTC(1899, 11, 30), Date.UTC(1904, 0, 1)].some((day) => time >= day && time <= day + DAY)
  );
}
