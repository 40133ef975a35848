import * as dist from "../../src/distributions/index.js";
import type { ParameterValues } from "../parameters/field.js";
import { custom, type PriorsOf } from "./custom.js";
import type { Family } from "./family.js";

/** Positive numbers whose logarithms are normal, with a `mean` and an `sd` of those for each state. */
export function logNormal(options: PriorsOf<"mean" | "sd"> = {}): Family<ParameterValues> {
  return custom({
    name: "logNormal",
    prior: options,
    defaults: ({ logMean, logSd }) => ({
      mean: dist.normal(logMean, 3 * logSd),
      sd: dist.logNormal(Math.log(logSd / 2), 1.5),
    }),
    distribution: ({ mean, sd }) => dist.logNormal(mean, sd),
  });
}
