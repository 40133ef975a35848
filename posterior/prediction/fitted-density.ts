/** The density that a fit gives to an observation picked at random from its data, to lay over their histogram. */
import type { Observation } from "../../models/families/family.js";
import { spreadOf } from "../../models/families/observations.js";
import type { Structure } from "../../models/hidden/structure.js";
import type { ParameterValues } from "../../models/parameters/field.js";
import type { Draws, Fit } from "../../src/draws.js";
import { checkInteger, checkKeys, InputError, isInputError, isList } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { arrayOf, range, sum } from "../../src/numerics/arrays.js";
import { createRandom } from "../../src/random.js";
import { checkValues } from "./blank.js";
import { type PosteriorOptions, posteriorOf } from "./posterior.js";
import { checkLevel, intervalOf } from "./predicted.js";
import { type Probe, probe, type Setting } from "./probe.js";

export interface FittedDensityOptions extends PosteriorOptions {
  /** By default the alphabet, the counts that the data span, or a grid over their range. */
  readonly at?: ArrayLike<number | string | boolean>;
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
  readonly notes: string[];
}

const GRID_POINTS = 200;
const MOST_STEPS = 5000;
/** Where a density depends on covariates or earlier values, it is averaged over those of this many observations. */
const MOST_SETTINGS = 100;

export function fittedDensity<State>(
  model: Model<State>,
  source: Fit | Draws,
  options: FittedDensityOptions = {},
): FittedDensity {
  checkKeys("fittedDensity", options, ["at", "coordinate", "level", "draws"]);
  const level = checkLevel(options.level);
  const { groups, likeliest, notes } = posteriorOf("fittedDensity", model, source, options.draws ?? 200);
  const { structure } = likeliest;
  const { components } = structure;
  const first = range(structure.length).find((step) => !structure.observed.isMissing(step));
  if (first === undefined) throw new InputError("fittedDensity needs at least one observation that is not missing.");
  const example = structure.y[structure.layout.positions[first]];
  const dimension = isList(example) ? example.length : 1;
  const d = checkInteger("coordinate", options.coordinate ?? 1, 1, dimension) - 1;
  const isDiscrete = Boolean(components.alphabet) || givesWholeNumbers(structure, likeliest.draws[0], first);
  const at = checkValues("fittedDensity", options.at ?? components.alphabet ?? gridFor(structure, d, isDiscrete));
  // With the other coordinates missing, the density of a vector is a marginal one.
  const values = isList(example)
    ? at.map((value) => arrayOf(dimension, (i) => (i === d ? (value as number) : null)))
    : at;

  const states = arrayOf(structure.process.states, () => at.map(() => 0));
  const curves = groups.flatMap((group) => {
    const partsUnder = densityParts(group.structure.excerpt(MOST_STEPS, 0.5), values);
    return group.draws.map((parameters) => {
      const parts = partsUnder(parameters);
      if (group === likeliest)
        for (const [k, row] of states.entries()) for (const i of row.keys()) row[i] += parts[k][i] / group.draws.length;
      return at.map((_, i) => sum(parts.map((part) => part[i])));
    });
  });
  const bands = at.map((_, i) =>
    intervalOf(
      curves.map((curve) => curve[i]),
      level,
    ),
  );
  const [density, lower, upper] = (["mean", "lower", "upper"] as const).map((key) => bands.map((band) => band[key]));
  return { isDiscrete, at, density, lower, upper, states, notes };
}

function settingAt({ y, layout, components }: Structure, step: number): Setting {
  const earlier: Observation[] = [];
  for (let position = layout.positions[step]; earlier.length < (components.lags ?? 0); ) {
    position = layout.previous(position);
    earlier.unshift(y[position]);
  }
  return { earlier, covariate: components.covariates?.values[layout.positions[step]] };
}

function givesWholeNumbers(structure: Structure, parameters: ParameterValues, step: number): boolean {
  const { earlier } = settingAt(structure, step);
  const [position, random] = [structure.layout.positions[step], createRandom(1)];
  const draw = (): Observation =>
    structure.components.simulate(parameters, 0, position, random, (lag) => earlier.at(-lag));
  return arrayOf(20, draw).every(Number.isSafeInteger);
}

function gridFor({ y }: Structure, d: number, isDiscrete: boolean): number[] {
  const series = Float64Array.from(y, (value) => Number((isList(value) ? value[d] : value) ?? Number.NaN));
  const { least, greatest } = spreadOf(series);
  if (isDiscrete) {
    const stride = Math.ceil((greatest - least + 1) / GRID_POINTS);
    return arrayOf(Math.floor((greatest - least) / stride) + 1, (index) => least + index * stride);
  }
  const margin = 0.1 * (greatest - least || 1);
  return arrayOf(
    GRID_POINTS,
    (index) => least - margin + (index * (greatest - least + 2 * margin)) / (GRID_POINTS - 1),
  );
}

/** result[k][i] = the mean over the observations t of P(z_t = k | y) f_k(values[i] | the setting of t). */
function densityParts(
  structure: Structure,
  values: readonly Observation[],
): (parameters: ParameterValues) => number[][] {
  const { components, observed, length } = structure;
  const K = structure.process.states;
  const seen = range(length).filter((step) => !observed.isMissing(step));
  const count = components.lags || components.covariates ? Math.min(MOST_SETTINGS, seen.length) : 0;
  // Steps of the golden ratio keep the choice from locking on to a period in the covariates.
  const spread = (index: number): number => Math.floor(((index + ((index * 0.618034) % 1)) * seen.length) / count);
  const stepsBySetting = count === 0 ? [seen] : arrayOf(count, (index) => [seen[spread(index)]]);
  const probes = stepsBySetting.map(([step]) => probeWithin(structure, settingAt(structure, step), values));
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
function probeWithin(structure: Structure, setting: Setting, values: readonly Observation[]): Probe {
  const { components, process } = structure;
  try {
    return probe(components, [setting], values);
  } catch (error) {
    if (!components.covariates || !isInputError(error)) throw error;
    if (values.length === 1) return () => new Float64Array(process.states);
    const singles = values.map((value) => probeWithin(structure, setting, [value]));
    return (parameters) => Float64Array.from(singles.flatMap((single) => [...single(parameters)]));
  }
}
