import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readDrawFiles } from "../../../node/data/read-draws.js";
import { scratchFile } from "./scratch.js";

const stan = readFileSync("test/fixtures/stan-csv/saved-warmup.csv", "utf8");
const read = (...contents) => readDrawFiles(contents.map((it, index) => scratchFile(`${index + 1}.csv`, it)));
const plain = (chains) => chains.map((chain) => [...chain]);

test.each([
  ["as written", stan],
  ["with gzip", gzipSync(stan)],
  ["from Windows", `\ufeff${stan.replaceAll("\n", "\r\n")}`],
  ["with semicolons", stan.replaceAll(",", ";")],
])("Stan CSV %s", async (_, content) => {
  const { draws, notes } = await read(content);
  expect(Object.keys(draws)).toEqual(["lp__", "accept_stat__", "A[1,1]", "A[2,1]", "A[1,2]", "A[2,2]"]);
  expect(plain(draws["A[1,2]"])).toEqual([[0.12, NaN, -Infinity]]);
  expect(notes[0]).toContain("2 rows of saved warm-up");
});

test("plain tables are matched by name, and may differ in length", async () => {
  const { draws, notes } = await read('"","mu[1,2]","s"\n"1",1,5\n"2",2,6\n', 's,"mu[1,2]"\n7,3\n8,4\n9,5');
  expect(plain(draws["mu[1,2]"]).flat()).toEqual([1, 2, 3, 4, 5]);
  expect(notes.at(-1)).toContain("2, 3 draws");
});

test("a column of chain numbers splits a table", async () => {
  const { draws } = await read("mu,.chain,.iteration,.draw\n5,1,1,1\n6,1,2,2\n7,2,1,3\n8,2,2,4\n");
  expect(Object.keys(draws)).toEqual(["mu"]);
  expect(draws.mu).toEqual([Float64Array.of(5, 6), Float64Array.of(7, 8)]);
});

test("what is not the chains of one model is refused", async () => {
  await expect(read("a,b\n1,2\n", "a,c\n1,2\n")).rejects.toThrow(/2.csv lacks "b", which .*1.csv has/);
  await expect(read("a\n1\n", "a,c\n1,2\n")).rejects.toThrow(/1.csv lacks "c"/);
  await expect(read('name,Mean,MCSE,R_hat\n"mu",1,0.1,1\n# Inference\n')).rejects.toThrow("a summary of draws");
  await expect(read("# method = sample\nlp__,a\n")).rejects.toThrow("holds no draws");
});
