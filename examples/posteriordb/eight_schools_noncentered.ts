/** The effect of coaching in eight schools (Rubin 1981), with each school's effect in standard units. */
import { dist, model, type Table } from "ergodic";
import { add, mul, observe } from "ergodic/math";

export default (data: Table) =>
  model({
    prior: { mu: dist.normal(0, 5), tau: dist.halfCauchy(5), eta: dist.normal(0, 1).repeat(data.number("J")) },
    derived: ({ mu, tau, eta }) => ({ theta: add(mu, mul(tau, eta)) }),
    likelihood: ({ theta }) => observe(data.numbers("y"), dist.normal(theta, data.numbers("sigma"))),
  });
