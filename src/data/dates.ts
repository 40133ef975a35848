/** Reads a column of cells as dates, and tells from the whole column whether the day or the month comes first. */
import { InputError, show } from "../errors.js";
import type { Cells } from "./column.js";
import { FIRST_SHORT_YEAR, spellDate, timeOfDay } from "./date-spellings.js";
import { DATE_ORDERS, type DateOrder, type Reading } from "./reading.js";
import { isMissingNumber, looksLikeNumber } from "./spellings.js";

/** A column as it is under one order of day, month and year. */
export interface DateReading {
  readonly order: DateOrder;
  /** Milliseconds since 1970, or NaN where a cell is missing or faulty. */
  readonly times: Float64Array;
  /** How many cells are no date, and the first of them. */
  faults: number;
  firstFault: number;
}

/** The first cell of each kind that calls for a note. */
type Examples = Partial<Record<"ordered" | "shortYear" | "zoned" | "unzoned", number>>;

const WORDS: Readonly<Record<DateOrder, string>> = { dmy: "day first", mdy: "month first", ymd: "year first" };

/** The readings that fit a column best. There are several only if they give different dates. */
export function dateReadings(
  cells: Pick<Cells, "length" | "cell">,
  { options }: Reading,
): { best: DateReading[]; examples: Examples } {
  const orders = options.dateOrder ? [options.dateOrder] : DATE_ORDERS;
  const readings = orders.map((order) => ({ order, times: new Float64Array(cells.length), faults: 0, firstFault: -1 }));
  const examples: Examples = {};
  for (let index = 0; index < cells.length; index++) {
    const cell = cells.cell(index) ?? "";
    const text = typeof cell === "object" ? "" : String(cell);
    const isMissing = typeof cell !== "object" && isMissingDate(text, options.missing);
    const date = isMissing ? undefined : spellDate(text);
    const day = cell instanceof Date ? cell.getTime() : (date?.day ?? NaN);
    if (typeof day !== "number") examples.ordered ??= index;
    if (date?.hasShortYear) examples.shortYear ??= index;
    if (date) examples[date.hasZone ? "zoned" : "unzoned"] ??= index;
    for (const reading of readings) {
      reading.times[index] = (typeof day === "number" ? day : day[reading.order]) + (date?.time ?? 0);
      if (!isMissing && Number.isNaN(reading.times[index]) && reading.faults++ === 0) reading.firstFault = index;
    }
  }
  const fewest = Math.min(...readings.map(({ faults }) => faults));
  const fitting = readings.filter(({ faults }) => faults === fewest);
  // Nearly any 15/03/23 could be in 2015. That is a rival only if it brings the dates closer together.
  const rivals = fitting.filter(({ order, times }) => order !== "ymd" || span(times) <= span(fitting[0].times));
  const isNew = ({ times }: DateReading, at: number): boolean =>
    !rivals.slice(0, at).some((earlier) => earlier.times.every((time, index) => Object.is(time, times[index])));
  return { best: rivals.filter(isNew), examples };
}

/** Whether text is a date of the last few centuries or the next. A number, such as 2023, may be anything. */
export function looksLikeDate(cell: unknown): boolean {
  if (typeof cell !== "string" || looksLikeNumber(cell)) return cell instanceof Date;
  const day = spellDate(withoutZoneName(cell))?.day ?? NaN;
  const starts = typeof day === "number" ? [day] : Object.values(day);
  return starts.some((start) => start >= Date.UTC(1600, 0) && start < Date.UTC(2200, 0));
}

/** Whether most of a column's first values look like dates. */
export function holdsDates({ length, cell }: Pick<Cells, "length" | "cell">): boolean {
  let [present, dates] = [0, 0];
  for (let index = 0; index < length && present < 50; index++) {
    const value = cell(index) ?? "";
    if (typeof value === "string" && isMissingDate(value)) continue;
    present++;
    if (looksLikeDate(value)) dates++;
  }
  return dates > present / 2;
}

/** Drops letters such as EST from the end of a time. */
export function withoutZoneName(text: string): string {
  return !/[A-Z]{3}$/.test(text) ? text : text.replace(/(?<=:\d\d(?:\.\d+)?(?: ?[AP]M)?) (?!UTC|GMT)[A-Z]{3,5}$/, "");
}

/** Whether text stands for no date at all. */
export function isMissingDate(text: string, further: readonly string[] = []): boolean {
  return isMissingNumber(text) || text === "NaT" || further.includes(text);
}

/** null where a date is missing. */
export function readDates(cells: Cells, reading: Reading): (Date | null)[] {
  const { best, examples } = dateReadings(cells, reading);
  const [{ order, times, firstFault }] = best;
  const at = (index: number): string => `${cells.locate(index)}: ${show(cells.cell(index))}`;
  if (firstFault >= 0) {
    const index = Math.max(...best.map((rival) => rival.firstFault));
    const rival = best.find((other) => other.firstFault === index) ?? best[0];
    throw new InputError(`${at(index)} ${complaint(cells.cell(index), rival.order, reading)}`);
  }
  if (best.length > 1) {
    const index = times.findIndex((time, row) => !Object.is(time, best[1].times[row]));
    const meanings = best.map((rival) => `${isoText(rival.times[index])} (--date-order ${rival.order})`);
    throw new InputError(
      `${at(index)} may mean ${meanings.join(" or ")}, and no other row settles it. Pass one of these flags.`,
    );
  }
  if (lacksYears(cells))
    throw new InputError(`${at(examples.shortYear ?? 0)} seems to be a month and a day. Add the year to each date.`);

  const name = show(cells.name);
  const example = (index: number): string => `${show(cells.cell(index))} is ${isoText(times[index])}`;
  const { ordered, shortYear, zoned, unzoned } = examples;
  if (ordered !== undefined)
    reading.notes.add(
      `The dates in ${name} were read ${WORDS[order]} (--date-order ${order}), so ${example(ordered)}.`,
    );
  if (shortYear !== undefined)
    reading.notes.add(
      `Years of two digits in ${name} were read as ${FIRST_SHORT_YEAR} to ${FIRST_SHORT_YEAR + 99}, so ${example(shortYear)}.`,
    );
  if (zoned !== undefined && unzoned !== undefined)
    reading.notes.add(
      `Only some dates in ${name} have a time zone. The others were read as UTC, so ${example(unzoned)}.`,
    );
  return Array.from(times, (time) => (Number.isNaN(time) ? null : new Date(time)));
}

/** Jan-23 is a month of 2023, unless the column runs on like Jan-30, Jan-31, Feb-01. */
export function lacksYears({ length, cell }: Pick<Cells, "length" | "cell">): boolean {
  const months = new Set<string>();
  let [last, sameMonth] = ["", 0];
  for (let index = 0; index < length; index++) {
    const text = String(cell(index) ?? "");
    if (isMissingDate(text) || text === last) continue;
    const [, month, number] = /^([a-z]+)\W+(\d\d?)$/i.exec(text) ?? [];
    if (month === undefined || Number(number) > 31) return false;
    if (last.startsWith(month)) sameMonth++;
    months.add(month);
    last = text;
  }
  return months.size > 1 && sameMonth > length / 2;
}

function complaint(cell: unknown, order: DateOrder, { options }: Reading): string {
  const text = typeof cell === "object" ? "" : String(cell);
  const missing = "Correct it or, if it stands for a missing value, name it with --missing.";
  if (/^-?[\d.]+$/.test(text) && !spellDate(text))
    return "is a number, and not a date. Read it with numbers(), or save the column as dates.";
  if (timeOfDay(text) !== undefined) return "is a time of day with no date. Put the date and the time in one column.";
  if (withoutZoneName(text) !== text)
    return "names its time zone by letters, which several zones may share. Write an offset such as -05:00.";
  const day = spellDate(text)?.day;
  if (day === undefined) return `is not a date in a form that is known, such as 2023-01-31. ${missing}`;
  if (typeof day === "number" || !Number.isNaN(day[order]) || Object.values(day).every(Number.isNaN))
    return `is a date or time that does not exist. ${missing}`;
  const reason = options.dateOrder ? "as --date-order asks" : "as other rows must be";
  return `is no date when read ${WORDS[order]}, ${reason}. Use one order throughout, and see --date-order.`;
}

function span(times: Float64Array): number {
  let [least, most] = [Infinity, -Infinity];
  for (const time of times) {
    if (time < least) least = time;
    if (time > most) most = time;
  }
  return most - least;
}

/** A time as ISO text, with no zone and no more parts than it needs. */
export function isoText(time: number): string {
  return new Date(time).toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, "");
}
