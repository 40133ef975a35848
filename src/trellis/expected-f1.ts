/**
 * The expected F1 score of a random path, whose number of outputs varies. Azuma and Matsumoto expand the reciprocal
 * of that number in a Taylor series. Writing 1 / n as the integral of z^(n - 1) over (0, 1) leaves no remainder: the
 * integrand is a polynomial, and each of its values is a first moment under tilted weights.
 */
import { arrayOf } from "../numerics/arrays.js";
import { type Arc, type ArcScore, bestArcs, type Lattice, logForward } from "./lattice.js";
import { PathMoments } from "./moments.js";

export interface F1Counts<A> {
  /** The number of items that the arc puts out, and how many of them are in the reference. */
  readonly outputs: ArcScore<A>;
  readonly correct: ArcScore<A>;
  /** The number of items in the reference. */
  readonly reference: number;
}

/** E[2 correct / (outputs + reference)], and 0 if the reference is empty. */
export function expectedPathF1<A extends Arc>(lattice: Lattice<A>, counts: F1Counts<A>): number {
  const { outputs, correct, reference } = counts;
  if (reference === 0) return 0;
  const logPartition = logForward(lattice)[lattice.vertices - 1];
  const longest = bestArcs(lattice, (arc) => (arc.logWeight === -Infinity ? -Infinity : outputs(arc)));
  const terms = longest.reduce((total, arc) => total + outputs(arc), reference);
  let total = 0;
  for (const { z, weight } of gaussLegendre(Math.ceil(terms / 2))) {
    const logZ = Math.log(z);
    const tilted = new PathMoments(
      lattice,
      [{ score: correct, order: 1 }],
      (arc) => arc.logWeight + logZ * outputs(arc),
    );
    total += weight * tilted.mean[0] * Math.exp(tilted.logPartition - logPartition + (reference - 1) * logZ);
  }
  return 2 * total;
}

/** The rule on (0, 1) that is exact below degree 2 × count, by Newton's method on the Legendre polynomial. */
function gaussLegendre(count: number): { z: number; weight: number }[] {
  return arrayOf(count, (index) => {
    let x = Math.cos((Math.PI * (index + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let round = 0; round < 8; round++) {
      let [before, value] = [1, x];
      for (let n = 2; n <= count; n++) [before, value] = [value, ((2 * n - 1) * x * value - (n - 1) * before) / n];
      slope = (count * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    return { z: (1 + x) / 2, weight: 1 / ((1 - x * x) * slope * slope) };
  });
}
