/**
 * Where the prior treats the states almost alike, other labellings of a mode carry mass of their own, which is not
 * that of the mode, and a chain may never reach them. This finds those labellings and moves between them.
 */
import { keepsTree, spread } from "../../diagnostics/relabel/permutations.js";
import { settle } from "../../samplers/block.js";
import type { Kernel } from "../../src/kernel.js";
import { range } from "../../src/numerics/arrays.js";
import { logSumExp, normaliseLogs } from "../../src/numerics/log-space.js";
import { logFactorial } from "../../src/numerics/special.js";
import type { Fold } from "./fold.js";
import { logDensity, type Point, type Space } from "./space.js";

/** Each one costs a likelihood at every point. */
const MOST_LABELLINGS = 120;
export const PROBES = 40;
export const NEGLIGIBLE_SHARE = 1e-4;

export type Labellings = readonly (readonly number[])[];

/**
 * The labellings to sum over, the identity first, with one for each class that the prior tells apart. They are none
 * if the others carry no mass, and undefined if they do but are too many.
 */
export function rivalLabellings<State>(
  space: Space<State>,
  fold: Fold<State>,
  points: readonly Point<State>[],
): Labellings | undefined {
  const { labels, report } = space.model;
  if (!labels || fold.sets.length < 2) return [];
  const probes = spread(points.length, PROBES).map((index) => points[index]);
  const rows = probes.map(({ state }) => report(state));
  const constants = rows[0].map((value, v) => (rows.every((row) => row[v] === value) ? value : undefined));
  const own = new Set(labels.parameters.flat());
  // A fixed value or a structural zero cannot trade places with a free parameter.
  const keepsConstants = (permutation: readonly number[]): boolean =>
    keepsTree(labels.tree, permutation) &&
    permutation.every((old, k) => old === k || fold.isDistinct[k]) &&
    labels
      .permuteVariables(permutation)
      .every((old, v) => constants[old] === constants[v] || (!own.has(v) && constants[old] && constants[v]));

  const count = fold.isDistinct.length;
  const isFew = logFactorial(count) - fold.logSize < Math.log(MOST_LABELLINGS + 0.5);
  const labellings = (isFew ? classesOf(fold.sets, count) : swapsBetween(fold.sets, count)).filter(keepsConstants);
  const matters = probes.some((point) => {
    const [here, ...others] = imagesOf(space, point, labellings).map(naturalDensity);
    return logSumExp(others) - here > Math.log(NEGLIGIBLE_SHARE);
  });
  return !matters ? [] : isFew ? labellings : undefined;
}

export function imagesOf<State>(space: Space<State>, point: Point<State>, labellings: Labellings): Point<State>[] {
  return labellings.map((permutation) => space.relabel(point, permutation));
}

/** Relabelling keeps volumes on the scale of the parameters themselves, so densities are compared there. */
export function naturalDensity(point: Point<unknown>): number {
  return logDensity(point) - point.logJacobian;
}

/** Draws the labelling from its conditional. */
export function relabellingKernel<State>(space: Space<State>, labellings: Labellings): Kernel<State> {
  return {
    description: "relabel",
    step(state, context): State {
      const images = imagesOf(space, space.locate(state, context.random), labellings);
      const chosen = context.random.index(normaliseLogs(images.map(naturalDensity)).map(Math.exp));
      return chosen === 0
        ? state
        : settle(state, space.coordinates.write(images[chosen].position, state).state, context);
    },
  };
}

/** The permutations that ascend within each set. */
function classesOf(sets: Labellings, count: number, start: readonly number[] = []): number[][] {
  const k = start.length;
  if (k === count) return [[...start]];
  const set = sets.find((members) => members.includes(k)) as readonly number[];
  const least = Math.max(-1, ...set.filter((member) => member < k).map((member) => start[member]));
  const open = range(count).filter((old) => old > least && !start.includes(old));
  const stillNeeded = set.filter((member) => member > k).length;
  return open
    .slice(0, Math.max(0, open.length - stillNeeded))
    .flatMap((old) => classesOf(sets, count, [...start, old]));
}

function swapsBetween(sets: Labellings, count: number): number[][] {
  const identity = range(count);
  const swaps = sets.flatMap(([a], index) => sets.slice(0, index).map(([b]) => identity.with(a, b).with(b, a)));
  return [identity, ...swaps];
}
