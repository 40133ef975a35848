/**
 * A Markov chain of order R as a first-order chain on its histories (ORED; du Preez 1998). The paper gives the short
 * histories at a sequence's start rows of their own, which one sequence could never estimate. Here each borrows the
 * row in which its first state had always held.
 */
import { arrayOf, range, sum } from "../../src/numerics/arrays.js";
import { entriesOf, type ParameterValues, valueFrom } from "../parameters/field.js";
import { type SimplexPrior, simplexField } from "../parameters/simplex-prior.js";
import { Cells } from "./cells.js";
import { type Node, type TiedProcess, tiedGraph } from "./tied-graph.js";

export interface HigherOrderProcess extends TiedProcess {
  readonly order: number;
  /** The prior of each history's row, with the newest state changing fastest. */
  readonly rows: readonly SimplexPrior[];
  readonly initial: SimplexPrior;
  /** The parameters of the order below, as those of this order with the same likelihood. */
  lift(parameters: ParameterValues): ParameterValues;
}

export function historyCount(states: number, order: number): number {
  return sum(arrayOf(order, (length) => states ** (length + 1)));
}

/** Each history takes the prior of its last states, for which `rows` has one each. */
export function liftRows<Row>(rows: readonly Row[], states: number, order: number): Row[] {
  return arrayOf(states ** order, (history) => rows[history % rows.length]);
}

export function higherOrder(order: number, rows: readonly SimplexPrior[], initial: SimplexPrior): HigherOrderProcess {
  const states = initial.allowed.length;
  const transition = simplexField(
    "transition",
    rows,
    order + 1,
    arrayOf(order, () => states),
  );
  const start = simplexField("initial", initial, 1);
  const cells = new Cells([transition, start]);
  // A node lists its states from the newest back.
  const rowOf = (history: Node): number =>
    sum(arrayOf(order, (back) => history[Math.min(back, history.length - 1)] * states ** back));
  const process = tiedGraph(states, cells, (history) =>
    range(states).map((state) => ({
      to: [state, ...(history ?? [])].slice(0, order),
      cells: [history ? cells.at(transition, rowOf(history), state) : cells.at(start, 0, state)],
    })),
  );
  function lift(parameters: ParameterValues): ParameterValues {
    const lower = entriesOf({ ...transition, priorAxes: order - 1 }, parameters);
    return { ...parameters, logTransition: valueFrom(transition, (_, history) => lower[history % lower.length]) };
  }
  return { ...process, order, rows, initial, lift };
}

/** The chain with one prior for each last state, whose starting values come from the orders below it. */
export function chainOfOrder(order: number, rows: readonly SimplexPrior[], initial: SimplexPrior): HigherOrderProcess {
  const process = higherOrder(order, liftRows(rows, rows.length, order), initial);
  if (order === 1) return process;
  return { ...process, simpler: { process: chainOfOrder(order - 1, rows, initial), lift: process.lift } };
}
