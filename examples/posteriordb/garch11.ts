/** A GARCH(1, 1) series (Bollerslev 1986), with a flat prior over the values that keep it stationary. */
import { dist, model, type Table } from "ergodic";
import { add, mul, observe, recurrence, sqrt, square, sub } from "ergodic/math";

export default (data: Table) => {
  const y = data.numbers("y");
  return model({
    prior: {
      mu: dist.flat(),
      alpha0: dist.flat({ lower: 0 }),
      alpha1: dist.flat({ lower: 0, upper: 1 }),
      beta1: ({ alpha1 }) => dist.flat({ lower: 0, upper: sub(1, alpha1) }),
    },
    likelihood({ mu, alpha0, alpha1, beta1 }) {
      const variances = recurrence(data.number("sigma1") ** 2, [y.slice(0, -1)], (variance, value) =>
        add(alpha0, mul(alpha1, square(sub(value, mu))), mul(beta1, variance)),
      );
      return observe(y, dist.normal(mu, sqrt(variances)));
    },
  });
};
