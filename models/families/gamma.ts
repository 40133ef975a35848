import { div, square } from "../../src/autodiff/elementwise.js";
import * as dist from "../../src/distributions/index.js";
import type { ParameterValues } from "../parameters/field.js";
import { custom, type PriorsOf } from "./custom.js";
import type { Family } from "./family.js";

/** Positive numbers, such as step lengths, by the `mean` and the `sd` of each state. */
export function gamma(options: PriorsOf<"mean" | "sd"> = {}): Family<ParameterValues> {
  return custom({
    name: "gamma",
    prior: options,
    defaults: ({ logMean, logSd }) => ({
      mean: dist.logNormal(logMean, 2 * logSd),
      sd: dist.logNormal(logMean + Math.log(Math.min(logSd, 2) / 2), Math.hypot(1, 2 * logSd)),
    }),
    distribution: ({ mean, sd }) => dist.gamma(square(div(mean, sd)), div(mean, square(sd))),
  });
}
