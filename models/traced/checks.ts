/** What is checked when a model with a gradient is built. */
import { InputError, isDomainError } from "../../src/errors.js";
import type { Coordinates } from "../../src/model.js";
import type { Differentiable } from "../../src/numerics/lbfgs.js";
import type { Values } from "../prior/entries.js";
import { showValues } from "../prior/values.js";

/** JavaScript lets nothing intercept `if (x)` or `x === 0`, but a trace that took one branch for good shows here. */
export function checkTrace(what: string, traced: number, plain: () => number, at: Values): void {
  let expected = -Infinity;
  try {
    expected = plain();
  } catch (error) {
    if (!isDomainError(error)) throw error;
  }
  if (Math.abs(traced - expected) <= 1e-7 * Math.max(1, Math.abs(expected))) return;
  throw new InputError(
    `The ${what} gives ${traced} when it is traced, but ${expected} on plain numbers, at ${showValues(at)}. It must ` +
      'not be random, or branch on a parameter with if, ? : or ===. Use where(less(a, b), c, d) from "ergodic/math".',
  );
}

/** In a large model, this many coordinates are checked, evenly spread and with each parameter's first among them. */
const MOST_CHECKED = 200;
const STEPS = [1e-5, 1e-3, 1e-7, 1e-9];

/** Compares the gradient with central differences. One step that agrees is enough, since no one step suits every scale. */
export function checkGradient(density: Differentiable, coordinates: Coordinates<Values>, at: Values): void {
  const position = Float64Array.from(coordinates.read(at));
  const [gradient, spare] = [position.slice(), position.slice()];
  const height = density(position, gradient);
  if (height === -Infinity) throw new InputError(`gradient is not finite at ${showValues(at)}.`);
  const spacing = Math.ceil(position.length / MOST_CHECKED);
  coordinates.names.forEach((name, index) => {
    if (index % spacing !== 0 && !/^[^[]*$|\[1(,1)*\]$/.test(name)) return;
    const slope = (step: number): number => {
      const [above, below] = [step, -step].map((by) => density(position.with(index, position[index] + by), spare));
      return (above - below) / (2 * step);
    };
    const agrees = (step: number): boolean => {
      const rounding = (4 * Number.EPSILON * Math.max(1, Math.abs(height))) / step;
      const allowed =
        1e-4 * Math.abs(gradient[index]) + Math.min(rounding, 1e-6 * Math.max(1, Math.abs(height)) ** 0.5);
      return Math.abs(slope(step) - gradient[index]) <= allowed + 1e-8;
    };
    if (STEPS.some(agrees)) return;
    throw new InputError(
      `gradient does not match logLikelihood at ${showValues(at)}. In the unconstrained coordinate of ${name}, it makes ` +
        `the slope of the log posterior ${gradient[index].toPrecision(6)}, but finite differences give ` +
        `${slope(STEPS[0]).toPrecision(6)}. It must be the gradient of logLikelihood alone, on the parameters' own scale.`,
    );
  });
}
