import * as dist from "../../src/distributions/index.js";
import type { ParameterValues } from "../parameters/field.js";
import { custom, type PriorsOf } from "./custom.js";
import type { Family } from "./family.js";

/** Positive numbers, such as lifetimes, with a `scale` and a `shape` for each state. */
export function weibull(options: PriorsOf<"scale" | "shape"> = {}): Family<ParameterValues> {
  return custom({
    name: "weibull",
    prior: options,
    // The logarithm of a Weibull has an sd of 1.28 / shape, and a state is narrower than all the data.
    defaults: ({ logMean, logSd }) => ({
      scale: dist.logNormal(logMean, 2 * logSd),
      shape: dist.logNormal(Math.log(2 / logSd), 1.5),
    }),
    distribution: ({ shape, scale }) => dist.weibull(shape, scale),
  });
}
