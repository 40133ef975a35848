/** The effect of coaching in eight schools (Rubin 1981), written in its natural, centred form. */
import { dist, model } from "ergodic";

// The estimated effect in each school, and its standard error.
const y = [28, 8, -3, 7, -1, 1, 18, 12];
const sigma = [15, 10, 16, 11, 9, 11, 10, 18];

export default model({
  prior: {
    mu: dist.normal(0, 5),
    tau: dist.halfCauchy(5),
    theta: ({ mu, tau }) => dist.normal(mu, tau).repeat(8),
  },
  logLikelihood: ({ theta }) => y.reduce((sum, value, j) => sum + dist.normal(theta[j], sigma[j]).logDensity(value), 0),
});
