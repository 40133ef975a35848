/** The harmonic mean of the likelihood (Newton and Raftery 1994). It is here as a warning, and always gives one. */
import type { Estimator } from "./estimator.js";
import { average } from "./support/average.js";

export const harmonic: Estimator = {
  budget: [],
  estimate({ posterior }) {
    const chains = posterior().sampled.map((chain) => chain.map(({ logLikelihood }) => -logLikelihood));
    const { logMean, error } = average({ chains });
    return {
      logEvidence: -logMean,
      standardError: error,
      warnings: [
        "The harmonic mean hardly feels the prior and usually has infinite variance: it tends to be too high by far " +
          'more than its error says. Do not choose a model by it; use the method "bridge".',
      ],
    };
  },
};
