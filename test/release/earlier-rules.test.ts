/** fixtures/runs-rules-1 has runs of release 0.1.0, on data that are now read otherwise or get other default priors. */
import { cpSync } from "node:fs";
import { expect, test } from "vitest";
import { loadModel, openRun, readRun, resume } from "../../node/index.js";
import { createProject } from "../cli/project.js";

const { folder, path, ergodic } = createProject({});
cpSync("test/fixtures/runs-rules-1", folder, { recursive: true });
const traitsOf = ({ description, priors }) => ({ description, priors: { ...priors } });

test.each([
  ["footer", "footer.csv", {}],
  ["hidden", "hidden.xlsx", {}],
  ["far", "newest_first.csv", { level: 100_000 }],
])("the run %s keeps its data and priors, while a new model beside it gets today's", async (name, data, set) => {
  const stored = readRun(path(name));
  const [{ model }, today] = await Promise.all([
    openRun(path(name)),
    loadModel(path("model.ts"), { data: path(data), set }),
  ]);
  expect(traitsOf(model)).toEqual({ description: stored.model, priors: stored.priors });
  expect(traitsOf(today)).not.toEqual(traitsOf(model));
  const resumed = await resume(path(name), { draws: 20, threads: 1 });
  expect(resumed).toMatchObject({ complete: true, failures: [] });
  expect(resumed.warnings.join()).not.toMatch(/not the same each time/);
});

test("rows that run backwards are warned of, in an old run, a new one and new data", async () => {
  const BACKWARDS = /Warning: .*"date"/;
  expect((await ergodic("forecast far")).stderr).toMatch(BACKWARDS);
  const made = await ergodic("run model.ts --data newest_first.csv --out new --seed 1 --strict", { status: 3 });
  expect(made.stderr.match(/Warning/g)).toEqual(["Warning"]);
  for (const { stderr } of [made, await ergodic("summary new"), await ergodic("score footer --data newest_first.csv")])
    expect(stderr).toMatch(BACKWARDS);
});
