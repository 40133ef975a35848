/**
 * A second opinion on the starting values. EM on an excerpt cannot see durations longer than its runs, and a law as
 * narrow as the Poisson then chops long segments up, in a mode that a chain may never leave. Geometric durations
 * have no such mode, so they are used to find the segments of the whole data.
 */
import { argMax, sum } from "../../src/numerics/arrays.js";
import { matrixOf } from "../../src/numerics/matrix.js";
import type { Random } from "../../src/random.js";
import { expectCounts } from "../../src/trellis/counts.js";
import { forward } from "../../src/trellis/forward.js";
import type { Path, SemiMarkovTransitions } from "../../src/trellis/transitions.js";
import type { Paths, Structure } from "../hidden/structure.js";
import type { ParameterValues } from "../parameters/field.js";
import { rowCounts } from "../processes/markov.js";

const FIRST_STAY = 0.99;
const ITERATIONS = 4;

/** `start`, or the same with durations refitted to the segments that an HMM finds, whichever is more likely. */
export function withBetterDurations<State extends ParameterValues & Paths>(
  structure: Structure,
  start: State,
  random: Random,
): State {
  if (structure.length === 0) return start;
  const { logLikelihood } = structure.forward(start);
  const guess = structure.process.guess(start, markovPath(structure, start), structure.layout.ends);
  if (!(structure.forward(guess).logLikelihood > logLikelihood)) return start;
  // The guess knows nothing of the priors, and is the same for all chains. A sweep mends both.
  const statistics = structure.statistics(guess, structure.drawPaths(guess, random), random);
  const drawn = structure.update(guess, statistics, { random, record() {} });
  return { ...start, ...drawn, ...structure.drawPaths(drawn, random) };
}

/** The most probable state of each step, under the same emissions and a transition matrix fitted by EM. */
function markovPath(structure: Structure, start: ParameterValues): Path {
  const { layout, length } = structure;
  const { transitions, emissions } = structure.trellis(start);
  const { logInitial } = transitions as SemiMarkovTransitions;
  const states = logInitial.length;
  let logMatrix = meanJumps(transitions as SemiMarkovTransitions).map((row, i) =>
    row.map((entry) => entry + Math.log1p(-FIRST_STAY)).with(i, Math.log(FIRST_STAY)),
  );
  for (let iteration = 1; ; iteration++) {
    const trellis = { transitions: { kind: "dense", logInitial, logMatrix } as const, emissions, ends: layout.ends };
    const { counts, probabilities } = expectCounts(trellis, forward(trellis));
    if (iteration === ITERATIONS)
      return new Uint16Array(length).map((_, t) => argMax(probabilities.subarray(t * states, (t + 1) * states)));
    logMatrix = rowCounts(counts).map((row, i) => {
      const smoothed = Array.from(row, (count, j) => count + Math.exp(logMatrix[i][j]));
      return smoothed.map((count) => Math.log(count / sum(smoothed)));
    });
  }
}

/** The log probabilities of the jumps, averaged over any covariates. */
function meanJumps(transitions: SemiMarkovTransitions): readonly (readonly number[])[] {
  if (transitions.kind === "segments") return transitions.logJump;
  const { logJumps, codeCount, logInitial } = transitions;
  const [states, totals] = [logInitial.length, new Float64Array(logInitial.length ** 2)];
  for (let edge = 0; edge < logJumps.length; edge++) totals[edge % totals.length] += Math.exp(logJumps[edge]);
  return matrixOf(states, states, (i, j) => Math.log(totals[i * states + j] / codeCount));
}
