/**
 * Under a tiny shape, most of a beta, gamma or Dirichlet law lies nearer to an end of its range than a double can
 * tell. Here the value and its density both come from the unconstrained coordinates, by way of logarithms, so that only
 * the value is rounded. The operations work on traced and on plain numbers.
 */
import type { Distribution } from "../distributions/distribution.js";
import { isList } from "../errors.js";
import { LOG_BOUND } from "../numerics/log-space.js";
import { logFactorial } from "../numerics/special.js";
import { sum } from "./arrays.js";
import { constrainTraced, logSimplex, onSimplex, type TracedCursor } from "./constrain.js";
import { densityOf, type Formula } from "./densities.js";
import { add, exp, logAddExp, max, min, neg, softplus } from "./elementwise.js";
import { batchOf, isExchangeable, termsOf } from "./observe.js";
import { listOf, type Real, type Shape, shapeOf, type Tensor } from "./traced.js";

type Law = Distribution<unknown>;

/** A value, which stops at the last double inside its range, and the terms of its log density, which do not. */
export interface Constrained {
  readonly value: Tensor;
  readonly terms: Tensor;
}

/** With a larger shape, less than 1e-8 of a law is out of a double's reach. */
const LEAST_SAFE_SHAPE = 0.5;

/** For each law of one number, what plays the part of its shapes. */
const SHAPES: Readonly<Record<string, (a: Tensor, b: Tensor) => Tensor>> = {
  beta: (a, b) => [a, b],
  gamma: (shape) => shape,
  inverseGamma: (shape) => shape,
  weibull: (shape) => shape,
  logNormal: (_, sd) => (typeof sd === "number" ? 50 / sd : sd),
};

/** One law for a number or for all the entries of an array, between bounds that they share. */
interface Entrywise {
  readonly name: string;
  readonly formula: Formula;
  readonly parameters: readonly Tensor[];
  readonly lower: number;
  readonly upper: number;
}

function entrywise(law: Law): Entrywise | undefined {
  const batch = batchOf(law);
  if (!batch) return undefined;
  const { key, density, parameters: all } = batch;
  const name = key.replace(/^bounded /, "");
  const [lower, upper, ...parameters] = name === key ? [0, Infinity, ...all] : all;
  if (!Object.hasOwn(SHAPES, name) || typeof lower !== "number" || typeof upper !== "number") return undefined;
  const top = name === "beta" ? Math.min(upper, 1) : upper;
  return { name, formula: density.formula, parameters, lower: Math.max(lower, 0), upper: top };
}

/** Undefined for a law that has no form in logarithms. */
function shapesOf(law: Law): Tensor | undefined {
  if (law.name === "dirichlet" && densityOf(law)) return law.parameters[0] as Tensor;
  const own = entrywise(law.name === "ordered" ? (law.parameters[0] as Law) : law);
  return own && SHAPES[own.name](own.parameters[0], own.parameters[1]);
}

/** Whether `constrainInLogs` can do better for this law than `constrainTraced`. */
export function hasLogForm(law: Law): boolean {
  return shapesOf(law) !== undefined;
}

/** Whether it has a tiny shape, or a traced one that may become so. */
export function reachesEdge(law: Law): boolean {
  const isTiny = (shape: unknown): boolean =>
    isList(shape)
      ? Array.from(shape).some(isTiny)
      : typeof shape !== "number" || (shape > 0 && shape < LEAST_SAFE_SHAPE);
  const shapes = shapesOf(law);
  if (shapes !== undefined) return isTiny(shapes);
  return law.name === "independent" && (law.parameters[0] as Law[]).some(reachesEdge);
}

/** The coordinates, and their Jacobian, are those of `constrainTraced`. `example` gives the shape. */
export function constrainInLogs(law: Law, example: Tensor, cursor: TracedCursor): Constrained {
  const rows = example as ArrayLike<Tensor>;
  const { support } = law;
  const density = densityOf(law);
  if (density?.name === "dirichlet" && support.kind === "simplex") {
    const logs = logSimplex(support.allowed, cursor);
    const value = onSimplex(support.allowed, exp(max(logs, -LOG_BOUND)));
    return { value, terms: density.formula(value, law.parameters[0] as Tensor, logs) };
  }
  const isOrdered = law.name === "ordered";
  const base = isOrdered ? (law.parameters[0] as Law) : law;
  const own = entrywise(base);
  const shape = own && shapeOf("A prior", example);
  if (own && shape) {
    const [log, logRest] = isOrdered ? increasing(own, rows.length, cursor) : logsWithin(own, shape, cursor);
    const top = own.upper === 1 ? -Number.EPSILON / 2 : Math.min(LOG_BOUND, Math.log(own.upper));
    const value = exp(min(max(log, -LOG_BOUND), top));
    const terms = own.formula(value, ...own.parameters, log, logRest);
    return { value, terms: isOrdered && isExchangeable(base) ? add(sum(terms), logFactorial(rows.length)) : terms };
  }
  if (law.name === "independent" && reachesEdge(law)) {
    const parts = (law.parameters[0] as Law[]).map((item, index) => constrainInLogs(item, rows[index], cursor));
    return { value: listOf(parts.length, (index) => parts[index].value), terms: parts.map(({ terms }) => sum(terms)) };
  }
  const value = constrainTraced(support, example, cursor);
  return { value, terms: termsOf(value, law) };
}

/** log(value) and log(1 − value), and the log of the room that is left above the value. */
type Logs = readonly [log: Tensor, logRest: Tensor, logRoom: Tensor];

function logsWithin(
  { lower, upper }: Entrywise,
  shape: Shape,
  cursor: TracedCursor,
  [logLower, , logWidth]: Logs = [Math.log(lower), 0, Math.log(upper - lower)],
): Logs {
  const plus = (log: Tensor, other: Tensor): Tensor => (log === -Infinity ? other : logAddExp(log, other));
  const x = cursor.next(shape);
  if (upper === Infinity) {
    cursor.logJacobian.push(x);
    return [plus(logLower, x), 0, Infinity];
  }
  const [logStep, logLeft] = [add(logWidth, neg(softplus(neg(x)))), neg(softplus(x))];
  const logRoom = add(logWidth, logLeft);
  cursor.logJacobian.push(add(logStep, logLeft));
  return [plus(logLower, logStep), upper > 1 ? 0 : plus(Math.log1p(-upper), logRoom), logRoom];
}

function increasing(law: Entrywise, size: number, cursor: TracedCursor): [Tensor, Tensor] {
  const all: Logs[] = [];
  while (all.length < size) all.push(logsWithin(law, [], cursor, all.at(-1)));
  return [all.map(([log]) => log as Real), all.map(([, logRest]) => logRest as Real)];
}
