/** A linear regression on correlated predictors, with no intercept. */
import { dist, model, type Table } from "ergodic";
import { matmul, observe } from "ergodic/math";

export default (data: Table) => {
  const [y, X] = [data.numbers("y"), data.matrix("X")];
  return model({
    prior: { beta: dist.normal(0, 10).repeat(data.number("D")), sigma: dist.halfNormal(10) },
    likelihood: ({ beta, sigma }) => observe(y, dist.normal(matmul(X, beta), sigma)),
  });
};
