/** Finds a method by its name, and does what follows any method: numbers the states and measures the doubt. */
import { InputError, show } from "../../src/errors.js";
import { range } from "../../src/numerics/arrays.js";
import { type Ambiguity, ambiguityOf, describeAmbiguity, NO_AMBIGUITY } from "./ambiguity.js";
import type { Inputs, Method, Solution, Switched, With } from "./method.js";
import { celeux } from "./methods/celeux.js";
import { dataBased } from "./methods/data-based.js";
import { deviance, devianceOnline } from "./methods/deviance.js";
import { ecr, ecrIterative1, ecrIterative2 } from "./methods/ecr.js";
import { loss } from "./methods/loss.js";
import { byMean, order } from "./methods/order.js";
import { pivotal } from "./methods/pivotal.js";
import { pivotalReordering } from "./methods/pivotal-reordering.js";
import { bernoulli, permutationModel } from "./methods/soft.js";
import { stephens, stephensOnline } from "./methods/stephens.js";
import { compose } from "./permutations.js";
import type { Permutation } from "./shape.js";

const METHODS: Readonly<Record<string, Method<keyof Inputs>>> = {
  stephens,
  "stephens-online": stephensOnline,
  deviance,
  "deviance-online": devianceOnline,
  ecr,
  "ecr-iterative-1": ecrIterative1,
  "ecr-iterative-2": ecrIterative2,
  pivotal,
  "pivotal-reordering": pivotalReordering,
  "data-based": dataBased,
  celeux,
  order,
  bernoulli,
  "permutation-model": permutationModel,
  loss,
};

export const RELABEL_METHODS: readonly string[] = Object.keys(METHODS);

export interface Choice {
  /** As the user gave it, such as `order:sd`. */
  readonly name: string;
  readonly method: Method<keyof Inputs>;
  readonly variant?: string;
}

export function chooseMethod(name: unknown, others: readonly string[] = []): Choice {
  const [, base = "", variant] = (typeof name === "string" && name.match(/^([^:]*)(?::(.*))?$/s)) || [];
  if (!Object.hasOwn(METHODS, base))
    throw new InputError(
      `There is no relabelling method ${show(name)}. Choose from: ${[...RELABEL_METHODS, ...others].join(", ")}.`,
    );
  if (variant !== undefined && !METHODS[base].check)
    throw new InputError(`The relabelling method "${base}" takes nothing after a colon, but got ${show(name)}.`);
  return { name: name as string, method: METHODS[base], variant };
}

export interface Solved extends Solution {
  readonly ambiguity: Ambiguity;
  /** How the method's own numbering of the states was changed. Its weights and its estimate are still in that. */
  readonly numbering: Permutation;
}

/** The caller has seen to it that the method has what it needs. */
export function solve({ method, variant }: Choice, switched: Switched, keepNumbers = false): Solved {
  const found = method.relabel(switched as With<keyof Inputs>, variant);
  const numbering = keepNumbers || found.isNumbered ? range(switched.states) : byFirstParameter(switched, found);
  const permutations = found.permutations.map((permutation) => compose(permutation, numbering));
  const ambiguity = found.isClear ? NO_AMBIGUITY : ambiguityOf(switched, permutations);
  const description = `${found.description} ${describeAmbiguity(ambiguity)}`;
  return { ...found, permutations, numbering, ambiguity, description };
}

function byFirstParameter(switched: Switched, { permutations }: Solution): Permutation {
  return switched.parameters ? byMean(switched, switched.parameters, permutations, 0) : range(switched.states);
}
