/** An ordering constraint: sort the states of every draw by one parameter. */
import { InputError, show } from "../../../src/errors.js";
import { argMax, arrayOf, sum } from "../../../src/numerics/arrays.js";
import { circularMean, TURN, wrapAngle } from "../../../src/numerics/circle.js";
import type { Method } from "../method.js";
import { ascending, compose, spread } from "../permutations.js";
import type { Permutation, Shape, StateParameters } from "../shape.js";

const CUTS = 72;
const DRAWS_FOR_CUT = 500;
/** Of the von Mises kernel that smooths the draws: an sd of about 0.14. */
const SMOOTHING = 50;

function indexOf(names: readonly string[], wanted = names[0]): number {
  // The two sort alike, and a normal family reports only the second.
  const index = names.indexOf(wanted === "variance" && !names.includes(wanted) ? "sd" : wanted);
  if (index >= 0) return index;
  throw new InputError(
    `The states have no parameter ${show(wanted)} to be ordered by. They have: ${names.join(", ")}.`,
  );
}

/** The numbering that puts the relabelled states in order of a parameter's mean, which for an angle is from −π to π. */
export function byMean(
  shape: Shape,
  { values, isCircular }: StateParameters,
  permutations: readonly Permutation[],
  p: number,
): Permutation {
  const measure = isCircular?.[p] ? circularMean : sum;
  const means = arrayOf(shape.states, (state) => measure(permutations.map((own, draw) => values[own[state]][p][draw])));
  return ascending(shape, (state) => means[state]);
}

/** A circle has an order only once it is cut. This is the direction in which the draws are fewest. */
function emptiestDirection({ values }: StateParameters, p: number): number {
  const angles = values.flatMap((own) => spread(own[p].length, DRAWS_FOR_CUT).map((draw) => own[p][draw]));
  const cuts = arrayOf(CUTS, (cut) => (TURN * cut) / CUTS);
  return cuts[argMax(cuts.map((cut) => -sum(angles.map((angle) => Math.exp(SMOOTHING * Math.cos(angle - cut))))))];
}

export const order: Method<"parameters"> = {
  needs: ["parameters"],
  check: (_, variant, names) => void indexOf(names, variant),
  relabel(switched, variant) {
    const { parameters, start } = switched;
    const { values, names, isCircular } = parameters;
    const p = indexOf(names, variant);
    const cut = isCircular?.[p] ? emptiestDirection(parameters, p) : undefined;
    const place = (value: number): number => (cut === undefined ? value : wrapAngle(value, cut + Math.PI));
    const sorted = start.map((guess, draw) =>
      compose(
        guess,
        ascending(switched, (state) => place(values[guess[state]][p][draw])),
      ),
    );
    const numbering = cut === undefined ? undefined : byMean(switched, parameters, sorted, p);
    return {
      permutations: numbering ? sorted.map((permutation) => compose(permutation, numbering)) : sorted,
      isNumbered: true,
      description: `The states of each draw were sorted by ${names[p]}. That distorts the estimates wherever they overlap in it.`,
    };
  },
};
