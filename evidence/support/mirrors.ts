/**
 * Where a model does not know the symmetries of its posterior, a chain keeps to one of several like modes, and an
 * estimate from its draws is too low with a small error. This looks for such a mode, by climbing from other starts.
 */
import { InputError } from "../../src/errors.js";
import { argMax, range } from "../../src/numerics/arrays.js";
import { type Differentiable, maximise } from "../../src/numerics/lbfgs.js";
import type { Random } from "../../src/random.js";
import { rivalStarts } from "./rival-starts.js";
import { logDensity, type Point, type Space } from "./space.js";

const ITERATIONS = 150;
/** Without a gradient, a model with more coordinates is not searched. */
const MOST_DIFFERENCED = 20;
const STEP = 1e-6;
/** In nats. Peaks this close are equal, a peak this much lower has no mass to speak of, and chains cross such a dip. */
const [EQUAL, NEGLIGIBLE, DIP] = [0.01, 5, 3];

/**
 * Throws if a mirror image of the draws' mode lies apart from them, and returns a warning if some other high mode does.
 * `align` takes a point to the labelling of `chains`, so that the images which are counted already are passed over.
 */
export function missedModeWarnings<State>(
  space: Space<State>,
  chains: readonly (readonly Point<State>[])[],
  align: (point: Point<State>) => Point<State>,
  random: Random,
): string[] {
  const { model, coordinates, dimension } = space;
  const climb = model.dispersedState && climber(space);
  if (!climb) return [];
  const tops = chains.map((chain) => climb(chain[argMax(chain.map((point) => logDensity(point)))]));
  const main = tops[0] && align(tops[0]);
  if (!main) return [];
  const peaks = [...tops.slice(1), ...rivalStarts(space, main, random).map(climb)].flatMap((peak) =>
    peak && logDensity(peak) > logDensity(main) - NEGLIGIBLE ? align(peak) : [],
  );

  const isApart = (peak: Point<State>, from: readonly Point<State>[]): boolean => {
    const along = (point: Point<State>): number =>
      peak.position.reduce((total, x, i) => total + ((x - main.position[i]) * point.position[i]) / spread[i] ** 2, 0);
    const reach = along(peak);
    if (from.some((point) => along(point) >= reach)) return false;
    const between = (share: number): Point<State> =>
      space.at(main.position.map((x, i) => (coordinates.isInteger[i] ? x : x + share * (peak.position[i] - x))));
    const floor = Math.min(logDensity(main), logDensity(peak)) - DIP;
    return [0.25, 0.5, 0.75].some((share) => logDensity(between(share)) < floor);
  };
  const spread = range(dimension).map((i) => {
    const squares = chains[0].reduce((total, { position }) => total + (position[i] - main.position[i]) ** 2, 0);
    return coordinates.isInteger[i] ? Infinity : Math.sqrt(squares / chains[0].length) || Infinity;
  });
  const movedMost = (peak: Point<State>): string =>
    coordinates.names[argMax(peak.position.map((x, i) => Math.abs(x - main.position[i]) / spread[i]))];

  const mirrorOf = (seen: readonly Point<State>[]): Point<State> | undefined =>
    peaks.find((peak) => Math.abs(logDensity(peak) - logDensity(main)) < EQUAL && isApart(peak, seen));
  const describe = (mirror: Point<State>): string =>
    "The posterior has modes of equal height that a chain does not pass between, such as two labellings of " +
    `exchangeable components. They differ in ${movedMost(mirror)}, and an estimate from the draws cannot weigh them. ` +
    'Make the mode unique, as dist.ordered does, or use the method "annealed".';
  const mirror = mirrorOf(chains[0]);
  if (mirror) {
    // Where other chains have found every such mode, the estimate may be right, and is only flagged.
    if ((model.hidden && !model.labels) || mirrorOf(chains.flat())) throw new InputError(describe(mirror));
    return [describe(mirror)];
  }
  const rival = peaks.find((peak) => isApart(peak, chains.flat()));
  if (!rival) return [];
  return [
    `The chains did not visit another high mode, such as another labelling of the components. It differs in ` +
      `${movedMost(rival)}, and the estimate is too low by its mass. Use the method "annealed".`,
  ];
}

/** The peak above a point, over the real coordinates, or undefined if there is none, as up the neck of a funnel. */
function climber<State>(space: Space<State>): ((from: Point<State>) => Point<State> | undefined) | undefined {
  const { model, coordinates, hasIntegers } = space;
  const reals = range(space.dimension).filter((index) => !coordinates.isInteger[index]);
  const gradient = hasIntegers ? undefined : model.gradient;
  if (reals.length === 0 || (!gradient && reals.length > MOST_DIFFERENCED)) return undefined;
  return (from) => {
    const at = (values: ArrayLike<number>): Point<State> => {
      const position = [...from.position];
      for (const [index, real] of reals.entries()) position[real] = values[index];
      return space.at(position);
    };
    const density = gradient?.(from.state) ?? differenced((values) => logDensity(at(values)));
    const start = Float64Array.from(reals, (real) => from.position[real]);
    if (!Number.isFinite(density(start, start.slice()))) return undefined;
    const { position, converged } = maximise(density, start, { maxIterations: ITERATIONS, tolerance: 1e-9 });
    return converged ? at(position) : undefined;
  };
}

function differenced(height: (position: Float64Array) => number): Differentiable {
  return (position, gradient) => {
    const level = height(position);
    for (let i = 0; i < position.length && level > -Infinity; i++) {
      const step = STEP * (1 + Math.abs(position[i]));
      const [above, below] = [step, -step].map((by) => height(position.with(i, position[i] + by)));
      gradient[i] = (above - below) / (2 * step);
    }
    return gradient.every(Number.isFinite) ? level : -Infinity;
  };
}
