import { createRandom, dist, em, family, forecast, hmm, sample } from "ergodic";
import { relabel } from "ergodic/diagnostics";
import { emByOrder, filter, logLikelihood, viterbi } from "ergodic/models";
import { cycle, permute } from "ergodic/samplers";
import { describe, expect, test } from "vitest";
import { fitEachOrder } from "../../../examples/higher-order.js";
import { readParameters } from "../../../models/hidden/at-parameters.js";
import { expectEnumerated, expectNeverFalls, list, randomRows, total } from "../../support/chain-oracle.js";
import { allPaths } from "../../support/enumeration.js";
import { expectClose } from "../../support/statistics.js";

const emission = [
  [0.8, 0.2],
  [0.3, 0.7],
  [0.5, 0.5],
];
const symbols = (states) => family.categorical({ alphabet: [0, 1], probability: emission.slice(0, states) });
const emitted = (y, path) => path.reduce((product, k, t) => product * (emission[k][y[t]] ?? 1), 1);

describe("a chain of higher order", () => {
  const chance = (transition, order, path, t) =>
    list(order + 1, (index) => path[Math.max(0, t - order + index)]).reduce((row, k) => row[k], transition);

  test.each([
    [2, 2, 7],
    [3, 2, 5],
    [2, 4, 7],
    [2, 4, 3],
  ])("with %i states, order %i and %i steps equals enumeration", (states, order, length) => {
    const [y, random] = [[0, 1, null, 0, 1, 1, 0].slice(0, length), createRandom(order)];
    const parameters = {
      transition: randomRows(
        list(order + 1, () => states),
        random,
      ),
      initial: randomRows([states], random),
    };
    const model = hmm({ y, states, order, family: symbols(states), initial: dist.dirichlet(1) });
    const law = expectEnumerated(model, parameters, (path) =>
      path.reduce(
        (product, k, t) => product * (t === 0 ? parameters.initial[k] : chance(parameters.transition, order, path, t)),
        emitted(y, path),
      ),
    );
    expect(viterbi(model, parameters).logProbability).toBeCloseTo(law.largest, 10);
  });

  // The paper also counts a link from each history to its end state.
  test.each([
    [2, 8, 656],
    [3, 8, 5264],
    [4, 8, 42_128],
    [2, 32, 34_880],
  ])("of order %i with %i states has du Preez's %i links", (order, states, links) => {
    const { process } = hmm({ y: [1], states, order, family: family.poisson() }).structure;
    expect(process.links + process.nodes.length).toBe(links);
  });

  test("keeps its likelihood when it is lifted, and its structural zeros in every history", () => {
    const [y, transition] = [
      [0, 1, 1, 0, 1],
      [dist.dirichlet([1, 1]), dist.dirichlet([0, 1])],
    ];
    const { structure } = hmm({ y, states: 2, order: 3, family: symbols(2), transition });
    const { simpler } = structure.process;
    const lower = structure.under(simpler.process);
    const parameters = readParameters(lower, {
      transition: [
        [
          [0.6, 0.4],
          [0, 1],
        ],
        [
          [0.2, 0.8],
          [0, 1],
        ],
      ],
    });
    expect(structure.forward(simpler.lift(parameters)).logLikelihood).toBeCloseTo(
      lower.forward(parameters).logLikelihood,
      12,
    );
    expect(structure.process.nodes).toHaveLength(2 + 3 + 4);
  });

  test("trained incrementally, levels off at the true order and drops links", () => {
    const fits = fitEachOrder();
    const gains = fits.slice(1).map(({ logLikelihood }, index) => logLikelihood - fits[index].logLikelihood);
    expect(Math.min(gains[0], gains[1])).toBeGreaterThan(3 * Math.max(gains[2], gains[3]));
    expect(fits.toSorted((a, b) => a.bic - b.bic)[0].order).toBe(3);
    expect(fits[4].links).toBeLessThan(3 + 3 * 363);
    for (const { trace } of fits) expectNeverFalls(trace);
  });
});

describe("the dependence-jump chain", () => {
  const y = [0, 1, 1, 0, 1, 0];
  const matrices = {
    transition1: [
      [0.9, 0.1],
      [0.2, 0.8],
    ],
    transition2: [
      [0.3, 0.7],
      [0.6, 0.4],
    ],
  };
  const modelOf = (values) => hmm({ y: values, states: 2, lags: 2, family: symbols(2) });
  const parameters = {
    ...matrices,
    lagTransition: [
      [0.7, 0.3],
      [0.4, 0.6],
    ],
  };

  test("gives the values that enumeration gives for the appendix of Petropoulos (2015)", () => {
    const even = {
      ...matrices,
      lagTransition: [
        [0.5, 0.5],
        [0.5, 0.5],
      ],
    };
    expect(Math.exp(logLikelihood(modelOf(y), even))).toBeCloseTo(0.013271509375, 12);
    expect(Math.exp(logLikelihood(modelOf(y), parameters))).toBeCloseTo(0.0131843392268, 12);
    const { structure } = modelOf(y);
    const { nodes } = structure.process;
    const byNode = new Float64Array(y.length * nodes.length);
    structure.forward(readParameters(structure, parameters)).smoothed(byNode);
    const chance = (t, holds) =>
      total(nodes.map((node, index) => (holds(node) ? byNode[t * nodes.length + index] : 0)));
    expectClose(
      [chance(3, ([state]) => state === 0), chance(5, (node) => node[2] === 0)],
      [0.5440504062, 0.5554218146],
      1e-10,
    );
  });

  test("equals the sum over all paths of states and lags", () => {
    const { lagTransition } = parameters;
    const given = (path, lags) =>
      lags
        .slice(1)
        .reduce(
          (product, lag, index) =>
            product *
            lagTransition[lags[index]][lag] *
            Object.values(matrices)[lag][path[index + 1 - lag]][path[index + 2]],
          1 / 8,
        );
    expectEnumerated(
      modelOf(y),
      parameters,
      (path) => emitted(y, path) * total(allPaths(2, 5).map((lags) => given(path, lags))),
    );
  });

  test("forecasts by a ratio of likelihoods", () => {
    const model = modelOf(y);
    const values = Object.values(parameters).flat(2);
    const draws = Object.fromEntries(
      model.variables.map((name, index) => [name, [Float64Array.of(values[index] ?? 2)]]),
    );
    const [{ density, states }] = forecast(model, draws, { steps: 1, at: [1] }).steps;
    expectClose(density[0], Math.exp(logLikelihood(modelOf([...y, 1]), parameters) - logLikelihood(model, parameters)));
    expectClose(states, filter(modelOf([...y, null]), parameters)[6]);
  });
});

test.each([{ order: 2 }, { lags: 2 }, { lags: { max: 2, shared: true } }])(
  "with %j, EM never falls and scrambled labels come back",
  async (memory) => {
    const random = createRandom(1);
    const y = list(120, (t) => 6 * Number(t % 5 < 2) + random.normal());
    const model = hmm({
      y,
      states: 2,
      family: family.normal(),
      ...memory,
      kernel: (standard) => cycle(standard, permute()),
    });
    expectNeverFalls(em(model, { restarts: 1, iterations: 30 }).trace);
    const fit = await sample(model, { chains: 1, warmup: 50, draws: 60, seed: 1, relabel: "none" });
    const { draws } = relabel(model, fit);
    expect([Math.max(...fit.draws["mean[1]"][0]) > 5, Math.max(...draws["mean[1]"][0]) < 1]).toEqual([true, true]);
    const state = (source, draw) => model.restore(model.variables.map((name) => source[name][0][draw]));
    for (let draw = 0; draw < 10; draw++)
      expectClose(model.logLikelihood(state(draws, draw)), model.logLikelihood(state(fit.draws, draw)), 1e-8);
  },
);

test.each([
  [{ states: 20, order: 4 }, /needs 168420 hidden nodes/],
  [{ states: 10, lags: 5 }, /needs 511110 hidden nodes/],
  [{ states: 2, order: 2, lags: 2 }, /not both/],
  [{ states: 2, order: 0 }, /order must be a whole number/],
  [{ states: 2, order: 2, initial: "stationary" }, /no initial: "stationary"/],
  [{ states: dist.discreteUniform(1, 3), order: 2 }, /must be fixed/],
])("%j is refused", (options, message) => {
  expect(() => hmm({ y: [1, 2], family: family.poisson(), ...options })).toThrow(message);
});

test("emByOrder says what it needs", () => {
  expect(() => emByOrder(hmm({ y: [1, 2], states: 2, family: family.poisson() }))).toThrow(/order of 2 or more/);
});
