/** Runs the manual's calls for ArviZ and cmdstanpy, in the environments that .ci/install-python-readers makes. */
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { essBulk } from "../../diagnostics/index.js";
import { readRun } from "../../node/index.js";
import { createProject, DATA, MODEL, RAGGED } from "../cli/project.js";

const READERS = [
  { reader: "ArviZ 0.x", environment: "arviz-0" },
  { reader: "ArviZ 1.x", environment: "arviz-1" },
  { reader: "cmdstanpy 1.x", environment: "arviz-0" },
  { reader: "cmdstanpy 2.x", environment: "arviz-1" },
];
/** The cell of an array to look at, counted from 0, and one that is only padding. */
const RUNS = {
  relabelled: { line: "model.ts --data data.csv --thin 2", array: "transition", cell: [0, 1] },
  "six-states": { line: "model.ts --data data.csv --set states=6", array: "transition", cell: [4, 2] },
  ragged: { line: "ragged.ts", array: "steps", cell: [1, 0], padding: [0, 1] },
};

const manual = readFileSync("docs/command-line.md", "utf8");
const samples = Array.from(manual.matchAll(/^```python\n(.*?)^```$/gms), ([, code]) => code);
const { ergodic, path } = createProject({ "model.ts": MODEL, "data.csv": DATA, "ragged.ts": RAGGED });

/** Follows the manual's call, in the folder of each run, and prints what `fit` then holds. */
const INSPECT = `
import json, os, sys, numpy
sample, package, runs = sys.argv[1], sys.argv[2], json.loads(sys.argv[3])
seen = {}
for folder, run in runs.items():
    os.chdir(folder)
    names = {}
    exec(sample, names)
    fit, module = names["fit"], names[package]
    values = fit.posterior[run["array"]].values if package == "arviz" else fit.stan_variable(run["array"])
    cell = lambda at: values[..., at[0], at[1]]
    seen[folder] = {"major": module.__version__.split(".")[0], "draws": cell(run["cell"]).ravel().tolist()}
    if "padding" in run:
        seen[folder]["isPadded"] = bool(numpy.isnan(cell(run["padding"])).all())
    if package == "arviz":
        sizes = module.ess(fit, var_names=[run["array"]], method="bulk")[run["array"]].values
        seen[folder]["ess"] = float(sizes[tuple(run["cell"])])
    os.chdir("..")
print(json.dumps(seen))
`;

beforeAll(async () => {
  for (const [name, { line }] of Object.entries(RUNS)) {
    await ergodic(`run ${line} --out ${name}/runs/first --seed 1 --chains 3 --warmup 100 --draws 100`);
    await ergodic(`export ${name}/runs/first --out ${name}/draws.json`);
  }
});

test("every Python sample of the manual is for one of these readers", () => {
  expect(samples.map((code) => code.match(/^# (\w+ \d\.x)/)?.[1]).sort()).toEqual(READERS.map(({ reader }) => reader));
});

describe.each(READERS)("$reader", ({ reader, environment }) => {
  const isInstalled = existsSync(`.venv/${environment}/installed`);
  if (!isInstalled) console.warn(`Skipping the test of ${reader}: .venv/${environment} is not installed.`);

  test.skipIf(!isInstalled)("reads our draws by the manual's call", () => {
    const [, name, major] = reader.toLowerCase().match(/(\w+) (\d)/);
    const sample = samples.find((code) => code.startsWith(`# ${reader}`));
    const words = ["-W", "ignore", "-c", INSPECT, sample, name, JSON.stringify(RUNS)];
    const seen = JSON.parse(execFileSync(resolve(`.venv/${environment}/bin/python`), words, { cwd: path(".") }));
    for (const [run, { array, cell, padding }] of Object.entries(RUNS)) {
      const chains = readRun(path(`${run}/runs/first`)).draws[`${array}[${cell.map((index) => index + 1)}]`];
      expect(seen[run]).toEqual({
        major,
        draws: chains.flatMap((chain) => [...chain]),
        ...(padding && { isPadded: true }),
        ...(name === "arviz" && { ess: expect.closeTo(essBulk(chains), 3) }),
      });
    }
  });
});
