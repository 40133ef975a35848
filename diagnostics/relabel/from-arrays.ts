/** Gives the methods what they need from the plain arrays of another sampler. */
import { checkInteger, InputError, isList, show } from "../../src/errors.js";
import { argMax, arrayOf, range } from "../../src/numerics/arrays.js";
import { createRandom } from "../../src/random.js";
import { indicators } from "./classification.js";
import { findClouds } from "./clouds.js";
import type { Inputs, Switched } from "./method.js";
import { ascending } from "./permutations.js";
import {
  listOf,
  type Nested,
  numberOf,
  readAllocations,
  readObservations,
  readParameters,
  readProbabilities,
} from "./read-arrays.js";
import type { Permutation } from "./shape.js";

type Table = ArrayLike<ArrayLike<number>>;

/** The draws of all chains, end to end, from a prior that treats the states alike. Give whatever you have. */
export interface SwitchedArrays {
  /** By name, each [draw][state]; a state's value may be an array. The first parameter numbers the states. */
  readonly parameters?: Readonly<Record<string, ArrayLike<ArrayLike<Nested>>>>;
  /** [draw][from][to]. Its rows and columns are both permuted. No method reads it. */
  readonly transition?: ArrayLike<Table>;
  /** [draw][observation]. */
  readonly allocations?: Table;
  /** Whether allocations count from 0 or from 1. It is needed only where they do not show it. */
  readonly firstLabel?: 0 | 1;
  /** [draw][observation][state], or a function that computes one draw's, so that they need never be stored. */
  readonly probabilities?: ArrayLike<Table> | ((draw: number) => Table);
  /** [draw]. It picks the draw that others are matched to, which is otherwise the last. */
  readonly logPosterior?: ArrayLike<number>;
  /** [observation], each a number or a vector. */
  readonly y?: ArrayLike<number | null | ArrayLike<number | null>>;
  /** [observation]: labels to match, counted as the allocations are, or else from 0. The states keep its numbers. */
  readonly reference?: ArrayLike<number>;
}

/** The numbers of draws and states, as far as the parameters and the probabilities show them. */
function sizesOf({ parameters, probabilities, allocations, logPosterior }: SwitchedArrays): {
  draws: number;
  states?: number;
  observations?: number;
} {
  if (
    parameters !== undefined &&
    (typeof parameters !== "object" || isList(parameters) || Object.keys(parameters ?? {}).length === 0)
  )
    throw new InputError(
      `parameters takes named arrays, as in { mean: [[0, 5], [5, 0]] }, but got ${show(parameters)}.`,
    );
  const [name, first] = Object.entries(parameters ?? {})[0] ?? [];
  const stored = typeof probabilities === "function" ? undefined : probabilities;
  if (!name && !allocations && !stored && !(probabilities && logPosterior))
    throw new InputError("relabelArrays needs parameters, allocations or an array of probabilities.");
  const label = name ? `parameters.${name}` : allocations ? "allocations" : stored ? "probabilities" : "logPosterior";
  const draws = listOf(label, name ? first : (allocations ?? stored ?? logPosterior), undefined, "draws").length;
  const table = probabilities && listOf("probabilities[0]", tableOf(probabilities, 0), undefined, "observations");
  if (stored) listOf("probabilities", stored, draws, "draws");
  const row = name
    ? listOf(`${label}[0]`, first[0], undefined, "states")
    : table && listOf("probabilities[0][0]", table[0], undefined, "states");
  return { draws, states: row?.length, observations: table?.length };
}

function tableOf(probabilities: NonNullable<SwitchedArrays["probabilities"]>, draw: number): Table {
  return typeof probabilities === "function" ? probabilities(draw) : probabilities[draw];
}

export function switchedOfArrays(arrays: SwitchedArrays, seed: number): { switched: Switched; firstLabel: number } {
  const sizes = sizesOf(arrays);
  const { draws } = sizes;
  const read = arrays.allocations && readAllocations(arrays.allocations, { ...sizes, firstLabel: arrays.firstLabel });
  const states = sizes.states ?? read?.states ?? 0;
  const observations = read?.labels[0].length ?? sizes.observations ?? 0;
  const firstLabel = read?.firstLabel ?? checkInteger("firstLabel", arrays.firstLabel ?? 0, 0, 1);
  const shape = { draws, states, exchangeable: [range(states)] };

  const densities = arrays.logPosterior && listOf("logPosterior", arrays.logPosterior, draws, "draws");
  const best = densities
    ? argMax(Array.from(densities, (value, draw) => numberOf(() => `logPosterior[${draw}]`, value)))
    : draws - 1;
  const parameters = arrays.parameters && readParameters(arrays.parameters, draws, states);
  if (arrays.transition)
    for (const [draw, matrix] of Array.from(listOf("transition", arrays.transition, draws, "draws")).entries())
      for (const [from, row] of Array.from(listOf(`transition[${draw}]`, matrix, states, "rows")).entries())
        listOf(`transition[${draw}][${from}]`, row, states, "columns");
  const [given, table] = [arrays.probabilities, new Float64Array(observations * states)];
  const inputs: Partial<Inputs> = {
    parameters,
    allocations: read && ((draw) => read.labels[draw]),
    probabilities:
      given && ((draw) => readProbabilities(`probabilities[${draw}]`, tableOf(given, draw), states, table)),
    y: arrays.y && readObservations(arrays.y, observations),
  };
  const labels =
    arrays.reference &&
    Uint16Array.from(
      listOf("reference", arrays.reference, observations, "observations"),
      (label, i) => checkInteger(`reference[${i}]`, label, firstLabel, firstLabel + states - 1) - firstLabel,
    );
  const clouds = parameters && findClouds(shape, parameters, best);
  const start = arrayOf(draws, (draw) => clouds?.nearest(draw) ?? byPosition(inputs, draw, states));
  const reference = labels && indicators(labels, states);
  return {
    switched: { ...shape, ...inputs, observations, best, clouds, start, reference, random: createRandom(seed) },
    firstLabel,
  };
}

/** With no parameters, the first guess sorts the states by the mean position of their observations. */
function byPosition({ probabilities, allocations }: Partial<Inputs>, draw: number, states: number): Permutation {
  const table = probabilities?.(draw) ?? indicators(allocations?.(draw) as Uint16Array, states);
  const [sizes, totals] = [new Float64Array(states), new Float64Array(states)];
  for (let i = 0, cell = 0; cell < table.length; i++) {
    // The root keeps sets of positions with equal means from tying.
    const position = Math.sqrt(i);
    for (let k = 0; k < states; k++, cell++) {
      sizes[k] += table[cell];
      totals[k] += table[cell] * position;
    }
  }
  return ascending({ exchangeable: [range(states)] }, (k) => (sizes[k] > 0 ? totals[k] / sizes[k] : Infinity));
}
