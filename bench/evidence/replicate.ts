/**
 * Replications of the estimators over many seeds, which take minutes:
 *
 *   npx tsx bench/evidence/replicate.ts coverage [CASE...]   the default estimator's intervals, over 100 seeds
 *   npx tsx bench/evidence/replicate.ts spread [METHOD...]   the pine Bayes factor, at the published budgets
 */
import { mean, variance } from "../../diagnostics/chains.js";
import { type EvidenceOptions, evidence, modelLadder } from "../../evidence/index.js";
import { type SampleOptions, sample } from "../../index.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { conjugatePine, EXACT, pine } from "./cases.js";

/** Those of Friel and Wyse (2012), who give none for nested sampling and did not try the bridge. */
const BUDGETS: Readonly<Record<string, EvidenceOptions & { readonly run?: SampleOptions }>> = {
  laplace: { run: {} },
  nested: {},
  bridge: { run: {} },
  chib: { run: { chains: 1, warmup: 55_000, draws: 450_000 } },
  annealed: { draws: 1000, rungs: 100, sweeps: 5 },
  power: { draws: 5000, rungs: 100 },
  harmonic: { run: { chains: 1, warmup: 101_000, draws: 404_000 } },
};
const RUNS = 18;

const seeds = (count: number): number[] => arrayOf(count, (index) => index + 1);

async function coverage(name: string): Promise<string> {
  const [build, exact] = EXACT[name];
  const model = build();
  let [covered, flagged, worst, method] = [0, 0, 0, ""];
  for (const seed of seeds(100)) {
    const found = evidence(model, await sample(model, { seed }));
    const error = Math.abs(found.logEvidence - exact);
    if (error <= 1.96 * found.standardError) covered++;
    if (!found.converged) flagged++;
    [worst, method] = [Math.max(worst, error), found.method];
  }
  return `${method} covers ${covered} of 100, with ${flagged} flagged; largest error ${worst.toFixed(4)}`;
}

async function bayesFactor(method: string, seed: number): Promise<number> {
  const { run, ...budget } = BUDGETS[method];
  const logs = [];
  for (const [index, model] of ["x", "z"].map(conjugatePine).entries()) {
    // Shared random numbers would flatter the spread.
    const own = seed + 1000 * index;
    const fit = run && (await sample(model, { ...run, seed: own }));
    logs.push(evidence(model, fit, { ...budget, method, seed: own } as EvidenceOptions).logEvidence);
  }
  return Math.exp(logs[1] - logs[0]);
}

async function spread(method: string): Promise<string> {
  const factors: number[] = [];
  if (method === "ladder")
    for (const seed of seeds(100)) {
      // Bartolucci and Mira's 20,000 iterations in all, of which 2,000 are warm-up.
      const { steps } = modelLadder(pine("either"), { chains: 1, warmup: 1000, draws: 9000, seed });
      factors.push(Math.exp(steps[0].logBayesFactor));
    }
  else for (const seed of seeds(RUNS)) factors.push(await bayesFactor(method, seed));
  return `mean ${mean(factors).toFixed(2)}, sd ${Math.sqrt(variance(factors)).toFixed(2)}, ${factors.length} runs`;
}

const [study, ...chosen] = process.argv.slice(2);
const [replicate, all] =
  study === "spread" ? [spread, ["ladder", ...Object.keys(BUDGETS)]] : [coverage, Object.keys(EXACT)];
for (const name of chosen.length > 0 ? chosen : all) console.log(`${name}: ${await replicate(name)}`);
