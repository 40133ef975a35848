/**
 * The top of a log-likelihood whose coordinates may have any scales, and whose maximum may lie at infinity along some
 * of them or be a level ridge. Every step is measured in standard errors, which are found on the way.
 */
import { sum } from "./arrays.js";
import { type Differentiable, maximise } from "./lbfgs.js";
import { dot } from "./matrix.js";
import { type Change, profileOf, reachOf } from "./reach.js";

export interface Surface {
  height(position: Float64Array): number;
  readonly density: Differentiable;
}

/** A direction, and the farthest that it makes sense to go along it. */
export interface Axis {
  readonly direction: Float64Array;
  readonly limit: number;
}

export interface Curvature {
  /** Steps under which the observed information is the identity, so that the covariance is the sum of their outer squares. */
  readonly basis: readonly Float64Array[];
  /** Steps back from the edges on which the maximum lies, to where the height begins to fall. */
  readonly edges: readonly Float64Array[];
  /** Steps along which the height stays level. */
  readonly ridges: readonly Float64Array[];
}

/** The step of the differences, in standard errors. */
export const DIFFERENCE = 0.01;
/** A direction is measured again if the others account for all but this share of its curvature. */
const WEAK = 0.05;
const MOST_MEASUREMENTS = 4;
/** Rounding hides the curvature along a direction whose standard error is this many times that of its axis alone. */
const MOST_STRETCH = 1e10;
const ITERATIONS = 500;

export function moved(position: Float64Array, direction: Float64Array, distance: number): Float64Array {
  return position.map((x, index) => x + distance * direction[index]);
}

const scaled = (direction: Float64Array, factor: number): Float64Array => direction.map((x) => x * factor);

function changeAlong({ height }: Surface, position: Float64Array, level: number, direction: Float64Array): Change {
  return (distance) => height(moved(position, direction, distance)) - level;
}

/** For each axis, the step over which the height bends by about a half. An axis along which it does not is left out. */
export function naturalSteps(surface: Surface, position: Float64Array, axes: readonly Axis[]): Float64Array[] {
  const level = surface.height(position);
  return axes.flatMap(({ direction, limit }) => {
    const changeAt = changeAlong(surface, position, level, direction);
    const reach = reachOf((distance) => (changeAt(distance) + changeAt(-distance)) / 2, 0.5, limit);
    return reach ? [scaled(direction, reach.distance)] : [];
  });
}

/** Climbs by L-BFGS, with each of `steps` as the unit of a coordinate. It gives up where `isRunaway` holds. */
export function climbAlong(
  surface: Surface,
  start: Float64Array,
  steps: readonly Float64Array[],
  isRunaway: (position: Float64Array) => boolean,
): Float64Array {
  const slope = new Float64Array(start.length);
  const level = surface.density(start, slope);
  if (!Number.isFinite(level)) return start;
  const at = (amounts: Float64Array): Float64Array => {
    const position = start.slice();
    for (const [j, step] of steps.entries()) for (let i = 0; i < step.length; i++) position[i] += amounts[j] * step[i];
    return position;
  };
  let [latest, checkedAt] = [start, 0];
  const gain: Differentiable = (amounts, gradient) => {
    latest = at(amounts);
    const height = surface.density(latest, slope);
    for (const [j, step] of steps.entries()) gradient[j] = dot(step, slope);
    return height - level;
  };
  const onIteration = (_: number, gained: number): boolean => {
    if (gained < checkedAt + 1) return true;
    checkedAt = gained;
    return !isRunaway(latest);
  };
  const tolerance = Math.max(1e-10, 1e-14 * Math.abs(level));
  return at(
    maximise(gain, new Float64Array(steps.length), { tolerance, maxIterations: ITERATIONS, onIteration }).position,
  );
}

/** The curvature at a maximum, or a higher position if the point proves to be none. */
export function curvatureAt(surface: Surface, start: Float64Array, axes: readonly Axis[]): Curvature | Float64Array {
  let [position, level] = [start, surface.height(start)];
  const [peaks, basis, edges, ridges] = [[], [], [], []] as Float64Array[][];
  for (const { direction, limit } of axes) {
    const profile = profileOf(changeAlong(surface, position, level, direction), limit);
    if (profile.kind === "flat") ridges.push(direction);
    else if (profile.kind !== "rise")
      (profile.kind === "peak" ? peaks : edges).push(scaled(direction, profile.distance));
    else {
      position = moved(position, direction, profile.distance);
      level = surface.height(position);
    }
  }
  if (position !== start) return position;

  // Gram-Schmidt under the information. A difference of gradients has too few digits for a direction that is nearly a
  // sum of the others, as a slope is on Unix seconds, so what is left of such a one is stretched and measured afresh.
  for (const peak of peaks) {
    let rest = conjugate(surface, position, peak, basis);
    const first = rest.direction;
    for (let count = 1, stretch = 1; !(rest.curvature > WEAK) && count < MOST_MEASUREMENTS; count++) {
      const profile = profileOf(changeAlong(surface, position, level, rest.direction), MOST_STRETCH / stretch);
      if (profile.kind === "rise") return moved(position, rest.direction, profile.distance);
      if (profile.kind !== "peak") break;
      stretch *= profile.distance;
      rest = conjugate(surface, position, scaled(rest.direction, profile.distance), basis);
    }
    if (rest.curvature > WEAK) basis.push(scaled(rest.direction, rest.curvature ** -0.5));
    else ridges.push(first);
  }
  // A ridge may end on an edge. The others then make up for all that a step back from that edge loses.
  const trueEdges = edges.filter((edge) => {
    const inside = moved(position, edge, 1);
    const { step, gain } = newtonMove(surface, inside, basis);
    const isRidge = gain < Infinity && gain > (1 - WEAK) * (level - surface.height(inside));
    if (isRidge) ridges.push(edge, scaled(step, (2 * gain) ** -0.5));
    return !isRidge;
  });
  return { basis, edges: trueEdges, ridges };
}

/** What is left of a step of one standard error once its parts along `basis` are taken out, and the curvature along that. */
function conjugate(
  { density }: Surface,
  position: Float64Array,
  step: Float64Array,
  basis: readonly Float64Array[],
): { direction: Float64Array; curvature: number } {
  const [above, below] = [DIFFERENCE, -DIFFERENCE].map((distance) => moved(position, step, distance));
  const [after, before] = [above, below].map((at) => {
    const slope = new Float64Array(at.length);
    return Number.isFinite(density(at, slope)) ? slope : slope.fill(Number.NaN);
  });
  // The step that was really taken, which far from 0 is not quite the one that was asked for.
  const taken = above.map((x, index) => (x - below[index]) / (2 * DIFFERENCE));
  const fall = before.map((slope, index) => (slope - after[index]) / (2 * DIFFERENCE));
  const parts = basis.map((other) => dot(other, fall) || 0);
  const shared = sum(parts.map((part) => part * part));
  const curvature = dot(taken, fall) - shared;
  return {
    direction: basis.reduce((rest, other, index) => moved(rest, other, -parts[index]), taken),
    // The heights gave the step a curvature of 1. Where they leave none over, what the gradients leave is rounding.
    curvature: 1 - shared > WEAK / 2 ? curvature : 0,
  };
}

/** The step of Newton's method, given the `basis` of a curvature, and what it promises to gain. */
export function newtonMove(
  { density }: Surface,
  position: Float64Array,
  basis: readonly Float64Array[],
): { step: Float64Array; gain: number } {
  const [slope, zero] = [new Float64Array(position.length), new Float64Array(position.length)];
  if (!Number.isFinite(density(position, slope))) return { step: zero, gain: Infinity };
  const amounts = basis.map((own) => dot(own, slope));
  return {
    step: basis.reduce((total, own, index) => moved(total, own, amounts[index]), zero),
    gain: dot(amounts, amounts) / 2,
  };
}

/** A surface whose gradient is by central differences, with steps that suit the neighbourhood of `near`. */
export function differenced(height: Surface["height"], near: Float64Array): Surface {
  const level = height(near);
  const steps = near.map((x, index) => {
    const fallAt = (by: number): number => level - height(near.with(index, x + by));
    const reach = reachOf((by) => -Math.abs(fallAt(by) + fallAt(-by)), DIFFERENCE ** 2, Infinity);
    return 0.1 * (reach?.distance ?? DIFFERENCE);
  });
  const density: Differentiable = (position, gradient) => {
    for (const [index, x] of position.entries()) {
      const [above, below] = [x + steps[index], x - steps[index]];
      gradient[index] = (height(position.with(index, above)) - height(position.with(index, below))) / (above - below);
    }
    return gradient.every(Number.isFinite) ? height(position) : -Infinity;
  };
  return { height, density };
}
