import { mul, sub } from "../../src/autodiff/elementwise.js";
import * as dist from "../../src/distributions/index.js";
import type { ParameterValues } from "../parameters/field.js";
import { custom, type PriorsOf } from "./custom.js";
import type { Family } from "./family.js";

/** Proportions, by the `mean` of each state and its `precision`, the sum of the two shapes (Ferrari and Cribari-Neto 2004). */
export function beta(options: PriorsOf<"mean" | "precision"> = {}): Family<ParameterValues> {
  return custom({
    name: "beta",
    prior: options,
    defaults: ({ mean, sd }) => ({
      mean: dist.beta(1, 1),
      precision: dist.logNormal(Math.log((2 * mean * (1 - mean)) / sd ** 2), 2),
    }),
    distribution: ({ mean, precision }) => dist.beta(mul(mean, precision), mul(sub(1, mean), precision)),
  });
}
