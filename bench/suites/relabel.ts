/** What relabelling costs: Stephens' method on scrambled draws, and the default method beside the sampling before it. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { family, hmm, type Model, mixture, sample } from "ergodic";
import { relabel } from "ergodic/diagnostics";
import { cycle, permute } from "ergodic/samplers";
import { bestSeconds, formatSeconds, type Row, secondsOf } from "../harness.js";
import { normalModel } from "../models/normal.js";
import { ffbsSeconds, readWorkload, workload } from "../peers.js";

/** R's label.switching took as long as 21,000 sweeps of ffbs.c, and the mark is a fiftieth of that. */
const SWEEPS_ALLOWED = 420;

async function fish(path: string): Promise<Row> {
  const y = readFileSync(path, "utf8").trim().split("\n").slice(1).map(Number);
  const model = mixture({ y, components: 5, family: family.normal(), kernel: (gibbs) => cycle(gibbs, permute()) });
  const fit = await sample(model, { chains: 1, draws: 10_000, seed: 1, relabel: "none" });
  const [ours, sweep] = [bestSeconds(() => relabel(model, fit), 3), ffbsSeconds(3, "hmm-3x1e5.csv")];
  return {
    work: "Stephens' method on the fish lengths, 5 components, 10,000 scrambled draws",
    measured: ours / sweep,
    unit: "sweeps of ffbs.c",
    atMost: SWEEPS_ALLOWED,
    detail: `${formatSeconds(ours)}, and ${formatSeconds(sweep)} a sweep`,
  };
}

/** The first call, with its compilation, as in a run. Relabelling has one thread, so sampling is credited with two. */
async function overhead(name: string, model: Model, iterations: number): Promise<Row> {
  const start = performance.now();
  const fit = await sample(model, { warmup: iterations, draws: iterations, seed: 1, relabel: "none" });
  const sampling = (performance.now() - start) / 1000;
  const relabelling = secondsOf(() => relabel(model, fit));
  return {
    work: `Default relabelling beside sampling on two threads: ${name}, 4 chains of ${iterations} draws`,
    measured: (100 * relabelling) / (sampling / 2),
    unit: "%",
    atMost: 25,
    detail: `${formatSeconds(relabelling)}, after ${formatSeconds(sampling)} of sampling on one thread`,
  };
}

export default async function* (): AsyncIterable<Row | string> {
  yield overhead("HMM, 10,000 steps, 3 states", normalModel("hmm", readWorkload("hmm-3x1e4.csv"), 3), 1000);
  yield overhead("mixture, 10,000 points", normalModel("mixture", readWorkload("mixture-3x1e4.csv"), 3), 1000);
  yield overhead("HMM, 100,000 steps, 8 states", normalModel("hmm", readWorkload("hmm-8x1e5.csv"), 8), 100);
  const bases = readFileSync(workload("dna-1e6.fasta"), "utf8").split("\n").slice(1).join("");
  yield overhead("HMM, 1,000,000 bases, 8 states", hmm({ y: bases, states: 8, family: family.categorical() }), 25);

  const path = join(process.env.ERGODIC_REFERENCE ?? "", "data/fish.csv");
  yield existsSync(path)
    ? await fish(path)
    : "Skipped the fish lengths: ERGODIC_REFERENCE does not hold data/fish.csv.";
}
