/** Relabels draws one at a time, as they are made, by their deviance to a fixed reference (Yao and Li 2014). */
import { labelColumn } from "../../src/draws.js";
import { checkInteger, checkKeys, InputError } from "../../src/errors.js";
import { type Model, requireCapability } from "../../src/model.js";
import { range } from "../../src/numerics/arrays.js";
import { Assignment } from "./assignment.js";
import { canSwitch, excerptFor } from "./from-model.js";
import { stateCount } from "./label-columns.js";
import { devianceCosts } from "./methods/deviance.js";
import { ascending } from "./permutations.js";
import { referenceState } from "./reference-state.js";
import { checkRelabelMethod } from "./relabel.js";
import type { Permutation } from "./shape.js";

export const ONLINE_METHOD = "deviance-online";

export interface OnlineRelabeller {
  /** The label columns that it adds to each draw. */
  readonly columns: readonly string[];
  /** One draw's values by name, as `iterate` gives them, relabelled. It keeps nothing, and leaves the chain alone. */
  relabel(values: Readonly<Record<string, number>>): Record<string, number>;
}

/** The seed alone decides the reference, so relabellers with the same seed give chains the same labels. */
export function onlineRelabeller(model: Model, options: { readonly seed?: number } = {}): OnlineRelabeller {
  checkKeys("onlineRelabeller", options, ["seed"]);
  checkRelabelMethod(model, ONLINE_METHOD);
  const seed = checkInteger("seed", options.seed ?? 1, 0);
  const { varying } = model;
  const columns = range(stateCount(varying ? varying.at(varying.most) : model)).map(labelColumn);
  const matchers = new Map<Model, (row: readonly number[]) => Permutation>();
  const read = (values: Readonly<Record<string, number>>, name: string): number => {
    if (typeof values?.[name] === "number" && !Number.isNaN(values[name])) return values[name];
    throw new InputError(`This draw is not of the model: it has no value for ${name}.`);
  };
  return {
    columns,
    relabel(values) {
      const own = varying ? varying.at(read(values, varying.variable)) : model;
      const row = own.variables.map((name) => read(values, name));
      const match = matchers.get(own) ?? matcher(own, seed);
      matchers.set(own, match);
      const permutation = match(row);
      const relabelled = { ...values };
      for (const [v, source] of own.labels?.permuteVariables(permutation).entries() ?? [])
        relabelled[own.variables[v]] = row[source];
      for (const [state, name] of columns.entries()) relabelled[name] = (permutation[state] ?? Number.NaN) + 1;
      return relabelled;
    },
  };
}

function matcher(model: Model, seed: number): (row: readonly number[]) => Permutation {
  const states = stateCount(model);
  if (!canSwitch(model)) return () => range(states);
  requireCapability(model, "labels", "Online relabelling");
  requireCapability(model, "hidden", "Online relabelling");
  requireCapability(model, "restore", "Online relabelling");
  const { labels } = model;
  const anchor = referenceState(model, seed);
  const hidden = excerptFor(model.hidden, anchor, false);
  const table = new Float64Array(hidden.length * states);
  hidden.probabilities(anchor, table);
  const writeCosts = devianceCosts(table.slice(), states);
  const assignment = new Assignment({ states, ...labels });
  return (row) => {
    hidden.probabilities(model.restore(row), table);
    writeCosts(table, assignment.cost);
    return assignment.solve(ascending(labels, (state) => row[labels.parameters[state][0]]));
  };
}
