/** Children's test scores against their mothers' IQ (Gelman and Hill 2007, chapter 3). */
import { dist, model, type Table } from "ergodic";
import { add, mul, observe } from "ergodic/math";

export default (data: Table) => {
  const [score, iq] = [data.numbers("kid_score"), data.numbers("mom_iq")];
  return model({
    prior: { beta: dist.flat().repeat(2), sigma: dist.halfCauchy(2.5) },
    likelihood: ({ beta, sigma }) => observe(score, dist.normal(add(beta[0], mul(beta[1], iq)), sigma)),
  });
};
