/** Limited-memory BFGS (Nocedal 1980), for smooth functions of any number of variables. */
import { dot } from "./matrix.js";

/** Returns its value at `position`, and writes its gradient there to `gradient`. -Infinity rules a position out. */
export type Differentiable = (position: Float64Array, gradient: Float64Array) => number;

export interface MaximiseOptions {
  /** 1000 by default. */
  readonly maxIterations?: number;
  /** Stops when the next step promises to gain less than this share of the value's size. 1e-12 by default. */
  readonly tolerance?: number;
  /** How many past steps estimate the curvature. Each takes two vectors. 10 by default. */
  readonly memory?: number;
  /** Called after each iteration, from 1. Returning false stops the search. */
  onIteration?(iteration: number, value: number): unknown;
}

export interface Maximum extends Point {
  readonly iterations: number;
  readonly evaluations: number;
  /** False if it ran out of iterations, was stopped, or could not climb although the gradient says that it should. */
  readonly converged: boolean;
}

interface Point {
  readonly position: Float64Array;
  readonly gradient: Float64Array;
  value: number;
}

/** A step s, the fall y of the gradient over it, and their product. */
interface Pair {
  readonly s: Float64Array;
  readonly y: Float64Array;
  sy: number;
}

// The constants of the Wolfe conditions.
const SUFFICIENT_GAIN = 1e-4;
const SUFFICIENT_FLATTENING = 0.9;
const LINE_EVALUATIONS = 60;
/** A failed line search counts as convergence if it was after a gain so small that rounding could hide it. */
const ROUNDING = 1e-10;

export function maximise(objective: Differentiable, start: ArrayLike<number>, options: MaximiseOptions = {}): Maximum {
  const { maxIterations = 1000, tolerance = 1e-12, memory = 10, onIteration } = options;
  const vector = (): Float64Array => new Float64Array(start.length);
  let [iterations, evaluations] = [0, 0];
  const evaluate = (point: Point): void => {
    evaluations++;
    point.value = objective(point.position, point.gradient);
  };
  let here: Point = { position: Float64Array.from(start), gradient: vector(), value: 0 };
  let next: Point = { position: vector(), gradient: vector(), value: 0 };
  const finish = (converged: boolean): Maximum => ({ ...here, iterations, evaluations, converged });
  evaluate(here);
  if (!Number.isFinite(here.value + dot(here.gradient, here.gradient)))
    throw new Error(`Cannot climb from a point where the value (${here.value}) or its gradient is not finite.`);

  const direction = vector();
  const history: Pair[] = [];
  for (let smallSteps = 0; iterations < maxIterations; ) {
    ascentDirection(here.gradient, history, direction);
    const slope = dot(here.gradient, direction);
    const size = Math.max(1, Math.abs(here.value));
    // With no curvature known, a value that has run off to a huge size must not make every slope look small.
    const isSmall = (share: number): boolean => slope <= share * (history.length > 0 ? size : 1);
    // One small step may only mean that the curvature along a ridge is not yet known.
    smallSteps = isSmall(tolerance) ? smallSteps + 1 : 0;
    if (slope === 0 || smallSteps === 3) return finish(true);
    const firstLength = history.length > 0 ? 1 : Math.min(1, 1 / Math.sqrt(slope));
    if (!searchLine(evaluate, here, direction, slope, firstLength, next)) {
      if (isSmall(ROUNDING) || history.length === 0) return finish(isSmall(ROUNDING));
      history.length = 0;
      continue;
    }
    const pair = (history.length >= memory && history.shift()) || { s: vector(), y: vector(), sy: 0 };
    if (measurePair(here, next, pair) > 0) history.push(pair);
    [here, next] = [next, here];
    iterations++;
    if (onIteration?.(iterations, here.value) === false) break;
  }
  return finish(false);
}

function measurePair(from: Point, to: Point, pair: Pair): number {
  const { s, y } = pair;
  for (let index = 0; index < s.length; index++) {
    s[index] = to.position[index] - from.position[index];
    y[index] = from.gradient[index] - to.gradient[index];
  }
  pair.sy = dot(s, y);
  return pair.sy;
}

/** The two-loop recursion: the gradient times the inverse of the curvature that the history implies. */
function ascentDirection(gradient: Float64Array, history: readonly Pair[], out: Float64Array): void {
  out.set(gradient);
  const newest = history.at(-1);
  if (!newest) return;
  const weights: number[] = [];
  for (let index = history.length - 1; index >= 0; index--) {
    weights[index] = dot(history[index].s, out) / history[index].sy;
    addMultiple(out, -weights[index], history[index].y);
  }
  const scale = newest.sy / dot(newest.y, newest.y);
  for (let index = 0; index < out.length; index++) out[index] *= scale;
  for (const [index, { s, y, sy }] of history.entries()) addMultiple(out, weights[index] - dot(y, out) / sy, s);
}

function addMultiple(total: Float64Array, factor: number, vector: Float64Array): void {
  for (let index = 0; index < total.length; index++) total[index] += factor * vector[index];
}

/** Brackets a step that meets the weak Wolfe conditions, and leaves it in `to`. False if no step gains anything. */
function searchLine(
  evaluate: (point: Point) => void,
  from: Point,
  direction: Float64Array,
  slope: number,
  firstLength: number,
  to: Point,
): boolean {
  const moveBy = (length: number): number => {
    to.position.set(from.position);
    addMultiple(to.position, length, direction);
    evaluate(to);
    return Number.isFinite(to.value) ? dot(to.gradient, direction) : Number.NaN;
  };
  let [short, long, length] = [0, Infinity, firstLength];
  for (let attempt = 0; attempt < LINE_EVALUATIONS; attempt++) {
    const slopeThere = moveBy(length);
    const gain = to.value - from.value;
    if (!(Number.isFinite(slopeThere) && gain >= SUFFICIENT_GAIN * length * slope)) long = length;
    else if (slopeThere > SUFFICIENT_FLATTENING * slope) short = length;
    else return true;
    if (long === Infinity) length *= 4;
    else if (short > 0) length = (short + long) / 2;
    else {
      // The top of the parabola through what is known, as a share of the step.
      const share = (slope * length) / (2 * (slope * length - gain));
      length *= share > 0.1 ? Math.min(share, 0.5) : 0.1;
    }
  }
  if (short > 0) moveBy(short);
  return short > 0;
}
