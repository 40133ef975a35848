/** Whether a basketball player is driving to the hoop, from his inverse speed u and his distance v from it. */
import { dist, model, type Table } from "ergodic";
import { add, hmmLikelihood, logDensities } from "ergodic/math";

export default (data: Table) => {
  const [u, v, alpha] = [data.numbers("u"), data.numbers("v"), data.matrix("alpha")];
  const rates = dist.ordered(dist.bounded(dist.normal([0, 3], 1), { lower: 0 }));
  return model({
    prior: { theta1: dist.dirichlet(alpha[0]), theta2: dist.dirichlet(alpha[1]), phi: rates, lambda: rates },
    likelihood: ({ theta1, theta2, phi, lambda }) =>
      hmmLikelihood({
        transition: [theta1, theta2],
        emission: [0, 1].map((k) =>
          add(logDensities(u, dist.exponential(phi[k])), logDensities(v, dist.exponential(lambda[k]))),
        ),
      }),
  });
};
