import { expect, test } from "vitest";
import { createRandom, dist, model } from "../../../index.js";
import { logDensities, mixtureLikelihood } from "../../../math/index.js";

test("chains of a traced mixture start apart, and all in the main mode", () => {
  // The swapped labelling is a mode too, lower by 60 × log 4 nats.
  const y = Array.from({ length: 100 }, (_, t) => (t < 80 ? 4 : -4) + Math.sin(t));
  const built = model({
    prior: { mean: dist.normal(0, 10).repeat(2) },
    likelihood: ({ mean }) =>
      mixtureLikelihood({ weight: [0.8, 0.2], emission: [0, 1].map((k) => logDensities(y, dist.normal(mean[k], 1))) }),
  });
  const starts = Array.from({ length: 40 }, (_, chain) => built.initialState(createRandom(1, chain + 1)).mean);
  for (const [first, second] of starts) expect(Math.hypot(first - 4, second + 4)).toBeLessThan(1);
  // The posterior sd of the first mean is 0.11.
  const firsts = starts.map(([first]) => first);
  expect(Math.max(...firsts) - Math.min(...firsts)).toBeGreaterThan(0.3);
});
