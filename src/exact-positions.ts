/**
 * A state holds each parameter as a double, which cannot tell 1 − 1e-20 from 1, or e⁻⁸⁰⁰ from 0. Where a value has been
 * rounded so, the state also keeps its unconstrained position, and the prior density is taken there.
 */
import { sum as sumTerms } from "./autodiff/arrays.js";
import { constrainInLogs, hasLogForm, reachesEdge } from "./autodiff/near-edge.js";
import type { Tensor } from "./autodiff/traced.js";
import { drawLogDirichlet } from "./distributions/dirichlet.js";
import type { Distribution, Support } from "./distributions/distribution.js";
import { arrayOf, sum } from "./numerics/arrays.js";
import { isSameNested } from "./numerics/nested.js";
import type { Random } from "./random.js";
import { Cursor, constrain, unconstrain, unconstrainLogSimplex, type Value } from "./transforms.js";

/** Where a state keeps them, by parameter. It is absent until a value is rounded. */
export const EXACT_KEY = "exact__";

type Law = Distribution<Value>;
/** The coordinates of a rounded value or, for an array of independent values, those of each. Null if none is rounded. */
type Exact = null | readonly number[] | readonly Exact[];
type WithExact = { readonly [EXACT_KEY]?: Readonly<Record<string, Exact>> };

/** A parameter's value, with its position if the value does not give that back. */
export interface Held {
  readonly value: Value;
  readonly exact: Exact;
}

const [LEAST, MOST, NEAREST_TO_1] = [1e-290, 1e290, 1 - 1e-7];

const itemsOf = (law: Law): Law[] | undefined =>
  law.name === "independent" ? (law.parameters[0] as Law[]) : undefined;

/** A quick look that clears nearly every value, whatever its law. */
function mayBeRounded(value: Value): boolean {
  if (typeof value !== "number") return value.some(mayBeRounded);
  return !(value < 0 || (value > LEAST && value < NEAREST_TO_1) || (value > 1 && value < MOST));
}

function isNearEdge(support: Support, value: Value): boolean {
  const isInside = (x: number, upper: number): boolean => x > LEAST && x < (upper === 1 ? NEAREST_TO_1 : MOST);
  if (support.kind === "real") return support.lower >= 0 && !isInside(value as number, support.upper);
  if (support.kind === "ordered") return !(value as number[]).every((x) => isInside(x, support.upper));
  return support.kind === "simplex" && support.allowed.some((isFree, k) => isFree && !((value as number[])[k] > LEAST));
}

/** Whether the value has lost digits that its prior density depends on. */
export function isRounded(law: Law, value: Value): boolean {
  const items = itemsOf(law);
  if (items) return items.some((item, index) => isRounded(item, (value as Value[])[index]));
  return isNearEdge(law.support, value) && hasLogForm(law);
}

interface InLogs extends Held {
  readonly law: Law;
  readonly logDensity: number;
  readonly logJacobian: number;
}

/** A kernel asks for the density at a position just after it has made the value. */
const known = new WeakMap<readonly number[], InLogs>();

function inLogs(law: Law, like: Value, position: readonly number[]): InLogs {
  const last = known.get(position);
  if (last?.law === law) return last;
  const [cursor, logJacobian] = [new Cursor(position), [] as Tensor[]];
  const next = ([length]: readonly number[]): Tensor =>
    length === undefined ? cursor.next() : arrayOf(length, () => cursor.next());
  const { value, terms } = constrainInLogs(law, like, { next, logJacobian });
  const total = (parts: Tensor): number => sumTerms(parts) as Tensor as number;
  const found = {
    law,
    value: value as Value,
    exact: position,
    logDensity: total(terms),
    logJacobian: total(logJacobian),
  };
  known.set(position, found);
  return found;
}

function joined(parts: readonly Held[]): Held {
  const isExact = parts.some(({ exact }) => exact !== null);
  return { value: parts.map(({ value }) => value), exact: isExact ? parts.map(({ exact }) => exact) : null };
}

/** As `constrain`, but a value that is out of a double's reach stops at the edge and keeps its position. */
export function constrainHeld(law: Law, cursor: Cursor): Held {
  const { index, logJacobian } = cursor;
  const value = constrain(law.support, cursor);
  if (!mayBeRounded(value) || !isRounded(law, value)) return { value, exact: null };
  const [items, position] = [itemsOf(law), cursor.since(index)];
  if (!items) {
    const found = inLogs(law, value, position);
    cursor.logJacobian = logJacobian + found.logJacobian;
    return found;
  }
  const again = new Cursor(position);
  const held = joined(items.map((item) => constrainHeld(item, again)));
  cursor.logJacobian = logJacobian + again.logJacobian;
  return held;
}

/** Sets a parameter in a state, which must be the caller's own copy. */
export function hold(state: Record<string, Value>, name: string, { value, exact }: Held): void {
  state[name] = value;
  const all = (state as WithExact)[EXACT_KEY];
  if (exact !== null || all?.[name]) Object.assign(state, { [EXACT_KEY]: { ...all, [name]: exact } });
}

/** The parameters alone, as a user's functions should see them. */
export function withoutExact(state: Record<string, Value>): Record<string, Value> {
  if (!(EXACT_KEY in state)) return state;
  const { [EXACT_KEY]: _, ...parameters } = state;
  return parameters;
}

/** A parameter as the state holds it. */
export function heldIn(state: unknown, name: string): Held {
  return { value: (state as Record<string, Value>)[name], exact: (state as WithExact)[EXACT_KEY]?.[name] ?? null };
}

/** Visits the independent parts that have a position. A kernel may have changed a value since, which voids its own. */
function byPart<Result>(
  law: Law,
  { value, exact }: Held,
  ofPart: (law: Law, value: Value, found?: InLogs) => Result,
): Result[] {
  if (exact === null) return [ofPart(law, value)];
  const items = itemsOf(law);
  if (items)
    return items.flatMap((item, index) =>
      byPart(item, { value: (value as Value[])[index], exact: (exact[index] as Exact) ?? null }, ofPart),
    );
  const found = hasLogForm(law) ? inLogs(law, value, exact as number[]) : undefined;
  return [ofPart(law, value, found && isSameNested(found.value, value) ? found : undefined)];
}

/** The log density on the value's own scale, at its exact position if it has one. */
export function logDensityHeld(law: Law, held: Held): number {
  if (held.exact === null) return law.logDensity(held.value);
  return sum(byPart(law, held, (own, value, found) => found?.logDensity ?? own.logDensity(value)));
}

/** As `unconstrain`, with the exact position if there is one. */
export function unconstrainHeld(law: Law, held: Held): number[] {
  if (held.exact === null) return unconstrain(law.support, held.value);
  return byPart(
    law,
    held,
    ({ support }, value, found) => (found?.exact as number[]) ?? unconstrain(support, value),
  ).flat();
}

/** Draws in unconstrained coordinates. */
const POSITIONS: Readonly<Record<string, (random: Random, a: number, b: number) => number[]>> = {
  beta: (random, a, b) => [random.logGamma(a) - random.logGamma(b)],
  gamma: (random, shape, rate) => [random.logGamma(shape) - Math.log(rate)],
  inverseGamma: (random, shape, scale) => [Math.log(scale) - random.logGamma(shape)],
  logNormal: (random, mean, sd) => [mean + sd * random.normal()],
  weibull: (random, shape, scale) => [Math.log(scale) + random.logGamma(1) / shape],
};

/** As `law.sample`, but a draw that is out of a double's reach keeps its position. */
export function drawHeld(law: Law, random: Random): Held {
  if (!reachesEdge(law)) return { value: law.sample(random), exact: null };
  const items = itemsOf(law);
  if (items) return joined(items.map((item) => drawHeld(item, random)));
  const { support, parameters } = law;
  const position =
    support.kind === "simplex"
      ? unconstrainLogSimplex(support.allowed, drawLogDirichlet(random, parameters[0] as number[]))
      : POSITIONS[law.name]?.(random, ...(parameters as [number, number]));
  return position ? constrainHeld(law, new Cursor(position)) : { value: law.sample(random), exact: null };
}
