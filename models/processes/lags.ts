/**
 * The dependence-jump chain (Petropoulos 2015, appendix 1): a second chain picks a lag, and the state that far back
 * drives the next. The recursions of the thesis's chapter 4 leave observations unscored, and are not used.
 */

import { checkFlag } from "../../samplers/block.js";
import { dirichlet } from "../../src/distributions/dirichlet.js";
import { checkInteger, checkKeys } from "../../src/errors.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { type RowsOption, rowPriors, type SimplexPrior, simplexField } from "../parameters/simplex-prior.js";
import { Cells } from "./cells.js";
import { historyCount } from "./higher-order.js";
import { uniformPrior } from "./markov.js";
import { checkNodeCount, type TiedProcess, tiedGraph } from "./tied-graph.js";

export interface LagOptions {
  /** The longest lag. */
  readonly max: number;
  /** How one step's lag leads to the next's: `dist.dirichlet(1)` for each row by default. The first lag is uniform. */
  readonly transition?: RowsOption;
  /** One matrix between the states for all lags, in place of `transition1`, `transition2` and so on. */
  readonly shared?: boolean;
}

/** The first `max` states are drawn from `initial`, each on its own. */
export function laggedChain(
  options: LagOptions,
  rows: readonly SimplexPrior[],
  initial: SimplexPrior,
  steps: number,
): TiedProcess {
  checkKeys("lags", options, ["max", "transition", "shared"]);
  const [states, lags] = [rows.length, checkInteger("The longest lag", options.max, 1, 16)];
  checkNodeCount(historyCount(states, lags - 1) + lags * states ** lags, steps, "Use fewer states or lags.");
  const matrices = checkFlag("shared in lags", options.shared)
    ? [simplexField("transition", rows, 2)]
    : arrayOf(lags, (lag) => simplexField(`transition${lag + 1}`, rows, 2));
  const between = simplexField(
    "lagTransition",
    rowPriors("lagTransition", options.transition ?? dirichlet(1), lags, lags),
    0,
  );
  const [start, firstLag] = [simplexField("initial", initial, 1), simplexField("lagInitial", uniformPrior(lags), 0)];
  const cells = new Cells([...matrices, between, start, firstLag]);

  // A node lists its states from the newest back and then, once there are enough of them, its lag from 0.
  return tiedGraph(states, cells, (node = []) =>
    range(states).flatMap((state) => {
      const history = [state, ...node].slice(0, lags);
      if (history.length < lags) return { to: history, cells: [cells.at(start, 0, state)] };
      return range(lags).map((lag) => ({
        to: [...history, lag],
        cells:
          node.length < lags
            ? [cells.at(start, 0, state), cells.at(firstLag, 0, lag)]
            : [cells.at(matrices[lag % matrices.length], node[lag], state), cells.at(between, node[lags], lag)],
      }));
    }),
  );
}
