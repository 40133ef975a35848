/** The posterior predictive distribution of the observations that would come next. */
import type { Observation } from "../../models/families/family.js";
import { COVARIATE_KEYS, type GivenCovariates, readCovariates } from "../../models/hidden/data.js";
import type { ParameterValues } from "../../models/parameters/field.js";
import type { Draws, Fit } from "../../src/draws.js";
import { checkInteger, checkKeys } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { dot } from "../../src/numerics/matrix.js";
import { createRandom, type Random } from "../../src/random.js";
import { checkValues, isBlank } from "./blank.js";
import { Continuation } from "./continuation.js";
import { type PosteriorOptions, posteriorOf } from "./posterior.js";
import { checkLevel, overflowWarnings, type Predicted, predictedFrom } from "./predicted.js";
import { type Probe, probe } from "./probe.js";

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
/** A path costs a pass over the whole sequence, and a future only its own length. */
const FUTURES_PER_PATH = 5;
const GAP_WARNING =
  "The forecast depends on a missing value near the end of the sequence, which is drawn from the values before it " +
  "without regard to those after it. The forecast may be off. Fill that value in, or forecast from before the gap.";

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
  const future = readCovariates("forecast", components, options, steps);
  const [at, alphabet] = [checkValues("forecast", options.at ?? []), components.alphabet ?? []];
  const values = [...at, ...alphabet];
  const random = createRandom(options.seed ?? 1);

  const simulations: Observation[][] = [];
  const densities = arrayOf(steps, () => values.map(() => 0));
  const states = arrayOf(steps, () => arrayOf(posterior.likeliest.structure.process.states, () => 0));
  let ignoresLaterValues = false;
  for (const group of posterior.groups) {
    const continuation = new Continuation(group.structure, steps, options.sequence, future);
    ignoresLaterValues ||= continuation.ignoresLaterValues;
    const lookAhead = lookerAhead(continuation, steps, values);
    for (const parameters of group.draws) {
      const found = lookAhead(parameters, futuresPerDraw, random);
      for (const simulation of found.futures) simulations.push(simulation);
      addTo(densities, found.densities, 1 / posterior.size);
      if (group === posterior.likeliest) addTo(states, found.states, 1 / group.draws.length);
    }
  }

  const summaries = densities.map((density, h): ForecastStep => {
    const exact = Object.fromEntries(alphabet.map((letter, index) => [String(letter), density[at.length + index]]));
    const simulated = simulations.map((simulation) => simulation[h]);
    return {
      ...(components.alphabet ? { probabilities: exact } : predictedFrom(simulated, level)),
      states: states[h],
      ...(options.at && { density: density.slice(0, at.length) }),
    };
  });
  const warnings = [...overflowWarnings(summaries), ...(ignoresLaterValues ? [GAP_WARNING] : [])];
  return { level, steps: summaries, simulations, notes: posterior.notes, warnings };
}

function addTo(totals: number[][], terms: readonly ArrayLike<number>[], weight: number): void {
  for (const [h, row] of totals.entries()) for (const index of row.keys()) row[index] += weight * terms[h][index];
}

interface Outlook {
  readonly states: Float64Array[];
  readonly densities: number[][];
  readonly futures: Observation[][];
}

/** What one draw says of the future. Densities are exact, unless they depend on values that are yet to come. */
function lookerAhead(
  continuation: Continuation,
  steps: number,
  values: readonly Observation[],
): (parameters: ParameterValues, count: number, random: Random) => Outlook {
  const { structure, origin } = continuation;
  const { components } = structure;
  const K = structure.process.states;
  const smoothed = new Float64Array(structure.length * K);
  const exact = arrayOf(steps, (h): Probe | undefined => {
    const setting = continuation.setting(h);
    return setting.earlier.some(isBlank) ? undefined : probe(components, [setting], values);
  });

  return (parameters, count, random) => {
    const runs: { tail: Observation[]; states: Uint16Array }[] = [];
    while (runs.length < count) {
      const { path } = structure.drawPaths(parameters, random);
      for (let use = 0; use < FUTURES_PER_PATH && runs.length < count; use++)
        runs.push({ tail: continuation.simulate(parameters, path, random), states: path.slice(origin) });
    }
    structure.probabilities(parameters, "smoothed", smoothed);
    const states = arrayOf(steps, (h) => smoothed.slice((origin + h) * K, (origin + h + 1) * K));
    const densities = exact.map((known, h) => {
      if (values.length === 0) return [];
      const settings = known ? [] : runs.map(({ tail }) => continuation.setting(h, tail));
      const byState = (known ?? probe(components, settings, values))(parameters);
      return values.map((_, v) =>
        known
          ? dot(states[h], byState.subarray(v * K))
          : runs.reduce((total, run, r) => total + byState[(r * values.length + v) * K + run.states[h]], 0) / count,
      );
    });
    return { states, densities, futures: runs.map(({ tail }) => tail.slice(-steps)) };
  };
}
