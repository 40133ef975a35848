import fc from "fast-check";
import { expect, test } from "vitest";
import { parseTable } from "../../../src/data/parse-table.js";

const BODY = "2023-01-02,1.5,10\n2023-01-03,2.5,30\n2023-01-04,0.5,20\n";

test.each([
  ["date,mass,depth\n,kg,m\n", ["date", "mass", "depth"]],
  ["date,mass,depth\nyyyy-mm-dd,(kg),[m]\n", ["date", "mass", "depth"]],
  ["date,mass,depth\n,%,\n", ["date", "mass", "depth"]],
  ["TOA5,station\nTIMESTAMP,AirT,RH\nTS,Deg C,%\n,Avg,Smp\n", ["TIMESTAMP", "AirT", "RH"]],
  ["Price,Close,Open\nTicker,SPY,SPY\nDate,,\n", ["Date", "Close", "Open"]],
  ["Price,Close,Close\nTicker,SPY,QQQ\nDate,,\n", ["Date", "Close SPY", "Close QQQ"]],
  [",gdp,gdp\n,2019,2020\nDate,,\n", ["Date", "gdp 2019", "gdp 2020"]],
])("the header %j is read as one, with a note", (header, names) => {
  const table = parseTable(header + BODY);
  expect(table.columns).toEqual(names);
  expect(table.matrix(names[1], names[2]).flat()).toEqual([1.5, 10, 2.5, 30, 0.5, 20]);
  expect(table.notes.join()).toContain("read as one header");
});

test.each([
  ["mass\nkg\n1.5\n2.5\n", ["mass"]],
  ["Body mass,Wing length\ng,mm\n1.5,3\n2.5,4\n", ["Body mass", "Wing length"]],
  ["Temp,,Rain,\nlow,high,low,high\n1.5,3,0,1\n2.5,4,1,1\n", ["Temp low", "Temp high", "Rain low", "Rain high"]],
  ["temp,salt,site\ndegrees_C,PSU,name\n1.5,3,a\n2.5,4,b\n", ["temp", "salt", "site"]],
  [",a,a\n,x,y\n0,1.5,3\n1,2.5,4\n", ["a x", "a y"]],
])("%j has the names %j", (text, names) => {
  const table = parseTable(text);
  expect([table.columns, table.numbers(names[0])]).toEqual([names, [1.5, 2.5]]);
});

test.each(["a,<0.5,<0.1", "a,lost,", "a,lost,broken", "a,#DIV/0!,#REF!", "2023-01-01,kg,m"])(
  "the bad first row %j is reported, and not taken for names",
  (row) => expect(() => parseTable(`k,y,z\n${row}\nb,1,2\nc,3,5\nd,4,1\n`).numbers("y")).toThrow("line 2"),
);

test("first rows with no values stay missing observations", () => {
  expect(parseTable("k,y,z\na,,\nb,,\nc,3,5\nd,4,1\n").numbers("y")).toEqual([NaN, NaN, 3, 4]);
  expect(parseTable(`k,y,z\n2023-01-01,,\n${BODY}`).numbers("y")).toEqual([NaN, 1.5, 2.5, 0.5]);
});

test("numbers and dates come back from under any header", () => {
  const header = fc.constantFrom("d;y;z", "d;y;z\n;m/s;°C", "Price;y;z\nTicker;A;A\nd;;", "A title\n\nd;y;z\n;[-];(n)");
  const rows = fc.array(fc.tuple(fc.integer(), fc.integer()), { minLength: 2, maxLength: 9 });
  const property = fc.property(header, rows, (top, values) => {
    const table = parseTable(`${top}\n${values.map((row, at) => `${2001 + at}-03-04;${row.join(";")}\n`).join("")}`);
    expect(table.matrix("y", "z")).toEqual(values);
    expect(table.dates("d")).toEqual(values.map((_, at) => new Date(Date.UTC(2001 + at, 2, 4))));
  });
  fc.assert(property, { seed: 10 });
});
