/** The commands that read a run, or test a model. */
import { beforeAll, expect, test } from "vitest";
import { createProject, DATA, MODEL } from "./project.js";

const CHECKED = `import { dist, model } from "ergodic";
import { gibbs } from "ergodic/samplers";
const build = (y, sd) => model({
  prior: { mu: dist.normal(0, 1) },
  logLikelihood: ({ mu }) => dist.normal(mu, 1).logDensity(y),
  kernel: gibbs({ mu: () => dist.normal(y / 2, sd) }),
  simulate: ({ mu }, random) => build(mu + random.normal(), sd),
});
export default (_, { sd = Math.SQRT1_2 }) => build(0, sd);`;

const TRACED = `import { dist, model } from "ergodic";
import { observe } from "ergodic/math";
export default model({ prior: { mu: dist.normal(0, 1) }, likelihood: ({ mu }) => observe(3, dist.normal(mu, 1)) });`;

const { ergodic, refusal, read, write } = createProject({
  "model.ts": MODEL,
  "data.csv": DATA,
  "checked.ts": CHECKED,
  "traced.ts": TRACED,
});
const json = async (line, options) => JSON.parse((await ergodic(`${line} --json`, options)).stdout);

beforeAll(() => ergodic("run model.ts --data data.csv --out run --seed 1 --chains 2 --warmup 50 --draws 100"));

test("forecast, score and states --bed answer for the run's data", async () => {
  expect((await json("forecast run --steps 3")).steps).toHaveLength(3);
  expect((await json("score run --data data.csv")).observations).toBe(60);
  expect((await ergodic("states run --bed")).stdout).toMatch(/^sequence\t0\t.*\t60\tstate[12]\t\d+\n$/s);
});

test("check passes a right kernel, and fails a wrong one with status 1", async () => {
  const line = "check checked.ts --replicates 50 --warmup 0 --thin 1";
  expect((await json(`${line} --svg ranks.svg`)).verdict).toBe("passed");
  expect(read("ranks.svg")).toMatch(/^<svg.*rank of the true value/);
  expect((await json(`${line} --set sd=1`, { status: 1 })).verdict).toBe("failed");
});

test("mode finds that of a normal posterior", async () => {
  expect((await json("mode traced.ts")).variables.mu).toBeCloseTo(1.5, 6);
});

test("a plot or a report never replaces a file unasked", async () => {
  for (const line of ["trace run --svg data.csv", "report run --out data.csv"])
    expect(await refusal(line)).toMatch(/--force/);
  expect(read("data.csv")).toBe(DATA);
});

test("a report of a run whose model has changed has what the draws show, and says why", async () => {
  write("model.ts", `${MODEL}// changed\n`);
  const { path, warnings } = await json("report run");
  expect(warnings.join()).toMatch(/need the model are left out/);
  expect([/<h2>Traces</.test(read(path)), /<h2>Hidden states</.test(read(path))]).toEqual([true, false]);
});

test("a plain table of draws takes the reading flags, and loses only its text and its counters", async () => {
  write("plain.csv", ".draw;draw;kind\n1;1,234;a\n2;1,236;b\n");
  const { variables } = await json("summary plain.csv --decimal ,");
  expect(Object.keys(variables)).toEqual(["draw"]);
  expect(variables.draw.mean).toBeCloseTo(1.235, 10);
});
