/** Fast incremental training (FIT; du Preez 1998): EM at each order in turn, with the links that died left out. */
import { dirichlet } from "../../src/distributions/dirichlet.js";
import { checkNonNegative, InputError } from "../../src/errors.js";
import { sum } from "../../src/numerics/arrays.js";
import { createRandom } from "../../src/random.js";
import { naturalValue, type ParameterValues } from "../parameters/field.js";
import { drawFromPrior } from "../parameters/field-entries.js";
import { type SimplexPrior, simplexPrior } from "../parameters/simplex-prior.js";
import { type HigherOrderProcess, higherOrder, liftRows } from "../processes/higher-order.js";
import { type GivenParameters, readParameters, structureOf, type WithStructure } from "./at-parameters.js";
import { type EmFit, type EmOptions, em } from "./em.js";
import type { Structure } from "./structure.js";

export interface EmByOrderOptions extends Omit<EmOptions, "start" | "weights"> {
  /** A link that the data are expected to use less often than this is dropped, for good. 0.1 by default. */
  readonly prune?: number;
}

export interface OrderFit extends EmFit {
  readonly order: number;
  /** The starts and moves of the first-order equivalent that are left. */
  readonly links: number;
}

/** A fit for each order from 1 to that of the model. The log-likelihood levels off at the order that the data have. */
export function emByOrder(model: WithStructure, options: EmByOrderOptions = {}): OrderFit[] {
  const whole = structureOf("emByOrder", model);
  const { prune = 0.1, ...settings } = options;
  checkNonNegative("prune", prune);
  const { order, rows, initial, states } = whole.process as Partial<HigherOrderProcess> & { states: number };
  if (!order || !rows || !initial)
    throw new InputError("emByOrder needs a model from hmm({ order, ... }), with an order of 2 or more.");

  const fits: OrderFit[] = [];
  let [process, start]: [HigherOrderProcess, GivenParameters?] = [higherOrder(1, rows.slice(0, states), initial)];
  for (;;) {
    const structure = whole.under(process);
    const fit = em({ structure }, start ? { ...settings, start, restarts: 1 } : settings);
    fits.push({ ...fit, order: process.order, links: process.links });
    if (process.order === order) return fits;
    const parameters = {
      ...drawFromPrior(structure.fields, createRandom(0)),
      ...readParameters(structure, fit.parameters),
    };
    const kept = surviving(structure, process, parameters, prune);
    process = higherOrder(process.order + 1, liftRows(kept.rows, states, process.order + 1), initial);
    start = { ...fit.parameters, transition: naturalValue(process.fields[0], process.lift(kept.parameters)) };
  }
}

/** The rows without their rare links, and the parameters fitted to what is left. */
function surviving(
  structure: Structure,
  process: HigherOrderProcess,
  parameters: ParameterValues,
  prune: number,
): { rows: SimplexPrior[]; parameters: ParameterValues } {
  const { states } = process;
  const counts = process.countCells(parameters, structure.expectedStatistics(parameters).transition());
  const rows = process.rows.map((prior, history) => {
    const own = counts.subarray(history * states, (history + 1) * states);
    if (prior.fixed) return prior;
    // A row keeps its commonest link, so that no history is a dead end.
    const isKept = prior.allowed.map((is, next) => is && (own[next] >= prune || own[next] === Math.max(...own)));
    const flat = isKept.map(Number);
    if (sum(own) === 0)
      return simplexPrior(
        "transition",
        flat.map((one) => one / sum(flat)),
        states,
      );
    return simplexPrior("transition", sum(flat) > 1 ? dirichlet(flat) : flat, states);
  });
  return { rows, parameters: higherOrder(process.order, rows, process.initial).cells.fit(parameters, counts) };
}
