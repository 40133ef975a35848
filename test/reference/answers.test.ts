/** Small inputs whose right answers are known, through the command at its default settings. */
import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { createProject } from "../cli/project.js";
import { Z_LIMIT } from "../support/statistics.js";

const { folder, write, ergodic, refusal } = createProject({});
cpSync("test/fixtures/answers", folder, { recursive: true });
const json = async (line) => JSON.parse((await ergodic(`${line} --json`)).stdout);
const run = (line) => json(`run ${line} --seed 1 --out run --force`);

async function expectEvidence(exact) {
  const { logEvidence, standardError, warnings } = await json("evidence run");
  expect(warnings).toEqual([]);
  expect(Math.abs(logEvidence - exact)).toBeLessThan(Math.min(Z_LIMIT * standardError + 5e-4, 0.02));
}

test("a binomial forecast has the mean of the data", async () => {
  await run("fc.ts --data fc.csv");
  expect((await json("forecast run --steps 1")).steps[0].mean).toBeCloseTo(10.5, 1);
  expect(Math.abs((await json("predictive run")).statistics.mean.pValue - 0.5)).toBeLessThan(0.1);
});

test("the evidence of a traced mixture counts both labellings", async () => {
  await run("traced-mixture.ts --data two.csv");
  await expectEvidence(-18.98189);
});

test("a beta prior with tiny shapes keeps both its ends", async () => {
  await run("beta.ts");
  await expectEvidence(-0.695);
  const { mean, mcseMean } = (await run("beta.ts --set a=0.01 --set n=0")).variables.p;
  expect(Math.abs(mean - 0.5)).toBeLessThan(Z_LIMIT * mcseMean);
});

test("new data restart the chain or continue it, and the output says which", async () => {
  await run("holdout.ts --data old.csv");
  write("first.csv", "y\n0.9\n");
  for (const [flag, continued, logDensity, high] of [
    ["", false, -5.766, 0.45],
    [" --continue", true, -7.722, 0.961],
  ]) {
    expect(await json(`score run --data new.csv${flag}`)).toMatchObject({
      continued,
      logDensity: expect.closeTo(logDensity, 3),
    });
    expect((await json(`decode run --data first.csv${flag}`)).probabilities[0][1]).toBeCloseTo(high, 3);
  }
  expect((await ergodic("decode run --data new.csv")).stdout).toMatch(/restarted/);
  const { filtered, probabilities } = await json("states run --filtered");
  expect([filtered, probabilities[0][1]]).toEqual([true, expect.closeTo(1 / (1 + Math.exp(-2)), 10)]);
});

test("weights that do not sum to 1 are named", async () => {
  write("counts.csv", "count\n13\n14\n8\n10\n16\n26\n32\n27\n");
  for (const sd of [5, 50])
    expect(await refusal(`run unnormalised.ts --data counts.csv --set sd=${sd}`)).toMatch(
      /weight in mixtureLikelihood must sum to 1/,
    );
});

test("the segments of a FASTA file's one record have its name", async () => {
  write("one.fasta", `>chrM a circle\n${"AATAT".repeat(12)}\n${"GCCGC".repeat(12)}\n`);
  await ergodic("init one.ts --data one.fasta");
  await run("one.ts --data one.fasta --warmup 50 --draws 50");
  expect((await ergodic("states run --bed")).stdout).toMatch(/^(chrM\t.*\n)+$/);
});

test("an error that a script does not catch takes a few lines", () => {
  write("bad.mjs", `import { dist } from "${pathToFileURL(resolve("dist/index.js"))}";\ndist.normal(0, -1);`);
  const { stderr } = spawnSync(process.execPath, ["bad.mjs"], { cwd: folder, encoding: "utf8" });
  expect(stderr).toMatch(/must be a positive number/);
  expect(stderr.length).toBeLessThan(2000);
});
