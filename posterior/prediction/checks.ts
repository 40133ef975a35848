/** Predictive checks: whether data simulated from the model look like the real ones (Box 1980; Gelman, Meng and Stern 1996). */
import { warnAbout } from "../../diagnostics/warnings.js";
import type { Observation } from "../../models/families/family.js";
import { isAbsent } from "../../models/families/observations.js";
import { simulateData } from "../../models/hidden/simulate.js";
import type { Structure } from "../../models/hidden/structure.js";
import type { ParameterValues } from "../../models/parameters/field.js";
import { drawFromPrior } from "../../models/parameters/field-entries.js";
import type { Draws, Fit } from "../../src/draws.js";
import { checkModel } from "../../src/driver.js";
import { checkInteger, checkKeys, InputError, isList, show } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { normaliseLogs } from "../../src/numerics/log-space.js";
import { createRandom, type Random } from "../../src/random.js";
import { isBlank } from "./blank.js";
import { fixedCountStructure, posteriorOf } from "./posterior.js";
import { checkLevel, type Interval, intervalOf } from "./predicted.js";
import { defaultStatistics, type Statistics } from "./statistics.js";

export interface CheckOptions {
  /** In place of the default ones. Each takes data in the order of y, with the same values missing. */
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

export interface CheckedStatistic extends Interval {
  readonly observed: number;
  /** The share of replicates above the observed value, with ties counted as half. Near 0 or 1, the model misses it. */
  readonly pValue: number;
  /** Its value in each replicate where it is finite. */
  readonly replicated: number[];
}

export interface PredictiveCheck {
  readonly kind: "prior" | "posterior";
  readonly level: number;
  readonly statistics: Record<string, CheckedStatistic>;
  /** The first `keep` simulated data sets, from draws that are spread over the posterior. */
  readonly replicates: Observation[][];
  readonly warnings: string[];
}

interface Draw {
  readonly structure: Structure;
  readonly parameters: ParameterValues;
}

const EXTREME = 0.01;

export function posteriorPredictive<State>(
  model: Model<State>,
  source: Fit | Draws,
  options: CheckOptions = {},
): PredictiveCheck {
  const count = replicateCount("posteriorPredictive", options);
  const { groups } = posteriorOf("posteriorPredictive", model, source, count);
  const draws = groups.flatMap(({ structure, draws }) => draws.map((parameters) => ({ structure, parameters })));
  const random = createRandom(options.seed ?? 1);
  // Shuffled, so that the replicates that are kept do not all come from one chain or one count.
  const order = draws.map((draw) => ({ draw, key: random.uniform() })).sort((a, b) => a.key - b.key);
  return check(
    "posterior",
    arrayOf(count, (index) => order[index % order.length].draw),
    options,
    random,
  );
}

export function priorPredictive<State>(model: Model<State>, options: CheckOptions = {}): PredictiveCheck {
  checkModel("priorPredictive", model);
  const count = replicateCount("priorPredictive", options);
  const { varying } = model;
  const random = createRandom(options.seed ?? 1);
  const logMasses = varying
    ? arrayOf(varying.most - varying.least + 1, (i) => varying.logPrior(varying.least + i))
    : [0];
  const masses = normaliseLogs(logMasses).map(Math.exp);
  const draws = arrayOf(count, () => {
    const structure = fixedCountStructure(
      "priorPredictive",
      varying?.at(varying.least + random.index(masses)) ?? model,
    );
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
): PredictiveCheck {
  const level = checkLevel(options.level);
  const keep = checkInteger("keep", options.keep ?? 0, 0, draws.length);
  const y = Array.from(draws[0].structure.y);
  if (y.every(isBlank)) throw new InputError("A predictive check needs at least one observation that is not missing.");
  const measure = options.statistics ? givenStatistics(options.statistics) : defaultStatistics(draws[0].structure);

  const replicates: Observation[][] = [];
  const measured = draws.map(({ structure, parameters }) => {
    const simulated = simulateData(structure, parameters, structure.layout, random).y[0];
    const replicate = simulated.map((value, position) => masked(value, y[position]));
    if (replicates.length < keep) replicates.push(replicate);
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
  const advice = kind === "prior" ? "The priors expect other data than these." : "Try more states, or another family.";
  const warnings = [
    ...warnAbout(
      namesWhere(({ pValue }) => Math.min(pValue, 1 - pValue) < EXTREME),
      (list) => `Simulated data seldom match the real ones in their ${list}. ${advice}`,
    ),
    ...warnAbout(
      namesWhere(({ replicated }) => replicated.length < draws.length),
      (list) => `Replicates in which ${list} overflowed or was undefined were left out.`,
    ),
  ];
  return { kind, level, statistics: Object.fromEntries(entries), replicates, warnings };
}

/** A replicate lacks what the data lack. */
function masked(value: Observation, real: Observation): Observation {
  if (isBlank(real)) return real;
  return isList(real) ? Array.from(value as number[], (entry, d) => (isAbsent(real[d]) ? Number.NaN : entry)) : value;
}

function givenStatistics(given: NonNullable<CheckOptions["statistics"]>): Statistics {
  const entries = Object.entries(given);
  if (entries.length === 0 || isList(given) || entries.some(([, statistic]) => typeof statistic !== "function"))
    throw new InputError(`statistics takes named functions, as in { largest: (y) => ... }, but got ${show(given)}.`);
  // A copy each, since a statistic such as a median may well sort its argument.
  return (y) => Object.fromEntries(entries.map(([name, statistic]) => [name, statistic([...y] as never)]));
}
