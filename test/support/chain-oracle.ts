/** Holds everything that a hidden-state model computes for given parameters against a sum over all its paths. */
import { createRandom } from "ergodic";
import { logLikelihood, smooth } from "ergodic/models";
import { expect } from "vitest";
import { readParameters } from "../../models/hidden/at-parameters.js";
import { enumerate, pathIndex } from "./enumeration.js";
import { expectClose, expectFrequencies } from "./statistics.js";

export const list = (length, entry) => Array.from({ length }, (_, index) => entry(index));
export const total = (values) => values.reduce((a, b) => a + b, 0);

export function randomRow(size, random) {
  const weights = list(size, () => 0.1 + random.uniform());
  return weights.map((weight) => weight / total(weights));
}

/** Rows of probabilities in nested arrays of this shape, whose last axis is the row. */
export function randomRows([length, ...inner], random) {
  return inner.length === 0 ? randomRow(length, random) : list(length, () => randomRows(inner, random));
}

export function expectPathLaw(draw, law, states, draws = 20_000) {
  const [counts, random] = [law.paths.map(() => 0), createRandom(1)];
  for (let count = 0; count < draws; count++) counts[pathIndex(draw(random), states)]++;
  expectFrequencies(counts, law.probabilities);
}

/** `probabilityOf(path)` is p(path, y). Returns the law of the paths. */
export function expectEnumerated(model, parameters, probabilityOf) {
  const { structure } = model;
  const law = enumerate(structure.process.states, structure.length, (path) => Math.log(probabilityOf(path)));
  expect(logLikelihood(model, parameters)).toBeCloseTo(law.logTotal, 10);
  expectClose(smooth(model, parameters), law.marginals);
  const values = readParameters(structure, parameters);
  expectPathLaw((random) => structure.drawPaths(values, random).path, law, structure.process.states);
  return law;
}

export function expectNeverFalls(trace) {
  expect(trace.length).toBeGreaterThan(2);
  expect(Math.min(...trace.slice(1).map((value, index) => value - trace[index]))).toBeGreaterThan(-1e-8);
}
