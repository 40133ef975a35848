/**
 * Six group means that share a normal prior, by Gibbs sampling (Skilogianni 2017, section 4.2). tau and nu are the
 * precisions within and between groups. The text leaves nu out of the mean of mu's conditional; its code has it.
 */
import { dist, model } from "ergodic";
import { gibbs } from "ergodic/samplers";

// Six groups of 1,000, simulated in R by set.seed(1) and rnorm(1000, mean = i) for i in 1:6.
export const data = {
  size: 1000,
  means: [0.988351858, 1.983738089, 3.015309034, 4.016722247, 4.979936478, 5.988299078],
  // About each group's own mean, summed over the groups.
  sumOfSquares: 6225.534271,
};

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const normal = (mean: number, precision: number) => dist.normal(mean, 1 / Math.sqrt(precision));

/** mu has prior mean `centre` and precision `strength`, and both precisions are gamma(strength, strength). */
export function hierarchicalNormal(observed: typeof data, centre = 0.5, strength = 0.001) {
  const groups = observed.means.length;
  const count = groups * observed.size;
  const residuals = (theta: number[]): number =>
    observed.sumOfSquares + observed.size * sum(theta.map((value, i) => (value - observed.means[i]) ** 2));

  return model({
    prior: {
      mu: normal(centre, strength),
      tau: dist.gamma(strength, strength),
      nu: dist.gamma(strength, strength),
      theta: ({ mu, nu }) => normal(mu, nu).repeat(groups),
    },
    logLikelihood: ({ tau, theta }) => (count * Math.log(tau / (2 * Math.PI)) - tau * residuals(theta)) / 2,
    kernel: gibbs({
      theta: ({ mu, tau, nu }) => {
        const precision = nu + tau * observed.size;
        return dist.independent(
          observed.means.map((mean) => normal((tau * observed.size * mean + nu * mu) / precision, precision)),
        );
      },
      mu: ({ nu, theta }) => {
        const precision = strength + groups * nu;
        return normal((centre * strength + nu * sum(theta)) / precision, precision);
      },
      tau: ({ theta }) => dist.gamma(strength + count / 2, strength + residuals(theta) / 2),
      nu: ({ mu, theta }) =>
        dist.gamma(strength + groups / 2, strength + sum(theta.map((value) => (value - mu) ** 2)) / 2),
    }),
  });
}

export default hierarchicalNormal(data);
