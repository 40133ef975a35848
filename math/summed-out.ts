/** The likelihoods of mixtures and hidden Markov models, for traced models. The trellis engine gives their gradients. */

import { type Layout, layoutOf, type SequenceLabels } from "../models/hidden/layout.js";
import { checkIrreducible } from "../models/processes/stationary.js";
import { TrellisRoutine } from "../models/traced/trellis-routine.js";
import { firstRowsOf, VaryingMoves } from "../models/traced/varying-moves.js";
import { sum, take } from "../src/autodiff/arrays.js";
import { add, div, log, mul } from "../src/autodiff/elementwise.js";
import { callRoutine, checkShape, describeShape, isTraced, type Tensor, type Traced } from "../src/autodiff/traced.js";
import { simplexGuard } from "../src/distributions/categorical.js";
import { checkKeys, checkSimplex, InputError, isList, show } from "../src/errors.js";
import { arrayOf } from "../src/numerics/arrays.js";
import { checkTrellisSize } from "../src/trellis/forward.js";

/** One for each state: a number, or a vector with an entry for each observation. */
type Probabilities = ArrayLike<Tensor>;

export interface MixtureLikelihoodOptions {
  readonly weight: Probabilities;
  /** For each state, the log density of every observation, as `logDensities` gives it. */
  readonly emission: ArrayLike<ArrayLike<Tensor>>;
}

export interface HmmLikelihoodOptions extends Pick<MixtureLikelihoodOptions, "emission"> {
  /** A row for each state. Where an entry is a vector, its value at t is the probability of the move into step t. */
  readonly transition: ArrayLike<Probabilities>;
  /**
   * Uniform by default. `"stationary"` is under the matrix at each sequence's first observation. An entry that is a
   * vector has a value for each sequence, in order of first appearance, or else one for each observation.
   */
  readonly initial?: Probabilities | "uniform" | "stationary";
  /** A label for each observation. Those with the same label form one independent sequence. */
  readonly sequence?: SequenceLabels;
}

/** Σ_t log Σ_k weight[k] exp(emission[k][t]). */
export function mixtureLikelihood(options: MixtureLikelihoodOptions): Traced {
  const owner = "mixtureLikelihood";
  checkKeys(owner, options, ["weight", "emission"]);
  const { emission } = options;
  const [states, length] = checkEmission(owner, emission);
  const weight = checkProbabilities(owner, "weight", options.weight, states, length);
  const routine = new TrellisRoutine("independent", states, layoutOf(length));
  const inputs = weight.some(isList)
    ? [weight.map((p, k) => add(log(p), emission[k])), weight.map(() => 1)]
    : [emission, weight];
  return add(sum(callRoutine(owner, routine, inputs, [])), sum(simplexGuard(`weight in ${owner}`, weight)));
}

/** The log-likelihood of a hidden Markov model, with its states summed out. */
export function hmmLikelihood(options: HmmLikelihoodOptions): Traced {
  const owner = "hmmLikelihood";
  checkKeys(owner, options, ["transition", "emission", "initial", "sequence"]);
  const { emission } = options;
  const [states, length] = checkEmission(owner, emission);
  const rows = checkPerState(owner, "transition", options.transition, states).map((row) =>
    checkProbabilities(owner, "each row of transition", row as Probabilities, states, length),
  );
  const layout = layoutOf(length, options.sequence);
  const isVector = rows.flat().map(isList);
  const varies = isVector.includes(true);
  if (varies) checkTrellisSize(length, states * states);
  // The matrix at a sequence's first observation matters only to a stationary start.
  const isRead =
    !varies || options.initial === "stationary" ? 1 : arrayOf(length, (t) => Number(layout.previous(t) >= 0));
  const ofRows = rows.map((row, from) => simplexGuard(`row ${from + 1} of transition in ${owner}`, row, isRead));
  const initial = initialOf(owner, options.initial ?? "uniform", rows, layout);
  const ofInitial = simplexGuard(`initial in ${owner}`, initial, 1, "sequence");
  const routine = new TrellisRoutine("markov", states, layout, varies ? new VaryingMoves(isVector, layout) : undefined);
  return add(sum(callRoutine(owner, routine, [emission, initial, rows], [])), sum([ofInitial, ...ofRows]));
}

/** A number for each state, or for each state a vector over the sequences. */
function initialOf(owner: string, given: Probabilities | string, rows: readonly Tensor[][], layout: Layout): Tensor[] {
  const states = rows.length;
  const firstRows = firstRowsOf(layout);
  if (given === "uniform" || (given === "stationary" && firstRows.length === 0))
    return arrayOf(states, () => 1 / states);
  if (typeof given === "string" && given !== "stationary")
    throw new InputError(`In ${owner}, initial takes "uniform", "stationary" or probabilities, not ${show(given)}.`);
  const atStarts = (entry: Tensor): Tensor =>
    isList(entry) && entry.length !== firstRows.length ? take(entry, firstRows) : entry;
  const entries =
    typeof given === "string"
      ? stationaryOf(
          rows.map((row) => row.map(atStarts)),
          firstRows.length,
        )
      : checkProbabilities(owner, "initial", given, states, layout.positions.length, firstRows.length).map(atStarts);
  if (!entries.some(isList)) return entries;
  return entries.map((entry) =>
    isList(entry)
      ? entry
      : take(
          [entry],
          firstRows.map(() => 0),
        ),
  );
}

/** Keeps the stationary law finite where rounding has closed the way out of a state. */
const LEAST_LEAVING = 1e-100;

/** The elimination of Grassmann, Taksar and Heyman (1985), which never subtracts, in operations that can be traced. */
function stationaryOf(rows: readonly Tensor[][], sequences: number): Tensor[] {
  const mayMove = (entry: Tensor, sequence: number): boolean => (isList(entry) ? entry[sequence] : entry) !== 0;
  for (let sequence = 0; sequence < (rows.flat().some(isList) ? sequences : 1); sequence++)
    checkIrreducible(rows.map((row) => row.map((entry) => mayMove(entry, sequence))));
  const total = (terms: readonly Tensor[], from: Tensor = 0): Tensor => terms.reduce((a, b) => add(a, b), from);
  const a = rows.map((row) => [...row]);
  for (let n = a.length - 1; n > 0; n--) {
    const leaving = total(a[n].slice(0, n), LEAST_LEAVING);
    for (let i = 0; i < n; i++) {
      a[i][n] = div(a[i][n], leaving);
      for (let j = 0; j < n; j++) if (j !== i) a[i][j] = add(a[i][j], mul(a[i][n], a[n][j]));
    }
  }
  const weights: Tensor[] = [1];
  for (let n = 1; n < a.length; n++) weights.push(total(weights.map((weight, i) => mul(weight, a[i][n]))));
  const whole = total(weights);
  return weights.map((weight) => div(weight, whole));
}

function checkEmission(owner: string, emission: Tensor): readonly number[] {
  const shape = checkShape(owner, "emission (a vector of log densities for each state)", emission, 2);
  checkTrellisSize(shape[1], shape[0]);
  return shape;
}

function checkPerState(owner: string, name: string, values: ArrayLike<Tensor>, states: number): Tensor[] {
  if (isList(values) && values.length === states) return Array.from(values);
  throw new InputError(
    `In ${owner}, emission has ${states} states, so ${name} needs ${states} entries, but is ${show(values)}.`,
  );
}

function checkProbabilities(
  owner: string,
  name: string,
  values: Probabilities,
  states: number,
  length: number,
  sequences?: number,
): Tensor[] {
  const entries = checkPerState(owner, name, values, states);
  const inSequences = sequences === undefined ? "" : ` in ${sequences} sequence${sequences === 1 ? "" : "s"}`;
  for (const entry of entries) {
    const shape = checkShape(owner, `an entry of ${name}`, entry, 0, 1);
    if (shape.length > 0 && shape[0] !== length && shape[0] !== sequences)
      throw new InputError(
        `In ${owner}, there are ${length} observations${inSequences}, but an entry of ${name} ${describeShape(shape)}.`,
      );
  }
  if (!isTraced(entries) && !entries.some(isList)) checkSimplex(`${name} in ${owner}`, entries);
  return entries;
}
