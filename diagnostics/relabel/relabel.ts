/** Undoes label switching in a fit. */
import { type Fit, LOG_POSTERIOR } from "../../src/draws.js";
import { InputError, show } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { argMax, range } from "../../src/numerics/arrays.js";
import { createRandom } from "../../src/random.js";
import { asSampled, copyDraws, gather, groupsOf, permuteDraws, stateCount, writeLabels } from "./label-columns.js";
import { ascending, compose } from "./permutations.js";
import { stephens } from "./stephens.js";

export { asSampled };

export const RELABEL_METHODS = ["stephens", "none"];

const MAX_OBSERVATIONS = 2000;

/** Refuses, before any sampling, a method that is unknown or cannot work on the model. */
export function checkRelabelMethod(_model: Model, method: string | undefined): void {
  if (method !== undefined && !RELABEL_METHODS.includes(method))
    throw new InputError(`There is no relabelling method ${show(method)}. Choose from: ${RELABEL_METHODS.join(", ")}.`);
}

export function relabel(model: Model, fit: Fit, { method }: { method?: string } = {}): Fit {
  checkRelabelMethod(model, method);
  const sampled = asSampled(model, fit);
  if (method === "none" || !(model.labels || model.varying)) return sampled;
  const draws = copyDraws(sampled.draws);
  let largest: { size: number; description: string } | undefined;
  for (const group of groupsOf(model, draws)) {
    const { labels, variables } = group.model;
    const states = stateCount(group.model);
    if (!labels || !group.model.hidden || !group.model.restore || labels.exchangeable.length === states) {
      writeLabels(group, new Array(group.size).fill(range(states)), draws);
      continue;
    }
    const restore = group.model.restore.bind(group.model);
    const hidden = group.model.hidden.excerpt(MAX_OBSERVATIONS);
    const columns = variables.map((name) => gather(group, draws[name]));
    const parameters = labels.parameters.map((own) => own.map((v) => columns[v]));
    const out = new Float64Array(hidden.length * states);
    const of = (draw: number): Float64Array => {
      hidden.probabilities(restore(columns.map((column) => column[draw])), out);
      return out;
    };
    const best = argMax(gather(group, draws[LOG_POSTERIOR]));
    const { exchangeable } = labels;
    const switched = {
      draws: group.size,
      states,
      exchangeable,
      parameters,
      best,
      random: createRandom(fit.settings.seed),
    };
    const solution = stephens(switched, { observations: hidden.length, of });
    const order = ascending(exchangeable, (state) =>
      solution.permutations.reduce((total, permutation, draw) => total + parameters[permutation[state]][0][draw], 0),
    );
    const permutations = solution.permutations.map((permutation) => compose(permutation, order));
    permuteDraws(group, permutations, draws);
    writeLabels(group, permutations, draws);
    const excerpt = hidden.length < group.model.hidden.length ? ` It used ${hidden.length} of the observations.` : "";
    if (group.size > (largest?.size ?? 0)) largest = { size: group.size, description: solution.description + excerpt };
  }
  return largest
    ? { ...sampled, draws, relabelling: { method: "stephens", description: largest.description } }
    : sampled;
}
