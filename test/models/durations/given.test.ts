import { describe, expect, test } from "vitest";
import {
  changePoints,
  createRandom,
  dist,
  duration,
  durationLaws,
  em,
  family,
  hmm,
  hsmm,
  sample,
  stateProbabilities,
} from "../../../index.js";
import { pathPosterior } from "../../../models/hidden/moments.js";
import { filter, logLikelihood, simulate, smooth, viterbi } from "../../../models/index.js";
import { FIXED_DURATIONS, FREE_DURATIONS } from "../../support/durations.js";
import { pathIndex } from "../../support/enumeration.js";
import { enumerateSegments, JUMP, normalDensity, runsOf, shiftedPoisson } from "../../support/segments.js";
import { expectClose, expectFrequencies } from "../../support/statistics.js";

const MEAN = [-1, 0, 1];
const Y = [-1, -0.5, 0.3, 1.2, 0.8];
const fixed = (options) =>
  hsmm({ y: Y, states: 3, family: family.normal({ mean: MEAN, sd: 1 }), transition: JUMP, ...options });
const exactly = (pmfs, y = Y, sizes = [y.length]) =>
  enumerateSegments({
    initial: [1 / 3, 1 / 3, 1 / 3],
    jump: JUMP,
    pmfs,
    sizes,
    logDensity: (t, k) => normalDensity(y[t], MEAN[k]),
  });

describe("Poisson rates of 0.5, 1 and 2", () => {
  const pmfs = [0.5, 1, 2].map(shiftedPoisson);
  const poisson = duration.poisson({ rate: [0.5, 1, 2] });
  // Five steps see a law only as far as P(D ≥ 5), so this graph is the same model.
  const head = (pmf) => [1, 2, 3, 4].map(pmf);
  const listed = duration.categorical({
    probability: pmfs.map(head).map((list) => [...list, list.reduce((rest, p) => rest - p, 1)]),
  });

  test.each([
    ["ages", poisson],
    ["beam", poisson],
    ["graph", listed],
  ])("give the known likelihood and the joint law of the paths with %s", (paths, law) => {
    const model = fixed({ duration: law, paths });
    expectClose(logLikelihood(model), -6.4417831, 1e-7);
    expectClose(smooth(model)[2], [0.141214, 0.26351, 0.595277], 1e-6);
    const [exact, random] = [exactly(pmfs), createRandom(1)];
    const start = model.initialState(random);
    const [counts, tuning] = [exact.paths.map(() => 0), model.kernel.start(model, start)];
    for (let trial = 0; trial < 5000; trial++) {
      const state = { ...start, path: Uint16Array.from(exact.paths[random.index(exact.probabilities)]) };
      // The block samplers must forget the path that they are given. The beam need only keep its law.
      if (paths !== "beam") state.path.fill(0);
      counts[pathIndex(model.kernel.step(state, { model, random, record() {} }, tuning).path, 3)]++;
    }
    expectFrequencies(counts, exact.probabilities);
  });

  test("give the change points, the laws and the path moments", async () => {
    const order = [0, 3, 1, 4, 2];
    const model = fixed({ duration: poisson, y: order.map((t) => Y[t]), sequence: [..."ababa"] });
    const exact = exactly(pmfs, Y, [3, 2]);
    const fit = await sample(model, { chains: 1, warmup: 0, draws: 2, seed: 1 });
    const changesAt = (t) => (t % 3 === 0 ? 0 : exact.expectation((path) => Number(path[t] !== path[t - 1])));
    expectClose(changePoints(model, fit).probability, order.map(changesAt));
    expectClose(
      stateProbabilities(model, fit).probabilities,
      order.map((t) => exact.marginals[t]),
    );
    const [, , law] = durationLaws(model, fit);
    expectClose(law.pmf.mean, [1, 2, 3, 4, 5, 6, 7, 8, 9].map(pmfs[2]));
    expectClose(law.mean.median, 3, 1e-4);
    expect(law.predictive).toEqual({ q5: 1, median: 3, q95: 6 });
    const entropy = exact.probabilities.reduce((total, p) => total - p * Math.log(p), 0);
    expectClose(pathPosterior(model).entropy(), entropy);
  });
});

describe.each(FIXED_DURATIONS)("%s durations", (_, law, pmfs, hasGraph) => {
  test("agree with enumeration, over two sequences with a missing value", () => {
    const y = [-1, Number.NaN, -0.3, 1.2, 0.8, 0.1];
    const exact = exactly(pmfs, y, [5, 1]);
    for (const paths of hasGraph ? ["ages", "graph"] : ["ages"]) {
      const model = fixed({ y, sequence: [1, 1, 1, 1, 1, 2], duration: law, paths });
      const best = viterbi(model);
      expectClose(
        [logLikelihood(model), smooth(model), best.logProbability],
        [exact.logTotal, exact.marginals, exact.largest],
      );
      expectClose(filter(model)[2], exactly(pmfs, y.slice(0, 3)).marginals[2]);
      expectClose(
        exact.probabilities[
          pathIndex(
            best.states.map((k) => k - 1),
            3,
          )
        ],
        Math.max(...exact.probabilities),
      );
    }
  });

  test("are simulated from their pmf", () => {
    const { states } = simulate(fixed({ duration: law }), {}, { length: 12_000, seed: 1 });
    const counts = new Array(9).fill(0);
    for (const { state, length } of runsOf(states).slice(0, -1)) if (state === 3) counts[Math.min(length, 9) - 1]++;
    const head = [1, 2, 3, 4, 5, 6, 7, 8].map(pmfs[2]);
    expectFrequencies(counts, [
      ...head,
      Math.max(
        0,
        head.reduce((rest, p) => rest - p, 1),
      ),
    ]);
  });

  if (hasGraph)
    test("have one likelihood on the graph and on ages, on long data", () => {
      const { y } = simulate(fixed({ duration: law }), {}, { length: 2000, seed: 2 });
      const [ages, graph] = ["ages", "graph"].map((paths) => logLikelihood(fixed({ y, duration: law, paths })));
      expectClose(ages, graph, 2e-9);
    });
});

describe("two states that emit a with probability 0.9 and 0.2", () => {
  const symbols = family.categorical({
    alphabet: ["a", "b"],
    probability: [
      [0.9, 0.1],
      [0.2, 0.8],
    ],
  });

  test.each(["ages", "graph", "beam"])("with geometric durations are an HMM, with %s", (paths) => {
    const shared = { states: 2, family: symbols, initial: [0.6, 0.4] };
    const both = (y) => [
      hsmm({ y, ...shared, duration: duration.geometric({ stay: [0.7, 0.6] }), paths }),
      hmm({
        y,
        ...shared,
        transition: [
          [0.7, 0.3],
          [0.4, 0.6],
        ],
      }),
    ];
    expectClose(logLikelihood(both([..."aba"])[0]), -2.21705, 1e-6);
    const { y } = simulate(both([])[1], {}, { length: 500, seed: 1 });
    const [semi, plain] = both(y).map((model) => [logLikelihood(model), smooth(model), viterbi(model).logProbability]);
    expectClose(semi, plain, 2e-9);
  });

  test.each(["ages", "graph"])("censor the last segment, with %s", (paths) => {
    const uniform = duration.categorical({ probability: [1 / 3, 1 / 3, 1 / 3] });
    const model = hsmm({ y: [..."ab"], states: 2, family: symbols, initial: [1, 0], duration: uniform, paths });
    expectClose(logLikelihood(model), -1.203973, 1e-6);
  });
});

test.each(FREE_DURATIONS)("EM climbs to a local maximum with %s durations", (_, law) => {
  const emissions = family.normal({ mean: [-1.5, 1.5], sd: 1 });
  const sequence = Array.from({ length: 200 }, (_, t) => Math.floor(t / 20));
  const shared = { sequence, states: 2, family: emissions };
  const truth = hsmm({
    ...shared,
    y: sequence,
    duration: duration.categorical({
      probability: [
        [0.1, 0.4, 0.3, 0.2],
        [0.2, 0.3, 0.1, 0.4],
      ],
    }),
  });
  const model = hsmm({ ...shared, y: simulate(truth, {}, { seed: 1 }).y, duration: law });
  const { trace, parameters, logLikelihood: best } = em(model, { restarts: 1, iterations: 300, tolerance: 1e-5 });
  for (let step = 1; step < trace.length; step++) expect(trace[step]).toBeGreaterThan(trace[step - 1] - 1e-8);
  const nudged = (value, by) => {
    if (typeof value === "number") return value * (1 + by);
    const total = 1 + by * value[0];
    return value.map((p, index) => (index === 0 ? p * (1 + by) : p) / total);
  };
  for (const name of Object.keys(parameters).filter((name) => name.startsWith("duration")))
    for (const by of [-0.05, 0.05]) {
      const moved = { ...parameters, [name]: parameters[name].with(0, nudged(parameters[name][0], by)) };
      expect(logLikelihood(model, moved), name).toBeLessThan(best + 1e-3);
    }
});

test("segments far longer than the excerpt that starting values are fitted on are found from the start", () => {
  const shared = { states: 3, family: family.normal({ mean: [-3, 0, 3], sd: 1 }), transition: JUMP };
  const { y } = simulate(
    hsmm({ ...shared, y: [], duration: duration.poisson({ rate: [100, 300, 600] }) }),
    {},
    { length: 8000, seed: 1 },
  );
  const model = hsmm({
    y,
    states: 3,
    family: family.normal(),
    duration: duration.poisson({ rate: dist.gamma(1, 0.001) }),
  });
  const rates = model.initialState(createRandom(1)).durationRate.toSorted((a, b) => a - b);
  expectClose(rates.map(Math.log), [100, 300, 600].map(Math.log), 0.2);
});
