/** The posterior predictive distribution of the observations that would come next. */
import type { Observation } from "../../models/families/family.js";
import { COVARIATE_KEYS, type GivenCovariates, readCovariates } from "../../models/hidden/data.js";
import { resampleSystematically, weigh } from "../../samplers/smc/weights.js";
import type { Draws, Fit } from "../../src/draws.js";
import { checkInteger, checkKeys, InputError } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { arrayOf, sum } from "../../src/numerics/arrays.js";
import { createRandom } from "../../src/random.js";
import { checkValues } from "./blank.js";
import { Continuation } from "./continuation.js";
import { lookerAhead } from "./look-ahead.js";
import { type PosteriorOptions, posteriorOf } from "./posterior.js";
import { checkLevel, overflowWarnings, type Predicted, predictedFrom } from "./predicted.js";

export interface ForecastOptions extends PosteriorOptions, GivenCovariates {
  /** How far ahead. By default as far as the covariates go, or 10. */
  readonly steps?: number;
  /** The label of the sequence to continue. By default the last. */
  readonly sequence?: string | number;
  /** The probability of each interval. 0.9 by default. */
  readonly level?: number;
  /** Values at which to give the predictive density or mass. */
  readonly at?: ArrayLike<Observation>;
  /** About how many futures to simulate. 10,000 by default, or fewer if they are long. */
  readonly simulations?: number;
  /** 1 by default. */
  readonly seed?: number;
}

export interface ForecastStep extends Predicted {
  /** states[k] = P(z_{T+h} = k + 1 | y). */
  readonly states: number[];
  /** density[i] = p(y_{T+h} = at[i] | y). */
  readonly density?: number[];
}

export interface Forecast {
  readonly level: number;
  /** Entry h - 1 is for h steps ahead. */
  readonly steps: ForecastStep[];
  /** The simulated futures, for questions about several steps at once. Shape: simulations × steps. */
  readonly simulations: Observation[][];
  readonly notes: string[];
  readonly warnings: string[];
}

const MOST_VALUES = 5_000_000;
const FEWEST_EFFECTIVE = 50;

export function forecast<State>(model: Model<State>, source: Fit | Draws, options: ForecastOptions = {}): Forecast {
  checkKeys("forecast", options, [
    "steps",
    "sequence",
    "level",
    "at",
    "draws",
    "simulations",
    "seed",
    ...COVARIATE_KEYS,
  ]);
  const posterior = posteriorOf("forecast", model, source, options.draws ?? 1000);
  const { components } = posterior.likeliest.structure;
  const steps = checkInteger("steps", options.steps ?? (options.x ?? options.trials)?.length ?? 10, 1, 10_000);
  const level = checkLevel(options.level);
  const wanted = checkInteger(
    "simulations",
    options.simulations ?? Math.min(10_000, Math.floor(MOST_VALUES / steps)),
    1,
  );
  const futuresPerDraw = Math.ceil(wanted / posterior.size);
  const future = readCovariates("forecast", posterior.likeliest.structure.frame.covariates, options, steps);
  const [at, alphabet] = [checkValues("forecast", options.at ?? []), components.alphabet ?? []];
  const values = [...at, ...alphabet];
  const random = createRandom(options.seed ?? 1);

  let isWeighted = false;
  const outlooks = posterior.groups.flatMap((group) => {
    const continuation = new Continuation(group.structure, steps, options.sequence, future);
    isWeighted = continuation.needsWeights;
    const lookAhead = lookerAhead(continuation, steps, values);
    const [calls, futures] = isWeighted ? [futuresPerDraw, 1] : [1, futuresPerDraw];
    const isLikeliest = group === posterior.likeliest;
    return group.draws.flatMap((parameters) =>
      arrayOf(calls, () => ({ ...lookAhead(parameters, futures, random), isLikeliest })),
    );
  });
  const { weights, effectiveSize } = weigh(outlooks.map(({ logWeight }) => logWeight));
  const likeliestWeight = sum(weights.filter((_, index) => outlooks[index].isLikeliest));
  if (likeliestWeight === 0)
    throw new InputError("No simulation of the last missing values suits those that follow them.");
  const densities = arrayOf(steps, () => values.map(() => 0));
  const states = arrayOf(steps, () => arrayOf(posterior.likeliest.structure.process.states, () => 0));
  outlooks.forEach((outlook, index) => {
    addTo(densities, outlook.densities, weights[index]);
    if (outlook.isLikeliest) addTo(states, outlook.states, weights[index] / likeliestWeight);
  });
  const kept = isWeighted ? resampleSystematically(weights, random).map((index) => outlooks[index]) : outlooks;
  const simulations = kept.flatMap(({ futures }) => futures);

  const summaries = densities.map((density, h): ForecastStep => {
    const exact = Object.fromEntries(alphabet.map((letter, index) => [String(letter), density[at.length + index]]));
    const simulated = simulations.map((simulation) => simulation[h]);
    return {
      ...(components.alphabet ? { probabilities: exact } : predictedFrom(simulated, level)),
      states: states[h],
      ...(options.at && { density: density.slice(0, at.length) }),
    };
  });
  const warnings = overflowWarnings(summaries);
  if (isWeighted && effectiveSize < FEWEST_EFFECTIVE)
    warnings.push("Few simulations of the last missing values suit those that follow them. Raise simulations.");
  return { level, steps: summaries, simulations, notes: posterior.notes, warnings };
}

function addTo(totals: number[][], terms: readonly ArrayLike<number>[], weight: number): void {
  for (const [h, row] of totals.entries()) for (const index of row.keys()) row[index] += weight * terms[h][index];
}
