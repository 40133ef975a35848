/** Distributions of an angle in radians. Their densities repeat with every turn, and their draws lie from −π to π. */
import type { Formula } from "../autodiff/densities.js";
import {
  add,
  between,
  cos,
  log,
  log1m,
  log1p,
  logScaledBessel,
  mul,
  sin,
  square,
  sub,
  where,
} from "../autodiff/elementwise.js";
import { checkFinite, checkNonNegative, DomainError } from "../errors.js";
import { TURN, wrapAngle } from "../numerics/circle.js";
import type { Random } from "../random.js";
import { standardCauchy } from "./continuous.js";
import type { Distribution } from "./distribution.js";
import { Law } from "./law.js";
import { Scalar } from "./scalar.js";

/** sin²((x − direction) / 2). Unlike 1 − cos it is exact for close angles, and no sine here involves both of them. */
const haversine: Formula = (x, direction) => {
  const [half, halfDirection] = [mul(0.5, x), mul(0.5, direction)];
  return square(sub(mul(sin(half), cos(halfDirection)), mul(cos(half), sin(halfDirection))));
};

/** A wrapped Cauchy angle about 0: the tangent of its half is Cauchy with this scale. */
const drawTurn = (random: Random, scale: number): number => 2 * Math.atan(scale * standardCauchy(random));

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

export const vonMisesLaw = new Law({
  name: "vonMises",
  isCircular: true,
  formula: (x, direction, concentration) =>
    sub(mul(mul(-2, concentration), haversine(x, direction)), add(logScaledBessel(concentration), Math.log(TURN))),
  sample: (random, [direction, concentration]) => wrapAngle(wrapAngle(direction) + drawVonMises(random, concentration)),
});
export function vonMises(direction: number, concentration: number): Distribution {
  return new Scalar(vonMisesLaw, [
    checkFinite("The direction of dist.vonMises", direction),
    checkNonNegative("The concentration of dist.vonMises", concentration),
  ]);
}

export const wrappedCauchyLaw = new Law({
  name: "wrappedCauchy",
  isCircular: true,
  formula: (x, direction, rho) =>
    sub(
      where(between(rho, 0, 1), sub(add(log1m(rho), log1p(rho)), Math.log(TURN)), Number.NaN),
      log(add(square(sub(1, rho)), mul(mul(4, rho), haversine(x, direction)))),
    ),
  sample: (random, [direction, rho]) => wrapAngle(wrapAngle(direction) + drawTurn(random, (1 - rho) / (1 + rho))),
});
export function wrappedCauchy(direction: number, concentration: number): Distribution {
  if (checkNonNegative("The concentration of dist.wrappedCauchy", concentration) >= 1)
    throw new DomainError(`The concentration of dist.wrappedCauchy must be below 1, but is ${concentration}.`);
  return new Scalar(wrappedCauchyLaw, [checkFinite("The direction of dist.wrappedCauchy", direction), concentration]);
}
