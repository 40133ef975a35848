/**
 * How many terms does a polynomial regression need (Skilogianni 2017, section 5.5)? Run it on the simulated
 * data/polynomial.csv. The noise has a known standard deviation.
 */
import { dist, model, modelChoice, type Table } from "ergodic";
import type { Move } from "ergodic/samplers";

type State = { terms: number; beta: number[] };

const dot = (a: number[], b: number[]) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const evaluate = (beta: number[], x: number) => beta.reduceRight((value, coefficient) => value * x + coefficient, 0);
const plus = (a: number[], factor: number, b: number[]) => b.map((value, i) => (a[i] ?? 0) + factor * value);

/** The coefficients of polynomials with leading coefficient 1 that are orthogonal over the points, by Gram-Schmidt. */
function orthogonalPolynomials(x: number[], count: number): number[][] {
  const found: number[][] = [];
  for (let degree = 0; degree < count; degree++) {
    const power = x.map((value) => value ** degree);
    const coefficients = [...new Array(degree).fill(0), 1];
    for (const lower of found) {
      const values = x.map((value) => evaluate(lower, value));
      const slope = dot(power, values) / dot(values, values);
      for (const [i, value] of lower.entries()) coefficients[i] -= slope * value;
    }
    found.push(coefficients);
  }
  return found;
}

export default (data: Table, { most = 4, noise = 1, priorSd = 1 }) => {
  const [x, y] = [Array.from(data.numbers("x")), Array.from(data.numbers("y"))];
  const error = dist.normal(0, noise);
  const basis = orthogonalPolynomials(x, most);
  // A new power alone would wreck the fit. An orthogonal polynomial leaves the rest of it as it is, so its
  // coefficient is proposed from its own least-squares estimate.
  const proposals = basis.map((polynomial) => {
    const values = x.map((value) => evaluate(polynomial, value));
    return dist.normal(dot(values, y) / dot(values, values), noise / Math.sqrt(dot(values, values)));
  });

  const order: Move<State, number, undefined> = {
    forward: {
      name: "add a term",
      when: ({ terms }) => terms < most,
      auxiliary: ({ terms }) => proposals[terms],
      map: ({ terms, beta }, u) => ({ state: { terms: terms + 1, beta: plus(beta, u, basis[terms]) }, logJacobian: 0 }),
    },
    reverse: {
      name: "drop a term",
      when: ({ terms }) => terms > 1,
      map({ terms, beta }) {
        const u = beta[terms - 1];
        const state = { terms: terms - 1, beta: plus(beta, -u, basis[terms - 1]).slice(0, -1) };
        return { state, auxiliary: u, logJacobian: 0 };
      },
    },
  };

  return modelChoice({
    variable: "terms",
    prior: dist.discreteUniform(1, most),
    models: (terms) =>
      model({
        prior: { beta: dist.normal(0, priorSd).repeat(terms) },
        logLikelihood: ({ beta }) =>
          y.reduce((sum, value, i) => sum + error.logDensity(value - evaluate(beta, x[i])), 0),
      }),
    moves: [order],
  });
};
