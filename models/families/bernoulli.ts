import * as dist from "../../src/distributions/index.js";
import type { ParameterValues } from "../parameters/field.js";
import { custom, type PriorsOf } from "./custom.js";
import type { Family } from "./family.js";
import type { ConjugateUpdate } from "./parametric/conjugate.js";

/** 0 or 1, or false or true, with a `probability` of 1 for each state. A beta prior is conjugate. */
export function bernoulli(options: PriorsOf<"probability"> = {}): Family<ParameterValues> {
  return bernoulliOf("probability", "bernoulli", options);
}

/** The same with other names for its parameter and itself. */
export function bernoulliOf(parameter: string, family: string, options: PriorsOf<string>): Family<ParameterValues> {
  return custom({
    name: family,
    prior: options,
    defaults: () => ({ [parameter]: dist.beta(1, 1) }),
    distribution: (values) => dist.bernoulli(values[parameter]),
    conjugate: { [parameter]: update },
  });
}

const update: ConjugateUpdate<unknown> = ({ total }, { name, parameters: [a, b] }) =>
  name === "beta" ? dist.beta(a + total(), b + total((y) => 1 - y)) : undefined;
