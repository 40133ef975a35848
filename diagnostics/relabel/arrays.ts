/** Undoes label switching in plain arrays from any sampler. */
import { checkInteger, checkKeys, InputError } from "../../src/errors.js";
import { type SwitchedArrays, switchedOfArrays } from "./from-arrays.js";
import { inverse } from "./permutations.js";
import type { Nested } from "./read-arrays.js";
import type { RelabelOptions } from "./relabel.js";
import type { Permutation } from "./shape.js";
import { chooseMethod, solve } from "./solve.js";

export interface RelabelledArrays {
  readonly method: string;
  readonly description: string;
  /** In each draw, old state permutations[draw][k] became state k. Both count from 0. */
  readonly permutations: readonly (readonly number[])[];
  /** The share of draws in which some label is in doubt. */
  readonly ambiguous: number;
  readonly parameters?: Record<string, Nested[][]>;
  readonly transition?: number[][][];
  readonly allocations?: Uint16Array[];
  /** For "pivotal": whether each draw is kept. */
  readonly kept?: readonly boolean[];
  /** For the soft methods: weights[draw][k][l] is the probability that old state l is state k. */
  readonly weights?: number[][][];
}

const KEYS = [
  "parameters",
  "transition",
  "allocations",
  "firstLabel",
  "probabilities",
  "logPosterior",
  "y",
  "reference",
];
const USES_REFERENCE = ["ecr", "deviance-online"];

/** By default the method is "stephens" given probabilities, else "ecr-iterative-1" given allocations, else "celeux". */
export function relabelArrays(arrays: SwitchedArrays, options: RelabelOptions = {}): RelabelledArrays {
  checkKeys("relabelArrays", arrays, KEYS);
  checkKeys("relabelArrays, in its second argument,", options, ["method", "seed"]);
  const { switched, firstLabel } = switchedOfArrays(arrays, checkInteger("seed", options.seed ?? 1, 0));
  const { states, probabilities, allocations, parameters } = switched;
  const choice = chooseMethod(
    options.method ?? (probabilities ? "stephens" : allocations ? "ecr-iterative-1" : "celeux"),
  );
  const missing = choice.method.needs.find((input) => !switched[input]);
  if (missing === "mixture")
    throw new InputError(
      `"${choice.name}" needs the mixture's density. Write the model, and call relabel(model, draws).`,
    );
  if (missing) throw new InputError(`Relabelling by "${choice.name}" needs ${missing}, which were not given.`);
  if (switched.reference && !USES_REFERENCE.includes(choice.name))
    throw new InputError(`"${choice.name}" takes no reference. The methods that do are: ${USES_REFERENCE.join(", ")}.`);
  choice.method.check?.(switched, choice.variant, parameters?.names ?? []);

  const { permutations, numbering, description, ambiguity, kept, weights } = solve(
    choice,
    switched,
    !!switched.reference,
  );
  const each = <Item>(item: (permutation: Permutation, draw: number) => Item): Item[] => permutations.map(item);
  const { transition } = arrays;
  return {
    method: choice.name,
    description,
    permutations,
    ambiguous: ambiguity.share,
    ...(arrays.parameters && {
      parameters: Object.fromEntries(
        Object.entries(arrays.parameters).map(([name, all]) => [
          name,
          each((order, draw) => order.map((old) => all[draw][old])),
        ]),
      ),
    }),
    ...(transition && {
      transition: each((order, draw) => order.map((from) => order.map((to) => transition[draw][from][to]))),
    }),
    ...(allocations && {
      allocations: each((order, draw) => {
        const renamed = inverse(order);
        return allocations(draw).map((old) => renamed[old] + firstLabel);
      }),
    }),
    ...(kept && { kept }),
    ...(weights && {
      weights: each((_, draw) => {
        const table = weights(draw);
        return numbering.map((row) => Array.from(table.subarray(row * states, (row + 1) * states)));
      }),
    }),
  };
}
