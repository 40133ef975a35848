/**
 * A Markov chain whose states are numbered in the order in which they appear (Chopin 2001, section 4.2). A node is the
 * state and the number seen so far, and a move to any state not yet seen goes to the next number. That is a model of
 * its own, and no mere relabelling of the ordinary chain, so the two have different evidence.
 */
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { logSumExp, normaliseLogs } from "../../src/numerics/log-space.js";
import type { TransitionCounts } from "../../src/trellis/counts.js";
import { createGraph } from "../../src/trellis/transitions.js";
import type { MarkovParameters } from "./markov.js";
import type { Process } from "./process.js";

export interface AppearanceProcess extends Process<MarkovParameters> {
  /** For each node, the number of states seen so far, less 1. */
  readonly newestOf: Int32Array;
}

/** Shares `count` births among the unseen states, which have these probabilities. */
type Share = (count: number, probabilities: number[]) => number[];

const nodeOf = (state: number, newest: number): number => (newest * (newest + 1)) / 2 + state;

/** The chain has the transition priors of `base`, and starts in the first state. */
export function inOrderOfAppearance(base: Process<MarkovParameters>): AppearanceProcess {
  const { states } = base;
  const nodes = range(states).flatMap((newest) => arrayOf(newest + 1, (state) => ({ state, newest })));
  const edges = nodes.flatMap(({ state, newest }) =>
    arrayOf(Math.min(newest + 2, states), (target) => ({ state, newest, target })),
  );
  const graph = createGraph(
    nodes.map(({ state }) => state),
    edges.map(({ state, newest }) => nodeOf(state, newest)),
    edges.map(({ newest, target }) => nodeOf(target, Math.max(newest, target))),
  );
  const logInitial = nodes.map((_, node) => (node === 0 ? 0 : -Infinity));

  /** The counts of the ordinary chain, with each birth put down to the column that gave it. */
  function ordinaryCounts(
    { logTransition }: MarkovParameters,
    counts: TransitionCounts,
    share: Share,
  ): TransitionCounts {
    const moves = new Float64Array(states * states);
    edges.forEach(({ state, newest, target }, edge) => {
      const count = counts.edges[edge];
      if (count === 0) return;
      const shares =
        target > newest ? share(count, normaliseLogs(logTransition[state].slice(target)).map(Math.exp)) : [count];
      for (const [offset, part] of shares.entries()) moves[state * states + target + offset] += part;
    });
    return { starts: new Float64Array(states), edges: moves, stops: new Float64Array(states) };
  }

  const { transition } = base.conditionals;
  return {
    states,
    stateOf: graph.stateOf,
    newestOf: Int32Array.from(nodes, ({ newest }) => newest),
    isSequential: true,
    fields: base.fields.filter(({ name }) => name === "transition"),
    transitions: ({ logTransition }) => ({
      kind: "sparse",
      graph,
      logInitial,
      logWeight: edges.map(({ state, newest, target }) =>
        target > newest ? logSumExp(logTransition[state].slice(target)) : logTransition[state][target],
      ),
    }),
    conditionals: {
      transition: {
        method: transition.method,
        draw(parameters, counts, context) {
          const atRandom: Share = (count, probabilities) => {
            const shares = probabilities.map(() => 0);
            for (let birth = 0; birth < count; birth++) shares[context.random.index(probabilities)]++;
            return shares;
          };
          return transition.draw(parameters, ordinaryCounts(parameters, counts, atRandom), context);
        },
      },
    },
    maximise(parameters, counts) {
      const onAverage: Share = (count, probabilities) => probabilities.map((probability) => count * probability);
      const { logTransition } = base.maximise(parameters, ordinaryCounts(parameters, counts, onAverage));
      return { ...parameters, logTransition };
    },
    guess: (parameters, path, ends) => ({
      ...parameters,
      logTransition: base.guess(parameters, path, ends).logTransition,
    }),
    simulate({ logTransition }, out, random) {
      for (let t = 0, newest = 0; t < out.length; t++) {
        out[t] = t === 0 ? 0 : Math.min(random.index(logTransition[out[t - 1]].map(Math.exp)), newest + 1);
        newest = Math.max(newest, out[t]);
      }
    },
  };
}
