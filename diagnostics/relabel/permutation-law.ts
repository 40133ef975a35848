/** The law over labellings that gives each a probability proportional to exp(-cost), for the soft methods. */
import { arrayOf, range } from "../../src/numerics/arrays.js";
import type { Random } from "../../src/random.js";
import { Assignment } from "./assignment.js";
import type { Permutation, Shape } from "./shape.js";

/** The exact law of a set of m states costs m × 2^m. Beyond this, only the best labelling and single swaps count. */
export const MOST_EXACT = 10;
/** Labellings that cost this much more than the best have no weight to speak of. */
const NEGLIGIBLE = 30;

/** Within one set: `weights` at entry a × m + b is the probability that row a takes column b. */
interface SetLaw {
  readonly weights: Float64Array;
  /** The column of each row. */
  draw(random: Random): number[];
}

export interface PermutationLaw {
  /** The probability that old state l is state j, at entry j × K + l. */
  readonly weights: Float64Array;
  draw(random: Random): Permutation;
}

/** Returns a function from a draw to its law. */
export function permutationLaws(
  shape: Shape & { readonly start: readonly Permutation[] },
  writeCosts: (draw: number, cost: Float64Array) => void,
): (draw: number) => PermutationLaw {
  const { states, exchangeable, start } = shape;
  const assignment = new Assignment(shape);
  return (draw) => {
    writeCosts(draw, assignment.cost);
    const best = assignment.solve(start[draw]);
    const margins = assignment.margins(best);
    const weights = new Float64Array(states * states);
    for (let state = 0; state < states; state++) weights[state * states + best[state]] = 1;
    const parts = exchangeable
      .map((set) => set.filter((state) => margins[state] < NEGLIGIBLE))
      .filter((open) => open.length > 1)
      .map((open) => {
        const size = open.length;
        const factors = assignment
          .reducedCosts(open, best)
          .slice(0, size * size)
          .map((cost) => Math.exp(-cost));
        const law = size <= MOST_EXACT ? exactLaw(factors, size) : singleSwapLaw(factors, size);
        for (let a = 0; a < size; a++)
          for (let b = 0; b < size; b++) weights[open[a] * states + best[open[b]]] = law.weights[a * size + b];
        return { open, law };
      });
    return {
      weights,
      draw(random) {
        const drawn = [...best];
        for (const { open, law } of parts)
          for (const [a, b] of law.draw(random).entries()) drawn[open[a]] = best[open[b]];
        return drawn;
      },
    };
  };
}

/** The normaliser is a permanent. Forward and backward sums over the subsets of columns in use give every marginal. */
function exactLaw(factors: Float64Array, size: number): SetLaw {
  const all = 2 ** size - 1;
  const [before, after, rowOf] = [new Float64Array(all + 1), new Float64Array(all + 1), new Uint8Array(all + 1)];
  for (let used = 1; used <= all; used++) rowOf[used] = rowOf[used >> 1] + (used & 1);
  before[0] = after[all] = 1;
  for (let used = all - 1; used >= 0; used--)
    for (let free = all ^ used; free > 0; free &= free - 1) {
      const bit = free & -free;
      after[used] += factors[rowOf[used] * size + 31 - Math.clz32(bit)] * after[used | bit];
    }
  const weights = new Float64Array(size * size);
  for (let used = 0; used < all; used++)
    for (let free = all ^ used; free > 0; free &= free - 1) {
      const bit = free & -free;
      const cell = rowOf[used] * size + 31 - Math.clz32(bit);
      before[used | bit] += before[used] * factors[cell];
      weights[cell] += before[used] * factors[cell] * after[used | bit];
    }
  return {
    weights: weights.map((weight) => weight / after[0]),
    draw(random) {
      let used = 0;
      return arrayOf(size, (a) => {
        const chosen = random.index(
          arrayOf(size, (b) => ((used >> b) & 1 ? 0 : factors[a * size + b] * after[used | (1 << b)])),
        );
        used |= 1 << chosen;
        return chosen;
      });
    },
  };
}

function singleSwapLaw(factors: Float64Array, size: number): SetLaw {
  const swaps = [[0, 0], ...range(size).flatMap((a) => range(a).map((b) => [a, b]))];
  const odds = swaps.map(([a, b]) => (a === b ? 1 : factors[a * size + b] * factors[b * size + a]));
  const total = odds.reduce((a, b) => a + b);
  const weights = new Float64Array(size * size);
  for (let a = 0; a < size; a++) weights[a * size + a] = 1;
  swaps.forEach(([a, b], index) => {
    const probability = odds[index] / total;
    weights[a * size + b] += probability;
    weights[b * size + a] += probability;
    weights[a * size + a] -= probability;
    weights[b * size + b] -= probability;
  });
  return {
    weights,
    draw(random) {
      const [a, b] = swaps[random.index(odds)];
      return arrayOf(size, (row) => (row === a ? b : row === b ? a : row));
    },
  };
}
