/** A mixture of two normals, told apart by the order of their means. */
import { dist, model, type Table } from "ergodic";
import { logDensities, mixtureLikelihood, sub } from "ergodic/math";

export default (data: Table) => {
  const y = data.numbers("y");
  return model({
    prior: {
      mu: dist.ordered(dist.normal(0, 2).repeat(2)),
      sigma: dist.halfNormal(2).repeat(2),
      theta: dist.beta(5, 5),
    },
    likelihood: ({ mu, sigma, theta }) =>
      mixtureLikelihood({
        weight: [theta, sub(1, theta)],
        emission: mu.map((mean, k) => logDensities(y, dist.normal(mean, sigma[k]))),
      }),
  });
};
