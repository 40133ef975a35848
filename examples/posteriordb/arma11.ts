/** An ARMA(1, 1) series, which starts from a value of mu and an error of 0. */
import { dist, model, type Table } from "ergodic";
import { add, mul, observe, recurrence, sub } from "ergodic/math";

export default (data: Table) => {
  const y = data.numbers("y");
  return model({
    prior: { mu: dist.normal(0, 10), phi: dist.normal(0, 2), theta: dist.normal(0, 2), sigma: dist.halfCauchy(2.5) },
    likelihood({ mu, phi, theta, sigma }) {
      const forecasts = recurrence(add(mu, mul(phi, mu)), [y.slice(0, -1)], (forecast, value) =>
        add(mu, mul(phi, value), mul(theta, sub(value, forecast))),
      );
      return observe(y, dist.normal(forecasts, sigma));
    },
  });
};
