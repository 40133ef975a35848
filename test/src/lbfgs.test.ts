import { expect, test } from "vitest";
import { maximise } from "../../src/numerics/lbfgs.js";
import { expectClose } from "../support/statistics.js";

function rosenbrock([x, y], gradient) {
  gradient.set([2 * (1 - x) + 400 * x * (y - x * x), -200 * (y - x * x)]);
  return -((1 - x) ** 2) - 100 * (y - x * x) ** 2;
}

test("climbs Rosenbrock's ridge in a few dozen steps", () => {
  const found = maximise(rosenbrock, [-1.2, 1]);
  expectClose(found.position, [1, 1], 1e-6);
  expect(found.converged).toBe(true);
  expect(found.evaluations).toBeLessThan(80);
});

test("solves a quadratic in 20,000 dimensions", () => {
  const quadratic = (position, gradient) => {
    let total = 0;
    for (let index = 0; index < position.length; index++) {
      gradient[index] = (1 + (index % 50)) * (Math.sin(index) - position[index]);
      total -= 0.5 * gradient[index] * (Math.sin(index) - position[index]);
    }
    return total;
  };
  const { position } = maximise(quadratic, new Float64Array(20_000));
  expectClose(
    position,
    position.map((_, index) => Math.sin(index)),
    1e-6,
  );
});

test("steps back from where the function is ruled out", () => {
  const barrier = ([x], gradient) => {
    gradient[0] = 1 / x - 1000;
    return x > 0 ? Math.log(x) - 1000 * x : -Infinity;
  };
  expectClose(maximise(barrier, [0.5]).position, [0.001], 1e-9);
});

test("does not claim convergence when stopped, unbounded or given a wrong gradient", () => {
  const line = (slope) => (position, gradient) => {
    gradient[0] = slope;
    return position[0];
  };
  expect(maximise(rosenbrock, [-1.2, 1], { maxIterations: 3 })).toMatchObject({ converged: false, iterations: 3 });
  expect(maximise(rosenbrock, [-1.2, 1], { onIteration: (count) => count < 2 }).iterations).toBe(2);
  expect(maximise(line(-1), [0]).converged).toBe(false);
  expect(maximise(line(1), [0]).converged).toBe(false);
});
