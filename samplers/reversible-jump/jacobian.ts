/** The log Jacobian of a leg by central differences, taken in unconstrained coordinates so that no step leaves a support. */
import { InputError, isDomainError, isList, show } from "../../src/errors.js";
import { type Model, modelAt } from "../../src/model.js";
import type { Landing, Leg } from "../../src/move.js";
import { range } from "../../src/numerics/arrays.js";
import { cholesky, logDeterminantFromCholesky, outerSquare } from "../../src/numerics/matrix.js";
import { Cursor, constrain, coordinatesOf, unconstrain, type Value } from "../../src/transforms.js";
import { land, type Route } from "./propose.js";

/** One proposal of a leg, with where it led. */
export interface Trial<State> {
  readonly state: State;
  readonly auxiliary: unknown;
  readonly landing: Landing<State, unknown>;
}

/** A state and an auxiliary value as one vector. Whole numbers in it only choose among maps, and are held fixed. */
interface Chart<State> {
  readonly position: readonly number[];
  readonly isReal: readonly boolean[];
  /** With log |d(state, auxiliary) / d position|. */
  write(position: readonly number[]): { state: State; auxiliary: unknown; logJacobian: number };
}

const STEPS = [1e-5, 1e-6];
const AGREEMENT = 1e-4;

/** The numbers in arrays and objects, in the order of their keys. */
export function leavesOf(value: unknown): number[] {
  if (typeof value === "number" || typeof value === "boolean") return [Number(value)];
  if (isList(value)) return Array.from(value).flatMap(leavesOf);
  return typeof value === "object" && value ? sortedEntries(value).flatMap(([, item]) => leavesOf(item)) : [];
}

function sortedEntries(value: object): [string, unknown][] {
  return Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
}

function withLeaves(value: unknown, cursor: Cursor): unknown {
  if (typeof value === "number") return cursor.next();
  if (typeof value === "boolean") return cursor.next() === 1;
  if (isList(value)) return Array.from(value, (item) => withLeaves(item, cursor));
  if (typeof value !== "object" || !value) return value;
  return Object.fromEntries(sortedEntries(value).map(([key, item]) => [key, withLeaves(item, cursor)]));
}

function chartOf<State>(
  model: Model<State>,
  leg: Leg<State>,
  state: State,
  auxiliary: unknown,
): Chart<State> | undefined {
  const coordinates = modelAt(model, state).coordinates?.();
  if (!coordinates) return undefined;
  const support = leg.auxiliary?.(state).support;
  const drawn = support ? unconstrain(support, auxiliary as Value) : leavesOf(auxiliary);
  // Without a support to say so, a whole number is taken to be discrete: a continuous draw is almost never one.
  const isWhole = support ? coordinatesOf("", support).map(({ isInteger }) => isInteger) : drawn.map(Number.isInteger);
  const size = coordinates.names.length;
  return {
    position: [...coordinates.read(state), ...drawn],
    isReal: [...coordinates.isInteger, ...isWhole].map((isInteger) => !isInteger),
    write(position) {
      const moved = coordinates.write(position.slice(0, size), state);
      const cursor = new Cursor(position.slice(size));
      const movedSupport = leg.auxiliary?.(moved.state).support;
      const value = movedSupport ? constrain(movedSupport, cursor) : withLeaves(auxiliary, cursor);
      return { state: moved.state, auxiliary: value, logJacobian: moved.logJacobian + cursor.logJacobian };
    },
  };
}

/** Undefined if the model has no coordinates, or if two sizes of step disagree, as they do at a kink or an edge. */
export function measureJacobian<State>(
  model: Model<State>,
  { leg, back }: Route<State>,
  { state, auxiliary, landing }: Trial<State>,
): number | undefined {
  const [from, to] = [chartOf(model, leg, state, auxiliary), chartOf(model, back, landing.state, landing.auxiliary)];
  if (!from || !to || ![...from.position, ...to.position].every(Number.isFinite)) return undefined;
  const [inputs, outputs] = [from, to].map(({ isReal }) => range(isReal.length).filter((index) => isReal[index]));
  if (inputs.length !== outputs.length)
    throw new InputError(
      `${show(leg.name)} maps ${inputs.length} real numbers to ${outputs.length}. The parameters and the auxiliary ` +
        "values together must be as many after a jump as before it.",
    );

  const image = (position: readonly number[]): number[] => {
    const point = from.write(position);
    const moved = land(leg, point.state, point.auxiliary);
    const found = chartOf(model, back, moved.state, moved.auxiliary)?.position ?? [];
    return outputs.map((index) => found[index]);
  };
  const logDeterminant = (relativeStep: number): number => {
    const rows = inputs.map((index) => {
      const x = from.position[index];
      const step = relativeStep * Math.max(1, Math.abs(x));
      const [above, below] = [x + step, x - step].map((value) => image(from.position.with(index, value)));
      return above.map((value, output) => (value - below[output]) / (2 * step));
    });
    const lower = cholesky(outerSquare(rows));
    return lower ? logDeterminantFromCholesky(lower) / 2 : Number.NaN;
  };
  try {
    const [coarse, fine] = STEPS.map(logDeterminant);
    if (!(Math.abs(coarse - fine) < AGREEMENT)) return undefined;
    return coarse + to.write(to.position).logJacobian - from.write(from.position).logJacobian;
  } catch (error) {
    if (isDomainError(error)) return undefined;
    throw error;
  }
}
