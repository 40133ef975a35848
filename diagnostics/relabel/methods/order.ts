/** An ordering constraint: sort the states of every draw by one parameter. */
import { InputError, show } from "../../../src/errors.js";
import type { Method } from "../method.js";
import { ascending, compose } from "../permutations.js";

function indexOf(names: readonly string[], wanted = names[0]): number {
  // The two sort alike, and a normal family reports only the second.
  const index = names.indexOf(wanted === "variance" && !names.includes(wanted) ? "sd" : wanted);
  if (index >= 0) return index;
  throw new InputError(
    `The states have no parameter ${show(wanted)} to be ordered by. They have: ${names.join(", ")}.`,
  );
}

export const order: Method<"parameters"> = {
  needs: ["parameters"],
  check: (_, variant, names) => void indexOf(names, variant),
  relabel({ parameters: { values, names }, start, exchangeable, tree }, variant) {
    const p = indexOf(names, variant);
    return {
      permutations: start.map((guess, draw) =>
        compose(
          guess,
          ascending({ exchangeable, tree }, (state) => values[guess[state]][p][draw]),
        ),
      ),
      isNumbered: true,
      description: `The states of each draw were sorted by ${names[p]}. That distorts the estimates wherever they overlap in it.`,
    };
  },
};
