/** Holds a traced model's gradient against finite differences of its density on plain numbers. */
import { expect } from "vitest";
import { createRandom } from "../../src/random.js";

/** Five-point differences, whose error is of the fourth order in the step. */
export function slopeOf(height, position, index, step = 1e-4) {
  const at = (by) => height(position.with(index, position[index] + by * step));
  return (8 * (at(1) - at(-1)) - (at(2) - at(-2))) / (12 * step);
}

export function expectSlopes(height, position, gradient, step) {
  position.forEach((_, index) => {
    const slope = slopeOf(height, position, index, step);
    expect(Math.abs(gradient[index] - slope), `coordinate ${index}: ${gradient[index]}, not ${slope}`).toBeLessThan(
      1e-6 * (1 + Math.abs(slope) + Math.abs(height(position))),
    );
  });
}

/** `logLikelihood` is the same likelihood, written without tracing. By default it is the model's own. */
export function expectGradient(model, logLikelihood = model.logLikelihood, seed = 1) {
  const random = createRandom(seed, 1);
  const position = model.coordinates().names.map(() => 2 * random.uniform() - 1);
  expectGradientAt(model, model.initialState(createRandom(seed)), position, logLikelihood);
}

export function expectGradientAt(model, state, position, logLikelihood = model.logLikelihood, step = undefined) {
  const coordinates = model.coordinates();
  const height = (at) => {
    const written = coordinates.write(at, state);
    return model.logPrior(written.state) + logLikelihood(written.state) + written.logJacobian;
  };
  const gradient = new Float64Array(position.length);
  expect(model.gradient(state)(Float64Array.from(position), gradient)).toBeCloseTo(height(position), 8);
  expectSlopes(height, position, gradient, step);
}
