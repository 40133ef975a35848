/** The path kernels of `hsmm`: their effective draws per second. */
import { duration, family, hsmm, type Model, sample, summary } from "ergodic";
import { beam, conditionals, cycle } from "ergodic/samplers";
import beamExperiment, { simulateExperiment } from "../../examples/durations/beam.js";
import symbols from "../../examples/durations/symbols.js";
import type { Path } from "../../src/trellis/transitions.js";
import { formatSeconds, type Row } from "../harness.js";
import { singleSite } from "../single-site.js";
import { sweepSeconds } from "../sweep.js";

/** The smallest bulk ESS of four relabelled chains, over the time of their kept draws. */
async function essPerSecond(model: Model, draws: number): Promise<number> {
  const { variables } = summary(await sample(model, { chains: 4, warmup: draws / 2, draws, seed: 1 }));
  const smallest = Math.min(...Object.values(variables).map(({ essBulk }) => essBulk ?? Infinity));
  return smallest / (4 * draws * sweepSeconds(model, 200));
}

/** A run records the log posterior of each draw, which only the default kernel gets for nothing. The others are spared it. */
function withPaths<State extends { path: Path }>(model: Model<State>, paths: Model<State>["kernel"]): Model {
  return { ...model, kernel: cycle(paths, conditionals<State>()), logLikelihood: () => 0 };
}

function ratio(work: string, ours: number, theirs: number, unit: string, atLeast: number): Row {
  const detail = `${ours.toPrecision(3)} against ${theirs.toPrecision(3)}`.replace(/\S+e\+\d/g, (text) =>
    String(Number(text)),
  );
  return { work: `ESS per second, ${work}`, measured: ours / theirs, unit, atLeast, detail };
}

export default async function* (): AsyncIterable<Row> {
  const workloads: [string, Model<{ path: Path }>][] = [
    ["HSMM of Djurić and Chun", symbols()],
    ["HSMM with distinct means", beamExperiment(undefined, { experiment: 1 })],
    ["HSMM with two equal means", beamExperiment(undefined, { experiment: 2 })],
  ];
  for (const [work, model] of workloads) {
    const ours = await essPerSecond(model, 1000);
    yield ratio(work, ours, await essPerSecond(withPaths(model, singleSite()), 2000), "× single-site", 10);
    yield ratio(work, ours, await essPerSecond(withPaths(model, beam()), 1000), "× beam", 1);
  }

  const { y } = simulateExperiment(1, 1, 2000);
  for (const [name, law, standard, other] of [
    ["geometric", duration.geometric(), "graph", "ages"],
    ["categorical", duration.categorical({ max: 40 }), "ages", "graph"],
  ] as const) {
    const model = (paths: "ages" | "graph"): Model =>
      hsmm({ y, states: 3, family: family.normal(), duration: law, paths });
    const [ours, theirs] = [standard, other].map((paths) => sweepSeconds(model(paths), 50));
    yield {
      work: `A sweep with ${name} durations and their default paths: "${standard}"`,
      measured: theirs / ours,
      unit: `× "${other}"`,
      atLeast: 1,
      detail: `${formatSeconds(ours)} against ${formatSeconds(theirs)}`,
    };
  }
}
