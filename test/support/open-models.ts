/** Tiny models with columns, covariates, known states and the families of `family.custom`. Their priors ignore the data. */
import { dist, duration, family, hmm, hsmm, linear, mixture } from "../../index.js";
import { div, exp } from "../../math/index.js";

export const x = [0.3, -1.2, 2.1, 0.8, -0.4, 1.5];
export const dose = [1, 3, 2, 2, 5, 4];
export const site = ["b", "a", "c", "a", "b", "c"];
export const sequence = [1, 2, 1, 2, 1, 2];
export const data = {
  positive: [0.5, 2.2, null, 1.1, 0.1, 3],
  withZeros: [0.5, 0, 1.7, null, 0, 3],
  counts: [0, 3, 0, null, 7, 1],
  angle: [3, -3.1, 0.2, 1, null, -2],
  share: [0.2, 0.9, 0.5, 0.35, null, 0.05],
  real: [-0.3, 1.2, null, 0.4, 2.5, -1],
  flag: [1, 0, 0, 1, null, 1],
  vectors: [[0.5, 1], [null, -2], null, [1.5, 0.3], [-1, null], [2, 2.5]],
  letter: ["a", "c", null, "b", "a", "a"],
};

const [unit, positive] = [dist.normal(0, 0.7), dist.logNormal(0, 0.4)];
export const on = (covariates, more = {}) =>
  linear({ x: covariates, intercept: unit, coefficient: dist.normal(0, 0.4), ...more });
const gamma = family.gamma({ mean: positive, sd: dist.logNormal(-0.5, 0.3) });
const normal = family.normal({ mean: unit, sd: positive });
const inMixture = (y, own, more = {}) => mixture({ y, components: 2, family: own, ...more });
const inChain = (more, states = 2) => hmm({ y: data.real, sequence, states, family: normal, ...more });

export const OPEN_MODELS = {
  "positive columns": () =>
    inMixture(
      { a: data.positive, b: data.positive.toReversed(), c: data.positive, d: data.positive },
      {
        a: gamma,
        b: family.weibull({ scale: positive, shape: dist.logNormal(0.5, 0.2) }),
        c: family.logNormal({ mean: unit, sd: positive }),
        d: family.exponential({ rate: dist.gamma(3, 2) }),
      },
    ),
  "angles, shares and flags": () =>
    inMixture(
      { a: data.angle, b: data.angle, c: data.share, d: data.flag },
      {
        a: family.vonMises({ concentration: dist.logNormal(0.5, 0.5) }),
        b: family.wrappedCauchy({ direction: dist.normal(3, 1), concentration: dist.beta(3, 3) }),
        c: family.beta({ mean: dist.beta(8, 8), precision: dist.logNormal(2.5, 0.3) }),
        d: family.bernoulli(),
      },
    ),
  "zero-inflated columns": () =>
    inMixture(
      { a: data.withZeros, b: data.counts, c: data.counts },
      {
        a: family.zeroInflated(gamma, { zero: on({ x }) }),
        b: family.zeroInflated(family.poisson({ rate: dist.gamma(3, 2) })),
        c: family.zeroInflated(family.negativeBinomial({ mean: positive, shape: positive }), { zero: on({ x }) }),
      },
    ),
  "linear in the basic families": () =>
    inMixture(
      { a: data.real, b: data.counts, c: data.flag, d: data.letter },
      {
        a: family.normal({
          mean: on({ x, dose }, { shared: true }),
          hierarchical: { shape: 3, scale: dist.gamma(4, 2) },
        }),
        b: family.poisson({ rate: on({ site }, { offset: x }) }),
        c: family.binomial({ trials: dose, probability: linear({ x: { dose } }) }),
        d: family.categorical({ alphabet: ["a", "b", "c"], probability: on({ x }) }),
      },
    ),
  "a linear direction and spread": () =>
    inMixture(
      { a: data.angle, b: data.real },
      {
        a: family.vonMises({ direction: linear({ x: { x } }), concentration: positive }),
        b: family.normal({ mean: unit, sd: on({ x }) }),
      },
    ),
  "dependent and shared priors": () =>
    inMixture(
      data.real,
      family.custom({
        prior: {
          spread: positive,
          sd: positive,
          mean: ({ spread, sd }) => dist.normal(0, div(spread, exp(div(sd, 4)))),
        },
        shared: ["spread"],
        distribution: ({ mean, sd }) => dist.normal(mean, sd),
      }),
    ),
  "a family on plain numbers": () =>
    inMixture(
      data.positive,
      family.custom({
        prior: { mean: on({ x }, { link: "log" }), shape: dist.logNormal(1, 0.3) },
        distribution: ({ mean, shape }) => dist.gamma(shape, shape / mean),
      }),
    ),
  "a regression with a linear sd": () =>
    inMixture(
      data.real,
      family.regression({ x: dose, intercept: unit, coefficient: dist.normal(0, 0.3), sd: on({ x }) }),
    ),
  "an autoregression with a linear variance": () =>
    hmm({
      y: [0.4, -0.3, 1.2, 0.1, 2.5, -1],
      states: 2,
      family: family.autoregression({
        intercept: unit,
        ar: dist.normal(0, 0.3),
        variance: on({ site }, { shared: true, offset: x }),
      }),
    }),
  "vectors with a linear mean": () =>
    inMixture(
      data.vectors,
      family.multivariateNormal({
        mean: on({ x }),
        covariance: dist.inverseWishart(9, [
          [6, 3],
          [3, 6],
        ]),
      }),
    ),
  "vectors with shared coefficients and default priors": () =>
    inMixture(
      data.vectors,
      family.multivariateNormal({
        mean: linear({ x: { x, dose }, shared: true, offset: x }),
        sharedCovariance: true,
        covariance: dist.inverseWishart(9, [
          [6, 3],
          [3, 6],
        ]),
      }),
    ),
  "linear weights": () => mixture({ y: data.real, components: 3, family: normal, weight: linear({ x: { dose, x } }) }),
  "linear transitions": () => inChain({ transition: linear({ x: { dose } }), initial: dist.dirichlet(1) }),
  "forbidden moves and a shared effect": () =>
    inChain(
      {
        transition: on(
          { x },
          {
            shared: true,
            allowed: [
              [1, 1, 0],
              [0, 1, 1],
              [1, 1, 0],
            ],
          },
        ),
      },
      3,
    ),
  "a stationary start under linear transitions": () => inChain({ transition: on({ x }), initial: "stationary" }),
  "a linear start": () => inChain({ initial: on({ x }) }),
  "known states": () => inChain({ known: [1, null, [2, 3], null, null, 3] }, 3),
  "all together": () =>
    hmm({
      y: { step: data.withZeros, angle: data.angle },
      sequence,
      states: 2,
      family: { step: family.zeroInflated(gamma), angle: family.vonMises({ concentration: on({ dose }) }) },
      transition: on({ site }),
      initial: on({ x }),
      known: [null, null, 2, null, null, null],
    }),
  "columns in a semi-Markov model": () =>
    hsmm({
      y: { a: data.positive, b: data.counts },
      states: 2,
      family: { a: gamma, b: family.poisson({ rate: on({ x }) }) },
      duration: duration.poisson({ rate: dist.gamma(3, 3) }),
      known: [null, 1, null, null, null, null],
    }),
};
