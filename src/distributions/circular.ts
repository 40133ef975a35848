/** Distributions of an angle in radians. Their densities repeat with every turn, and their draws lie from −π to π. */
import { checkFinite, checkNonNegative, DomainError } from "../errors.js";
import { logScaledBessel } from "../numerics/bessel.js";
import { TURN, wrapAngle } from "../numerics/circle.js";
import type { Random } from "../random.js";
import type { Distribution, Support } from "./distribution.js";
import { type Law, Scalar } from "./scalar.js";

const circle: Support = { kind: "real", lower: -Math.PI, upper: Math.PI, isCircular: true };

/** A wrapped Cauchy angle about 0: the tangent of its half is Cauchy with this scale. */
const drawTurn = (random: Random, scale: number): number =>
  2 * Math.atan(scale * Math.tan(Math.PI * (random.uniform() - 0.5)));

/** Rejection from a wrapped Cauchy (Best and Fisher 1979), rearranged so that nothing cancels at any concentration. */
function drawVonMises(random: Random, concentration: number): number {
  const least = 0.5 + 0.25 / (Math.hypot(0.5, concentration) + concentration);
  const scale = Math.sqrt(least / 2 / (least / 2 + concentration));
  for (;;) {
    const angle = drawTurn(random, scale);
    const ratio = least + concentration * (2 * Math.sin(angle / 2) ** 2);
    if (random.uniform() <= ratio * Math.exp(1 - ratio)) return angle;
  }
}

const vonMisesLaw: Law = {
  name: "vonMises",
  support: () => circle,
  logDensity: (x, [direction, concentration]) =>
    Number.isFinite(x)
      ? -2 * concentration * Math.sin((x - direction) / 2) ** 2 - Math.log(TURN) - logScaledBessel(concentration)
      : -Infinity,
  sample: (random, [direction, concentration]) => wrapAngle(wrapAngle(direction) + drawVonMises(random, concentration)),
};
export function vonMises(direction: number, concentration: number): Distribution {
  return new Scalar(vonMisesLaw, [
    checkFinite("The direction of dist.vonMises", direction),
    checkNonNegative("The concentration of dist.vonMises", concentration),
  ]);
}

const wrappedCauchyLaw: Law = {
  name: "wrappedCauchy",
  support: () => circle,
  logDensity: (x, [direction, rho]) =>
    Number.isFinite(x)
      ? Math.log(((1 - rho) * (1 + rho)) / TURN / ((1 - rho) ** 2 + 4 * rho * Math.sin((x - direction) / 2) ** 2))
      : -Infinity,
  sample: (random, [direction, rho]) => wrapAngle(wrapAngle(direction) + drawTurn(random, (1 - rho) / (1 + rho))),
};
export function wrappedCauchy(direction: number, concentration: number): Distribution {
  if (checkNonNegative("The concentration of dist.wrappedCauchy", concentration) >= 1)
    throw new DomainError(`The concentration of dist.wrappedCauchy must be below 1, but is ${concentration}.`);
  return new Scalar(wrappedCauchyLaw, [checkFinite("The direction of dist.wrappedCauchy", direction), concentration]);
}
