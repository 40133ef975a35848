import * as dist from "../../src/distributions/index.js";
import type { ParameterValues } from "../parameters/field.js";
import { custom, type PriorsOf } from "./custom.js";
import type { Family } from "./family.js";

/** Waiting times, with a `rate` for each state. A gamma prior is conjugate. */
export function exponential(options: PriorsOf<"rate"> = {}): Family<ParameterValues> {
  return custom({
    name: "exponential",
    prior: options,
    defaults: ({ mean }) => ({ rate: dist.logNormal(-Math.log(mean), 2.5) }),
    distribution: ({ rate }) => dist.exponential(rate),
    conjugate: {
      rate: ({ count, total }, { name, parameters: [shape, rate] }) =>
        name === "gamma" ? dist.gamma(shape + count, rate + total()) : undefined,
    },
  });
}
