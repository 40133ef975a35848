/** A Markov chain whose move into each step depends on that step's covariates, by a multinomial logit against staying. */

import { InputError, isList, show } from "../../src/errors.js";
import { arrayOf, sum } from "../../src/numerics/arrays.js";
import type { Matrix } from "../../src/numerics/matrix.js";
import { checkTrellisSize } from "../../src/trellis/forward.js";
import type { Layout } from "../hidden/layout.js";
import type { BoundLogit } from "../linear/bound-logit.js";
import { Design } from "../linear/design.js";
import { type Linear, linearCovariates, refuseOptions } from "../linear/linear.js";
import { Logit } from "../linear/logit.js";
import type { Conditional } from "../parameters/conditional.js";
import { type NamedCovariates, replaceable } from "../parameters/covariates.js";
import type { ParameterValues } from "../parameters/field.js";
import { numericalUpdates } from "../parameters/numerical.js";
import { logMultinomial, type SimplexPrior, simplexField } from "../parameters/simplex-prior.js";
import { startingSteps } from "./linear-start.js";
import type { PathCounts, Process } from "./process.js";
import { checkIrreducible, logStationary } from "./stationary.js";
import { countsFromStarts } from "./stationary-start.js";
import { countSteps, smoothedCounts } from "./step-weights.js";

type Bound = Process<ParameterValues>;

interface Moves {
  readonly logit: BoundLogit;
  readonly edges: Float64Array;
  /** Under a stationary start: each pattern that begins a sequence, and how often it began in each state. */
  readonly starts: readonly { readonly pattern: number; readonly counts: Float64Array }[];
}

/** The matrix of the moves that can happen. */
export function allowedMoves({ linear: { allowed } }: Linear, states: number): boolean[][] {
  if (allowed === undefined) return arrayOf(states, () => arrayOf(states, () => true));
  const isRow = (row: unknown): boolean =>
    isList(row) &&
    row.length === states &&
    Array.from(row).every((entry) => [0, 1, false, true].includes(entry as number));
  if (!isList(allowed) || allowed.length !== states || !allowed.every(isRow))
    throw new InputError(
      `allowed in linear must be a ${states} × ${states} matrix of 0 and 1, but is ${show(allowed)}.`,
    );
  return allowed.map((row) => Array.from(row, Boolean));
}

/** The position of each step that is entered by a move, and −1 where a sequence starts and its covariates play no part. */
export function enteredPositions({ positions, ends }: Layout): Int32Array {
  const entered = positions.slice();
  for (let index = 0; index < ends.length; index++) entered[index === 0 ? 0 : ends[index - 1]] = -1;
  return entered;
}

/** With no `initial`, a sequence starts in the stationary distribution of the matrix of its first row. */
export function linearMarkov(states: number, option: Linear, initial: SimplexPrior | undefined, fitted: Layout): Bound {
  refuseOptions("transition", option, "link");
  const allowed = allowedMoves(option, states);
  const baselines = allowed.map((row, i) => (row[i] ? i : row.indexOf(true)));
  const notes = baselines.flatMap((baseline, i) => {
    if (baseline < 0)
      throw new InputError(
        `allowed in linear gives state ${i + 1} nowhere to go. For a state that is never left, put 1 on its diagonal.`,
      );
    return baseline === i
      ? []
      : `allowed never lets state ${i + 1} stay, so its baseline is the move to state ${baseline + 1}.`;
  });
  if (!initial) checkIrreducible(allowed);
  const positionsIn = (layout: Layout): Int32Array => (initial ? enteredPositions(layout) : layout.positions);
  const design = new Design(
    "transition",
    option,
    fitted.positions.length,
    positionsIn(fitted).filter((at) => at >= 0),
  );
  const logit = new Logit("transition", option, design, {
    shape: [states, states],
    stateAxes: 2,
    roleOf: ([i, j]) => (j === baselines[i] ? "baseline" : allowed[i][j] ? "free" : "never"),
  });
  const matrixOf = (bound: BoundLogit, parameters: ParameterValues, pattern: number): Matrix =>
    arrayOf(states, (i) => bound.logRow(parameters, pattern, i));
  const updates = numericalUpdates<Moves>(logit.predictor.fields, {
    units: states,
    logLikelihood: (parameters, { logit: bound, edges, starts }, row) =>
      bound.logLikelihood(parameters, edges, row) +
      sum(
        starts.map(({ pattern, counts }) =>
          logMultinomial(counts, logStationary(matrixOf(bound, parameters, pattern))),
        ),
      ),
    count: ({ logit: bound, edges, starts }, row) => bound.count(edges, row) + starts.length,
  });
  const fields = [...logit.predictor.fields, ...(initial ? [simplexField("initial", initial, 1)] : [])];
  const equal = arrayOf(states, () => -Math.log(states));

  function build(covariates: NamedCovariates, layout: Layout): Bound {
    const bound = logit.on(covariates, positionsIn(layout));
    const { codes, count: matrices } = bound.patterns;
    checkTrellisSize(matrices, states * states);
    const firsts = initial ? [] : Array.from(startingSteps(layout, true));
    const startPatterns = [...new Set(firsts.map((step) => codes[step]))];
    const startRows = new Map(startPatterns.map((pattern, index) => [pattern, 1 + index]));
    const startCodes = new Int32Array(initial ? 0 : codes.length);
    for (const step of firsts) startCodes[step] = startRows.get(codes[step]) as number;
    const movesIn = ({ edges, weighted }: PathCounts): Moves => ({
      logit: bound,
      edges,
      starts: startPatterns.map((pattern, index) => ({
        pattern,
        counts: (weighted as Float64Array).subarray((1 + index) * states, (2 + index) * states),
      })),
    });
    const conditionals: Record<string, Conditional<ParameterValues, PathCounts>> = {};
    for (const [name, update] of Object.entries(updates.conditionals))
      conditionals[name] = {
        ...update,
        draw: (parameters, counts, context) => update.draw(parameters, movesIn(counts), context),
      };
    if (initial)
      conditionals.initial = {
        method: "conjugate",
        draw: (_, { starts }, { random }) => ({ logInitial: initial.drawGiven(starts, random) }),
      };
    const withInitial = (parameters: ParameterValues, starts: Float64Array): ParameterValues =>
      initial ? { ...parameters, logInitial: initial.maximise(starts, parameters.logInitial as number[]) } : parameters;
    const logStartAt = (parameters: ParameterValues, pattern: number): number[] =>
      initial ? (parameters.logInitial as number[]) : logStationary(matrixOf(bound, parameters, pattern));

    const process: Bound = {
      states,
      isSequential: true,
      fields,
      notes: [...notes, ...design.notes],
      conditionals,
      transitions: (parameters) => ({
        kind: "varying",
        logInitial: initial ? (parameters.logInitial as number[]) : equal,
        codes,
        probabilities: bound.probabilities(parameters),
        logProbability: (edge) =>
          bound.logRow(parameters, Math.floor(edge / states ** 2), Math.floor(edge / states) % states)[edge % states],
      }),
      stepWeights: initial
        ? undefined
        : {
            codes: startCodes,
            rows: 1 + startPatterns.length,
            logTable: (parameters) =>
              Float64Array.from(
                [equal, ...startPatterns.map((pattern) => logStartAt(parameters, pattern))].flat(),
                (log) => log - equal[0],
              ),
          },
      gradient(parameters, counts) {
        // The partials of the starts in the log probabilities of the moves act as further counts of those moves.
        const edges = initial ? counts.edges : counts.edges.slice();
        for (const { pattern, counts: starts } of movesIn(counts).starts) {
          const extra = countsFromStarts(matrixOf(bound, parameters, pattern), starts)?.flat() ?? [Number.NaN];
          for (const [edge, count] of extra.entries()) edges[pattern * states ** 2 + edge] += count;
        }
        return { ...bound.gradient(parameters, edges), ...(initial && { logInitial: Array.from(counts.starts) }) };
      },
      maximise: (parameters, counts) => withInitial(updates.maximise(parameters, movesIn(counts)), counts.starts),
      guess(parameters, path, ends) {
        const counts = countSteps(process, parameters, path, ends);
        const moves = { logit: bound, edges: smoothedCounts(counts.edges, matrices), starts: [] };
        return withInitial(updates.roughFit(parameters, moves), smoothedCounts(counts.starts, 1));
      },
      simulate(parameters, out, random, start = 0) {
        const table = bound.probabilities(parameters);
        for (let t = 0; t < out.length; t++) {
          const row = (codes[start + t] * states + out[t - 1]) * states;
          out[t] = random.index(
            t === 0 ? logStartAt(parameters, codes[start]).map(Math.exp) : table.subarray(row, row + states),
          );
        }
      },
      ...rebinding(covariates),
    };
    return process;
  }

  function rebinding(covariates: NamedCovariates): Pick<Bound, "on" | "covariates"> {
    return {
      on: (layout) => build(covariates, layout),
      covariates: replaceable(covariates, (others) => ({ ...first, ...rebinding(others) })),
    };
  }

  const first = build(linearCovariates({ transition: option }), fitted);
  return first;
}
