import { expect, test } from "vitest";
import { initModel, loadModel } from "../../../node/index.js";
import { createProject, DATA } from "../../cli/project.js";
import { csvOf, TRACK } from "./tables.js";

const { path, read, write, ergodic } = createProject({ "data.csv": DATA });
const ODD = 'a"); throw 1; //\u2028`$*/';

test("the command that init prints runs the file that it wrote", async () => {
  const { stdout } = await ergodic("init --data data.csv --missing -999");
  const [, line] = stdout.match(/^ {2}ergodic (run model\.ts --data data\.csv --missing -999)$/m);
  expect((await ergodic(`${line} --chains 1 --warmup 10 --draws 10`)).stdout).toMatch(/normal hidden Markov model/);
  await expect(initModel(path("model.ts"))).rejects.toThrow(/exists.*--force/);
});

test("the command takes several columns, and says what it chose and why", async () => {
  write("track.csv", csvOf(TRACK));
  const { stdout } = await ergodic("init track.ts --data track.csv --column angle --column water");
  expect(stdout.split("\n").slice(0, 2)).toEqual([
    'Wrote track.ts: a hidden Markov model of "angle" (vonMises) and "water" (normal), with a series for each "id".',
    '"angle" holds angles, and "water" holds measurements.',
  ]);
});

test.each([
  ["year,n\n1990,3\n1991,0\n1993,12\n", "hmm", "n", "poisson"],
  ["step,site,depth\n1,a,0.5\n2,b,2.5\n3,a,\n4,a,1\n", "mixture", "depth", "normal"],
  ["date,rain\n2020-01-01,wet\n2020-01-02,dry\n2020-01-03,wet\n", "hmm", "rain", "categorical"],
  ["y\n0\n1\n1\n", "hmm", "y", "categorical"],
  [JSON.stringify({ N: 3, [ODD]: [1.5, 2, 7] }), "hmm", ODD, "normal"],
])("%j gets a model that builds, also with the priors that its comment offers", async (text, model, column, family) => {
  write("input", text);
  const data = path("input");
  expect(await initModel(path("made.js"), { data, model, force: true })).toMatchObject({ column, family });
  expect((await loadModel(path("made.js"), { data })).description.toLowerCase()).toContain(family);
  write("own.js", read("made.js").replace(/\/\/ (family: .*\n).*\n/, "$1"));
  expect(read("own.js")).not.toContain(`${family}()`);
  expect((await loadModel(path("own.js"), { data })).description.toLowerCase()).toContain(family);
});

test("FASTA's records are kept apart", async () => {
  write("genes.fa", ">a\nACGT\n>b\nGGCA\n");
  await initModel(path("genes.ts"), { data: path("genes.fa") });
  expect(read("genes.ts")).toMatch(/^ {4}sequence: data\.symbols\("record"\)/m);
});

test("a stray word among numbers is an error, and no reason for a categorical model", async () => {
  write("typo.csv", "x,y\n1.5,a\n2.5,b\n3.1,a\n7,b\n4.o,a\n");
  await expect(initModel(path("typo.ts"), { data: path("typo.csv") })).rejects.toThrow(/line 6.*"4\.o"/);
});
