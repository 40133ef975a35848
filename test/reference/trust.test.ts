/** `check` on every built-in model, family and default kernel. The slowest are in bench/studies/checking.test.ts. */
import { dist, duration, family, hhmm, hmm, hsmm, mixture, model, overfitted } from "ergodic";
import { observe } from "ergodic/math";
import { normal, SLOWEST_ERROR, shaped, spread, testErrorsAreCaught, testModelsPass } from "../support/checks.js";
import { FAMILY_CASES } from "../support/hidden-models.js";
import { PLANTED } from "../support/planted-errors.js";

const line = { intercept: dist.normal(0, 1), variance: spread };
const x = [-1, 0.5, 2, 0, 1, -2];
const FAMILIES = [
  ...FAMILY_CASES,
  ["categorical of order 1", family.categorical({ alphabet: ["a", "b"], order: 1 }), "a"],
  [
    "Student-t",
    family.studentT({ location: dist.normal(0, 1), scale: dist.logNormal(0, 0.4), degrees: dist.gamma(4, 1) }),
    0.5,
  ],
  ["mixture of normals in each state", family.mixture({ components: 2, family: normal }), 0.5],
  ["regression", family.regression({ x, coefficient: dist.normal(0, 1), ...line }), 0.5],
  ["autoregression", family.autoregression({ ar: dist.normal(0, 0.4), ...line }), 0.5],
];

const base = { y: shaped(0.5), family: normal };
const two = { ...base, states: 2 };
const poisson = duration.poisson({ rate: dist.gamma(2, 1) });
const some = dist.discreteUniform(1, 3);

function schools(isTraced, y = [0, 0, 0]) {
  const law = ({ theta, wide }) => dist.normal(theta, isTraced ? 1 : 1 + wide);
  return model({
    prior: {
      tau: dist.gamma(6, 4),
      theta: ({ tau }) => dist.normal(0, tau).repeat(3),
      ...(!isTraced && { wide: dist.bernoulli(0.4) }),
    },
    ...(isTraced
      ? { likelihood: (values) => observe(y, law(values)) }
      : { logLikelihood: (values) => law(values).logDensity(y) }),
    simulate: (values, random) => schools(isTraced, law(values).sample(random)),
  });
}

const CASES = [
  ...FAMILIES.map(([name, own, example]) => [
    `hmm: ${name}`,
    () => hmm({ y: shaped(example), states: 2, family: own }),
  ]),
  ["mixture", () => mixture({ ...base, components: 3 })],
  ["mixture: unknown count", () => mixture({ ...base, components: some })],
  ["mixture: sparse weights, tempered", () => mixture({ ...base, components: 3, weight: dist.dirichlet(0.05) })],
  ["hmm: stationary start", () => hmm({ ...two, initial: "stationary" })],
  ["hmm: learnt start, two sequences", () => hmm({ ...two, initial: dist.dirichlet(1), sequence: [1, 2, 1, 2, 1, 1] })],
  ["hmm: overfitted, tempered", () => hmm({ ...two, transition: overfitted.column({ low: 0.05 }) })],
  ["hmm: order 2", () => hmm({ ...two, order: 2, initial: dist.dirichlet(1) })],
  ["hmm: 2 lags", () => hmm({ ...two, lags: 2 })],
  ["hhmm", () => hhmm({ ...base, states: [2, 2] })],
  ["hhmm: restarts", () => hhmm({ ...base, states: [2, 2], restarts: true })],
  ["hsmm: Poisson, on ages", () => hsmm({ ...two, duration: poisson })],
  ["hsmm: Poisson, by beam", () => hsmm({ ...two, duration: poisson, paths: "beam" })],
  ["hsmm: categorical, on its graph", () => hsmm({ ...two, duration: duration.categorical({ max: 3 }) })],
  ["hsmm: graph", () => hsmm({ ...two, duration: duration.graph({ nodes: 2 }) })],
  ["model: enumerate and slice", () => schools(false)],
  ["model: NUTS", () => schools(true)],
];

testModelsPass(CASES, "ergodic-checks.md");
testErrorsAreCaught(Object.keys(PLANTED).filter((name) => name !== SLOWEST_ERROR));
