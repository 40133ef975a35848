import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { readData } from "../../node/data/read-data.js";
import { readDrawFiles } from "../../node/data/read-draws.js";
import { sum } from "../../src/numerics/arrays.js";
import { referenceFile } from "../support/reference.js";

const folder = referenceFile("data");
const filesIn = (path, ending) => readdirSync(path).filter((name) => name.endsWith(ending));

describe.skipIf(!folder)("public data", () => {
  const readStan = (...names) => readDrawFiles(names.map((name) => join(folder, "stan-csv", `${name}.csv`)));

  test.each([
    [["bern1", "bern2", "bern3", "bern4"], 1000, 8, "theta"],
    [["bernoulli_warmup"], 1000, 8, "theta"],
    [["eight_schools_1", "eight_schools_2"], 500, 17, "theta[8]"],
    [["blocker.1", "blocker.2"], 1000, 52, "mu[22]"],
  ])("Stan's %j", async (files, length, width, variable) => {
    const { draws } = await readStan(...files);
    expect(Object.keys(draws)).toHaveLength(width);
    for (const [chain, file] of files.entries()) {
      const text = readFileSync(join(folder, "stan-csv", `${file}.csv`), "utf8");
      const rows = parse(text, { comment: "#", columns: true, skip_empty_lines: true }).slice(-length);
      const column = variable.replace("[", ".").replace("]", "");
      expect([...draws[variable][chain]]).toEqual(rows.map((row) => Number(row[column])));
    }
  });

  test("theta has the mean that CmdStan reports, and its report is refused as draws", async () => {
    const { draws } = await readStan("bern1", "bern2", "bern3", "bern4");
    expect(sum(draws.theta.map(sum)) / 4000).toBeCloseTo(0.251297, 6);
    await expect(readStan("cmdstan-2-35-0-stansummary")).rejects.toThrow("a summary of draws");
  });

  test("every table reads as csv-parse reads it", async () => {
    for (const file of filesIn(folder, ".csv")) {
      const [names, ...rows] = parse(readFileSync(join(folder, file)));
      const table = await readData(join(folder, file));
      expect(table.columns, file).toEqual(names);
      for (const [column, name] of names.entries())
        expect(table.symbols(name), `${file}, ${name}`).toEqual(rows.map((row) => row[column]));
      expect(table.notes, file).toEqual([]);
    }
  });

  test("every Stan data file reads as JSON.parse reads it", async () => {
    for (const file of filesIn(join(folder, "posteriordb"), ".data.json")) {
      const path = join(folder, "posteriordb", file);
      const table = await readData(path);
      for (const [name, value] of Object.entries(JSON.parse(readFileSync(path, "utf8"))))
        expect(table.matrix(name).flat(), `${file}, ${name}`).toEqual([value].flat(2));
    }
  });

  test("phage lambda has its published base counts", async () => {
    const bases = (await readData(join(folder, "lambda_phage.fasta"))).symbols("sequence");
    expect([..."ACGT"].map((base) => bases.filter((it) => it === base).length)).toEqual([12334, 11362, 12820, 11986]);
  });
});
