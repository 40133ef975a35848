/** Checks whose tolerances come from Monte Carlo error. They share no code with the diagnostics under test. */
import chiSquareCdf from "@stdlib/stats-base-dists-chisquare-cdf";
import { expect } from "vitest";

/** A right sampler exceeds this about once in 150,000 checks. */
export const Z_LIMIT = 4.5;

export function mean(values) {
  let total = 0;
  for (const value of values) total += value;
  return total / values.length;
}

export function variance(values) {
  const centre = mean(values);
  return (mean(Array.from(values, (value) => (value - centre) ** 2)) * values.length) / (values.length - 1);
}

/** The mean of one or more chains, with its standard error by batch means. */
export function estimate(chains, batches = 50) {
  const all = typeof chains[0] === "number" ? [chains] : chains;
  const means = all.flatMap((chain) => {
    const size = Math.floor(chain.length / batches);
    return Array.from({ length: batches }, (_, batch) => mean(chain.slice(batch * size, (batch + 1) * size)));
  });
  return { mean: mean(means), error: Math.sqrt(variance(means) / means.length) };
}

/** How many standard errors the mean of the chains lies from `expected`, which may have an error of its own. */
export function zScore(chains, expected, expectedError = 0) {
  const found = estimate(chains);
  return found.mean === expected ? 0 : (found.mean - expected) / Math.hypot(found.error, expectedError);
}

export function expectMean(chains, expected, expectedError = 0) {
  const z = zScore(chains, expected, expectedError);
  expect(Math.abs(z), `mean ${estimate(chains).mean}, expected ${expected}`).toBeLessThan(Z_LIMIT);
}

/** The p-value of independent counts under the given probabilities. Rare cells are pooled. */
export function goodnessOfFit(counts, probabilities) {
  const total = mean(counts) * counts.length;
  const cells = [];
  const rare = { observed: 0, expected: 0 };
  for (const [index, probability] of probabilities.entries()) {
    const cell = { observed: counts[index], expected: total * probability };
    if (probability === 0 && cell.observed > 0) return 0;
    if (cell.expected >= 10) cells.push(cell);
    else [rare.observed, rare.expected] = [rare.observed + cell.observed, rare.expected + cell.expected];
  }
  // The floor keeps one chance hit in a very rare pool from deciding the test.
  const term = ({ observed, expected }) => (observed - expected) ** 2 / Math.max(expected, 5);
  const statistic = cells.reduce((sum, cell) => sum + term(cell), term(rare));
  return 1 - chiSquareCdf(statistic, Math.max(1, cells.length - (rare.expected > 0 ? 0 : 1)));
}

export function expectFrequencies(counts, probabilities) {
  expect(goodnessOfFit(counts, probabilities)).toBeGreaterThan(1e-5);
}

/** Compares numbers, or nested arrays of them, to an absolute tolerance. */
export function expectClose(found, expected, tolerance = 1e-10) {
  const flatten = (value) => (typeof value === "number" ? [value] : Array.from(value).flatMap(flatten));
  const [a, b] = [flatten(found), flatten(expected)];
  expect(a.length).toBe(b.length);
  const index = a.findIndex((value, at) => value !== b[at] && !(Math.abs(value - b[at]) <= tolerance));
  expect(index, `${a[index]} should be ${b[index]}`).toBe(-1);
}
