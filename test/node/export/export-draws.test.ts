import { cpSync, readdirSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { exportDraws, readDraws, readRun } from "../../../node/index.js";
import { createProject } from "../../cli/project.js";

const { path, read, ergodic } = createProject({});
const drawsOf = (columns) =>
  Object.fromEntries(
    Object.entries(columns).map(([name, chains]) => [name, chains.map((it) => Float64Array.from(it))]),
  );
const SAMPLE = "test/fixtures/run-v1";

test("the command's tidy CSV reads back as the run's draws, without the label columns", async () => {
  cpSync(SAMPLE, path("run"), { recursive: true });
  await ergodic("export run --out tidy.csv");
  const { label1__, label2__, label3__, ...expected } = readRun(SAMPLE).draws;
  expect((await readDraws(path("tidy.csv"))).draws).toEqual(expected);
  expect(() => exportDraws(expected, path("tidy.csv"))).toThrow(/exists.*--force/);
  expect(() => exportDraws(expected, path("run/chain-1.csv"), { force: true })).toThrow(/part of a run/);
});

test("names stay text in CSV, and absent values are NA", () => {
  const draws = drawsOf({ "=SUM(A1)": [[1]], 'a,"b"\nc': [[Number.NaN]], "@x": [[-Infinity]] });
  exportDraws(draws, path("names.csv"));
  expect(parse(read("names.csv"))).toEqual([
    [".chain", ".iteration", ".draw", "'=SUM(A1)", 'a,"b"\nc', "'@x"],
    ["1", "1", "1", "1", "NA", "-Inf"],
  ]);
});

test("ArviZ's arrays are nested by row, and the sampler's columns get its names", () => {
  const matrix = { "A[1,1]": [[11], [0]], "A[2,1]": [[21], [0]], "A[1,2]": [[12], [0]], "A[2,2]": [[22], [0]] };
  const others = { lp__: [[-1], [-2]], divergent__: [[0], [1]], "effect[2019]": [[5], [6]] };
  exportDraws(drawsOf({ ...matrix, ...others }), path("draws.json"));
  const { posterior, sample_stats } = JSON.parse(read("draws.json"));
  expect(posterior.A[0][0].map(String)).toEqual(["11,12", "21,22"]);
  expect(posterior["effect[2019]"]).toEqual([[5], [6]]);
  expect(sample_stats).toEqual({ lp: [[-1], [-2]], diverging: [[false], [true]] });

  exportDraws(drawsOf({ "x[2]": [[Infinity]] }), path("gaps.json"));
  expect(read("gaps.json")).toContain('"x":[[[NaN,Infinity]]]');
});

test("CODA cuts chains to one length, leaves out what some draws lack, and leaves no stale chain", () => {
  exportDraws(drawsOf({ a: [[1], [2], [3]] }), path("coda"), { format: "coda" });
  const draws = drawsOf({
    "a b": [
      [1, 2, 3],
      [4, 5],
    ],
    rare: [
      [1, Number.NaN, 1],
      [1, 1],
    ],
    c: [
      [6, 7, 8],
      [9, 10],
    ],
  });
  const { notes } = exportDraws(draws, path("coda"), { format: "coda", force: true });
  expect(notes.join(" ")).toMatch(/Left out "rare".*first 2 draws/);
  expect(readdirSync(path("coda"))).toEqual(["CODAchain1.txt", "CODAchain2.txt", "CODAindex.txt"]);
  expect(read("coda/CODAindex.txt")).toBe("a_b 1 2\nc 3 4\n");
  expect(read("coda/CODAchain2.txt")).toBe("1 4\n2 5\n1 9\n2 10\n");
});

test("an unknown format is refused", () => {
  expect(() => exportDraws(drawsOf({ a: [[1]] }), path("x"), { format: "netcdf" })).toThrow(/Choose from: csv/);
});
