import { truncateSync } from "node:fs";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { strToU8, zipSync } from "fflate";
import { expect, onTestFinished, test, vi } from "vitest";
import { decompress } from "../../../node/data/read-bytes.js";
import { readData, tableFromBytes } from "../../../node/data/read-data.js";
import { scratchFile } from "./scratch.js";
import { workbook } from "./workbook.js";

test("a file, gzip under any name, and standard input give the same numbers", async () => {
  const text = "y\n1\n2.5\n";
  const stdin = vi.spyOn(process, "stdin", "get").mockReturnValue(Readable.from([gzipSync(text)]));
  onTestFinished(() => stdin.mockRestore());
  for (const path of [scratchFile("a.csv", text), scratchFile("b.csv", gzipSync(text)), "-"])
    expect((await readData(path)).numbers("y")).toEqual([1, 2.5]);
});

test("what cannot be read is refused with the cause", async () => {
  await expect(readData("test/absent.csv")).rejects.toThrow("Cannot read test/absent.csv: there is no such file.");
  await expect(readData("test")).rejects.toThrow("it is a folder");
  await expect(tableFromBytes(gzipSync("y\n1\n").subarray(0, 14), "f")).rejects.toThrow("incomplete gzip");
  await expect(tableFromBytes(zipSync({ "a.csv": strToU8("1") }), "f")).rejects.toThrow("no xlsx workbook");
  await expect(tableFromBytes(workbook({ A: [[1]] }).subarray(0, 99), "f")).rejects.toThrow("incomplete workbook");
});

test("too large a file is refused, packed or not", async () => {
  const sparse = scratchFile("large.csv", "");
  truncateSync(sparse, 500_000_001);
  await expect(readData(sparse)).rejects.toThrow("limit of 500 MB");
  await expect(decompress(gzipSync(Buffer.alloc(1_000_001)), "f", 1e6)).rejects.toThrow("limit of 1 MB");
  const book = Buffer.from(workbook({ A: [[1]] }));
  book.writeUInt32LE(600e6, book.indexOf("PK\x01\x02") + 24);
  await expect(tableFromBytes(book, "f")).rejects.toThrow("once unpacked, holds more than the limit");
  const stray = workbook({ A: [[1]] }, (xml) => xml.replace('"A1"', '"XFD99999"'));
  await expect(tableFromBytes(stray, "f")).rejects.toThrow("limit of 100 million cells");
});

test("a workbook's first sheet of numbers is read, or the one that --sheet names", async () => {
  const data = [["Readings"], [], [null, "x", "y"], [null, 1.234, 5], [null, "2,5", "#N/A"], [null, "#DIV/0!", 7]];
  const book = workbook({ Notes: [["Read me"]], Data: data, More: [["z"], [9]] });
  const table = await tableFromBytes(book, "f.xlsx");
  expect(table.numbers("y")).toEqual([5, NaN, 7]);
  expect(() => table.numbers("x")).toThrow('f.xlsx, sheet "Data", row 6, column "x": "#DIV/0!" is not a number');
  expect(() => table.numbers("z")).toThrow('Pass --sheet to read another sheet: "Notes", "More"');
  expect((await tableFromBytes(book, "f", { missing: ["#DIV/0!"] })).numbers("x")).toEqual([1.234, 2.5, NaN]);
  for (const sheet of ["more", 3, "3"]) expect((await tableFromBytes(book, "f", { sheet })).numbers()).toEqual([9]);
  await expect(tableFromBytes(book, "f", { sheet: "Less" })).rejects.toThrow('Its sheets are: "Notes", "Data", "More"');
});
