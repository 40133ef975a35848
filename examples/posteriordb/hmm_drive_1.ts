/** The model of hmm_drive_0.ts on the logarithms of the data, which are normal with known standard deviations. */
import { dist, model, type Table } from "ergodic";
import { add, hmmLikelihood, logDensities } from "ergodic/math";

export default (data: Table) => {
  const [u, v, alpha] = [data.numbers("u"), data.numbers("v"), data.matrix("alpha")];
  const [tau, rho] = [data.number("tau"), data.number("rho")];
  const means = dist.ordered(dist.normal([0, 3], 1));
  return model({
    prior: { theta1: dist.dirichlet(alpha[0]), theta2: dist.dirichlet(alpha[1]), phi: means, lambda: means },
    likelihood: ({ theta1, theta2, phi, lambda }) =>
      hmmLikelihood({
        transition: [theta1, theta2],
        emission: [0, 1].map((k) =>
          add(logDensities(u, dist.normal(phi[k], tau)), logDensities(v, dist.normal(lambda[k], rho))),
        ),
      }),
  });
};
