/** Lets a model that now reports further variables work on the draws of a run that was made without them. */
import { isDeepStrictEqual } from "node:util";
import type { Labels, Model } from "../../src/model.js";

/** A copy with some members replaced, which keeps the methods of a model that is an instance of a class. */
export function amended(model: Model, changes: Partial<Model>): Model {
  return Object.assign(Object.create(Object.getPrototypeOf(model)), model, changes);
}

/** Whether `model` has each of `variables`, and no more of any array among them. A longer array is another model. */
export function covers(model: Model, variables: readonly string[]): boolean {
  const base = (name: string): string => name.split("[")[0];
  const bases = new Set(variables.map(base));
  return isDeepStrictEqual(model.variables.filter((name) => bases.has(base(name))).sort(), variables.toSorted());
}

/** The model as if it reported just `variables`, in that order. It must cover them. */
export function asRecorded(model: Model, variables: readonly string[]): Model {
  if (isDeepStrictEqual([...model.variables], variables)) return model;
  const now = positions(variables, model.variables);
  const then = positions(model.variables, variables);
  const { restore, labels } = model;
  return amended(model, {
    variables,
    report(state) {
      const values = model.report(state);
      return now.map((index) => values[index]);
    },
    restore:
      restore &&
      ((values) =>
        restore.call(
          model,
          then.map((index) => values[index] ?? Number.NaN),
        )),
    labels: labels && renumbered(labels, now, then),
  });
}

/** Where each of `names` is in `among`, or -1. */
export function positions(names: readonly string[], among: readonly string[]): number[] {
  const places = new Map(among.map((name, index) => [name, index]));
  return names.map((name) => places.get(name) ?? -1);
}

function renumbered(labels: Labels, now: readonly number[], then: readonly number[]): Labels {
  return {
    ...labels,
    parameters: labels.parameters.map((indices) => indices.map((index) => then[index]).filter((index) => index >= 0)),
    permuteVariables(permutation) {
      const sources = labels.permuteVariables(permutation);
      return now.map((index) => then[sources[index]]);
    },
  };
}
