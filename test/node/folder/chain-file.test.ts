import { readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readDrawFiles } from "../../../node/data/read-draws.js";
import { checkColumnNames, mapColumns, readChainFile, writeChainFile } from "../../../node/folder/chain-file.js";
import { readCheckpoint, writeCheckpoint } from "../../../node/folder/checkpoint.js";
import { scratchFile } from "../data/scratch.js";

const VARIABLES = ["A[1,1]", "A[1,2]", "A[2,1]", "A[2,2]", "mu"];
const NAMES = ["lp__", ...VARIABLES, "divergent__"];
const value = fc.oneof(fc.double(), fc.constantFrom(1 / 3, -0, Number.NaN, Infinity, -Infinity, Number.MIN_VALUE));
const table = fc.array(fc.array(value, { minLength: NAMES.length, maxLength: NAMES.length }), { minLength: 1 });

function store(path, rows) {
  const columns = Object.fromEntries(NAMES.map((name, at) => [name, Float64Array.from(rows, (row) => row[at])]));
  writeChainFile(dirname(path), 1, { chains: 1, warmup: 0, draws: rows.length, thin: 1, seed: 1 }, columns);
  return columns;
}

test("every number comes back with its bits, through both readers", async () => {
  const path = scratchFile("chain-1.csv", "");
  const property = fc.asyncProperty(table, async (rows) => {
    const columns = store(path, rows);
    expect(readChainFile(dirname(path), 1, VARIABLES, rows.length)).toEqual(columns);
    expect((await readDrawFiles([path])).draws).toEqual(mapColumns(columns, (column) => [column]));
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
  expect(readFileSync(path, "utf8")).toContain("\nlp__,divergent__,A.1.1,A.2.1,A.1.2,A.2.2,mu\n");
});

test("ragged arrays are written whole, and come back as they were, as do those of a file without padding", () => {
  const variables = ["x[1,1]", "x[3,1]", "x[3,2]", "y[1]", "y[2,1]", "y[2,2]", "effect[2019]"];
  const columns = Object.fromEntries(["lp__", ...variables].map((name, at) => [name, Float64Array.of(at)]));
  const path = scratchFile("chain-1.csv", "lp__,x.1.1,x.3.1,x.3.2,y.1,y.2.1,y.2.2,effect.2019\n0,1,2,3,4,5,6,7\n");
  expect(readChainFile(dirname(path), 1, variables, 1)).toEqual(columns);
  writeChainFile(dirname(path), 1, { chains: 1, warmup: 0, draws: 1, thin: 1, seed: 1 }, columns);
  expect(readFileSync(path, "utf8").match(/^[^#].*/gm)).toEqual([
    "lp__,x.1.1,x.2.1,x.3.1,x.1.2,x.2.2,x.3.2,y.1.1,y.2.1,y.1.2,y.2.2,effect.2019",
    "0,1,NaN,2,NaN,NaN,3,4,5,NaN,6,7",
  ]);
  expect(readChainFile(dirname(path), 1, variables, 1)).toEqual(columns);
});

test("a file cut at any byte gives its whole rows and no others", () => {
  const path = scratchFile("chain-1.csv", "");
  const property = fc.property(table, fc.nat(), (rows, cut) => {
    const columns = store(path, rows);
    const whole = readFileSync(path, "utf8");
    const text = whole.slice(0, cut % whole.length);
    writeFileSync(path, text);
    const count = text.match(/^[^#l\n].*\n/gm)?.length ?? 0;
    const read = readChainFile(dirname(path), 1, VARIABLES, rows.length);
    for (const name of VARIABLES) expect(read[name]).toEqual(columns[name].slice(0, count));
  });
  fc.assert(property, { seed: 2, numRuns: 100 });
});

test.each([
  ["lp__,mu\n1,x\n", /line 2: "x" is not a number/],
  ["lp__,mu\n1,2\n3\n", /line 3: it has 1 of 2 cells/],
  ["lp__,nu\n", /the column mu is missing/],
])("a damaged file is refused with its line", (text, message) => {
  expect(() => readChainFile(dirname(scratchFile("chain-1.csv", text)), 1, ["mu"], 9)).toThrow(message);
});

test("names that a file could not tell apart are refused", () => {
  expect(() => checkColumnNames(["a[1]", "a.1"])).toThrow(/share a column/);
  expect(() => checkColumnNames(["a,b"])).toThrow(/cannot head a column/);
});

test("a checkpoint comes back whole, or not at all if it is cut or its body is changed", () => {
  const path = scratchFile("chain-1.checkpoint", "");
  const property = fc.property(fc.float64Array(), fc.nat(), fc.boolean(), (state, at, isCut) => {
    const checkpoint = { iteration: 3, state, tuning: new Map([[1, -0]]), random: Uint32Array.of(1), moves: {} };
    writeCheckpoint(dirname(path), 1, checkpoint, -1.5);
    expect(readCheckpoint(dirname(path), 1).restore()).toEqual(checkpoint);
    const bytes = readFileSync(path);
    const body = bytes.subarray(bytes.indexOf("\n"));
    if (!isCut) body[at % body.length] ^= 1;
    writeFileSync(path, isCut ? bytes.subarray(0, at % bytes.length) : bytes);
    expect(readCheckpoint(dirname(path), 1)).toBeUndefined();
  });
  fc.assert(property, { seed: 3, numRuns: 60 });
});
