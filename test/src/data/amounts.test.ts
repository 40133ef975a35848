import fc from "fast-check";
import { expect, test } from "vitest";
import { parseTable } from "../../../src/data/parse-table.js";

const table = (cells, options = {}) =>
  parseTable(`k,y\n${cells.map((it, at) => `r${at},"${it}"\n`).join("")}`, { name: "f", ...options });

test.each([
  [-0.99, ["-0.99%", "-0,99 %", "(0.99%)", "(0.99)%", "-%0,99", "−0.99%", "–0.99", "－０．９９％"]],
  [
    1234.5,
    ["$1,234.50", "1.234,50 €", "£ 1234.5", "CHF 1'234.50", "R$ 1.234,50", "1 234,50 kr", "+$1234.5", "1.2345k"],
  ],
  [-300.25, ["(300.25)", "300.25-", "-$300.25", "$-300.25", "($300.25)", "$ (300.25)", "300,25- €"]],
  [4_100_000, ["4100k", "$4.1M", "€0.0041B"]],
  [0, ["$ -", "(0)"]],
])("%d is read from each of its spellings, with a note", (value, spellings) => {
  for (const text of spellings) {
    const read = table([text, text]);
    expect([text, ...read.numbers("y")]).toEqual([text, value, value]);
    expect(read.notes.join()).toContain(`"${text}" is read as ${value}`);
  }
});

test.each([
  [["5%", "0.05"], 'line 3, column "y": "0.05" is not in the unit of "5%"'],
  [["$5", "€6"], 'line 3, column "y": "€6" is not in the unit of "$5"'],
  [["$1,234", "$5"], "--decimal"],
  [["1.234 €", "2.517 €"], "--decimal"],
  [["$1.234", "$950"], "--decimal"],
  [["273K", "NA", "290.5K"], "such as kelvins"],
  [["0.5M", "0", "1M"], "such as moles per litre"],
  ...["<0.5", "(-5)", "-5-", "5,-", "$5%", "5m", "(5", "5 Mb"].map((text) => [
    ["1", text],
    `"${text}" is not a number`,
  ]),
])("%j is refused", (cells, message) => expect(() => table(cells).numbers("y")).toThrow(message));

test.each([
  ["y\n1,5%\n7%\n", [1.5, 7]],
  ["the share\n1.5 %\n7 %\n", [1.5, 7]],
  ["y\n$1,234.50\n$7.00\n", [1234.5, 7]],
  ["$1.50\n$7\n", [1.5, 7]],
  ["(1.50)\n7\n2\n", [-1.5, 7, 2]],
  ["97.5%\n1.5\n7\n", [1.5, 7]],
])("%j is one column", (text, values) => expect(parseTable(text).numbers()).toEqual(values));

test("percentages above plain numbers are names, and symbols keep their signs", () => {
  expect(parseTable("5%,95%\n1,2\n3,5\n").columns).toEqual(["5%", "95%"]);
  expect(table(["5%", "6%"]).symbols("y")).toEqual(["5%", "6%"]);
});

test("amounts come back exactly from any sign, unit and decimal mark", () => {
  const style = fc.record({
    unit: fc.constantFrom("#", "$#", "# €", "#%", "# %", "%#", "USD #"),
    minus: fc.constantFrom("-#", "(#)", "#-", "−#"),
    isOutside: fc.boolean(),
    locale: fc.constantFrom("en-US", "de-DE", "fr-FR"),
  });
  const cents = fc.array(fc.integer({ min: -1e9, max: 1e9 }), { minLength: 2, maxLength: 10 });
  const property = fc.property(cents, style, (all, { unit, minus, isOutside, locale }) => {
    const values = all.map((it) => it / 100);
    const cells = values.map((value) => {
      const wraps = value < 0 ? (isOutside ? [unit, minus] : [minus, unit]) : [unit];
      const digits = Math.abs(value).toLocaleString(locale, { minimumFractionDigits: 2 });
      return wraps.reduce((text, wrap) => wrap.replace("#", () => text), digits);
    });
    expect(table(cells, { footer: 0 }).numbers("y")).toEqual(values);
  });
  fc.assert(property, { seed: 7, numRuns: 200 });
});

test("three decimals are read as such, with a note only where they may be thousands", () => {
  const read = (cells, options) => {
    const data = table(cells, options);
    return [data.numbers("y"), /--decimal/.test(data.notes.join())];
  };
  expect(read(["1.234", "2.500", "7"])).toEqual([[1.234, 2.5, 7], false]);
  expect(read(["$3.459", "$3.500"])).toEqual([[3.459, 3.5], false]);
  expect(read(["1.234", "950", "2.500"])).toEqual([[1.234, 950, 2.5], true]);
  expect(read(["1.234 €", "950 €"], { decimal: "," })).toEqual([[1234, 950], false]);
});

test("one letter throughout is a multiplier in a column of volumes", () =>
  expect(parseTable("k,Vol.\na,1.5M\nb,2M\n").numbers("Vol.")).toEqual([1.5e6, 2e6]));

test.each(["$000", "£'000", "$000s", "USD m", "EUR 000"])("%s under a name is its unit", (unit) => {
  expect(parseTable(`t,y\n,${unit}\n1,59.8\n2,69.3\n3,7\n`).numbers("y")).toEqual([59.8, 69.3, 7]);
  expect(parseTable(`t,y\n,${unit}\n1,$59.8\n2,$69.3\n3,$7\n`).numbers("y")).toEqual([59.8, 69.3, 7]);
});
