/** The ways in which people write dates and times. Nothing here depends on the machine's time zone or language. */
import type { DateOrder } from "./reading.js";

/** Milliseconds since 1970 in UTC, or NaN for a date that does not exist. Some texts have one for each order. */
type Instant = number | Readonly<Record<DateOrder, number>>;

/** What one cell says, before the rest of its column is known. */
export interface SpelledDate {
  /** The start of the day. */
  readonly day: Instant;
  /** Milliseconds to add, for the time of day and the zone. */
  readonly time: number;
  readonly hasZone: boolean;
  readonly hasShortYear: boolean;
}

export const [HOUR, DAY] = [3_600_000, 86_400_000];
/** A year of two digits lies in the hundred that start here. */
export const FIRST_SHORT_YEAR = 1940;

const MONTHS = "january february march april may june july august september october november december".split(" ");
const WEEKDAY = /^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b[.,]?\s*/;
const ZONE = /\s?(?:(?:z|utc|gmt)|(?:utc|gmt)?\s?([+−-])(\d\d?)(?::?(\d\d))?(?: utc| \([a-z ]+\))?)$/;
const CLOCK = /^(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)?(?: ?([ap])\.?m\.?)?$/;
/** Where the time starts: after ISO's T, or after a space, or after the colon that SAS writes. */
const TIME_START = /(?<=\d)t(?=\d)|,? (?:at )?(?=\d\d?(?::\d\d| ?[ap]\.?m\b))|(?<=\d{4}):(?=\d\d:)/;
const PLAIN_ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:\.\d{3})?))?(Z)?)?$/;
const LONGEST = 80;

/** The month, from 1, of an English name or its first three letters or more. 0 if it is none. */
export function monthOf(word: string): number {
  const start = word.toLowerCase();
  return start.length < 3 ? 0 : MONTHS.findIndex((name) => name.startsWith(start)) + 1;
}

/** Milliseconds since midnight: NaN for a time that does not exist, and undefined for text that is no time. */
export function timeOfDay(text: string): number | undefined {
  const [, hours, minutes = "0", seconds = "0", fraction = "", half] = CLOCK.exec(text.toLowerCase()) ?? [];
  if (hours === undefined) return undefined;
  if (Number(minutes) > 59 || Number(seconds) > 59 || (half && Number(hours) > 12)) return NaN;
  const hour = half ? (Number(hours) % 12) + (half === "p" ? 12 : 0) : Number(hours);
  const time =
    hour * HOUR + Number(minutes) * 60_000 + Number(seconds) * 1000 + Math.round(Number(`0.${fraction}`) * 1000);
  return time > DAY ? NaN : time;
}

/** Undefined for text that has the form of no date. */
export function spellDate(cell: string): SpelledDate | undefined {
  // Long files are nearly always in this form, which is read several times as fast.
  const iso = PLAIN_ISO.exec(cell);
  if (iso) {
    const time = (Number(iso[4] ?? 0) * 60 + Number(iso[5] ?? 0)) * 60_000 + Math.round(Number(iso[6] ?? 0) * 1000);
    const day = midnight(Number(iso[1]), Number(iso[2]), Number(iso[3]));
    return { day, time, hasZone: iso[7] !== undefined, hasShortYear: false };
  }
  if (cell.length > LONGEST) return undefined;
  const text = cell.toLowerCase().replace(/\s+/g, " ").replace(WEEKDAY, "");
  const split = TIME_START.exec(text);
  const date = split ? text.slice(0, split.index) : text.replace(/(?<=\d) ?(z|utc|gmt)$/, "");
  const day = dayOf(date);
  if (!day) return undefined;
  if (!split) return { day: day.start, hasShortYear: day.hasShortYear, time: 0, hasZone: date !== text };
  const rest = text.slice(split.index + split[0].length);
  const zone = ZONE.exec(rest);
  const clock = rest.slice(0, zone?.index);
  const time = timeOfDay(clock.includes(":") ? clock : clock.replace(/(?<=^(\d\d){1,2})(?=\d\d)/g, ":"));
  if (time === undefined) return undefined;
  const [, sign = "+", hours = "0", minutes = "0"] = zone ?? [];
  const offset = Number(hours) > 14 || Number(minutes) > 59 ? NaN : Number(hours) * HOUR + Number(minutes) * 60_000;
  const utc = sign === "+" ? time - offset : time + offset;
  return { day: day.start, hasShortYear: day.hasShortYear, time: utc, hasZone: zone !== null };
}

function dayOf(text: string): { start: Instant; hasShortYear: boolean } | undefined {
  const packed = /^(\d{4})(\d\d)(\d\d)?$/.exec(text);
  if (packed)
    return { start: midnight(Number(packed[1]), Number(packed[2]), Number(packed[3] ?? 1)), hasShortYear: false };
  // 2020.5 is a number, and not May.
  if (!/^[a-z\d][a-z\d ./,:'’年月日-]*$/.test(text) || /^\d{4}[.,]\d+$/.test(text)) return undefined;
  const words = text.replace(/(?<=\d)(st|nd|rd|th)\b( of)?/, "").match(/\d+|[a-z]+/g) ?? [];
  const shape = words.map(letterOf).join("");
  const start = startOf(shape, words);
  return start === undefined ? undefined : { start, hasShortYear: !shape.includes("Y") };
}

/** Y is four digits, n is one or two, and M is the name of a month. */
function letterOf(word: string): string {
  if (/^\d/.test(word)) return word.length === 4 ? "Y" : word.length <= 2 ? "n" : "?";
  return monthOf(word) ? "M" : /^[qmw]$/.test(word) ? word : "?";
}

function startOf(shape: string, words: readonly string[]): Instant | undefined {
  const value = (at: number): number => monthOf(words[at]) || Number(words[at]);
  const year = (at: number): number => {
    if (words[at].length !== 2) return words[at].length === 4 ? value(at) : NaN;
    return FIRST_SHORT_YEAR + ((value(at) + 2000 - FIRST_SHORT_YEAR) % 100);
  };
  const date = (y: number, m: number, d?: number): number =>
    midnight(year(y), value(m), d === undefined ? 1 : value(d));
  const quarter = (y: number, q: number): number => midnight(year(y), 3 * value(q) - 2, 1);
  switch (shape) {
    case "Y":
      return midnight(year(0), 1, 1);
    case "Ynn":
    case "YMn":
      return date(0, 1, 2);
    case "nnY":
      return { dmy: date(2, 1, 0), mdy: date(2, 0, 1), ymd: NaN };
    case "nnn":
      return { dmy: date(2, 1, 0), mdy: date(2, 0, 1), ymd: date(0, 1, 2) };
    case "nMY":
      return date(2, 1, 0);
    case "nMn":
      return { dmy: date(2, 1, 0), mdy: date(2, 1, 0), ymd: date(0, 1, 2) };
    case "MnY":
    case "Mnn":
      return date(2, 0, 1);
    case "Yn":
    case "YM":
      return date(0, 1);
    case "Ymn":
      return date(0, 2);
    case "nY":
    case "MY":
    case "Mn":
      return date(1, 0);
    case "Yqn":
      return quarter(0, 2);
    case "qnY":
    case "qnn":
      return quarter(2, 1);
    case "nqY":
      return quarter(2, 0);
    case "nqn":
      return words[0].length === 1 ? quarter(2, 0) : quarter(0, 2);
    case "Ywn":
      return isoWeek(year(0), value(2));
    default:
      return undefined;
  }
}

function midnight(year: number, month: number, day: number): number {
  // Date.UTC would take the year 23 for 1923. The calendar repeats after 400 years.
  const start = Date.UTC(year + 400, month - 1, day);
  const exists = month >= 1 && month <= 12 && day >= 1 && (day <= 28 || start < Date.UTC(year + 400, month, 1));
  return exists ? start - 146_097 * DAY : NaN;
}

/** The Monday of a week. A week belongs to the year of its Thursday. */
function isoWeek(year: number, week: number): number {
  const fourth = midnight(year, 1, 4);
  const monday = fourth + (7 * (week - 1) - ((new Date(fourth).getUTCDay() + 6) % 7)) * DAY;
  return new Date(monday + 3 * DAY).getUTCFullYear() === year ? monday : NaN;
}
