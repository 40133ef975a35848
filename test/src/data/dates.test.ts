import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { tableOf } from "../../../src/data/in-memory.js";
import { parseTable } from "../../../src/data/parse-table.js";
import { describeObservation } from "../../../src/provenance.js";

const table = (cells, options = {}) =>
  parseTable(`d,y\n${cells.map((it, at) => `"${it}",${at % 3}\n`).join("")}`, { name: "f", ...options });
const iso = (dates) => dates.map((date) => date?.toISOString().replace(/(T00:00:00)?\.000Z|Z/, "") ?? null);
const read = (cells, options) => iso(table(cells, options).dates("d"));

test.each([
  ["2023-01-02", ["2023-01-02", "2023/1/2", "2023.01.02", "20230102", "2023年1月2日", "2023-W01", "2023-Jan-02"]],
  ["2023-01-02", ["2 Jan 2023", "Jan 2, 2023", "02JAN2023", "2-Jan-2023", "Monday, January 2nd, 2023", "Jan. 2 23"]],
  ["2023-09-01", ["Sep-23", "September 2023", "Sept. 2023", "2023-09", "202309", "09/2023", "2023M09", "2023 Sep"]],
  ["2020-04-01", ["2020Q2", "Q2 2020", "2020-Q2", "2020 q2", "2020:Q2", "2Q2020", "2Q20", "Q2-20"]],
  ["1871-01-01", ["1871"]],
  ["0023-03-01", ["0023-03-01"]],
  ["2023-01-02T15:04:00", ["2023-01-02T15:04", "2023-01-02 3:04 PM", "2 Jan 2023, 3:04p.m.", "02JAN2023:15:04:00"]],
  ["2023-01-02T00:30:00", ["2023-01-02 12:30 AM", "2023-01-02T00:30:00Z", "2023-01-02 00:30 UTC", "20230102T003000Z"]],
  ["2023-01-01T23:00:00", ["2023-01-02T04:30+05:30", "2023-01-01 18:00 -0500", "2023-01-02 00:00:00+01"]],
  [
    "2023-01-02T09:00:00",
    ["Mon Jan 02 2023 10:00:00 GMT+0100 (Central European Standard Time)", "Jan 2, 2023 at 9 am"],
  ],
  ["2023-01-02T11:30:00.250", ["2023-01-02 11:30:00.25", "2023-01-02T11:30:00,250000000"]],
  ["2023-01-03", ["2023-01-02 24:00"]],
])("%s is read from each of its spellings", (expected, spellings) => {
  for (const text of spellings) expect([text, ...read([text])]).toEqual([text, expected]);
});

test("the machine's time zone plays no part", () => {
  onTestFinished(() => vi.unstubAllEnvs());
  vi.stubEnv("TZ", "America/New_York");
  // This hour was skipped there.
  expect(read(["2023-03-12 02:30", "Mar 13, 2023"])).toEqual(["2023-03-12T02:30:00", "2023-03-13"]);
});

test("any row settles day and month for the column, and a note says how", () => {
  const dayFirst = table(["01/02/2023", "NA", "13/02/2023"]);
  expect(iso(dayFirst.dates("d"))).toEqual(["2023-02-01", null, "2023-02-13"]);
  expect(dayFirst.notes.join()).toMatch(/day first.*"01\/02\/2023" is 2023-02-01.*1 missing value/);
  expect(read(["01/02/2023", "01/13/2023"])).toEqual(["2023-01-02", "2023-01-13"]);
  expect(read(["01/01/2023", "02/02/2023"])).toEqual(["2023-01-01", "2023-02-02"]);
  expect(read(["30.12.99", "02.01.00"])).toEqual(["1999-12-30", "2000-01-02"]);
  expect(read(["15-Mar-23", "16-Mar-23"])).toEqual(["2023-03-15", "2023-03-16"]);
});

test.each([
  [["01/02/2023", "01/03/2023"], "dmy", ["2023-02-01", "2023-03-01"]],
  [["01/02/2023", "01/03/2023"], "mdy", ["2023-01-02", "2023-01-03"]],
  [["23/01/15", "23/01/16"], "ymd", ["2023-01-15", "2023-01-16"]],
])("%j needs --date-order %s", (cells, dateOrder, expected) => {
  expect(() => read(cells)).toThrow(new RegExp(`f, line 2, column "d".*--date-order ${dateOrder}`));
  expect(read(cells, { dateOrder })).toEqual(expected);
});

test.each([
  [["2023-02-28", "2023-02-29"], "does not exist"],
  [["13/04/2023", "31/04/2023"], "does not exist"],
  [["01/02/2023", "32/13/2023"], "does not exist"],
  [["2020Q4", "2020Q5"], "does not exist"],
  [["2020-W53", "2021-W53"], "does not exist"],
  [["2023-01-01", "2023-01-02 25:00"], "does not exist"],
  [["2023-01-01", "2023-01-02 13:00 PM"], "does not exist"],
  [["13/01/2023", "01/13/2023"], "is no date when read day first"],
  [["2023-01-01", "soon"], "is not a date"],
  [["2023-01-01", "44927"], "is a number"],
  [["2023-01-01", "2023.5"], "is a number"],
  [["2023-01-01", "11:30"], "time of day with no date"],
  [["2023-01-01", "2023-01-02 10:00 CST"], "Write an offset"],
])("%j is refused with its place and text", (cells, cause) => {
  expect(() => read(cells)).toThrow(`f, line 3, column "d": "${cells[1]}"`);
  expect(() => read(cells)).toThrow(cause);
});

test("days with no year are not taken for months of a year", () => {
  expect(() => read(["Jan-29", "Jan-30", "Jan-31", "Feb-01", "Feb-02"])).toThrow("Add the year");
});

test("JSON, arrays and pandas' unnamed index give dates that remember their place", () => {
  expect(iso(parseTable('[{"d": "2020Q1"}, {}, {"d": 2021}]').dates("d"))).toEqual(["2020-01-01", null, "2021-01-01"]);
  const dates = tableOf({ d: [new Date(5), null, "1970-01-02"] }).dates();
  expect(dates).toEqual([new Date(5), null, new Date(86_400_000)]);
  expect(describeObservation(dates, 2)).toBe('observation 3 (the table, field "d", entry 3)');
  expect(() => tableOf({ d: [new Date(NaN)] }).dates()).toThrow("entry 1: Invalid Date");
  expect(iso(parseTable(",y\n2023-01-01,4\n2023-01-02,5\n").dates())).toEqual(["2023-01-01", "2023-01-02"]);
});

test("dates come back to the millisecond from any spelling of day, time and zone", () => {
  const two = (value) => String(value).padStart(2, "0");
  const name = (month, style) =>
    new Date(Date.UTC(2000, month - 1)).toLocaleString("en-US", { month: style, timeZone: "UTC" });
  const days = [
    (y, m, d) => `${y}-${two(m)}-${two(d)}`,
    (y, m, d) => `${d}/${m}/${y}`,
    (y, m, d) => `${two(m)}/${two(d)}/${y}`,
    (y, m, d) => `${two(d)}.${two(m)}.${two(y % 100)}`,
    (y, m, d) => `${d} ${name(m, "short")} ${y}`,
    (y, m, d) => `${name(m, "long")} ${d}, ${y}`,
  ];
  const clocks = [(h, rest) => `${two(h)}:${rest}`, (h, rest) => `${h % 12 || 12}:${rest} ${h < 12 ? "AM" : "PM"}`];
  const zones = [
    ["", 0],
    ["Z", 0],
    [" UTC", 0],
    ["+05:30", 330],
    [" -0800", -480],
  ];
  const times = fc.array(fc.integer({ min: Date.UTC(1941, 0), max: Date.UTC(2039, 0) }), { maxLength: 8 });
  const spelling = [days, clocks, zones].map((list) => fc.constantFrom(...list));
  const property = fc.property(times, ...spelling, (rest, day, clock, [zone, minutes]) => {
    // No other order makes a date of the first.
    const all = [Date.UTC(1999, 0, 20), ...rest];
    const cells = all.map((time) => {
      const [y, m, d, h, tail] = /(\d+)-(\d+)-(\d+)T(\d+):(.*)Z/
        .exec(new Date(time + 60_000 * minutes).toISOString())
        .slice(1);
      return `${day(+y, +m, +d)} ${clock(+h, tail)}${zone}`;
    });
    expect(table(cells).dates("d").map(Number)).toEqual(all);
  });
  fc.assert(property, { seed: 5, numRuns: 200 });
});

test("months and quarters come back as their first days", () => {
  const short = (month) => "JanFebMarAprMayJunJulAugSepOctNovDec".slice(3 * month, 3 * month + 3);
  const spelling = fc.constantFrom(
    (y, m) => `${y}Q${m / 3 + 1}`,
    (y, m) => `Q${m / 3 + 1} ${y}`,
    (y, m) => `${y}-Q${m / 3 + 1}`,
    (y, m) => `${y}-${m + 1}`,
    (y, m) => `${short(m)}-${String(y).slice(2)}`,
    (y, m) => `${short(m)} ${y}`,
  );
  const property = fc.property(fc.integer({ min: 1940, max: 2035 }), spelling, (year, spell) => {
    const expected = [0, 3, 6, 9, 12, 15].map((month) => new Date(Date.UTC(year, month)));
    expect(table(expected.map((date) => spell(date.getUTCFullYear(), date.getUTCMonth()))).dates("d")).toEqual(
      expected,
    );
  });
  fc.assert(property, { seed: 6 });
});
