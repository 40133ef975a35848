/** The posterior probability of each hidden state at each observation. */

import { spread } from "../diagnostics/relabel/permutations.js";
import { findStructure } from "../models/hidden/at-parameters.js";
import { checkFlag } from "../samplers/block.js";
import { checkVariables, type Draws, rowsOf } from "../src/draws.js";
import { checkModel } from "../src/driver.js";
import { checkInteger, checkKeys, InputError } from "../src/errors.js";
import { type HiddenStates, type Model, requireCapability, type VaryingCount } from "../src/model.js";
import { argMax, arrayOf } from "../src/numerics/arrays.js";
import { createRandom } from "../src/random.js";
import { drawsWhere, sharesOf } from "../src/varying-draws.js";
import { aligner, sumTables } from "./aligned-states.js";
import { drawsFrom, type Source, sourceNotes } from "./source.js";

export interface StateProbabilities {
  /** probabilities[t][k] = P(z_t = k + 1 | y), with the parameters averaged out. Shape: observations × states. */
  readonly probabilities: number[][];
  /** The most probable state of each observation taken alone, from 1. */
  readonly mostProbable: number[];
  /** Where the number of states varies: the count that all this is given, and its share of the draws. */
  readonly given?: { readonly variable: string; readonly count: number; readonly probability: number };
  /** Present if there is a reason to doubt the states beyond the run's own convergence. */
  readonly warnings?: string[];
  /** Present for a maximum-likelihood estimate. */
  readonly notes?: string[];
}

export interface StateProbabilityOptions {
  /** Where the number of states varies, the one to assume. By default the most probable. */
  readonly count?: number;
  /** The most draws to use, evenly spread. By default all of them, or on long data at least 100. */
  readonly draws?: number;
  /** Give each observation's state only the data up to it. The parameters are still those of all the data. */
  readonly filtered?: boolean;
}

/** The averaged probabilities, held compactly enough for a genome. */
export interface AveragedStates {
  /** The one with the assumed number of states. */
  readonly model: Model;
  readonly length: number;
  readonly given?: StateProbabilities["given"];
  readonly warnings: string[];
  row(observation: number): number[];
  /** Its most probable state, from 1, with that probability. */
  likeliest(observation: number): { state: number; probability: number };
}

/** By default the draws are thinned until they × observations × states × columns is this much, which takes some seconds. */
const WORK = 1e9;
const LEAST_DRAWS = 100;
/** With more observations × states than this, sampled paths are counted in a byte each, and not smoothed. */
const MOST_SMOOTHED = 4e7;
const MOST_VOTES = 255;

/** Averages the exact P(z_t | parameters, y) over the draws, which has less error than counting sampled paths. */
export function stateProbabilities<State>(
  model: Model<State>,
  source: Source,
  options: StateProbabilityOptions = {},
): StateProbabilities {
  const { length, row, given, warnings } = averageStates("stateProbabilities", model, source, options);
  const probabilities = arrayOf(length, row);
  return {
    probabilities,
    mostProbable: probabilities.map((own) => argMax(own) + 1),
    ...(given && { given }),
    ...(warnings.length > 0 && { warnings }),
    ...sourceNotes(source),
  };
}

export function averageStates(
  owner: string,
  model: Model,
  source: Source,
  options: StateProbabilityOptions,
): AveragedStates {
  checkModel(owner, model);
  checkKeys(owner, options, ["count", "draws", "filtered"]);
  const draws = drawsFrom(owner, model, source);
  const missing = model.variables.find((name) => !(name in draws));
  if (missing) throw new InputError(`These draws are not of this model: they have no variable ${missing}.`);
  if (model.varying) return givenCount(model.varying, draws, options);
  if (options.count !== undefined)
    throw new InputError("This model's number of states is fixed, so there is no count to choose.");
  return averageOverDraws(model, draws, options);
}

function givenCount(
  { variable, least, most, at }: VaryingCount,
  draws: Draws,
  options: StateProbabilityOptions,
): AveragedStates {
  const asked = options.count;
  if (asked !== undefined) checkInteger("The count", asked, least, most);
  const shares = sharesOf(draws[variable]);
  if (shares.length === 0) throw new InputError("State probabilities need at least one draw.");
  const found = asked === undefined ? shares[0] : shares.find(([count]) => count === asked);
  if (!found) {
    const visited = shares.map(([count]) => count).sort((a, b) => a - b);
    throw new InputError(`No draw has ${variable} = ${asked}. The chains visited: ${visited.join(", ")}.`);
  }
  const [count, probability] = found;
  const model = at(count);
  const kept = drawsWhere(draws, variable, count, [...model.variables]);
  return { ...averageOverDraws(model, kept, options), given: { variable, count, probability } };
}

function averageOverDraws(
  model: Model,
  draws: Draws,
  { draws: most, filtered }: StateProbabilityOptions,
): AveragedStates {
  requireCapability(model, "hidden", "Finding state probabilities");
  requireCapability(model, "restore", "Finding state probabilities");
  checkVariables(model.variables, draws);
  // A model whose parameters are all fixed reports nothing, and has one exact answer.
  const rows = model.variables.length > 0 ? rowsOf(draws, model.variables).flat() : [[]];
  if (rows.length === 0) throw new InputError("State probabilities need at least one draw.");

  const { hidden } = model;
  const { count, length } = hidden;
  const write = checkFlag('"filtered"', filtered) ? hidden.filtered : hidden.probabilities;
  if (!write) throw new InputError(`This model (${model.description}) has no filtered probabilities.`);
  const isExact = filtered || length * count <= MOST_SMOOTHED;
  const cells = length * count * (findStructure(model)?.columns.length ?? 1);
  const wanted = checkInteger("draws", most ?? Math.max(LEAST_DRAWS, Math.ceil(WORK / (cells || 1))), 1);
  const { align, warnings } = aligner(model, draws);
  const states = spread(rows.length, isExact ? wanted : Math.min(wanted, MOST_VOTES)).map((draw) =>
    align(model.restore(rows[draw]), draw),
  );
  const totals = isExact ? sumTables(length * count, states, write.bind(hidden)) : countPaths(hidden, states);
  return {
    model,
    length,
    warnings,
    row: (t) => arrayOf(count, (k) => totals[t * count + k] / states.length),
    likeliest(t) {
      let best = 0;
      for (let k = 1; k < count; k++) if (totals[t * count + k] > totals[t * count + best]) best = k;
      return { state: best + 1, probability: totals[t * count + best] / states.length };
    },
  };
}

function countPaths(hidden: HiddenStates<unknown>, states: readonly unknown[]): Uint8Array {
  const [votes, random] = [new Uint8Array(hidden.length * hidden.count), createRandom(0)];
  for (const state of states) {
    const path = hidden.path(hidden.redraw(structuredClone(state), random));
    for (let t = 0; t < path.length; t++) votes[t * hidden.count + path[t]]++;
  }
  return votes;
}
