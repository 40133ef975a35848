// The model of movement.ts as release 0.1.0 had to write it, with the priors that the elk get by default. The directions
// range from −π/2 to 3π/2, which keeps the seam away from both.
import { dist, model, type Table } from "ergodic";
import * as math from "ergodic/math";

const { add, cos, div, log, logDensities, logistic, mul, square, sub } = math;

/** log I0 by its series, in which 20 terms are ample for concentrations of up to 10. */
function logBessel(x: math.Traced): math.Traced {
  const logHalf = log(div(x, 2));
  return math.logSumExp(Array.from({ length: 20 }, (_, m) => sub(mul(2 * m, logHalf), 2 * math.logGamma(m + 1))));
}

export default (data: Table, { animal = "animal", water = "water" }) => {
  const [step, angle, covariate] = ["step", "angle", water].map((name) => data.numbers(name));
  const [positive, turn] = [step.map((x) => (x > 0 ? x : Number.NaN)), angle.map((x) => x || 0)];
  const [isZero, isPositive] = [step.map((x) => Number(x === 0)), step.map((x) => Number(x > 0))];
  const hasAngle = angle.map((x) => Number(!Number.isNaN(x)));
  return model({
    prior: {
      mean: dist.logNormal(-1.1, 3.5).repeat(2),
      sd: dist.logNormal(-1.25, 3.6).repeat(2),
      zero: dist.beta(1, 1).repeat(2),
      direction: dist.uniform(-Math.PI / 2, 1.5 * Math.PI).repeat(2),
      concentration: dist.logNormal(0, 2).repeat(2),
      intercept: dist.normal(0, 2.5).repeat(2),
      slope: dist.normal(0, 2.5).repeat(2),
      initial: dist.dirichlet(1, 2),
    },
    likelihood: ({ mean, sd, zero, direction, concentration, intercept, slope, initial }) => {
      const leave = [0, 1].map((k) => logistic(add(intercept[k], mul(slope[k], covariate))));
      const ofAngle = (k: number) =>
        sub(
          mul(concentration[k], cos(sub(turn, direction[k]))),
          add(Math.log(2 * Math.PI), logBessel(concentration[k])),
        );
      const ofStep = (k: number) =>
        add(
          logDensities(positive, dist.gamma(square(div(mean[k], sd[k])), div(mean[k], square(sd[k])))),
          mul(isZero, log(zero[k])),
          mul(isPositive, log(sub(1, zero[k]))),
        );
      return math.hmmLikelihood({
        emission: [0, 1].map((k) => add(ofStep(k), mul(hasAngle, ofAngle(k)))),
        transition: [
          [sub(1, leave[0]), leave[0]],
          [leave[1], sub(1, leave[1])],
        ],
        initial,
        sequence: data.symbols(animal),
      });
    },
  });
};
