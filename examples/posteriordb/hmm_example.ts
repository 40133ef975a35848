/** A hidden Markov model with two states, whose means are positive and in order. */
import { dist, model, type Table } from "ergodic";
import { hmmLikelihood, logDensities } from "ergodic/math";

export default (data: Table) => {
  const y = data.numbers("y");
  return model({
    prior: {
      theta1: dist.dirichlet(1, 2),
      theta2: dist.dirichlet(1, 2),
      mu: dist.ordered(dist.bounded(dist.normal([3, 10], 1), { lower: 0 })),
    },
    likelihood: ({ theta1, theta2, mu }) =>
      hmmLikelihood({
        transition: [theta1, theta2],
        emission: mu.map((mean) => logDensities(y, dist.normal(mean, 1))),
      }),
  });
};
