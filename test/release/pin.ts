/**
 * Stores what the built package does, for later releases to be tested against. Run it once, on the released commit,
 * with a folder that holds models.ts and data.csv. The empty tsconfig keeps "ergodic" from meaning the source.
 *
 *   npx tsx --tsconfig test/release/tsconfig.json test/release/pin.ts test/fixtures/release-0.1.0
 */
import { cpSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as ergodic from "../../dist/index.js";
import { openRun, run } from "../../dist/node/index.js";
import { runChain } from "../../node/run-chain.js";
import { answersOf, commandNames, exportedNames, flagsOf, jsonShapeOf, kindsIn } from "./observe.js";

const SETTINGS = { chains: 2, warmup: 100, draws: 60, thin: 2, seed: 1, threads: 1 };
const JSON_COMMANDS = [
  "run models.ts --data data.csv --set kind=hmm-normal --draws 60 --seed 1",
  "resume finished/hmm-normal",
  "mode models.ts --data data.csv --set kind=traced-regression",
  "summary finished/hmm-normal",
  "summary finished/mixture-unknown-count",
  "diagnose finished/hmm-normal",
  "trace finished/hmm-normal",
  "acf finished/hmm-normal",
  "states finished/hmm-normal",
  "states finished/mixture-unknown-count",
  "durations finished/hsmm-poisson",
  "forecast finished/hmm-normal",
  "impute finished/hmm-normal",
  "predictive finished/hmm-normal",
  "score finished/hmm-normal --data data.csv",
  "decode finished/hmm-normal --data data.csv",
  "evidence finished/hmm-normal",
  "evidence finished/mixture-unknown-count --ladder 1-2",
  "compare finished/hmm-normal finished/mixture-normal",
  "report finished/hmm-normal",
  "relabel finished/hmm-normal --method ecr",
];

const folder = process.argv[2];
const [models, data] = [join(folder, "models.ts"), join(folder, "data.csv")];
const store = (name, value) => writeFileSync(join(folder, name), `${JSON.stringify(value, null, 1)}\n`);

async function storeRun(kind, state, options) {
  const out = join(folder, state, kind);
  await run(models, { ...SETTINGS, data, set: { kind }, out, ...options });
  const record = JSON.parse(readFileSync(join(out, "run.json"), "utf8"));
  for (const input of [record.model, record.data]) delete input.absolutePath;
  writeFileSync(join(out, "run.json"), `${JSON.stringify(record, null, 2)}\n`);
  return out;
}

/** Leaves the first chain a few draws past its warm-up, and the second within its own. */
async function storeInterrupted(kind, model) {
  const out = await storeRun(kind, "interrupted", { signal: AbortSignal.abort() });
  const record = JSON.parse(readFileSync(join(out, "run.json"), "utf8"));
  for (const [index, last] of [110, 50].entries()) {
    const stop = new AbortController();
    let steps = 0;
    const step = (...context) => {
      if (++steps === last) stop.abort();
      return model.kernel.step(...context);
    };
    const stopping = { ...model, kernel: { ...model.kernel, step } };
    await runChain(stopping, { folder: out, record, id: index + 1 }, { signal: stop.signal });
  }
}

const answers = {};
for (const kind of kindsIn(models)) {
  const opened = await openRun(await storeRun(kind, "finished"));
  const { logEvidence, standardError, converged } = ergodic.evidence(opened.model, opened.fit);
  answers[kind] = { ...answersOf(opened, ergodic), evidence: { logEvidence, standardError, converged } };
  await storeInterrupted(kind, opened.model);
}
store("answers.json", answers);

const copy = mkdtempSync(join(tmpdir(), "ergodic-pin-"));
cpSync(folder, copy, { recursive: true });
store("surface.json", {
  exports: exportedNames(),
  flags: Object.fromEntries(commandNames().map((name) => [name, flagsOf(name)])),
  json: Object.fromEntries(JSON_COMMANDS.map((line) => [line, jsonShapeOf(line, copy)])),
});
