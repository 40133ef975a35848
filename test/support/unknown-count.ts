/** Oracles for models whose number of states is unknown: exact enumeration, and the joint-distribution test. */
import gammaln from "@stdlib/math-base-special-gammaln";
import { dist, family, hmm, mixture } from "../../index.js";
import { drawFromPrior } from "../../models/parameters/field-entries.js";
import { cycle, reversibleJump } from "../../samplers/index.js";
import { drawsOfChain } from "./chains.js";
import { enumerate } from "./enumeration.js";
import { jointDistributionZ } from "./joint-distribution.js";
import { zScore } from "./statistics.js";

const sum = (values) => values.reduce((total, value) => total + value, 0);
const times = (length, item) => Array.from({ length }, (_, index) => item(index));

export const BUILDERS = {
  mixture: (y, count, emissions, options) => mixture({ y, components: count, family: emissions, ...options }),
  hmm: (y, count, emissions, options) => hmm({ y, states: count, family: emissions, ...options }),
};

/** log P(a sequence with these counts) under a Dirichlet prior. */
const logPolya = (counts, alphas) =>
  gammaln(sum(alphas)) -
  gammaln(sum(alphas) + sum(counts)) +
  sum(counts.map((count, index) => gammaln(alphas[index] + count) - gammaln(alphas[index])));

const determinant = ([[a, b], [c, d]]) => a * d - b * c;

/** A family, a few observations, and the log marginal density of those in one state, up to factors common to all paths. */
export const CONJUGATE_CASES = {
  Poisson: {
    family: family.poisson({ rate: dist.gamma(2, 0.5) }),
    y: [0, 1, 7, 9, 0, 2, 8, 1],
    logMarginal: (y) => gammaln(2 + sum(y)) - (2 + sum(y)) * Math.log(0.5 + y.length) + 2 * Math.log(0.5),
  },
  normal: {
    family: family.normal({ conjugate: { centre: 0, weight: 0.2 }, variance: dist.inverseGamma(3, 1) }),
    y: [-1.2, -0.9, 1.4, 0.1, 1.1, 0.3],
    logMarginal(y) {
      const scale = 1 + (sum(y.map((value) => value * value)) - sum(y) ** 2 / (0.2 + y.length)) / 2;
      const shape = 3 + y.length / 2;
      return 0.5 * Math.log(0.2 / (0.2 + y.length)) + gammaln(shape) - gammaln(3) - shape * Math.log(scale);
    },
  },
  binomial: {
    family: family.binomial({ trials: 6, probability: dist.beta(1, 2) }),
    y: [0, 1, 5, 4, 1, 3],
    logMarginal: (y) => logPolya([sum(y), 6 * y.length - sum(y)], [1, 2]),
  },
  categorical: {
    family: family.categorical({ probability: dist.dirichlet([0.3, 0.5, 0.4]) }),
    y: [..."aaacbcb"],
    logMarginal: (y) =>
      logPolya(
        [..."abc"].map((letter) => y.filter((value) => value === letter).length),
        [0.3, 0.5, 0.4],
      ),
  },
  "multivariate normal": {
    family: family.multivariateNormal({
      mean: [0, 0],
      covariance: dist.inverseWishart(3, [
        [1, 0],
        [0, 1],
      ]),
    }),
    y: [
      [2, 2.1],
      [-1.5, -1.2],
      [0.1, -0.2],
      [1, -1.3],
      [0.2, 0.1],
    ],
    logMarginal(y) {
      const scale = times(2, (i) => times(2, (j) => Number(i === j) + sum(y.map((row) => row[i] * row[j]))));
      const logGamma2 = (x) => gammaln(x) + gammaln(x - 0.5);
      const half = (3 + y.length) / 2;
      return logGamma2(half) - logGamma2(1.5) - half * Math.log(determinant(scale));
    },
  },
};

/** P(count | y) for counts from 1, by summing over all paths. An HMM starts uniformly. */
export function exactCounts(kind, { y, logMarginal }, prior, alpha = 1) {
  const weights = prior.map((probability, index) => {
    const count = index + 1;
    const polya = (states) =>
      logPolya(
        times(count, (k) => states.filter((state) => state === k).length),
        times(count, () => alpha),
      );
    const logPath = (path) =>
      kind === "mixture"
        ? polya(path)
        : sum(times(count, (k) => polya(path.filter((_, t) => path[t - 1] === k)))) - Math.log(count);
    const logData = (path) => sum(times(count, (k) => logMarginal(y.filter((_, t) => path[t] === k))));
    return probability * Math.exp(enumerate(count, y.length, (path) => logPath(path) + logData(path)).logTotal);
  });
  return weights.map((weight) => weight / sum(weights));
}

/** The largest |z| of the shares of draws at each count, from `least`, against the given probabilities. */
export function countZ(model, probabilities, options) {
  const { variable, least } = model.varying;
  const counts = drawsOfChain(model, { warmup: 50, ...options })[variable];
  const isAt = (value) => counts.map((count) => Number(count === value));
  return Math.max(...probabilities.map((probability, index) => Math.abs(zScore(isAt(least + index), probability))));
}

/** One round of the given jumps, and then `between`, which is by default the count's own kernel. */
export function withMoves(model, moves, between = (at) => at.kernel) {
  const { variable, at } = model.varying;
  const givenCount = {
    description: "given the count",
    step(state, context) {
      const fixed = at(state[variable]);
      const kernel = between(fixed);
      return kernel.step(state, { ...context, model: fixed, warmup: undefined }, kernel.start?.(fixed, state));
    },
  };
  return { ...model, kernel: cycle(reversibleJump(moves, { attempts: 4 }), givenCount) };
}

/** A move whose Jacobian is wrong by a constant factor. */
export function misscaled({ forward, reverse }, logFactor) {
  const shifted = (leg, shift) => ({
    ...leg,
    map(...given) {
      const landing = leg.map(...given);
      return { ...landing, logJacobian: landing.logJacobian + shift };
    },
  });
  return { forward: shifted(forward, logFactor), reverse: shifted(reverse, -logFactor) };
}

/** The joint-distribution test with the count uniform on 1..3. `alter` turns a model and its moves into what is run. */
export function unknownCountZ(build, template, { alter = withMoves, iterations = 1500 } = {}) {
  const prior = dist.discreteUniform(1, 3);
  // Any fixed proposals are valid, so those of the template serve for all data.
  const { variable, at, moves } = build(template, prior).varying;
  const squash = (value) => Math.atan(typeof value === "string" ? value.charCodeAt(0) - 98 : [value].flat()[0]);
  return jointDistributionZ({
    iterations,
    drawPrior(random) {
      const count = prior.sample(random);
      const { fields, process } = at(count).structure;
      const [parameters, path] = [drawFromPrior(fields, random), new Uint16Array(template.length)];
      process.simulate(parameters, path, random);
      return { ...parameters, path, [variable]: count };
    },
    simulate: (state, random) =>
      template.map((_, t) =>
        at(state[variable]).structure.columns[0].components.simulate(state, state.path[t], t, random),
      ),
    modelFor: (y) => alter(build(y, prior), moves),
    statistics(state, y) {
      const count = state[variable];
      const { labels, report } = at(count);
      const values = report(state);
      const own = (k) => labels.parameters[k].map((index) => Math.atan(values[index]));
      return [
        count,
        ...own(0),
        ...own(count - 1).map((value) => value * count),
        ...own(state.path[0]).map((value) => value * squash(y[0])),
        Number(state.path[0] === state.path[1]),
        values.at(-1),
      ];
    },
  });
}
