import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { splitText } from "../../../src/data/grid.js";
import { cellsOf } from "../../../src/data/sample.js";

const split = (text, delimiter) => {
  const grid = splitText(text, delimiter, "f");
  return Array.from({ length: grid.height }, (_, row) => cellsOf(grid, row));
};

test("any RFC 4180 text splits as csv-parse splits it, with the same line numbers", () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a1é,;\t" \n'), maxLength: 5 });
  const rows = fc.array(fc.array(cell, { minLength: 2, maxLength: 4 }), { minLength: 1, maxLength: 5 });
  const property = fc.property(rows, fc.constantFrom(",", ";", "\t"), fc.boolean(), (table, delimiter, quoteAll) => {
    const quote = (it) =>
      quoteAll || /["\n]/.test(it) || it.includes(delimiter) ? `"${it.replaceAll('"', '""')}"` : it;
    const text = table.map((row) => `${row.map(quote).join(delimiter)}\n`).join("");
    const records = parse(text, { delimiter, relax_column_count: true, info: true });
    expect(split(text, delimiter)).toEqual(records.map(({ record }) => record.map((it) => it.trim())));
    expect(splitText(text, delimiter, "f").line(table.length - 1)).toBe((records.at(-2)?.info.lines ?? 0) + 1);
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

test("runs of spaces and tabs are one delimiter, except in quotes", () => {
  expect(split('  a \t "b  c"  d \n\n', " ")).toEqual([["a", "b  c", "d"], []]);
});

test("stray quotes are text, and one left open is reported with its line", () => {
  expect(split('5" nail, "a" \n"Old" data\n# so,"it\n', ",")).toEqual([
    ['5" nail', "a"],
    ['"Old" data'],
    ["# so", '"it'],
  ]);
  expect(() => split('a,b\n1,"2\n3,4\n', ",")).toThrow("f, line 2: a quote opens");
});
