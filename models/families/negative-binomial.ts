import * as dist from "../../src/distributions/index.js";
import type { ParameterValues } from "../parameters/field.js";
import { custom, type PriorsOf } from "./custom.js";
import type { Family } from "./family.js";

/** Counts with a `mean` and a `shape` for each state. Their variance is mean + mean² / shape. */
export function negativeBinomial(options: PriorsOf<"mean" | "shape"> = {}): Family<ParameterValues> {
  return custom({
    name: "negativeBinomial",
    prior: options,
    defaults: ({ mean }) => ({ mean: dist.logNormal(Math.log(mean), 2), shape: dist.logNormal(1, 2) }),
    distribution: ({ mean, shape }) => dist.negativeBinomial2(mean, shape),
  });
}
