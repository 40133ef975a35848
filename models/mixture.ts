/** The finite mixture. */

import { dirichlet } from "../src/distributions/dirichlet.js";
import { type Distribution, isDistribution } from "../src/distributions/distribution.js";
import { checkKeys } from "../src/errors.js";
import type { Model } from "../src/model.js";
import { arrayOf } from "../src/numerics/arrays.js";
import {
  type ColumnsModel,
  checkStateCount,
  type HiddenModel,
  type HiddenOptions,
  type HiddenState,
  hiddenModel,
  type WithColumns,
} from "./hidden/hidden-model.js";
import { onRows } from "./hidden/rows.js";
import { isLinear, type Linear, linearCovariates } from "./linear/linear.js";
import type { ParameterValues } from "./parameters/field.js";
import type { SimplexOption } from "./parameters/simplex-prior.js";
import { withLinearStart } from "./processes/linear-start.js";
import type { Process } from "./processes/process.js";
import { type WeightParameters, weights } from "./processes/weights.js";
import { unknownStates } from "./varying/unknown-states.js";
import type { VaryingModel } from "./varying/varying-model.js";

export interface MixtureOptions<Emission, Count = number> extends HiddenOptions<Emission, Emission & WeightParameters> {
  /** A number, or a prior for it. With a prior, `kernel` is the one that runs between the jumps. */
  readonly components: Count;
  /** `dist.dirichlet(1)` by default, fixed probabilities, or `linear(...)`. */
  readonly weight?: SimplexOption | Linear;
}

export function mixture(options: WithColumns<MixtureOptions<ParameterValues>>): ColumnsModel;
export function mixture(
  options: WithColumns<MixtureOptions<ParameterValues, number | Distribution>>,
): Model<HiddenState<ParameterValues>> & Pick<ColumnsModel, "columns">;
export function mixture<Emission>(options: MixtureOptions<Emission>): HiddenModel<Emission & WeightParameters>;
export function mixture<Emission>(
  options: MixtureOptions<Emission, Distribution>,
): VaryingModel<HiddenState<Emission & WeightParameters> & { components: number }>;
export function mixture<Emission>(
  options: MixtureOptions<Emission, number | Distribution>,
): Model<HiddenState<Emission & WeightParameters>>;
export function mixture(given: object): Model {
  checkKeys("mixture", given, ["y", "components", "family", "weight", "known", "kernel"]);
  const options = given as MixtureOptions<unknown, number | Distribution>;
  if (isDistribution(options.components))
    return unknownStates("components", options.components, (components) => mixture({ ...options, components }));
  const count = checkStateCount("components", options.components);
  const title = `mixture of ${count} component${count === 1 ? "" : "s"}`;
  const { weight = dirichlet(1) } = options;
  return onRows(options, linearCovariates({ weight }), (rows) => {
    const equal = arrayOf(count, () => 1 / count);
    const process: Process = isLinear(weight)
      ? withLinearStart(weights(count, equal) as Process<ParameterValues>, "weight", weight, rows.layout)
      : weights(count, weight);
    return hiddenModel(title, process as Process<WeightParameters>, rows, options.kernel);
  });
}
