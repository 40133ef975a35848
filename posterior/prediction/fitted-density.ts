/** The density that a fit gives to an observation picked at random from its data, to lay over their histogram. */
import type { Observation } from "../../models/families/family.js";
import { inColumn } from "../../models/hidden/bind.js";
import { type Series, seriesOf } from "../../models/hidden/series.js";
import type { Structure } from "../../models/hidden/structure.js";
import type { ParameterValues } from "../../models/parameters/field.js";
import { checkInteger, checkKeys, InputError, isInputError, isList, show } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { arrayOf, range, sum } from "../../src/numerics/arrays.js";
import type { Source } from "../source.js";
import { checkValues } from "./blank.js";
import { gridFor, isDiscreteIn } from "./grid.js";
import { type PosteriorOptions, posteriorOf } from "./posterior.js";
import { checkLevel, type Interval, intervalOf } from "./predicted.js";
import { type Probe, probe, type Setting, settingAt } from "./probe.js";

export interface FittedDensityOptions extends PosteriorOptions {
  /** By default the alphabet, the counts that the data span, or a grid over their range. */
  readonly at?: ArrayLike<number | string | boolean>;
  /** If `y` has several columns, the name of the one whose density to give. */
  readonly column?: string;
  /** For vectors: whose marginal density to give, from 1. */
  readonly coordinate?: number;
  /** The probability of the band. 0.9 by default. */
  readonly level?: number;
}

export interface FittedDensity {
  /** Whether these are the probabilities of counts or symbols. */
  readonly isDiscrete: boolean;
  readonly at: Observation[];
  /** The posterior mean at each of `at`, and a pointwise band. */
  readonly density: number[];
  readonly lower: number[];
  readonly upper: number[];
  /** states[k][i] is the part of the density that state k + 1 gives. */
  readonly states: number[][];
  /** For a zero-inflated family, the probability of exactly 0, which is also its "density" there. */
  readonly zero?: Interval;
  readonly notes: string[];
}

const MOST_STEPS = 5000;
/** Where a density depends on covariates or earlier values, it is averaged over those of this many observations. */
const MOST_SETTINGS = 100;

export function fittedDensity<State>(
  model: Model<State>,
  source: Source,
  options: FittedDensityOptions = {},
): FittedDensity {
  checkKeys("fittedDensity", options, ["at", "column", "coordinate", "level", "draws"]);
  const level = checkLevel(options.level);
  const { groups, likeliest, notes } = posteriorOf("fittedDensity", model, source, options.draws ?? 200);
  const { structure } = likeliest;
  const column = columnIn(structure, options.column);
  const series = seriesOf(structure)[column];
  const { components, name } = series;
  const first = range(structure.length).find((step) => !series.observed.isMissing(step));
  if (first === undefined) throw new InputError("fittedDensity needs at least one observation that is not missing.");
  const setting = settingAt(series, structure.layout, first);
  const example = series.y[setting.position];
  const dimension = isList(example) ? example.length : 1;
  if (dimension > 1 && !components.complete)
    throw new InputError("fittedDensity draws one coordinate of a vector, and this family has no marginal densities.");
  const d = checkInteger("coordinate", options.coordinate ?? 1, 1, dimension) - 1;
  const isDiscrete = isDiscreteIn(series, setting, likeliest.draws[0]);
  const at = checkValues("fittedDensity", options.at ?? components.alphabet ?? gridFor(series, setting, d, isDiscrete));
  // With the other coordinates missing, the density of a vector is a marginal one.
  const values = isList(example)
    ? at.map((value) => arrayOf(dimension, (i) => (i === d ? (value as number) : null)))
    : [...at, ...(components.isZeroInflated ? [0] : [])];

  const states = arrayOf(structure.process.states, () => at.map(() => 0));
  const curves = groups.flatMap((group) => {
    const partsUnder = inColumn(name, () => densityParts(excerptWith(group.structure, column), column, values));
    return group.draws.map((parameters) => {
      const parts = partsUnder(parameters);
      if (group === likeliest)
        for (const [k, row] of states.entries()) for (const i of row.keys()) row[i] += parts[k][i] / group.draws.length;
      return values.map((_, i) => sum(parts.map((part) => part[i])));
    });
  });
  const bands = values.map((_, i) =>
    intervalOf(
      curves.map((curve) => curve[i]),
      level,
    ),
  );
  const [zero] = bands.splice(at.length);
  const [density, lower, upper] = (["mean", "lower", "upper"] as const).map((key) => bands.map((band) => band[key]));
  return { isDiscrete, at, density, lower, upper, states, ...(zero && { zero }), notes };
}

function columnIn({ columns }: Structure, wanted?: string): number {
  const names = columns.map(({ name }) => name);
  const index = wanted === undefined && names.length === 1 ? 0 : names.indexOf(wanted);
  if (index >= 0) return index;
  if (names[0] === undefined) throw new InputError("fittedDensity was given a column, but this model's y has none.");
  throw new InputError(`"column" in fittedDensity must be one of ${show(names)}, but is ${show(wanted)}.`);
}

/** Part of long data, unless that would lose every value of a sparse column. */
function excerptWith(structure: Structure, column: number): Structure {
  const excerpt = structure.excerpt(MOST_STEPS, 0.5);
  return range(excerpt.length).every((step) => excerpt.byColumn[column].isMissing(step)) ? structure : excerpt;
}

/** result[k][i] = the mean over the observations t of P(z_t = k | y) f_k(values[i] | the setting of t). */
function densityParts(
  structure: Structure,
  column: number,
  values: readonly Observation[],
): (parameters: ParameterValues) => number[][] {
  const { layout, length } = structure;
  const series = seriesOf(structure)[column];
  const { components, observed } = series;
  const K = structure.process.states;
  const seen = range(length).filter((step) => !observed.isMissing(step));
  const count = components.lags || components.covariates ? Math.min(MOST_SETTINGS, seen.length) : 0;
  // Steps of the golden ratio keep the choice from locking on to a period in the covariates.
  const spread = (index: number): number => Math.floor(((index + ((index * 0.618034) % 1)) * seen.length) / count);
  const stepsBySetting = count === 0 ? [seen] : arrayOf(count, (index) => [seen[spread(index)]]);
  const probes = stepsBySetting.map(([step]) => probeWithin(series, K, settingAt(series, layout, step), values));
  const smoothed = new Float64Array(length * K);
  return (parameters) => {
    structure.probabilities(parameters, "smoothed", smoothed);
    const parts = arrayOf(K, () => values.map(() => 0));
    stepsBySetting.forEach((steps, index) => {
      const densities = probes[index](parameters);
      for (let k = 0; k < K; k++) {
        const share = sum(steps.map((t) => smoothed[t * K + k])) / steps.length / stepsBySetting.length;
        for (let i = 0; i < values.length; i++) parts[k][i] += share * densities[i * K + k];
      }
    });
    return parts;
  };
}

/** A covariate may rule a value out, as few trials do many successes. Its density there is 0. */
function probeWithin(series: Series, states: number, setting: Setting, values: readonly Observation[]): Probe {
  const { components } = series;
  try {
    return probe(components, [setting], values);
  } catch (error) {
    if (!components.covariates || !isInputError(error)) throw error;
    if (values.length === 1) return () => new Float64Array(states);
    const singles = values.map((value) => probeWithin(series, states, setting, [value]));
    return (parameters) => Float64Array.from(singles.flatMap((single) => [...single(parameters)]));
  }
}
