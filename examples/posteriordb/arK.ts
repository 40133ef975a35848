/** An autoregression of order K, given its first K values. */
import { dist, model, type Table } from "ergodic";
import { add, matmul, observe } from "ergodic/math";

export default (data: Table) => {
  const [series, order] = [data.numbers("y"), data.number("K")];
  const y = series.slice(order);
  const lags = y.map((_, t) => series.slice(t, t + order).reverse());
  return model({
    prior: { alpha: dist.normal(0, 10), beta: dist.normal(0, 10).repeat(order), sigma: dist.halfCauchy(2.5) },
    likelihood: ({ alpha, beta, sigma }) => observe(y, dist.normal(add(alpha, matmul(lags, beta)), sigma)),
  });
};
