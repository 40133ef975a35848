/** The iterations of EM (Dempster, Laird and Rubin 1977) and of stochastic EM (Celeux and Diebolt 1985). */
import type { Random } from "../../src/random.js";
import type { Path } from "../../src/trellis/transitions.js";
import { bestPath } from "../../src/trellis/viterbi.js";
import { roughFit } from "../families/family.js";
import { arranged, type ParameterValues } from "../parameters/field.js";
import { drawFromPrior } from "../parameters/field-entries.js";
import type { Structure } from "./structure.js";

export interface Climb {
  readonly parameters: ParameterValues;
  readonly logLikelihood: number;
  /** The log-likelihood at the start and after each iteration. */
  readonly trace: readonly number[];
  readonly converged: boolean;
  readonly isDegenerate: boolean;
}

export interface ClimbSettings {
  readonly iterations: number;
  readonly tolerance: number;
  readonly varianceFloor?: number;
}

/** EM could never revive a probability of 0, so every state gets a trace of every observation. */
const TRACE_WEIGHT = 1e-3;
const SEGMENTAL_ROUNDS = 30;

/** Parameters fitted to a guessed path of states. */
export function fitToPath(structure: Structure, path: Path, random: Random): ParameterValues {
  const { process, emission, observed, fields, layout } = structure;
  const weights = new Float64Array(path.length * process.states).fill(TRACE_WEIGHT / process.states);
  path.forEach((state, t) => {
    weights[t * process.states + state] += 1;
  });
  // A draw from the prior supplies the fixed values, and something for a state that the path leaves empty.
  const base = drawFromPrior(fields, random);
  return arranged(
    fields,
    process.guess({ ...base, ...roughFit(emission, observed, base, weights, random) }, path, layout.ends),
  );
}

/** Segmental k-means (Juang and Rabiner 1990): fits the best path, and decodes again, until that no longer gains. */
export function fitToBestPaths(structure: Structure, start: ParameterValues, random: Random): ParameterValues {
  let [parameters, best] = [start, bestPath(structure.trellis(start))];
  for (let round = 0; round < SEGMENTAL_ROUNDS && best.logProbability > -Infinity; round++) {
    const next = fitToPath(structure, structure.statesOf(best.path), random);
    const decoded = bestPath(structure.trellis(next));
    if (!(decoded.logProbability > best.logProbability + 1e-6)) break;
    [parameters, best] = [next, decoded];
  }
  return parameters;
}

/** How much the log-likelihood has left to gain, by Aitken's extrapolation, and at least its last gain. */
export function remainingGain([first, second, third]: readonly number[]): number {
  const [before, after] = [second - first, third - second];
  if (after <= 1e-15 * Math.abs(third)) return 0;
  // On a plateau the gains do not shrink, and there is no limit to extrapolate to.
  return after < before ? Math.max(after, (after * after) / (before - after)) : Infinity;
}

export function climb(
  structure: Structure,
  start: ParameterValues,
  { iterations, tolerance, varianceFloor }: ClimbSettings,
): Climb {
  let [parameters, isDegenerate, converged] = [start, false, false];
  const trace = [structure.forward(start).logLikelihood];
  while (trace.length <= iterations && !converged && trace[trace.length - 1] > -Infinity) {
    ({ parameters, isDegenerate = false } = structure.maximise(
      parameters,
      structure.expectedStatistics(parameters),
      varianceFloor,
    ));
    trace.push(structure.forward(parameters).logLikelihood);
    converged = trace.length >= 3 && remainingGain(trace.slice(-3)) < tolerance;
  }
  return { parameters, logLikelihood: trace[trace.length - 1], trace, converged, isDegenerate };
}

/** Maximises over a sampled path at each iteration, and returns the best parameters that it visits. */
export function climbStochastically(
  structure: Structure,
  start: ParameterValues,
  { iterations, varianceFloor }: ClimbSettings,
  random: Random,
): Climb {
  const trace = [structure.forward(start).logLikelihood];
  let best = { parameters: start, logLikelihood: trace[0], isDegenerate: false };
  let parameters = start;
  while (trace.length <= iterations && trace[0] > -Infinity) {
    const statistics = structure.statistics(parameters, structure.drawPaths(parameters, random), random);
    const next = structure.maximise(parameters, statistics, varianceFloor);
    // A state with a single observation would never get away from it, so such a path is drawn again.
    if (!next.isDegenerate) parameters = next.parameters;
    const { logLikelihood } = structure.forward(parameters);
    trace.push(logLikelihood);
    if (logLikelihood > best.logLikelihood) best = { parameters, logLikelihood, isDegenerate: false };
  }
  return { ...best, trace, converged: false };
}

/** Best first. A spike on the variance floor comes after every true maximum, however high it is. */
export function ranked<Top extends Climb>(climbs: readonly Top[]): Top[] {
  const isUsable = ({ isDegenerate, logLikelihood }: Climb): number =>
    Number(!isDegenerate && logLikelihood > -Infinity);
  return climbs.toSorted((a, b) => isUsable(b) - isUsable(a) || b.logLikelihood - a.logLikelihood || 0);
}
