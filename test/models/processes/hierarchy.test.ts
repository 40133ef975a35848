import { createRandom, dist, em, evidence, family, hhmm, sample } from "ergodic";
import { relabel } from "ergodic/diagnostics";
import { cycle, permute } from "ergodic/samplers";
import { describe, expect, test } from "vitest";
import { Assignment } from "../../../diagnostics/relabel/assignment.js";
import { keepsTree } from "../../../diagnostics/relabel/permutations.js";
import example from "../../../examples/hierarchy.js";
import { readParameters } from "../../../models/hidden/at-parameters.js";
import { expectCounts } from "../../../src/trellis/counts.js";
import { forward } from "../../../src/trellis/forward.js";
import { TreePass, treePass } from "../../../src/trellis/tree-pass.js";
import { allPermutations } from "../../diagnostics/relabel/fixtures.js";
import {
  expectEnumerated,
  expectNeverFalls,
  expectPathLaw,
  list,
  randomRows,
  total,
} from "../../support/chain-oracle.js";
import { expectClose, mean, variance, Z_LIMIT } from "../../support/statistics.js";

function caseOf(tree, length, sequence) {
  const random = createRandom(1);
  const nodes = tree.map((_, depth) => tree.slice(0, depth + 1).reduce((a, b) => a * b));
  const [y, means] = [
    list(length, (t) => (t === 1 ? null : random.normal())),
    list(nodes.at(-1), () => random.normal()),
  ];
  const entry = tree.map((branching, depth) => randomRows([nodes[depth] / branching, branching], random));
  const move = tree.map((branching, depth) => randomRows([nodes[depth], branching + Math.sign(depth)], random));
  const parameters = Object.fromEntries(
    tree.flatMap((_, d) => [
      [`entry${d + 1}`, entry[d]],
      [`transition${d + 1}`, move[d]],
    ]),
  );

  // The process as it is told: enter a node's children one level at a time, and on finishing move or exit.
  const enter = (depth, node, leaf) =>
    depth === tree.length - 1
      ? Number(node === leaf)
      : total(entry[depth + 1][node].map((p, child) => p * enter(depth + 1, node * tree[depth + 1] + child, leaf)));
  const finish = (depth, node, leaf) =>
    total(
      move[depth][node].map(
        (p, s) =>
          p *
          (s < tree[depth]
            ? enter(depth, node - (node % tree[depth]) + s, leaf)
            : finish(depth - 1, Math.floor(node / tree[depth]), leaf)),
      ),
    );
  const probabilityOf = (path) =>
    path.reduce(
      (product, k, t) =>
        product *
        (t === 0 ? enter(-1, 0, k) : finish(tree.length - 1, path[t - 1], k)) *
        (y[t] === null ? 1 : Math.exp(dist.normal(means[k], 1).logDensity(y[t]))),
      1,
    );
  const model = hhmm({ y, sequence, states: tree, family: family.normal({ mean: means, sd: 1 }), restarts: true });
  return { model, parameters, probabilityOf };
}

test.each([
  [[2, 2, 2], 3],
  [[3, 2], 4],
  [[3], 4],
])("the tree %j equals enumeration, flat and factored", (tree, length) => {
  const { model, parameters, probabilityOf } = caseOf(tree, length);
  const law = expectEnumerated(model, parameters, probabilityOf);
  const pass = treePass(model.structure.trellis(readParameters(model.structure, parameters)), 0);
  const [smoothed, path] = [new Float64Array(length * model.hidden.count), new Uint16Array(length)];
  pass.smoothed(smoothed);
  expectClose([pass.logLikelihood, smoothed], [law.logTotal, law.marginals]);
  expectPathLaw((random) => pass.samplePath(random, path) ?? path, law, model.hidden.count);
});

test("a large tree is factored, and its M step is that of the flat matrix", () => {
  const { model, parameters } = caseOf(
    [3, 3, 3, 3],
    300,
    list(300, (t) => t % 2),
  );
  const { structure } = model;
  const values = readParameters(structure, parameters);
  const trellis = structure.trellis(values);
  const flat = { ...trellis, transitions: { ...trellis.transitions, tree: undefined } };
  expect(forward(trellis)).toBeInstanceOf(TreePass);
  const [factored, plain] = [trellis, flat].map((own) =>
    structure.process.maximise(values, expectCounts(own, forward(own)).counts),
  );
  expectClose(Object.values(factored), Object.values(plain), 1e-9);
});

test("EM never falls, and groups the leaves of the example by their phases", () => {
  const { trace, parameters } = em(example, { restarts: 2, tolerance: 1e-4 });
  expectNeverFalls(trace);
  expectClose(parameters.mean, [0, 4, 2, 6], 0.2);
});

describe("relabelling", () => {
  test("finds the cheapest labelling that moves siblings with their subtrees", () => {
    const allowed = allPermutations(6).filter((permutation) => keepsTree([2, 3], permutation));
    expect(allowed).toHaveLength(2 * 6 * 6);
    const [assignment, random] = [
      new Assignment({ states: 6, exchangeable: [list(6, (k) => k)], tree: [2, 3] }),
      createRandom(1),
    ];
    for (let trial = 0; trial < 20; trial++) {
      assignment.cost.set(list(36, () => random.uniform()));
      expect(assignment.solve()).toEqual(allowed.toSorted((a, b) => assignment.total(a) - assignment.total(b))[0]);
    }
  });

  test.each(["stephens", "ecr", "order", "deviance"])(
    "by %s brings scrambled draws back, with their likelihood",
    async (method) => {
      const model = { ...example, kernel: cycle(example.kernel, permute()) };
      const fit = await sample(model, { chains: 1, warmup: 30, draws: 60, seed: 1, relabel: "none" });
      expect(new Set(fit.draws["mean[1]"][0].map((value) => Math.round(value) + 0)).size).toBe(4);
      const { draws } = relabel(model, fit, { method });
      for (const [k, centre] of [0, 4, 2, 6].entries())
        expectClose(
          draws[`mean[${k + 1}]`][0],
          list(60, () => centre),
          0.3,
        );
      const state = model.restore(model.variables.map((name) => draws[name][0][7]));
      expectClose(model.logPrior(state) + model.logLikelihood(state), fit.draws.lp__[0][7], 1e-8);
      expect(() => relabel(model, fit, { method: "pivotal" })).toThrow(/with their subtrees/);
    },
  );
});

test("the evidence counts the labellings of the tree, and equals the mean likelihood under the prior", async () => {
  const model = hhmm({ y: [0, 6, 5, 1], states: [2, 2], family: family.poisson({ rate: dist.gamma(2, 0.5) }) });
  const random = createRandom(1);
  const likelihoods = list(10_000, () => Math.exp(model.logLikelihood(model.drawPrior(random))));
  const found = evidence(model, await sample(model, { seed: 1, chains: 2, warmup: 200 }));
  const error = Math.hypot(found.standardError, Math.sqrt(variance(likelihoods) / 10_000) / mean(likelihoods));
  expect(error).toBeLessThan(0.1);
  expect(Math.abs(found.logEvidence - Math.log(mean(likelihoods)))).toBeLessThan(Z_LIMIT * error);
});

test.each([
  [{ states: 4 }, /branching at each level/],
  [{ states: [2, 1] }, /at least 2/],
  [{ states: [9, 9, 9] }, /9 × 9 × 9.* 256, but is 729/],
  [{ states: [2, 2], transition: dist.dirichlet([1, 2]) }, /with one number/],
])("%j is refused", (options, message) => {
  expect(() => hhmm({ y: [1, 2], family: family.poisson(), ...options })).toThrow(message);
});
