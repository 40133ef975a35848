/** The joint-distribution test of a hidden-state model, and the families to run it on. */
import { dist, family } from "../../index.js";
import { reportValues } from "../../models/parameters/field.js";
import { drawFromPrior } from "../../models/parameters/field-entries.js";
import { forEachSequence } from "../../src/trellis/trellis.js";
import { jointDistributionZ } from "./joint-distribution.js";

const identity = [
  [1, 0],
  [0, 1],
];
const spread = dist.inverseGamma(4, 3);
const vectors = { mean: dist.multivariateNormal([0, 1], identity), covariance: dist.inverseWishart(6, identity) };

/** Each has proper priors that do not depend on the data, and an example of an observation. */
export const FAMILY_CASES = [
  ["normal, independent priors", family.normal({ mean: dist.normal(1, 1), variance: spread }), 0.5],
  ["normal, conjugate prior", family.normal({ conjugate: { centre: 1, weight: 0.7 }, variance: spread }), 0.5],
  [
    "normal, hierarchical prior",
    family.normal({ mean: dist.normal(0, 1), hierarchical: { shape: 3, scale: dist.gamma(4, 2) } }),
    0.5,
  ],
  [
    "normal, conjugate prior and shared variance",
    family.normal({ conjugate: { centre: 0, weight: 1 }, variance: spread, sharedVariance: true }),
    0.5,
  ],
  ["normal, fixed variance", family.normal({ mean: [dist.normal(-1, 1), dist.normal(1, 2)], sd: 1.5 }), 0.5],
  ["normal, slice updates", family.normal({ mean: dist.uniform(-2, 2), sd: dist.logNormal(0, 0.4) }), 0.5],
  ["multivariate normal", family.multivariateNormal(vectors), [0.5, 1]],
  ["multivariate normal, shared", family.multivariateNormal({ ...vectors, sharedCovariance: true }), [0.5, 1]],
  ["Poisson", family.poisson({ rate: dist.gamma(3, 1) }), 2],
  ["Poisson, slice update", family.poisson({ rate: dist.halfNormal(3) }), 2],
  ["binomial", family.binomial({ trials: 4, probability: dist.beta(2, 3) }), 2],
  ["binomial, slice update", family.binomial({ trials: 4, probability: dist.uniform(0.2, 0.9) }), 2],
  ["categorical", family.categorical({ alphabet: "abc".split(""), probability: dist.dirichlet([1, 2, 0.5]) }), "a"],
];

/**
 * `build(y)` makes the model, and `template` gives the shape of the data: a value that is missing there stays missing.
 * `alter` may spoil the model that is sampled, to show that the test can fail.
 */
export function hiddenModelZ(build, template, { alter = (model) => model, iterations = 3000 } = {}) {
  const { fields, process, columns, layout } = build(template).structure;
  const [{ components }] = columns;
  const mask = (value, shape) => {
    if (Array.isArray(shape)) return Array.from(value, (entry, index) => mask(entry, shape[index]));
    return shape === null ? null : value;
  };
  // Bounded, since a variance may lack a fourth moment.
  const squash = (value) => Math.atan(typeof value === "string" ? value.charCodeAt(0) - 98 : [value].flat()[0]);
  return jointDistributionZ({
    iterations,
    drawPrior(random) {
      const [parameters, path] = [drawFromPrior(fields, random), new Uint16Array(template.length)];
      forEachSequence(layout.ends, (start, end) => process.simulate(parameters, path.subarray(start, end), random));
      return { ...parameters, path };
    },
    simulate: (state, random) =>
      template.map((shape, t) => mask(components.simulate(state, state.path[t], t, random), shape)),
    modelFor: (y) => alter(build(y)),
    statistics(state, y) {
      const values = reportValues(fields, state).map(Math.atan);
      const isFirst = Number(state.path[0] === 0);
      return [
        ...values,
        ...values.map((value) => value * isFirst),
        ...values.map((value) => value * squash(y[0])),
        Number(state.path[0] === state.path[1]),
        ...Array.from(state.path, Math.atan),
      ];
    },
  });
}
