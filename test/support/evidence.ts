/** What the tests of the evidence share. */
import { expect } from "vitest";
import { sum } from "../../src/numerics/arrays.js";
import { logGamma } from "../../src/numerics/special.js";
import { enumerate } from "./enumeration.js";
import { Z_LIMIT } from "./statistics.js";

export const QUICK = { chains: 2, warmup: 100, draws: 600, seed: 1 };

/** The estimate is within its own error of the truth, which is known to six decimals, and that error is small. */
export function expectEvidence({ logEvidence, standardError, warnings }, exact, largestError, errorOfExact = 1e-6) {
  expect(warnings).toEqual([]);
  expect(standardError).toBeLessThan(largestError);
  const z = (logEvidence - exact) / Math.hypot(standardError, errorOfExact);
  expect(Math.abs(z), `${logEvidence} ± ${standardError} should be ${exact}`).toBeLessThan(Z_LIMIT);
}

/** The evidence of a mixture with Dirichlet weights, as a sum over the allocations. */
export function exactMixture(values, concentration, logMarginal) {
  const total = sum(concentration);
  return enumerate(concentration.length, values.length, (z) => {
    const terms = concentration.map((alpha, c) => {
      const own = values.filter((_, i) => z[i] === c);
      return logGamma(alpha + own.length) - logGamma(alpha) + logMarginal(own, c);
    });
    return logGamma(total) - logGamma(total + values.length) + sum(terms);
  }).logTotal;
}
