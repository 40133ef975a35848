/**
 * Counts with too many zeros, by Gibbs sampling (Skilogianni 2017, section 4.1.1). A unit is active with probability
 * p; an active one gives a Poisson(lambda) count, and any other gives 0.
 */
import { dist, model } from "ergodic";
import { gibbs } from "ergodic/samplers";

// Made-up counts.
export const counts = [0, 0, 3, 0, 1, 0, 0, 2, 4, 0, 0, 1, 0, 2, 0, 0, 5, 0, 1, 2];

const positive = counts.filter((count) => count > 0);
const zeros = counts.length - positive.length;
const total = positive.reduce((sum, count) => sum + count, 0);
const [shape, rate] = [2, 1];

export default model({
  prior: {
    p: dist.uniform(0, 1),
    lambda: dist.gamma(shape, rate),
    // The units with a count of 0 are alike, so it is enough to know how many of them are active.
    activeZeros: ({ p }) => dist.binomial(zeros, p),
  },
  logLikelihood: ({ p, lambda, activeZeros }) =>
    positive.reduce((sum, count) => sum + Math.log(p) + dist.poisson(lambda).logDensity(count), -lambda * activeZeros),
  kernel: gibbs({
    activeZeros: ({ p, lambda }) => dist.binomial(zeros, p / (p + (1 - p) * Math.exp(lambda))),
    lambda: ({ activeZeros }) => dist.gamma(shape + total, rate + positive.length + activeZeros),
    p: ({ activeZeros }) => dist.beta(1 + positive.length + activeZeros, 1 + zeros - activeZeros),
  }),
});
