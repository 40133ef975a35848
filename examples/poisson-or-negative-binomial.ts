/**
 * Are these counts overdispersed? Model 1 is Poisson, and model 2 negative binomial with variance
 * lambda + kappa lambda² (Skilogianni 2017, section 5.4.1).
 */
import { type Distribution, dist, model, modelChoice } from "ergodic";
import type { Move } from "ergodic/samplers";

// Made-up counts.
const counts = [0, 0, 1, 1, 2, 3, 5, 8];
const logLikelihood = (law: Distribution) => counts.reduce((sum, count) => sum + law.logDensity(count), 0);

const poisson = model({
  prior: { lambda: dist.gamma(2, 1) },
  logLikelihood: ({ lambda }) => logLikelihood(dist.poisson(lambda)),
});
const negativeBinomial = model({
  prior: { lambda: dist.gamma(2, 1), kappa: dist.gamma(1, 1) },
  logLikelihood: ({ lambda, kappa }) => logLikelihood(dist.negativeBinomial2(lambda, 1 / kappa)),
});

export const dispersion: Move<Record<string, number>, number, undefined> = {
  forward: {
    name: "add dispersion",
    when: (state) => state.model === 1,
    auxiliary: () => dist.normal(0, 1),
    map: ({ lambda }, u) => ({ state: { model: 2, lambda, kappa: Math.exp(u) }, logJacobian: u }),
  },
  reverse: {
    name: "drop dispersion",
    when: (state) => state.model === 2,
    map({ lambda, kappa }) {
      const u = Math.log(kappa);
      return { state: { model: 1, lambda }, auxiliary: u, logJacobian: -u };
    },
  },
};

export const models = [poisson, negativeBinomial];

export default modelChoice({ models, moves: [dispersion] });
