/** The finite mixture. */
import { dirichlet } from "../src/distributions/dirichlet.js";
import { checkKeys } from "../src/errors.js";
import { checkStateCount, type HiddenModel, type HiddenOptions, hiddenModel } from "./hidden/hidden-model.js";
import type { SimplexOption } from "./parameters/simplex-prior.js";
import { type WeightParameters, weights } from "./processes/weights.js";

export interface MixtureOptions<Emission> extends HiddenOptions<Emission, Emission & WeightParameters> {
  readonly components: number;
  /** `dist.dirichlet(1)` by default. */
  readonly weight?: SimplexOption;
}

export function mixture<Emission>(options: MixtureOptions<Emission>): HiddenModel<Emission & WeightParameters> {
  checkKeys("mixture", options, ["y", "components", "family", "weight", "kernel"]);
  const count = checkStateCount("components", options.components);
  const title = `mixture of ${count} component${count === 1 ? "" : "s"}`;
  return hiddenModel(title, weights(count, options.weight ?? dirichlet(1)), options);
}
