import { expect, test } from "vitest";
import { sample, summary } from "../../../index.js";
import { initModel, loadModel } from "../../../node/index.js";
import { FAMILIES } from "../../../node/init/families.js";
import { createProject } from "../../cli/project.js";
import { between, CASES, csvOf, oneOf, uncommented } from "./tables.js";

const { path, read, write } = createProject({});
const data = path("data.csv");

async function init(columns, options = {}) {
  write("data.csv", csvOf(columns));
  await initModel(path("made.ts"), { data, force: true, ...options });
  return read("made.ts");
}

async function variablesOf(text, settings = { warmup: 0, draws: 4 }) {
  write("own.ts", text);
  const model = await loadModel(path("own.ts"), { data });
  return summary(await sample(model, { seed: 1, chains: 1, relabel: "none", ...settings })).variables;
}

test.each(CASES)("the file for %s runs, also with what its comments offer", async (_, columns, options, names) => {
  const text = await init(columns, options);
  await variablesOf(text);
  expect(Object.keys(await variablesOf(uncommented(text)))).toEqual(expect.arrayContaining(names));
});

test.each(FAMILIES)("--family %s gives a model that builds", async (family) => {
  const cell = /poisson|Binomial|categorical|bernoulli/.test(family) ? oneOf(0, 1) : between(0.1, 0.9);
  await init({ y: cell }, { family });
  expect((await loadModel(path("made.ts"), { data })).hidden.length).toBe(200);
});

test("degrees reach the model as radians", async () => {
  const text = await init({ heading: (random) => Math.round(450 + 45 * random.normal()) % 360 });
  const variables = await variablesOf(text.replace("states = 2", "states = 1"), { warmup: 100, draws: 100 });
  // The mean of 200 angles has a standard error of 0.056.
  expect(Math.abs(variables["direction[1]"].mean - Math.PI / 2)).toBeLessThan(4 * 0.056);
});
