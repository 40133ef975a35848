import * as dist from "../../src/distributions/index.js";
import type { ParameterValues } from "../parameters/field.js";
import { custom, type PriorsOf } from "./custom.js";
import type { Family } from "./family.js";

/** Angles in radians, with a mean `direction` and a `concentration` from 0 to 1. It is more peaked than the von Mises. */
export function wrappedCauchy(options: PriorsOf<"direction" | "concentration"> = {}): Family<ParameterValues> {
  return custom({
    name: "wrappedCauchy",
    prior: options,
    defaults: () => ({ direction: dist.vonMises(0, 0), concentration: dist.beta(1, 1) }),
    distribution: ({ direction, concentration }) => dist.wrappedCauchy(direction, concentration),
  });
}
