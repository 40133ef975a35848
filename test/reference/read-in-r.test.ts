import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { createProject, RAGGED } from "../cli/project.js";
import { findProgram } from "../support/programs.js";

const rscript = findProgram("Rscript");
const { folder, ergodic, write } = createProject();
const NAME = "transition[1,2]";

function hasPackages() {
  const check = 'cat(all(nzchar(sapply(c("coda", "posterior", "rstan", "jsonlite"), \\(p) system.file(package = p)))))';
  const found = execFileSync(rscript, ["-e", check], { encoding: "utf8" }) === "TRUE";
  if (!found) console.warn("Skipping the test of R's readers: it needs coda, posterior, rstan and jsonlite.");
  return found;
}

test.skipIf(!rscript || !hasPackages())("R's coda, posterior and rstan read the draws that we wrote", async () => {
  const variable = async (line) => JSON.parse((await ergodic(`${line} --json`)).stdout).variables[NAME];
  const summary = await variable("run model.ts --data data.csv --out run --seed 1 --warmup 100 --draws 200 --thin 3");
  await ergodic("export run --format coda --out coda");
  await ergodic("export run --out tidy.csv");
  await ergodic("export run --out arviz.json");
  write("ragged.ts", RAGGED);
  await ergodic("run ragged.ts --out ragged --seed 1 --chains 2 --warmup 100 --draws 50");
  const script = resolve("test/reference/read-in-r.R");
  const seen = JSON.parse(execFileSync(rscript, [script], { cwd: folder, encoding: "utf8" }));

  const second = (await variable("trace run"))[1].map((value) => expect.closeTo(value, 13));
  expect(seen).toEqual({
    draws: { coda: second, posterior: second, rstan: second, nested: second },
    ragged: [
      [0, "NaN"],
      [1, 2],
    ],
    iterations: [103, 700, 3],
    psrf: expect.closeTo((await variable("diagnose run")).psrf, 8),
    rhat: expect.closeTo(summary.rhat, 8),
    rstanMean: expect.closeTo(summary.mean, 10),
  });
});
