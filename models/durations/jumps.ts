/** Where a segment of a semi-Markov chain jumps when it ends. */
import { dirichlet } from "../../src/distributions/dirichlet.js";
import { isDistribution } from "../../src/distributions/distribution.js";
import { InputError, isList } from "../../src/errors.js";
import { arrayOf, sum } from "../../src/numerics/arrays.js";
import type { Layout } from "../hidden/layout.js";
import type { BoundLogit } from "../linear/bound-logit.js";
import { Design } from "../linear/design.js";
import { type Linear, linearCovariates, refuseOptions } from "../linear/linear.js";
import { Logit } from "../linear/logit.js";
import type { Patterns } from "../linear/patterns.js";
import { conditionalsThrough } from "../parameters/conditional.js";
import type { NamedCovariates } from "../parameters/covariates.js";
import type { Field, ParameterValues } from "../parameters/field.js";
import { numericalUpdates } from "../parameters/numerical.js";
import type { Part } from "../parameters/part.js";
import { type SimplexPrior, simplexField, simplexPrior } from "../parameters/simplex-prior.js";
import { perState } from "../parameters/value-prior.js";
import { allowedMoves, enteredPositions } from "../processes/linear-markov.js";
import { smoothedCounts } from "../processes/step-weights.js";
import { settledPrior } from "./probabilities.js";

/** Tables and counts have the jump from i to j under pattern m at (m × K + i) × K + j. */
export interface Jumps
  extends Required<Pick<Part<ParameterValues, Float64Array>, "fields" | "conditionals" | "gradient">> {
  readonly notes: readonly string[];
  /** Of the step that a jump leads to. With none there is only pattern 0. */
  readonly patterns?: Patterns;
  /** Set if they depend on covariates: the same on other rows. */
  on?(covariates: NamedCovariates, layout: Layout): Jumps;
  logRow(parameters: ParameterValues, pattern: number, from: number): number[];
  logTable(parameters: ParameterValues): ArrayLike<number>;
  maximise(parameters: ParameterValues, counts: Float64Array): ParameterValues;
  /** Parameters that roughly suit the counts of a guessed path, and rule no jump out. */
  guess(parameters: ParameterValues, counts: Float64Array): ParameterValues;
}

/** One matrix for all the steps. */
export function constantJumps(option: unknown, states: number): Jumps {
  const rows = jumpPriors(option, states);
  const matrixIn = ({ logTransition }: ParameterValues): number[][] => logTransition as number[][];
  const byRow = (counts: Float64Array): Float64Array[] =>
    arrayOf(states, (i) => counts.subarray(i * states, (i + 1) * states));
  const maximise: Jumps["maximise"] = (parameters, counts) => ({
    ...parameters,
    logTransition: byRow(counts).map((row, i) => rows[i].maximise(row, matrixIn(parameters)[i])),
  });
  return {
    fields: [withoutSelfTransitions(rows)],
    notes: [],
    logRow: (parameters, _, from) => matrixIn(parameters)[from],
    logTable: (parameters) => matrixIn(parameters).flat(),
    conditionals: {
      transition: {
        method: "conjugate",
        draw: (parameters, counts, context) => ({
          logTransition: byRow(counts).map((row, i) => rows[i].update(matrixIn(parameters)[i], row, context)),
        }),
      },
    },
    gradient: (_, counts) => ({ logTransition: byRow(counts).map((row) => Array.from(row)) }),
    maximise,
    guess: (parameters, counts) => maximise(parameters, smoothedCounts(counts, 1)),
  };
}

/** A Dirichlet that serves every row, or has one concentration, is a prior over the other states. */
function jumpPriors(option: unknown, states: number): SimplexPrior[] {
  return perState("transition", option, states).map((row, i) => {
    const name = isList(option) ? `Row ${i + 1} of transition` : "transition";
    if (isList(row) && Array.from(row).every((entry, j) => j === i || entry === 0))
      throw new InputError(
        `${name} gives state ${i + 1} no successor, but in hsmm every segment ends in a jump to another state. Let it ` +
          "jump to any state, with a duration that outlasts the data, or use hmm, where a state can be absorbing.",
      );
    const prior = simplexPrior(name, row, states);
    const isOverOthers = isDistribution(row) && (!isList(option) || typeof row.parameters[0] === "number");
    if (prior.allowed[i] && !isOverOthers)
      throw new InputError(
        `${name} allows a self-transition, but in hsmm the duration says how long a state stays. Set entry ${i + 1} to 0.`,
      );
    if (!prior.concentration) return prior;
    const concentration = prior.concentration.with(i, 0);
    if (sum(concentration) === 0) throw new InputError(`${name} gives state ${i + 1} no successor but itself.`);
    const settled = settledPrior(name, dirichlet(concentration), states);
    return isOverOthers && !settled.fixed ? { ...settled, text: `${row} over the other states` } : settled;
  });
}

function withoutSelfTransitions(rows: readonly SimplexPrior[]): Field {
  const field = simplexField("transition", rows, 2);
  return {
    ...field,
    check(value) {
      field.check(value);
      const state = (value as number[][]).findIndex((row, i) => row[i] > 0);
      if (state >= 0)
        throw new InputError(`transition has a self-transition in row ${state + 1}. In hsmm its diagonal must be 0.`);
    },
  };
}

/** A multinomial logit in the covariates of the new segment's first row. With no staying there is no baseline. */
export function linearJumps(option: Linear, states: number, fitted: Layout): Jumps {
  refuseOptions("transition in hsmm", option, "shared", "offset", "link");
  const allowed = allowedJumps(option, states);
  const entered = enteredPositions(fitted).filter((position) => position >= 0);
  const design = new Design("transition", option, fitted.positions.length, entered);
  const logit = new Logit("transition", option, design, {
    shape: [states, states],
    stateAxes: 2,
    sumsToZero: true,
    roleOf: ([i, j]) => (allowed[i][j] ? "free" : "never"),
  });
  const { fields } = logit.predictor;
  const updates = numericalUpdates<{ bound: BoundLogit; counts: Float64Array }>(fields, {
    units: states,
    logLikelihood: (parameters, { bound, counts }, row) => bound.logLikelihood(parameters, counts, row),
    count: ({ bound, counts }, row) => bound.count(counts, row),
  });

  function on(covariates: NamedCovariates, layout: Layout): Jumps {
    const bound = logit.on(covariates, enteredPositions(layout));
    return {
      fields,
      notes: design.notes,
      patterns: bound.patterns,
      on,
      logRow: (...where) => bound.logRow(...where),
      logTable: (parameters) => bound.logProbabilities(parameters),
      conditionals: conditionalsThrough(updates.conditionals, (counts: Float64Array) => ({ bound, counts })),
      gradient: (parameters, counts) => bound.gradient(parameters, counts),
      maximise: (parameters, counts) => updates.maximise(parameters, { bound, counts }),
      guess(parameters, counts) {
        const isAllowed = (edge: number): boolean => allowed[Math.floor(edge / states) % states][edge % states];
        const smoothed = smoothedCounts(counts, bound.patterns.count);
        return updates.roughFit(parameters, { bound, counts: smoothed.map((n, edge) => (isAllowed(edge) ? n : 0)) });
      },
    };
  }
  return on(linearCovariates({ transition: option }), fitted);
}

function allowedJumps(option: Linear, states: number): boolean[][] {
  const allowed = allowedMoves(option, states).map((row, i) => {
    if (row[i] && option.linear.allowed)
      throw new InputError(
        `allowed in linear lets state ${i + 1} jump to itself, but in hsmm the duration says how long a state stays. ` +
          "Put 0 on its diagonal.",
      );
    if (row.some((is, j) => is && j !== i)) return row.with(i, false);
    throw new InputError(
      `allowed in linear gives state ${i + 1} no successor, but in hsmm every segment ends in a jump to another state.`,
    );
  });
  if (allowed.some((row) => row.filter(Boolean).length > 1)) return allowed;
  throw new InputError(
    `With ${states === 2 ? "two states" : "this allowed"} each state of hsmm has one successor, so a linear transition ` +
      "has nothing to estimate. To let covariates say when a state ends, put them in its duration, as in " +
      "duration.poisson({ rate: linear(...) }).",
  );
}
