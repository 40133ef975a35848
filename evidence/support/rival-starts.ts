/** Starts from which a climb is likely to reach a mirror image of a peak, if the posterior has one. */
import { group } from "d3-array";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import type { Random } from "../../src/random.js";
import type { Point, Space } from "./space.js";

const [DISPERSED, SEARCHED, SHUFFLED, FLIPPED] = [6, 3, 10, 5];
/** More parameters than this are told alike by their names alone. */
const MOST_COMPARED = 50;

/**
 * Under a vague prior, dispersed starts lie far from the data and seldom reach any high peak. So others are the peak
 * itself, with like coordinates shuffled or the signs of some parameters changed.
 */
export function rivalStarts<State>(space: Space<State>, peak: Point<State>, random: Random): Point<State>[] {
  const { model, coordinates } = space;
  const { position } = peak;
  const continuous = range(coordinates.names.length).filter((index) => !coordinates.isInteger[index]);
  const parameters = [...group(continuous, (index) => coordinates.names[index].split("[")[0]).values()];
  const keepsPrior = (moved: readonly number[]): boolean => Math.abs(space.at(moved).logPrior - peak.logPrior) < 1e-6;

  // Parameters such as mu1 and mu2 are alike if the prior does not notice their exchange.
  const groups: number[][] = [];
  for (const own of parameters) {
    const isAlike = ([other]: number[]): boolean =>
      keepsPrior(position.with(own[0], position[other]).with(other, position[own[0]]));
    const alike = parameters.length <= MOST_COMPARED ? groups.find(isAlike) : undefined;
    if (alike) for (const index of own) alike.push(index);
    else groups.push([...own]);
  }
  const shuffled = (): number[] => {
    const moved = [...position];
    for (const alike of groups)
      for (let last = alike.length - 1; last > 0; last--) {
        const [a, b] = [alike[last], alike[random.integer(last + 1)]];
        [moved[a], moved[b]] = [moved[b], moved[a]];
      }
    return moved;
  };

  const flip = (indices: readonly number[]): number[] => {
    const moved = [...position];
    for (const index of indices) moved[index] = -moved[index];
    return moved;
  };
  const signed = parameters.filter((own) => keepsPrior(flip(own)));
  const flips = range(FLIPPED).map((start) => signed.filter(() => start === 0 || random.uniform() < 0.5).flat());

  // A model with hidden states begins its own chains with a search, which is the likelier to reach a high peak.
  const states = [
    ...arrayOf(DISPERSED, () => model.dispersedState?.(random) as State),
    ...arrayOf(model.hidden && !model.labels ? SEARCHED : 0, () => model.initialState(random)),
  ];
  const made = [...arrayOf(SHUFFLED, shuffled), ...flips.map(flip)];
  const distinct = new Map(made.map((moved) => [moved.join(), moved]));
  distinct.delete(position.join());
  return [...states.map((state) => space.locate(state, random)), ...[...distinct.values()].map((at) => space.at(at))];
}
