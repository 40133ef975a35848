/** Sorts a hidden-state model's fields by what a jump does to them. The built-in moves know nothing more of a family. */
import { InputError } from "../../src/errors.js";
import type { Leg } from "../../src/move.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import type { Value } from "../../src/transforms.js";
import type { Structure } from "../hidden/structure.js";
import { type Field, fixedValue, isFree, type ParameterValues, priorsOf } from "../parameters/field.js";
import type { SimplexPrior } from "../parameters/simplex-prior.js";

export interface Anatomy {
  readonly count: number;
  readonly structure: Structure;
  /** Fields with an entry for each state: a mean, say, or a row of the transition matrix. */
  readonly own: readonly Field[];
  /** Fields made of probability vectors over the states: the weights, the rows of the transition matrix, the start. */
  readonly across: readonly Field[];
  /** Values that the count alone decides, such as a uniform start. */
  readonly fixed: ParameterValues;
}

/** The models at all the counts, as the built-in moves see them. */
export interface Ladder {
  readonly variable: string;
  readonly least: number;
  readonly most: number;
  at(count: number): Anatomy;
  /** That of the count which the state holds, or of a neighbouring one. */
  of(state: ParameterValues, change?: 1 | -1): Anatomy;
}

export type HiddenLeg<Out, Back> = Leg<ParameterValues, Out, Back>;

export function anatomyOf(structure: Structure): Anatomy {
  if (structure.known || structure.process.on)
    throw new InputError(
      `There are no jumps for a model with ${structure.known ? "known states" : "covariates on its hidden states"}. ` +
        "Fix the count, and use ergodic compare.",
    );
  const nested = structure.fields.find(({ priorAxes = 1 }) => priorAxes > 1);
  if (nested)
    throw new InputError(
      `There are no jumps for a model whose ${nested.name} has several rows for each state. Fix the count, and use ergodic compare.`,
    );
  const byState = structure.fields.filter(({ stateAxes }) => stateAxes > 0);
  const own = byState.filter(({ prior }) => !("text" in prior));
  const whole = byState.filter((field) => !own.includes(field));
  const across = byState.filter((field) => isFree(field) && (field.stateAxes === 2 || whole.includes(field)));
  for (const field of across)
    if (!priorsOf(field).every(({ support }) => support?.kind === "simplex" && support.allowed.every(Boolean)))
      throw new InputError(
        `With an unknown number of states, ${field.name} needs a Dirichlet prior with no structural zeros.`,
      );
  const fixed = whole.filter((field) => !isFree(field)).map((field) => [field.key, fixedValue(field)]);
  return { count: structure.process.states, structure, own, across, fixed: Object.fromEntries(fixed) };
}

/** Each state's entry of a field. */
export function entries(parameters: ParameterValues, { key }: Field): readonly Value[] {
  return parameters[key] as readonly Value[];
}

/** `row` is 0 in a field that is one vector. */
type ChangeVector = (logProbabilities: readonly number[], field: Field, row: number) => number[];

/** Replaces each probability vector over the states, in a fixed order, within `parameters` itself. */
export function changeVectors({ across }: Anatomy, parameters: ParameterValues, change: ChangeVector): void {
  for (const field of across) {
    const value = parameters[field.key];
    parameters[field.key] =
      field.stateAxes === 2
        ? (value as number[][]).map((vector, row) => change(vector, field, row))
        : change(value as number[], field, 0);
  }
}

/** The Dirichlet concentrations of one such vector, or a flat guess for a prior of another kind. */
export function concentrationOf(field: Field, row: number): readonly number[] {
  return (priorsOf(field)[row] as SimplexPrior).concentration ?? arrayOf(field.shape[0], () => 1);
}

/** Under a vague prior a parameter can be so extreme that a jump's arithmetic overflows. That jump is rejected. */
export function orImpossible(logValue: number): number {
  return Number.isFinite(logValue) ? logValue : -Infinity;
}
