/** fixtures/run-v1 is a run in format 1. It is never made again: every later release must open it as it is. */

import { createHash } from "node:crypto";
import { cpSync } from "node:fs";
import { expect, test } from "vitest";
import { openRun, readRun, relabelRun, resume, run } from "../../node/index.js";
import { stateProbabilities } from "../../posterior/state-probabilities.js";
import { createProject, DATA, MODEL } from "../cli/project.js";

const { path, read, write, filesOf, chains } = createProject();
const SAMPLE = "test/fixtures/run-v1";
const total = (values) => values.reduce((sum, value) => sum + value, 0);

function revise(name, change) {
  const record = JSON.parse(read(`${name}/run.json`));
  write(`${name}/run.json`, JSON.stringify({ ...record, ...change(record) }));
}

function copyAsEarlier(source, name, change = () => ({})) {
  cpSync(source, path(name), { recursive: true });
  revise(name, (record) => ({ ergodic: "0.0.1", ...change(record) }));
  return path(name);
}

test("the sample's draws are read", () => {
  const { draws, complete, warnings, relabelling } = readRun(SAMPLE);
  expect({ complete, warnings, method: relabelling.method }).toEqual({
    complete: true,
    warnings: [],
    method: "stephens",
  });
  expect(total(draws["mean[1]"].map(total)) / 24).toBeCloseTo(56.8573354659, 9);
});

test("its states are those that it had", async () => {
  const { model, fit } = await openRun(copyAsEarlier(SAMPLE, "states"));
  expect(stateProbabilities(model, fit).probabilities[1][0]).toBeCloseTo(0.0433865883, 9);
});

test("resume either adds to its draws and says so, or refuses and changes nothing", async () => {
  const folder = copyAsEarlier(SAMPLE, "resumed");
  const sampled = (await relabelRun(folder, { method: "none" })).draws;
  const before = filesOf("resumed");
  const result = await resume(folder, { draws: 20, threads: 1 }).catch((error) => error);
  if (result instanceof Error) {
    expect(result.message).toMatch(/cannot be continued.*Use Ergodic 0\.0\.1/);
    expect(filesOf("resumed")).toEqual(before);
  } else {
    expect(result.notes.join()).toMatch(/Begun with Ergodic 0\.0\.1/);
    expect(result.draws["mean[1]"].map((chain) => chain.length)).toEqual([20, 20]);
    expect(result.draws["mean[1]"].map((chain) => chain.slice(0, 12))).toEqual(sampled["mean[1]"]);
  }
});

test("a run of another kernel is summarised by resume, but not extended", async () => {
  const folder = copyAsEarlier(SAMPLE, "kernel", () => ({ kernel: "an older one" }));
  const before = filesOf("kernel");
  expect((await resume(folder, { threads: 1 })).complete).toBe(true);
  await expect(resume(folder, { draws: 20, threads: 1 })).rejects.toThrow(/cannot be continued.*Use Ergodic 0\.0\.1/);
  expect(filesOf("kernel")).toEqual(before);
});

test("a later format and a damaged record are refused by name", () => {
  expect(() => readRun(copyAsEarlier(SAMPLE, "later", () => ({ format: 2 })))).toThrow(/format 2.*Upgrade/);
  expect(() => readRun(copyAsEarlier(SAMPLE, "damaged", () => ({ finished: {} })))).toThrow(/damaged/);
});

test("a model that has come to report more still serves the run, unless its likelihood needs the new part", async () => {
  const options = { data: path("data.csv"), chains: 2, warmup: 20, seed: 1, threads: 1 };
  await run(path("model.ts"), { ...options, draws: 20, out: path("unbroken") });
  await run(path("model.ts"), { ...options, draws: 10, out: path("short") });
  // As if a later release put a new variable first.
  const later = `${MODEL.replace("export default", "const build =")}
export default (data) => {
  const old = build(data, {});
  const { labels } = old;
  return { ...old, variables: ["novel", ...old.variables], report: (state) => [9, ...old.report(state)],
    restore: (values) => old.restore(values.slice(1)),
    labels: { ...labels, parameters: labels.parameters.map((own) => own.map((index) => index + 1)),
      permuteVariables: (order) => [0, ...labels.permuteVariables(order).map((index) => index + 1)] } };
};`;
  write("model.ts", later);
  const sha256 = { "model.ts": createHash("sha256").update(later).digest("hex") };
  const folder = copyAsEarlier(path("short"), "fewer", ({ model }) => ({ model: { ...model, sha256 } }));
  await resume(folder, { draws: 20, threads: 1 });
  expect(chains("fewer")).toEqual(chains("unbroken"));
  const { model, fit } = await openRun(folder);
  expect(stateProbabilities(model, fit).probabilities).toHaveLength(DATA.split("\n").length - 2);

  revise("fewer", ({ variables }) => ({ variables: variables.filter((name) => !name.startsWith("sd")) }));
  await expect(openRun(folder)).rejects.toThrow(/other variables.*made by Ergodic 0\.0\.1/);
});
