/** What holds for every command that uses a run: its warnings, and the files that it was made from. */
import { cpSync, readFileSync, renameSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { summary } from "../../diagnostics/summary.js";
import { compareRuns, openRun, readNewData, readRun, relabelRun, resume, writeReport } from "../../node/index.js";
import { runWarnings } from "../../node/run-warnings.js";
import { createProject, DATA, failing } from "./project.js";

const MODEL = `import { duration, family, hsmm } from "ergodic";
import { COLUMN } from "./column.js";
export default (data, { states = 2 }) =>
  hsmm({ y: data.numbers(COLUMN), states, family: family.normal(), duration: duration.poisson() });
`;
const { ergodic, refusal, path, read, write, filesOf } = createProject({
  "first/model.ts": MODEL,
  "first/column.ts": 'export const COLUMN = "waiting";\n',
  "first/data.csv": DATA.replace(/^54\b/m, "NA"),
  "new.csv": DATA,
});
const OWN = { model: "moved/renamed.ts", data: "moved/renamed.txt" };
const FILES = `--model ${OWN.model} --data ${OWN.data}`;
const BESIDE_NEW = `--model ${OWN.model} --run-data ${OWN.data}`;
let expected = [];

beforeAll(async () => {
  const line = "run first/model.ts --data first/data.csv --seed 1 --chains 2 --warmup 5 --draws 50 --json";
  const [{ stdout }] = await Promise.all([ergodic(`${line} --out run`), ergodic(`${line} --out three --set states=3`)]);
  expected = JSON.parse(stdout).warnings;
  expect(expected.join()).toMatch(/R-hat.*effective sample size/);
  renameSync(path("first"), path("moved"));
  renameSync(path("moved/model.ts"), path(OWN.model));
  renameSync(path("moved/data.csv"), path(OWN.data));
});

test.each([
  "summary run",
  "diagnose run",
  "trace run --vars mean",
  "acf run",
  `states run ${FILES}`,
  `durations run ${FILES}`,
  `impute run ${FILES}`,
  `predictive run --replicates 20 ${FILES}`,
  `forecast run ${BESIDE_NEW}`,
  `score run --data new.csv ${BESIDE_NEW}`,
  `decode run --data new.csv ${BESIDE_NEW}`,
  `evidence run --draws 50 ${FILES}`,
  `report run --out report.html ${FILES}`,
  `relabel run ${FILES}`,
])("%s repeats each warning of the run once, and is strict", async (line) => {
  const { stdout, stderr } = await ergodic(`${line} --json --strict`, { status: 3 });
  const [inJson, told] = [JSON.parse(stdout).warnings, stderr.match(/(?<=^Warning: ).*/gm)];
  for (const warnings of [inJson, told]) expect(warnings.filter((text) => expected.includes(text))).toEqual(expected);
});

test("so do those that print no JSON, and resume and compare", async () => {
  const lines = ["export run", `states run --bed ${FILES}`, `resume run ${FILES}`];
  for (const { stderr } of await Promise.all(lines.map((line) => ergodic(`${line} --strict`, { status: 3 }))))
    expect(stderr.match(/(?<=^Warning: ).*/gm)).toEqual(expected);
  const { stdout } = await ergodic(`compare run three --draws 50 --json --strict ${FILES}`, { status: 3 });
  expect(JSON.parse(stdout).warnings.slice(0, expected.length)).toEqual(expected.map((text) => `run: ${text}`));
});

test("--vars does not hide what is wrong with the other variables", async () => {
  const { stdout } = await ergodic("summary run --vars mean[1] --json");
  for (const text of expected) expect(JSON.parse(stdout).warnings).toContain(`In the run as a whole: ${text}`);
});

test("the warnings that a run stores serve for as long as its draws are the same", () => {
  cpSync(path("run"), path("copy"), { recursive: true });
  const record = JSON.parse(read("copy/run.json"));
  record.finished.convergence.warnings = ["as stored"];
  write("copy/run.json", JSON.stringify(record));
  expect(runWarnings(readRun(path("copy")))).toEqual(["as stored"]);
  write("copy/chain-1.csv", read("copy/chain-2.csv"));
  const edited = readRun(path("copy"));
  expect(runWarnings(edited)).toEqual(summary(edited).warnings);
});

describe("a run that was parted from its files", () => {
  const [model, data] = [path(OWN.model), path(OWN.data)];

  test("names the flag for each that is missing", async () => {
    await expect(openRun(path("run"))).rejects.toThrow(/model file of .* is missing.*--model FILE/);
    await expect(openRun(path("run"), { model })).rejects.toThrow(
      /data file of .* is missing.*--data FILE.*--run-data/,
    );
    expect((await readNewData(path("run"), path("new.csv"), { model })).y).toHaveLength(60);
  });

  test("refuses other files in their place, and changes nothing", async () => {
    const before = filesOf("run");
    write("moved/edited.ts", `${MODEL}\n`);
    write("alone/model.ts", MODEL);
    const faults = [
      [{ model: path("moved/edited.ts"), data }, /edited\.ts (differs from|is not) the model file/],
      [{ model: path("alone/model.ts"), data }, /imports .*column\.ts, which is missing|is not the model file/],
      [{ model, data: path("new.csv") }, /new\.csv (differs from|is not) the data/],
      [{ model: path("absent.ts"), data }, /no model file/],
    ];
    const compare = (run, files) => compareRuns([run, path("three")], files);
    for (const use of [openRun, relabelRun, resume, writeReport, compare])
      for (const [files, message] of faults) await expect(use(path("run"), files)).rejects.toThrow(message);
    expect(filesOf("run")).toEqual(before);
  });

  test("takes its data from standard input, and goes on", async () => {
    const input = readFileSync(data);
    const { stdout } = await ergodic(`resume three --draws 60 --model ${OWN.model} --data - --json`, { input });
    expect(JSON.parse(stdout).variables).toHaveProperty(["mean[3]"]);
  });
});

test("a read-only run is read, and whatever would write to it says what to do", async () => {
  const readOnly = failing({ calls: ["openSync"], path: "^run/.*tmp$", code: "EROFS" });
  const [report, resumed, relabelled] = await Promise.all([
    ...["report", "resume", "relabel"].map((command) => refusal(`${command} run ${FILES}`, readOnly)),
    ergodic(`states run ${FILES}`, readOnly),
  ]);
  expect(report).toMatch(/run is read-only.*--out/);
  for (const message of [resumed, relabelled]) expect(message).toMatch(/run is read-only\. Copy the folder/);
});
