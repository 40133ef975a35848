/** Predictive checks: whether data simulated from the model look like the real ones (Box 1980; Gelman, Meng and Stern 1996). */
import { warnAbout } from "../../diagnostics/warnings.js";
import type { Observation } from "../../models/families/family.js";
import { isAbsent } from "../../models/families/observations.js";
import { structureOf } from "../../models/hidden/at-parameters.js";
import { shapedLikeY } from "../../models/hidden/data.js";
import { simulateData } from "../../models/hidden/simulate.js";
import type { Structure } from "../../models/hidden/structure.js";
import type { ParameterValues } from "../../models/parameters/field.js";
import { drawFromPrior } from "../../models/parameters/field-entries.js";
import { checkModel } from "../../src/driver.js";
import { checkInteger, checkKeys, InputError, isList, show } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { normaliseLogs } from "../../src/numerics/log-space.js";
import { createRandom, type Random } from "../../src/random.js";
import { type Source, sourceNotes } from "../source.js";
import { isBlank } from "./blank.js";
import { type CheckedStatistic, FEW_STATISTICS, isExtreme, missedAmongMany } from "./misfit.js";
import { type ModelOfColumns, posteriorOf } from "./posterior.js";
import { checkLevel, intervalOf } from "./predicted.js";
import { defaultStatistics, type Statistics } from "./statistics.js";

export interface CheckOptions {
  /** In place of the default ones. Each takes data in the order of y, with the same values missing: with columns, an object of them. */
  readonly statistics?: Readonly<Record<string, (y: never) => number>>;
  /** How many data sets to simulate. 500 by default. */
  readonly replicates?: number;
  /** How many of them to return. None by default. */
  readonly keep?: number;
  /** The probability of each interval. 0.9 by default. */
  readonly level?: number;
  /** 1 by default. */
  readonly seed?: number;
}

/** If `y` has columns, `Y` is an object of them. */
export interface PredictiveCheck<Y = Observation[]> {
  readonly kind: "prior" | "posterior";
  readonly level: number;
  readonly statistics: Record<string, CheckedStatistic>;
  /** The first `keep` simulated data sets, from draws that are spread over the posterior. */
  readonly replicates: Y[];
  /** The names of the columns, if `y` has any. */
  readonly columns?: string[];
  /** Present for a maximum-likelihood estimate. */
  readonly notes?: string[];
  readonly warnings: string[];
}

interface Draw {
  readonly structure: Structure;
  readonly parameters: ParameterValues;
}

type ColumnsCheck = PredictiveCheck<Record<string, Observation[]>>;

/** Each replicate has fresh hidden states, whichever of the real ones are known, and the real covariates. */
export function posteriorPredictive<State>(
  model: ModelOfColumns<State>,
  source: Source,
  options?: CheckOptions,
): ColumnsCheck;
export function posteriorPredictive<State>(
  model: Model<State>,
  source: Source,
  options?: CheckOptions,
): PredictiveCheck;
export function posteriorPredictive(
  model: Model,
  source: Source,
  options: CheckOptions = {},
): PredictiveCheck<unknown> {
  const count = replicateCount("posteriorPredictive", options);
  const { groups } = posteriorOf("posteriorPredictive", model, source, count);
  const draws = groups.flatMap(({ structure, draws }) => draws.map((parameters) => ({ structure, parameters })));
  const random = createRandom(options.seed ?? 1);
  // Shuffled, so that the replicates that are kept do not all come from one chain or one count.
  const order = draws.map((draw) => ({ draw, key: random.uniform() })).sort((a, b) => a.key - b.key);
  const cycled = arrayOf(count, (index) => order[index % order.length].draw);
  return { ...check("posterior", cycled, options, random), ...sourceNotes(source) };
}

/** The same with the parameters drawn from their prior. */
export function priorPredictive<State>(model: ModelOfColumns<State>, options?: CheckOptions): ColumnsCheck;
export function priorPredictive<State>(model: Model<State>, options?: CheckOptions): PredictiveCheck;
export function priorPredictive(model: Model, options: CheckOptions = {}): PredictiveCheck<unknown> {
  checkModel("priorPredictive", model);
  const count = replicateCount("priorPredictive", options);
  const { varying } = model;
  const random = createRandom(options.seed ?? 1);
  const logMasses = varying
    ? arrayOf(varying.most - varying.least + 1, (i) => varying.logPrior(varying.least + i))
    : [0];
  const masses = normaliseLogs(logMasses).map(Math.exp);
  const draws = arrayOf(count, () => {
    const structure = structureOf("priorPredictive", varying?.at(varying.least + random.index(masses)) ?? model);
    return { structure, parameters: drawFromPrior(structure.fields, random) };
  });
  return check("prior", draws, options, random);
}

function replicateCount(owner: string, options: CheckOptions): number {
  checkKeys(owner, options, ["statistics", "replicates", "keep", "level", "seed"]);
  return checkInteger("replicates", options.replicates ?? 500, 2);
}

function check(
  kind: PredictiveCheck["kind"],
  draws: readonly Draw[],
  options: CheckOptions,
  random: Random,
): PredictiveCheck<unknown> {
  const level = checkLevel(options.level);
  const keep = checkInteger("keep", options.keep ?? 0, 0, draws.length);
  const [{ structure: first }] = draws;
  const y = first.frame.y.map((values) => Array.from(values));
  if (y.every((values) => values.every(isBlank)))
    throw new InputError("A predictive check needs at least one observation that is not missing.");
  const measure = options.statistics ? givenStatistics(first, options.statistics) : defaultStatistics(first);

  const replicates: unknown[] = [];
  const measured = draws.map(({ structure, parameters }) => {
    const simulated = simulateData(structure, parameters, structure.layout, random).y;
    const replicate = simulated.map((values, c) => values.map((value, position) => masked(value, y[c][position])));
    if (replicates.length < keep) replicates.push(shapedLikeY(structure, replicate));
    return measure(replicate);
  });

  const entries = Object.entries(measure(y)).map(([name, observed]): [string, CheckedStatistic] => {
    const replicated = measured.map((values) => values[name]).filter(Number.isFinite);
    if (!Number.isFinite(observed) || replicated.length === 0)
      throw new InputError(
        `The statistic ${show(name)} is not a finite number for ${replicated.length > 0 ? "the data" : "any replicate"}. ` +
          "Does it allow for missing values?",
      );
    const above = replicated.reduce((total, value) => total + (1 + Math.sign(value - observed)) / 2, 0);
    return [name, { observed, ...intervalOf(replicated, level), pValue: above / replicated.length, replicated }];
  });
  const namesWhere = (isSo: (found: CheckedStatistic) => boolean): string[] =>
    entries.filter(([, found]) => isSo(found)).map(([name]) => name);
  const statistics = Object.fromEntries(entries);
  const columns = first.columns.flatMap(({ name }) => name ?? []);
  const areMany = columns.length > 1 && entries.length > FEW_STATISTICS;
  const advice = kind === "prior" ? "The priors expect other data than these." : "Try more states, or another family.";
  const warnings = [
    ...warnAbout(
      areMany ? missedAmongMany(statistics, measured) : namesWhere(isExtreme),
      (list) => `Simulated data seldom match the real ones in their ${list}. ${advice}`,
    ),
    ...warnAbout(
      namesWhere(({ replicated }) => replicated.length < draws.length),
      (list) => `Replicates in which ${list} overflowed or was undefined were left out.`,
    ),
  ];
  return { kind, level, statistics, replicates, ...(columns.length > 0 && { columns }), warnings };
}

/** A replicate lacks what the data lack. */
function masked(value: Observation, real: Observation): Observation {
  if (isBlank(real)) return real;
  return isList(real) ? Array.from(value as number[], (entry, d) => (isAbsent(real[d]) ? Number.NaN : entry)) : value;
}

function givenStatistics(structure: Structure, given: NonNullable<CheckOptions["statistics"]>): Statistics {
  const entries = Object.entries(given);
  if (entries.length === 0 || isList(given) || entries.some(([, statistic]) => typeof statistic !== "function"))
    throw new InputError(`statistics takes named functions, as in { largest: (y) => ... }, but got ${show(given)}.`);
  // A copy each, since a statistic such as a median may well sort its argument.
  const copyOf = (y: Parameters<Statistics>[0]): unknown =>
    shapedLikeY(
      structure,
      y.map((values) => [...values]),
    );
  return (y) => Object.fromEntries(entries.map(([name, statistic]) => [name, statistic(copyOf(y) as never)]));
}
