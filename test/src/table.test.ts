import { expect, test } from "vitest";
import { tableOf } from "../../src/data/in-memory.js";
import { describeObservation } from "../../src/provenance.js";
import { emptyTable } from "../../src/table.js";

test("a table of arrays gives numbers, symbols, matrices and scalars", () => {
  const table = tableOf({ y: [1, null, 3], x: Float64Array.of(4, 5, 6), s: ["a", null, "b"], N: 3, X: [[1, 2]] });
  expect(table.columns).toEqual(["y", "x", "s", "N", "X"]);
  expect(table.numbers("y")).toEqual([1, NaN, 3]);
  expect(table.symbols("s")).toEqual(["a", null, "b"]);
  expect(table.matrix("x", "y")[2]).toEqual([6, 3]);
  expect(table.matrix("X")).toEqual([[1, 2]]);
  expect(table.number("N")).toBe(3);
  expect(describeObservation(table.numbers("x"), 1)).toBe('observation 2 (the table, field "x", entry 2)');
});

test("names match exactly first, then whatever their case and spaces", () => {
  const table = tableOf({ ab: [1], AB: [2], " Wait  time": [3] });
  expect([table.number("ab"), table.number("AB"), table.number("wait time")]).toEqual([1, 2, 3]);
  expect([table.has("WAIT TIME"), table.has("wait"), table.has("constructor")]).toEqual([true, false, false]);
  expect(() => table.numbers("Ab")).toThrow('2 columns that match "Ab"');
});

test("a wrong request says what is there", () => {
  const table = tableOf({ a: [1, 2], b: [3], c: null });
  expect(() => table.numbers("z")).toThrow('no column "z". Its columns are: "a", "b", "c".');
  expect(() => table.numbers()).toThrow("Name the column");
  expect(() => table.matrix("a", "b")).toThrow('"a" has 2 values and "b" has 1');
  expect(() => table.number("a")).toThrow("must be one number");
  expect(() => table.number("c")).toThrow("it is missing");
});

test("changing a returned array leaves the table as it was", () => {
  const table = tableOf({ y: [1, 2] });
  table.numbers().fill(0);
  expect(table.numbers()).toEqual([1, 2]);
});

test.each(["numbers", "symbols", "matrix", "number"])("without data, %s says to pass --data", (method) => {
  expect(() => emptyTable()[method]("y")).toThrow(/"y".*--data/);
});
