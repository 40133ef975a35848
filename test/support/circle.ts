/** Models of one direction, whose posterior and evidence are known in closed form. */
import { dist, model } from "../../index.js";
import * as m from "../../math/index.js";
import { createRandom } from "../../src/random.js";

/** The integral of `f` round the circle. The trapezoid rule converges geometrically for a smooth periodic function. */
export function roundCircle(f, nodes = 720) {
  let total = 0;
  for (let node = 0; node < nodes; node++) total += f(-Math.PI + (2 * Math.PI * (node + 0.5)) / nodes);
  return (2 * Math.PI * total) / nodes;
}

/** The posterior of `theta` is von Mises, and that of `x` is normal about `tie` × sin(theta − direction), with sd 1. */
export function directionModel(direction, concentration, { tie = 0, kernel = undefined } = {}) {
  const weight = (theta) => Math.exp(concentration * (Math.cos(theta - direction) - 1));
  const mass = roundCircle(weight);
  return {
    model: model({
      prior: { theta: dist.vonMises(0, 0), x: dist.normal(0, 1) },
      likelihood: ({ theta, x }) => {
        const centre = m.mul(tie, m.sin(m.sub(theta, direction)));
        const shift = m.sub(m.mul(x, centre), m.mul(0.5, m.square(centre)));
        return m.add(m.mul(concentration, m.sub(m.cos(m.sub(theta, direction)), 1)), shift);
      },
      kernel,
    }),
    logEvidence: Math.log(mass / (2 * Math.PI)),
    expectation: (f) => roundCircle((theta) => f(theta) * weight(theta)) / mass,
  };
}

/** Angles about each of `directions` in turn, from −π to π. */
export function anglesAbout(directions, concentration, length) {
  const random = createRandom(1);
  return Array.from({ length }, (_, i) =>
    dist.vonMises(directions[i % directions.length], concentration).sample(random),
  );
}

/** An even mixture of von Mises laws of known concentration, with a prior for each direction. */
export function directionMixture(y, priors, concentration) {
  return model({
    prior: { direction: dist.independent(priors) },
    likelihood: ({ direction }) =>
      m.mixtureLikelihood({
        weight: priors.map(() => 1 / priors.length),
        emission: priors.map((_, k) => m.logDensities(y, dist.vonMises(direction[k], concentration))),
      }),
  });
}
