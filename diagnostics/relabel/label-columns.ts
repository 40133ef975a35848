/** Moves the draws of a model from one labelling to another, and records in columns how to move them back. */
import { type Draws, labelColumn } from "../../src/draws.js";
import { InputError } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { inverse } from "./permutations.js";
import type { Permutation } from "./shape.js";

/** 1 in the draws that the pivotal method keeps, and 0 in the others. */
export const KEPT_COLUMN = "labelKept__";

/** Draws that have the same number of states, with the model of that number. */
export interface Group {
  readonly model: Model;
  readonly size: number;
  /** The positions of its draws in each chain. */
  readonly positions: readonly (readonly number[])[];
}

export function groupsOf(model: Model, draws: Draws): Group[] {
  const missing = model.variables.find((name) => !(name in draws));
  if (missing) throw new InputError(`These draws are not of this model: they have no variable ${missing}.`);
  const { varying } = model;
  const group = (own: Model, positions: number[][]): Group => ({
    model: own,
    positions,
    size: positions.reduce((size, { length }) => size + length, 0),
  });
  if (!varying) {
    const positions = Object.values(draws)[0].map(({ length }) => range(length));
    return [group(model, positions)].filter(({ size }) => size > 0);
  }
  const chains = draws[varying.variable];
  const counts = [...new Set(chains.flatMap((chain) => [...new Set(chain)]))].sort((a, b) => a - b);
  return counts.map((count) =>
    group(
      varying.at(count),
      chains.map((chain) => range(chain.length).filter((draw) => chain[draw] === count)),
    ),
  );
}

export function stateCount({ labels }: Model): number {
  return labels?.parameters.length ?? 0;
}

/** The group's draws of one variable, with the chains end to end. */
export function gather({ positions, size }: Group, chains: readonly Float64Array[]): Float64Array {
  const values = new Float64Array(size);
  let next = 0;
  positions.forEach((own, chain) => {
    for (let index = 0; index < own.length; index++) values[next++] = chains[chain][own[index]];
  });
  return values;
}

/** Undoes `gather`. */
function scatter({ positions }: Group, chains: readonly Float64Array[], value: (draw: number) => number): void {
  let next = 0;
  positions.forEach((own, chain) => {
    for (let index = 0; index < own.length; index++) chains[chain][own[index]] = value(next++);
  });
}

function copyDraws(draws: Draws): Draws {
  return Object.fromEntries(
    Object.entries(draws).map(([name, chains]) => [name, chains.map((own) => new Float64Array(own))]),
  );
}

/** Renames the states of the group's draws, in place. */
export function permuteDraws(group: Group, permutations: readonly Permutation[], draws: Draws): void {
  const { labels, variables } = group.model;
  if (!labels) return;
  const known = new Map<string, number[]>();
  const sources = permutations.map((permutation) => {
    const key = String.fromCharCode(...permutation);
    if (!known.has(key)) known.set(key, labels.permuteVariables(permutation));
    return known.get(key) as number[];
  });
  const old = variables.map((name) => gather(group, draws[name]));
  for (const [v, name] of variables.entries()) scatter(group, draws[name], (draw) => old[sources[draw][v]][draw]);
}

/** The column is NaN in the draws of other groups until they fill it. */
export function writeColumn(group: Group, draws: Draws, name: string, value: (draw: number) => number): void {
  draws[name] ??= Object.values(draws)[0].map(({ length }) => new Float64Array(length).fill(Number.NaN));
  scatter(group, draws[name], value);
}

export function writeLabels(group: Group, permutations: readonly Permutation[], draws: Draws): void {
  for (const state of range(stateCount(group.model)))
    writeColumn(group, draws, labelColumn(state), (draw) => permutations[draw][state] + 1);
}

function readLabels(group: Group, draws: Draws): Permutation[] {
  const states = range(stateCount(group.model));
  const damaged = (): Error =>
    new InputError(`The columns ${labelColumn(0)}, ... do not hold permutations of this model's states.`);
  if (!states.every((state) => labelColumn(state) in draws)) throw damaged();
  const columns = states.map((state) => gather(group, draws[labelColumn(state)]));
  return arrayOf(group.size, (draw) => {
    const permutation = columns.map((column) => column[draw] - 1);
    if (!states.every((state) => permutation.includes(state))) throw damaged();
    return permutation;
  });
}

/** A copy of the draws with their states in the order in which they were sampled. */
export function drawsAsSampled(model: Model, relabelled: Draws): Draws {
  const draws = copyDraws(relabelled);
  if (!(labelColumn(0) in draws)) return draws;
  for (const group of groupsOf(model, draws)) permuteDraws(group, readLabels(group, draws).map(inverse), draws);
  for (let state = 0; labelColumn(state) in draws; state++) delete draws[labelColumn(state)];
  delete draws[KEPT_COLUMN];
  return draws;
}
