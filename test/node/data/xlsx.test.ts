import fc from "fast-check";
import { expect, test } from "vitest";
import { readData, tableFromBytes } from "../../../node/data/read-data.js";
import { STYLE, workbook } from "./workbook.js";

const open = (name, options) => readData(`test/fixtures/files/${name}.xlsx`, options);
const sheet = (rows, edit, options) => tableFromBytes(workbook({ A: rows }, edit), "f", options);
const merging =
  (...ranges) =>
  (xml) =>
    xml.replace("</sheetData>", `$&${ranges.map((it) => `<mergeCell ref="${it}"/>`).join("")}`);

test("a chart's tab is passed over, and refused by name", async () => {
  expect((await open("chart_last")).numbers("y")).toEqual([1.5, 2.5, 3.5]);
  await expect(open("chart_last", { sheet: 2 })).rejects.toThrow(
    '"Chart1" of test/fixtures/files/chart_last.xlsx is a chart',
  );
});

test("a hidden sheet is read only when it is asked for", async () => {
  const visible = await open("hidden");
  expect(visible.numbers("y")).toEqual([100.5, 101.5, 102.5, 103.5, 104.5]);
  expect(visible.notes.join()).toContain('the hidden "old"');
  expect((await open("hidden", { sheet: "old" })).numbers("y")[0]).toBe(0.5);
  await expect(sheet([[1]], (xml) => xml.replace("<sheet ", '$&state="veryHidden" '))).rejects.toThrow(
    "no visible sheet",
  );
});

test("a report with a chart, a very hidden sheet, a merged title, grouped names and a row of formulas", async () => {
  const table = await open("report");
  expect(table.columns).toEqual(["site", "Temp min", "Temp max", "Rain min", "Rain max"]);
  expect(table.symbols("site")).toEqual(["north", "north", "north", "south", "south"]);
  expect(table.numbers("Rain max")).toEqual([4, 6, 2, 9, 3]);
  expect(table.notes.join()).toMatch(/"Mean".*title.*one header.*merged cell/);
});

test("pandas' levels of names are joined", async () => {
  const table = await open("multi");
  expect(table.columns).toEqual(["Date", "Close SPY", "Close QQQ", "Open SPY", "Open QQQ"]);
  expect(table.dates("Date")).toHaveLength(8);
});

test("merged cells fill across, but a tall row is one observation", async () => {
  expect(
    (
      await sheet(
        [
          ["x", "y"],
          [1, null],
          [2, 7],
        ],
        merging("A2:B2"),
      )
    ).numbers("y"),
  ).toEqual([1, 7]);
  expect((await sheet([["x", "y"], [1, 5], [], [2, 7]], merging("A2:A3", "B2:B3"))).numbers("y")).toEqual([5, 7]);
});

test("a formula that was never calculated is refused, in its own column alone", async () => {
  const [zeros, empty] = [await open("xw"), await open("formula_nocache")];
  expect(() => zeros.numbers("z")).toThrow('row 2, column "z": this formula was never calculated');
  expect(() => empty.symbols("y")).toThrow('row 3, column "y": this formula was never calculated');
  expect([zeros.numbers("b"), empty.numbers("a")]).toEqual([
    [1, 0],
    [1, 2, 3, 4, 5],
  ]);
  const calculated = await sheet(
    [
      ["x", "y"],
      [1, 0],
      [3, ""],
      [2, 0],
    ],
    (xml) => xml.replace(/<c r="B[2-4]"[^>]*>/g, "$&<f>A2</f>"),
  );
  expect(calculated.numbers("y")).toEqual([0, NaN, 0]);
});

test("empty strings are no results in a workbook that awaits calculation", async () => {
  const edit = (xml) =>
    xml.replace(/<c r="B[23]"[^>]*>/g, "$&<f>A2</f>").replace("</sheets>", '$&<calcPr fullCalcOnLoad="1"/>');
  const table = await sheet(
    [
      ["x", "y"],
      [1, ""],
      [3, ""],
    ],
    edit,
  );
  expect(() => table.numbers("y")).toThrow("never calculated");
});

test.each(["times", "times1904", "timesiso"])("%s has its times to the millisecond", async (name) => {
  const table = await open(name);
  expect(table.symbols("when")).toEqual([
    "2023-01-02T11:30:00",
    "2023-01-02T13:07:01.250",
    "2023-01-03",
    "2024-02-29T23:59:59.999",
  ]);
  expect(table.numbers("share")[0]).toBe(-0.0099);
  expect(table.notes.join()).toContain("-0.99% is read as -0.0099");
});

test("the first days of 1900, a format with no separators, and rich text", async () => {
  const days = (s, ...values) => sheet([["d"], ...values.map((v) => [{ s, v }])]);
  expect((await days(STYLE.packed, 1, 59, 61)).symbols()).toEqual(["1900-01-01", "1900-02-28", "1900-03-01"]);
  const leap = await days(STYLE.date, 59, 60);
  expect(() => leap.dates()).toThrow('"1900-02-29" is a date or time that does not exist');
  expect((await open("rich")).symbols("name")).toEqual(["a <b> & c", "x\r\ny_x0041_", "é😀"]);
});

test("a sheet that is cut short is refused", async () => {
  await expect(sheet([["y"], [1], [2]], (xml) => xml.replace(/<row r="3">.*/, ""))).rejects.toThrow(
    "damaged or incomplete",
  );
});

test("a sheet of many pieces loses no cell at their joints", async () => {
  const rows = Array.from({ length: 5000 }, (_, at) => [`é😀 &amp; ${at}`, at / 7]);
  const table = await sheet([["k", "y"], ...rows]);
  expect(table.symbols("k")).toEqual(rows.map(([name]) => name.replace("amp;", "")));
  expect(table.numbers("y")).toEqual(rows.map(([, value]) => value));
});

test("any time and any number come back from either calendar", async () => {
  const row = fc.tuple(
    fc.integer({ min: Date.UTC(1905, 0), max: Date.UTC(2100, 0) }),
    fc.double({ noNaN: true, noDefaultInfinity: true }),
  );
  const property = fc.asyncProperty(
    fc.array(row, { minLength: 1 }),
    fc.constantFrom("0", "1", "true"),
    async (rows, flag) => {
      const epoch = flag === "0" ? Date.UTC(1899, 11, 30) : Date.UTC(1904, 0, 1);
      const cells = rows.map(([time, y]) => [{ s: STYLE.date, v: ((time - epoch) / 86_400_000).toPrecision(15) }, y]);
      const table = await sheet([["d", "y"], ...cells], (xml) =>
        xml.replace("<sheets>", `<workbookPr date1904="${flag}"/>$&`),
      );
      expect(table.dates("d").map(Number)).toEqual(rows.map(([time]) => time));
      expect(table.numbers("y")).toEqual(rows.map(([, y]) => y + 0));
    },
  );
  await fc.assert(property, { seed: 11, numRuns: 60 });
});

const BODY = [["id", "y"], ...[2.5, 3.7, 4.1].map((y, at) => [at + 1, y])];

test("a merged footnote, and a lone formula under plain values, are left out", async () => {
  const uncalculated = (xml) => xml.replace("<v>77</v>", "<f>SUM(B2:B4)</f><v/>");
  for (const table of [
    await sheet([...BODY, ["Source: our lab"]], merging("A5:B5")),
    await sheet([...BODY, [null, 77]], uncalculated),
  ])
    expect([table.numbers("y"), table.notes]).toEqual([[2.5, 3.7, 4.1], [expect.stringMatching(/row 5.*left out/)]]);
  const keyed = await sheet([...BODY, [4, 77]], uncalculated);
  expect(() => keyed.numbers("y")).toThrow("never calculated");
});

test("text such as 1.234 among whole numbers needs --decimal", async () => {
  const rows = [["y"], [950], ["1.234"], [870]];
  const table = await sheet(rows);
  expect(() => table.numbers("y")).toThrow("--decimal");
  expect((await sheet(rows, undefined, { decimal: "," })).numbers("y")).toEqual([950, 1234, 870]);
  expect((await sheet([["y"], [0.95], ["1.234"]])).numbers("y")).toEqual([0.95, 1.234]);
});

test("a plain number among percentages is refused if it is on another scale", async () => {
  const among = (plain) => sheet([["y"], [{ s: STYLE.percent, v: 0.05 }], [plain], [{ s: STYLE.percent, v: 0.08 }]]);
  const mixed = await among(6);
  expect(() => mixed.numbers("y")).toThrow('row 3, column "y": 6 is a plain number');
  expect((await among(0.09)).numbers("y")).toEqual([0.05, 0.09, 0.08]);
});
