import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { createProject } from "./project.js";

const { read, ergodic, refusal } = createProject({
  "train.conll": readFileSync("examples/data/chunks-train.conll"),
  "test.conll": readFileSync("examples/data/chunks-test.conll"),
  "features.ts": "export default (rows: string[][], t: number) => [rows[t][1]];",
  "broken.ts": "export default (rows: string[][], t: number) =>\n  [rows[t - 1][0]];",
});

beforeAll(() => ergodic("train train.conll --order 2 --out chunker.json"));

test("labels rows that have no labels, from standard input", async () => {
  const { stdout } = await ergodic("label chunker.json - --marginals", { input: "the DT\ndog NN\nleft VB\n" });
  expect(stdout).toMatch(/^the\tDT\tB-NP\tB-NP=0\.9.*\ndog\tNN\tI-NP\t.*\nleft\tVB\tB-VP\t.*\n\n$/);
});

test("scores a labeller with features from a module, and asks for them again", async () => {
  await ergodic("train train.conll --features features.ts --out own.json");
  const { stdout } = await ergodic("label own.json test.conll --features features.ts --score --json");
  expect(JSON.parse(stdout)).toMatchObject({ tokens: 136, expected: 55, byLabel: { VP: { f1: 1 } } });
  expect(await refusal("label own.json test.conll")).toContain("features of its own");
});

test("refuses before it trains, and keeps the labeller that is there", async () => {
  const before = read("chunker.json");
  expect(await refusal("train train.conll --out chunker.json")).toContain("Pass --force");
  expect(await refusal("train train.conll --out chunker.json --force --features broken.ts")).toContain(
    "broken.ts, line 2",
  );
  expect(await refusal("train train.conll --out a.json --kind svm --prior-sd 2")).toContain(
    "--prior-sd does not apply",
  );
  expect(read("chunker.json")).toBe(before);
});
