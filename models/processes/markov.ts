/** The hidden states of an HMM: a first-order Markov chain. */
import { InputError, show } from "../../src/errors.js";
import { arrayOf, sum } from "../../src/numerics/arrays.js";
import type { Random } from "../../src/random.js";
import { countPath, type TransitionCounts } from "../../src/trellis/counts.js";
import type { DenseTransitions, Path } from "../../src/trellis/transitions.js";
import type { Conditional } from "../parameters/conditional.js";
import { dirichletStep } from "../parameters/scan.js";
import {
  logMultinomial,
  type RowsOption,
  rowPriors,
  type SimplexOption,
  type SimplexPrior,
  simplexField,
  simplexPrior,
  sparsestOf,
} from "../parameters/simplex-prior.js";
import type { Process } from "./process.js";
import { checkIrreducible, logStationary } from "./stationary.js";
import { stationaryNotes, stationaryReport } from "./stationary-report.js";
import { countsFromStarts, drawStationaryRows, maximiseStationaryRows } from "./stationary-start.js";

export type InitialOption = "uniform" | "stationary" | SimplexOption;

export type MarkovParameters = {
  logTransition: number[][];
  /** Absent if the chain starts in its stationary distribution. */
  logInitial?: number[];
};

export function uniformPrior(size: number): SimplexPrior {
  return {
    ...simplexPrior(
      "initial",
      arrayOf(size, () => 1 / size),
      size,
    ),
    text: "uniform",
  };
}

export function simulateChain({ logInitial, logMatrix }: DenseTransitions, out: Path, random: Random): void {
  const [first, ...matrix] = [logInitial, ...logMatrix].map((row) => row.map(Math.exp));
  for (let t = 0; t < out.length; t++) out[t] = random.index(t === 0 ? first : matrix[out[t - 1]]);
}

/** The prior of the first state's probabilities, or undefined if they are the stationary ones. */
export function initialPrior(option: InitialOption, states: number): SimplexPrior | undefined {
  if (option === "stationary") return undefined;
  if (option === "uniform") return uniformPrior(states);
  if (typeof option !== "string") return simplexPrior("initial", option, states);
  throw new InputError(
    `initial takes "uniform", "stationary", an array of probabilities or dist.dirichlet(...), but got ${show(option)}.`,
  );
}

/** The counts of the moves out of each state. */
export function rowCounts({ starts, edges }: TransitionCounts): Float64Array[] {
  return arrayOf(starts.length, (i) => edges.subarray(i * starts.length, (i + 1) * starts.length));
}

export function markov(
  states: number,
  transitionOption: RowsOption,
  initialOption: InitialOption,
): Process<MarkovParameters> {
  const rows = rowPriors("transition", transitionOption, states, states);
  const initial = initialPrior(initialOption, states);
  if (!initial) checkIrreducible(rows.map(({ allowed }) => allowed));
  return markovUnder(rows, initial);
}

function markovUnder(rows: readonly SimplexPrior[], initial: SimplexPrior | undefined): Process<MarkovParameters> {
  const transitions = ({ logTransition, logInitial }: MarkovParameters): DenseTransitions => ({
    kind: "dense",
    logInitial: logInitial ?? logStationary(logTransition),
    logMatrix: logTransition,
  });

  const conditionals: Record<string, Conditional<MarkovParameters, TransitionCounts>> = {
    transition: {
      method: initial ? "conjugate" : "metropolis",
      draw: ({ logTransition }, counts, context) => ({
        logTransition: initial
          ? rowCounts(counts).map((row, i) => rows[i].update(logTransition[i], row, context))
          : drawStationaryRows(rows, logTransition, rowCounts(counts), counts.starts, context),
      }),
    },
  };
  if (initial)
    conditionals.initial = {
      method: "conjugate",
      draw: (_, { starts }, { random }) => ({ logInitial: initial.drawGiven(starts, random) }),
    };

  function maximise(parameters: MarkovParameters, counts: TransitionCounts): MarkovParameters {
    const { logTransition, logInitial = [] } = parameters;
    if (!initial)
      return {
        ...parameters,
        logTransition: maximiseStationaryRows(rows, logTransition, rowCounts(counts), counts.starts),
      };
    return {
      ...parameters,
      logTransition: rowCounts(counts).map((row, i) => rows[i].maximise(row, logTransition[i])),
      logInitial: initial.maximise(counts.starts, logInitial),
    };
  }

  const transition = simplexField("transition", rows, 2);
  const start = initial && simplexField("initial", initial, 1);
  return {
    states: rows.length,
    isSequential: true,
    fields: start ? [transition, start] : [{ ...transition, ...stationaryReport(rows) }],
    notes: initial ? [] : stationaryNotes(rows),
    transitions,
    conditionals,
    // A stationary start makes the rows depend on one another.
    scan: () => ({
      steps: start
        ? { transition: dirichletStep(transition, rowCounts), initial: dirichletStep(start, ({ starts }) => [starts]) }
        : {},
    }),
    gradient({ logTransition }, counts) {
      const moves = rowCounts(counts).map((row) => Array.from(row));
      if (initial) return { logTransition: moves, logInitial: Array.from(counts.starts) };
      const extra = countsFromStarts(logTransition, counts.starts);
      return { logTransition: moves.map((row, i) => row.map((count, j) => count + (extra?.[i][j] ?? Number.NaN))) };
    },
    maximise,
    guess(parameters, path, ends) {
      const { starts, edges, stops } = countPath(transitions(parameters), path, ends);
      const smoothed = (counts: Float64Array): Float64Array => counts.map((count) => count + 1);
      return maximise(parameters, { starts: smoothed(starts), edges: smoothed(edges), stops });
    },
    simulate: (parameters, out, random) => simulateChain(transitions(parameters), out, random),
    sparsity: {
      sparsest: sparsestOf(initial ? [...rows, initial] : rows),
      raisedTo: (floor) =>
        markovUnder(
          rows.map((row) => row.raisedTo(floor)),
          initial?.raisedTo(floor),
        ),
      propose: (counts, random) => ({
        logTransition: rowCounts(counts).map((row, i) => rows[i].drawGiven(row, random)),
        ...(initial && { logInitial: initial.drawGiven(counts.starts, random) }),
      }),
      logWeight: ({ logTransition }, counts) =>
        sum(rowCounts(counts).map((row, i) => rows[i].logMarginal(row))) +
        (initial?.logMarginal(counts.starts) ?? logMultinomial(counts.starts, logStationary(logTransition))),
    },
  };
}
