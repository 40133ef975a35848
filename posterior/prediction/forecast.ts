/** The posterior predictive distribution of the observations that would come next. */
import type { Observation } from "../../models/families/family.js";
import { inColumn } from "../../models/hidden/bind.js";
import { COVARIATE_KEYS, type GivenCovariates, rowsOfCovariates, shapedLikeY } from "../../models/hidden/data.js";
import type { Columns } from "../../models/hidden/frame.js";
import type { Structure } from "../../models/hidden/structure.js";
import { type Covariates, isNamed, type NamedCovariates } from "../../models/parameters/covariates.js";
import { resampleSystematically, weigh } from "../../samplers/smc/weights.js";
import { checkInteger, checkKeys, InputError, show } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { arrayOf, sum } from "../../src/numerics/arrays.js";
import { createRandom } from "../../src/random.js";
import type { Source } from "../source.js";
import { checkValues } from "./blank.js";
import { continuationOf } from "./continuation.js";
import { lookerAhead } from "./look-ahead.js";
import { type ModelOfColumns, type PosteriorOptions, posteriorOf } from "./posterior.js";
import { checkLevel, overflowWarnings, type Predicted, predictedFrom } from "./predicted.js";

/** `X` may be covariates by name, and `At` values by column. */
export interface ForecastOptions<X = Covariates, At = ArrayLike<Observation>>
  extends PosteriorOptions,
    GivenCovariates<X> {
  /** How far ahead. By default as far as the covariates go, or 10. */
  readonly steps?: number;
  /** The label of the sequence to continue. By default the last. */
  readonly sequence?: string | number;
  /** The probability of each interval. 0.9 by default. */
  readonly level?: number;
  /** Values at which to give the predictive density or mass. With columns, an object of them by column. */
  readonly at?: At;
  /** About how many futures to simulate. 10,000 by default, or fewer if they are long. */
  readonly simulations?: number;
  /** 1 by default. */
  readonly seed?: number;
}

type AnyOptions = ForecastOptions<Covariates | NamedCovariates, ArrayLike<Observation> | Columns>;

/** What is predicted of one column. */
export interface ColumnForecast extends Predicted {
  /** density[i] = p(y_{T+h} = at[i] | y). */
  readonly density?: number[];
}

export interface ForecastStep extends ColumnForecast {
  /** states[k] = P(z_{T+h} = k + 1 | y). */
  readonly states: number[];
  /** If `y` has columns, the prediction of each, in place of those above. */
  readonly columns?: Record<string, ColumnForecast>;
}

/** The forecast of a model whose `y` has columns. Each simulated step is an object by column. */
export type ColumnsForecast = Forecast<Record<string, Observation>, Required<Pick<ForecastStep, "states" | "columns">>>;

export interface Forecast<Value = Observation, Step = ForecastStep> {
  readonly level: number;
  /** Entry h - 1 is for h steps ahead. */
  readonly steps: Step[];
  /** The simulated futures, for questions about several steps at once. Shape: simulations × steps. */
  readonly simulations: Value[][];
  readonly notes: string[];
  readonly warnings: string[];
}

const MOST_VALUES = 5_000_000;
const FEWEST_EFFECTIVE = 50;

/** Goes on from the end of one sequence, given its observations and its known states. */
export function forecast<State>(model: ModelOfColumns<State>, source: Source, options?: AnyOptions): ColumnsForecast;
export function forecast<State>(model: Model<State>, source: Source, options?: AnyOptions): Forecast;
export function forecast(model: Model, source: Source, options: AnyOptions = {}): Forecast<unknown> {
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
  const { structure } = posterior.likeliest;
  const { columns, process } = structure;
  const steps = checkInteger("steps", options.steps ?? rowsOfCovariates(options) ?? 10, 1, 10_000);
  const level = checkLevel(options.level);
  const wanted = checkInteger(
    "simulations",
    options.simulations ?? Math.min(10_000, Math.floor(MOST_VALUES / steps / columns.length) || 1),
    1,
  );
  const futuresPerDraw = Math.ceil(wanted / posterior.size);
  const at = valuesByColumn(structure, options.at);
  const values = columns.map(({ components }, c) => [...(at[c] ?? []), ...(components.alphabet ?? [])]);
  const random = createRandom(options.seed ?? 1);

  let isWeighted = false;
  const outlooks = posterior.groups.flatMap((group) => {
    const continuation = continuationOf(group.structure, steps, options.sequence, options);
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
  const densities = values.map((own) => arrayOf(steps, () => own.map(() => 0)));
  const states = arrayOf(steps, () => arrayOf(process.states, () => 0));
  outlooks.forEach((outlook, index) => {
    for (const [c, own] of densities.entries()) addTo(own, outlook.densities[c], weights[index]);
    if (outlook.isLikeliest) addTo(states, outlook.states, weights[index] / likeliestWeight);
  });
  const kept = isWeighted ? resampleSystematically(weights, random).map((index) => outlooks[index]) : outlooks;
  const futures = kept.flatMap((outlook) => outlook.futures);

  const predictions = arrayOf(steps, (h) =>
    columns.map(({ components }, c): ColumnForecast => {
      const [density, asked] = [densities[c][h], at[c]?.length ?? 0];
      const exact = components.alphabet?.map((letter, index) => [String(letter), density[asked + index]]);
      const simulated = (): Observation[] => futures.map((future) => future[c][h]);
      return {
        ...(exact ? { probabilities: Object.fromEntries(exact) } : predictedFrom(simulated(), level, components)),
        ...(at[c] && { density: density.slice(0, asked) }),
      };
    }),
  );
  const summaries = predictions.map((own, h): ForecastStep => {
    if (columns[0].name !== undefined)
      return { columns: shapedLikeY(structure, own) as ForecastStep["columns"], states: states[h] };
    const { density, ...predicted } = own[0];
    return { ...predicted, states: states[h], ...(density && { density }) };
  });
  const simulations = futures.map((future) =>
    arrayOf(steps, (h) =>
      shapedLikeY(
        structure,
        future.map((own) => own[h]),
      ),
    ),
  );
  const warnings = overflowWarnings(predictions.flat());
  if (isWeighted && effectiveSize < FEWEST_EFFECTIVE)
    warnings.push("Few simulations of the last missing values suit those that follow them. Raise simulations.");
  return { level, steps: summaries, simulations, notes: posterior.notes, warnings };
}

/** For each column, the values whose densities are wanted, if any are. One list serves every column. */
function valuesByColumn({ columns }: Structure, at: AnyOptions["at"]): (Observation[] | undefined)[] {
  const names = columns.flatMap(({ name }) => name ?? []);
  const named = names.length > 0 && isNamed(at) ? (at as Columns) : undefined;
  const stray = Object.keys(named ?? {}).find((name) => !names.includes(name));
  if (stray !== undefined)
    throw new InputError(
      `"at" in forecast names ${show(stray)}, which is no column of y. The columns are ${show(names)}.`,
    );
  return columns.map(({ name }) => {
    const own = named ? Object.entries(named).find(([key]) => key === name)?.[1] : (at as ArrayLike<Observation>);
    return own === undefined || own === null ? undefined : inColumn(name, () => checkValues("forecast", own));
  });
}

function addTo(totals: number[][], terms: readonly ArrayLike<number>[], weight: number): void {
  for (const [h, row] of totals.entries()) for (const index of row.keys()) row[index] += weight * terms[h][index];
}
