/** Starting values: near the main mode, yet further from it, and from each other, than posterior draws are. */
import { arrayOf } from "../../src/numerics/arrays.js";
import type { Random } from "../../src/random.js";
import { isFree, type ParameterValues } from "../parameters/field.js";
import { drawFromPrior, logPriorOf } from "../parameters/field-entries.js";
import { swapping } from "../parameters/labels.js";
import { climb, fitToPath, ranked } from "./climb.js";
import { guessPath } from "./partition.js";
import type { Structure } from "./structure.js";

const RESTARTS = 8;
const SHORT_CLIMB = { iterations: 8, tolerance: 0.1 };
const LONG_CLIMB = { iterations: 40, tolerance: 0.1 };
/** On long data EM sees a twentieth of them, which costs about as much as twenty sweeps, up to a limit. */
const EXCERPT = { least: 2000, share: 0.05, most: 50_000 };
/** Counting each observation as a quarter doubles the spread of a draw. */
const DISPERSING_WEIGHT = 0.25;
const DISPERSING_ROUNDS = 3;
/** Beyond this many states, trying every swap would cost more than warm-up. */
const MOST_STATES_TO_RENUMBER = 12;

export function startingValues(whole: Structure, isSymmetric: boolean, random: Random): ParameterValues {
  const { fields } = whole;
  if (whole.length === 0 || !fields.some(isFree)) return drawFromPrior(fields, random);
  const length = Math.min(EXCERPT.most, Math.max(EXCERPT.least, Math.floor(EXCERPT.share * whole.length)));
  const structure = whole.excerpt(length, random.uniform());
  const mode = findMode(structure, isSymmetric, random);
  return mode ? disperse(structure, withBestComponents(structure, mode), random) : drawFromPrior(fields, random);
}

/** Undefined if the data are impossible from every start. */
function findMode(structure: Structure, isSymmetric: boolean, random: Random): ParameterValues | undefined {
  const { simpler, tree } = structure.process;
  if (simpler) {
    const lower = findMode(structure.under(simpler.process), isSymmetric, random);
    const lifted = lower && climb(structure, simpler.lift(lower), LONG_CLIMB);
    return lower && lifted?.isDegenerate ? simpler.lift(lower) : lifted?.parameters;
  }
  const candidates = arrayOf(RESTARTS, (attempt) =>
    climb(structure, fitToPath(structure, guessPath(structure, attempt, random), random), SHORT_CLIMB),
  );
  const finalists = ranked(candidates).slice(0, 2);
  const [best] = ranked(finalists.map(({ parameters }) => climb(structure, parameters, LONG_CLIMB)));
  if (best.logLikelihood === -Infinity) return undefined;
  // A spike is no place to start from: fall back on a rough guess, which has none.
  const mode = best.isDegenerate ? fitToPath(structure, guessPath(structure, 0, random), random) : best.parameters;
  return isSymmetric && !tree ? mode : renumber(structure, mode, random, "posterior");
}

/** EM ignores the priors, so where they tell a state's components apart it may have numbered those wrongly. */
function withBestComponents(structure: Structure, mode: ParameterValues): ParameterValues {
  const swaps = structure.fields.flatMap((field) => field.swaps?.() ?? []);
  if (swaps.length === 0) return mode;
  const scored = (parameters: ParameterValues): { parameters: ParameterValues; score: number } => ({
    parameters,
    score: structure.forward(parameters).logLikelihood + logPriorOf(structure.emission.fields, parameters),
  });
  let best = scored(mode);
  for (const swap of [...swaps, ...swaps]) {
    const candidate = scored(swap(best.parameters));
    if (candidate.score > best.score) best = candidate;
  }
  return best.parameters;
}

/** A draw given the expected statistics at `mode`, discounted. It also brings the values inside their priors. */
function disperse(structure: Structure, mode: ParameterValues, random: Random): ParameterValues {
  const statistics = structure.expectedStatistics(mode, DISPERSING_WEIGHT);
  let parameters = mode;
  for (let round = 0; round < DISPERSING_ROUNDS; round++)
    parameters = structure.update(parameters, statistics, { random, record() {} });
  return parameters;
}

/**
 * EM ignores the priors, and cannot move a leaf to another part of a tree. So where either tells states apart, swap
 * the clusters between states while the posterior, or the likelihood, rises.
 */
export function renumber(
  structure: Structure,
  mode: ParameterValues,
  random: Random,
  by: "posterior" | "likelihood",
): ParameterValues {
  const { states } = structure.process;
  const fit = (path: Uint16Array): { path: Uint16Array; parameters: ParameterValues; score: number } => {
    const { parameters, logLikelihood } = climb(structure, fitToPath(structure, path, random), {
      iterations: 1,
      tolerance: 0,
    });
    if (by === "likelihood" || logLikelihood === -Infinity) return { path, parameters, score: logLikelihood };
    const drawn = structure.update(parameters, structure.expectedStatistics(parameters), { random, record() {} });
    // Only the family's prior is scored: a sparse Dirichlet's density would swamp everything else.
    return {
      path,
      parameters,
      score: structure.forward(drawn).logLikelihood + logPriorOf(structure.emission.fields, drawn),
    };
  };
  if (states > MOST_STATES_TO_RENUMBER) return mode;
  let best = fit(structure.drawPaths(mode, random).path);
  for (let round = 0; round < 2; round++) {
    for (let a = 0; a < states; a++) {
      for (let b = a + 1; b < states; b++) {
        const swap = swapping(states, a, b);
        const candidate = fit(best.path.map((state) => swap[state]));
        if (candidate.score > best.score) best = candidate;
      }
    }
  }
  return best.score > -Infinity ? best.parameters : mode;
}
