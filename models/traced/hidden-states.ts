/** The states that a traced likelihood sums out, for `ergodic states` and for Gibbs updates that condition on them. */

import { InputError } from "../../src/errors.js";
import type { HiddenStates } from "../../src/model.js";
import type { Path } from "../../src/trellis/transitions.js";
import type { ForwardPass } from "../../src/trellis/trellis.js";
import { bestPath } from "../../src/trellis/viterbi.js";
import { excerptOf, inDataOrder, isInOrder, type Layout } from "../hidden/layout.js";
import type { Values } from "../prior/entries.js";
import { readValues } from "./at-parameters.js";
import type { TrellisRoutine } from "./trellis-routine.js";

/** Where a state keeps the hidden state of each observation, from 0 and in the order of the data. */
export const PATH_KEY = "hiddenStates";

/** `evaluate` runs the likelihood, and so leaves the routine at those values. `example` has their names and shapes. */
export function hiddenStatesOf(
  routine: TrellisRoutine,
  evaluate: (values: Values) => number,
  example: Values,
  layout: Layout = routine.layout,
): HiddenStates<Values> {
  const { states } = routine;
  const { length } = layout.positions;
  const needsOrder = layout === routine.layout && !isInOrder(layout);
  const ordered = <Rows extends Float64Array | Path>(rows: Rows, width: number): Rows =>
    needsOrder ? inDataOrder(layout, rows, width) : rows;
  const passAt = (values: Values): ForwardPass => {
    if (Number.isFinite(evaluate(values))) return routine.passOver(layout);
    throw new InputError("The data are impossible at these values of the parameters, so they have no hidden states.");
  };
  const pathOf = (state: Values): Path => state[PATH_KEY] as unknown as Path;
  const withPath = (state: Values, path: Path): Values => ({ ...state, [PATH_KEY]: path as unknown as number[] });
  const writer =
    (kind: "filtered" | "smoothed") =>
    (state: Values, out: Float64Array): void => {
      const byStep = new Float64Array(length * states);
      passAt(state)[kind](byStep);
      out.set(ordered(byStep, states));
    };

  return {
    count: states,
    length,
    redraw(state, random): Values {
      const path = new Uint16Array(length);
      passAt(state).samplePath(random, path);
      return withPath(state, ordered(path, 1));
    },
    probabilities: writer("smoothed"),
    filtered: writer("filtered"),
    atParameters:
      layout !== routine.layout
        ? undefined
        : {
            read: (parameters) => readValues(parameters, example),
            bestPath(state) {
              const { logLikelihood } = passAt(state);
              const { path, logProbability } = bestPath(routine.trellisOver(layout));
              // The likelihood may have other terms beside the trellis.
              return { path: ordered(path, 1), logProbability: logProbability + (evaluate(state) - logLikelihood) };
            },
          },
    path: pathOf,
    permute(state, permutation): Values {
      // A restored draw has no path.
      if (!(PATH_KEY in state)) return state;
      const oldStates = Array.from(permutation);
      return withPath(
        state,
        pathOf(state).map((old) => oldStates.indexOf(old)),
      );
    },
    excerpt: (limit) =>
      hiddenStatesOf(routine, evaluate, example, excerptOf(layout, limit, routine.kind !== "independent", 0.5)),
  };
}
