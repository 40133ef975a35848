import * as dist from "../../src/distributions/index.js";
import type { ParameterValues } from "../parameters/field.js";
import { custom, type PriorsOf } from "./custom.js";
import type { Family } from "./family.js";

/** Angles in radians, with a mean `direction` and a `concentration` for each state. 0 is uniform on the circle. */
export function vonMises(options: PriorsOf<"direction" | "concentration"> = {}): Family<ParameterValues> {
  return custom({
    name: "vonMises",
    prior: options,
    defaults: () => ({ direction: dist.vonMises(0, 0), concentration: dist.logNormal(0, 2) }),
    distribution: ({ direction, concentration }) => dist.vonMises(direction, concentration),
  });
}
