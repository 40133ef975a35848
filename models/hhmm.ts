/** The hierarchical hidden Markov model: regimes within regimes. */

import { checkFlag } from "../samplers/block.js";
import { dirichlet } from "../src/distributions/dirichlet.js";
import { type Distribution, isDistribution } from "../src/distributions/distribution.js";
import { checkInteger, checkKeys, InputError, isList, show } from "../src/errors.js";
import {
  type ColumnsModel,
  checkStateCount,
  type HiddenModel,
  type HiddenOptions,
  hiddenModel,
  type WithColumns,
} from "./hidden/hidden-model.js";
import type { SequenceLabels } from "./hidden/layout.js";
import { onRows } from "./hidden/rows.js";
import { refuseLinear } from "./linear/linear.js";
import type { ParameterValues } from "./parameters/field.js";
import { simplexPrior } from "./parameters/simplex-prior.js";
import { hierarchy, type RowPrior } from "./processes/hierarchy.js";

export interface HhmmOptions<Emission> extends HiddenOptions<Emission, Emission & ParameterValues> {
  /** The number of children of a node at each level, from the top. The leaves are the states that emit. */
  readonly states: readonly number[];
  /** A label for each observation. Those with the same label form one independent sequence. */
  readonly sequence?: SequenceLabels;
  /** The prior of where a node passes once it has finished: to a sibling, or out of its parent. `dist.dirichlet(1)` by default. */
  readonly transition?: Distribution<number[]>;
  /** The prior of the child with which a node begins. `dist.dirichlet(1)` by default. */
  readonly entry?: Distribution<number[]>;
  /** Lets a node above the leaves pass to itself and begin again. The data cannot tell that from a move within it. */
  readonly restarts?: boolean;
}

export function hhmm(options: WithColumns<HhmmOptions<ParameterValues>>): ColumnsModel;
export function hhmm<Emission>(options: HhmmOptions<Emission>): HiddenModel<Emission & ParameterValues>;
export function hhmm(given: object): object {
  const options = given as HhmmOptions<unknown>;
  checkKeys("hhmm", options, [
    "y",
    "sequence",
    "states",
    "family",
    "transition",
    "entry",
    "restarts",
    "known",
    "kernel",
  ]);
  if (!isList(options.states) || options.states.length === 0)
    throw new InputError(
      `states in hhmm takes the branching at each level, as in [2, 3], but got ${show(options.states)}.`,
    );
  const tree = Array.from(options.states, (count) => checkInteger("Each entry of states in hhmm", count, 2));
  checkStateCount(
    `The number of leaves, ${tree.join(" × ")},`,
    tree.reduce((count, branching) => count * branching),
  );
  const process = hierarchy(tree, rowPriorOf(options), checkFlag("restarts", options.restarts));
  const title = `hierarchical hidden Markov model with ${tree.join(" × ")} states`;
  return onRows(options, {}, (rows) => hiddenModel(title, process, rows, options.kernel));
}

/** One concentration serves every row, so that siblings are exchangeable. */
function rowPriorOf(options: Pick<HhmmOptions<unknown>, "entry" | "transition">): RowPrior {
  return (name, allowed) => {
    const given = options[name] ?? dirichlet(1);
    refuseLinear(
      `${name} in hhmm`,
      given,
      "The family's parameters can. For moves that depend on covariates, use hmm or hsmm.",
    );
    const alpha = isDistribution(given) && given.name === "dirichlet" ? given.parameters[0] : undefined;
    if (typeof alpha !== "number")
      throw new InputError(`${name} in hhmm takes dist.dirichlet(a) with one number, but got ${show(given)}.`);
    const row =
      allowed.filter(Boolean).length > 1 ? dirichlet(allowed.map((is) => alpha * Number(is))) : allowed.map(Number);
    return { ...simplexPrior(name, row, allowed.length), text: String(given) };
  };
}
