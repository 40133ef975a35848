import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { readDraws, readRun } from "../../node/index.js";
import { createProject, DATA, MODEL } from "./project.js";

const file = (body) => `import { dist, family, hmm, model } from "ergodic";\n${body}\n`;
const { path, refusal, ergodic } = createProject({
  "model.ts": MODEL,
  "data.csv": DATA,
  "word.csv": "waiting\n80\nabc\n75\n",
  "other.csv": "wait,eruption\n80,2\n",
  "negative.csv": "n\n3\n-1\n",
  "counts.js": file("export default (data) => hmm({ y: data.numbers(), states: 2, family: family.poisson() });"),
  "prior.mjs": file("export default model({ prior: { mu: dist.normal(0, -1) }, logLikelihood: () => 0 });"),
  "key.mts": file("export default hmm({ y: [1, 2], staets: 2, family: family.normal() });"),
  "throws.ts": file('type Unused = number;\n\nthrow new RangeError("my own fault");'),
  "syntax.ts": file("export default (;"),
  "constant.csv": "a,b\n1,0\n1,0\n1,0\n1,0\n1,0\n1,0\n",
  "stuck.csv": "a,b\n1,1\n1,1\n1,1\n1,1\n1,1\n1,1\n",
});

test.each([
  ["model.ts --data word.csv", /word\.csv, line 3, column "waiting": "abc" is not a number/],
  ["model.ts --data other.csv", /no column "waiting"\. Its columns are: "wait", "eruption"/],
  ["counts.js --data negative.csv", /negative\.csv, line 3.*-1/],
  ["prior.mjs", /prior\.mjs, line 2: .*positive.*-1/],
  ["key.mts", /key\.mts, line 2: hmm has no option "staets"/],
  ["throws.ts", /throws\.ts, line 4: RangeError: my own fault/],
  ["syntax.ts", /syntax\.ts, line 2: /],
  ["model.ts --data data.csv --set staets=3", /unknown key "staets".*It reads: states/],
  ["model.ts --data data.csv --set states=100000", /from 1 to 256/],
  ["model.ts --data data.csv --draws 1e9", /the limit is \d+ draws per chain.*--thin/],
  ["model.ts --data data.csv --vars men", /no variable "men"/],
  ["model.ts --sed 1", /unknown option '--sed'.*--seed/],
  ["model.ts --draws 0", /draws must be a whole number of at least 1/],
  ["model.ts --queue localhost", /must be the URL of a Redis server/],
])("run %s is refused in one line, and leaves nothing behind", async (line, message) => {
  expect(await refusal(`run ${line} --chains 1 --out run`)).toMatch(message);
  expect(existsSync(path("run"))).toBe(false);
});

test("a path that leads to no run is bad input", async () => {
  await expect(readDraws(path("data.csv/chain.csv"))).rejects.toMatchObject({ name: "InputError" });
  expect(() => readRun(path("absent"))).toThrow(/There is no run folder/);
  expect(() => readRun(path("data.csv"))).toThrow(/is a file, and this needs a run folder/);
});

test("constant draws have a reason and no warning, and chains stuck apart have a warning", async () => {
  const { stdout } = await ergodic("summary constant.csv stuck.csv --json --strict", { status: 3 });
  const { variables, warnings } = JSON.parse(stdout);
  expect(variables.a).toMatchObject({ mean: 1, rhat: null, reason: "constant" });
  expect(warnings.join(" ")).toMatch(/\bb\b/);
  const alone = await ergodic("summary constant.csv stuck.csv --vars a --json --strict");
  expect(JSON.parse(alone.stdout).warnings).toEqual([]);
});
