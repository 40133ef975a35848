/**
 * The Gibbs updates and the M step of fields that have neither in closed form, from the log-likelihood of their
 * statistics alone. Both work along one coordinate at a time, and on one state at a time where they can.
 */
import { MOST_DOUBLINGS, sliceOffset } from "../../samplers/slice/slice-step.js";
import { isDomainError } from "../../src/errors.js";
import type { Coordinates } from "../../src/model.js";
import { argMax, arrayOf } from "../../src/numerics/arrays.js";
import { TURN } from "../../src/numerics/circle.js";
import { newtonStep } from "../../src/numerics/newton-step.js";
import { once } from "../../src/numerics/once.js";
import type { Random } from "../../src/random.js";
import type { Conditional } from "./conditional.js";
import { coordinatesOfEntries } from "./coordinates.js";
import { type Entry, holdAt, logDensityOf, type ParameterValues } from "./entry.js";
import { type Field, isFree } from "./field.js";
import { blockOf, entriesOfFields, shapesOf, withoutPriors } from "./field-entries.js";

/** A log-likelihood that is a sum over units, such as the states or the rows of a matrix. */
export interface Terms<Statistics> {
  readonly units: number;
  /** The part that depends on a unit's own entries, or with none given the whole. */
  logLikelihood(parameters: ParameterValues, statistics: Statistics, unit?: number): number;
  /** How many observations bear on that part. */
  count(statistics: Statistics, unit?: number): number;
}

/** What a part needs of them. */
export interface NumericalUpdates<Statistics> {
  readonly conditionals: Record<string, Conditional<ParameterValues, Statistics>>;
  /** Parameters under which the statistics are at least as likely. */
  maximise(parameters: ParameterValues, statistics: Statistics): ParameterValues;
  /** The same from a start that may be anywhere. With `random`, draws from the prior are tried as starts too. */
  roughFit(parameters: ParameterValues, statistics: Statistics, random?: Random): ParameterValues;
}

/** The entries of one unit, or all of them. */
interface Block {
  readonly unit?: number;
  /** In the order of the prior. */
  readonly entries: readonly Entry[];
  readonly coordinates: Coordinates<ParameterValues>;
  /** For each field that this block is the one to move, its coordinates. */
  readonly axes: ReadonlyMap<string, readonly number[]>;
}

const ROUGH = { draws: 8, sweeps: 6 };
/** A slice starts about this many standard errors wide, if one observation gives an error of a unit of the coordinate. */
const WIDTH = 4;

function blocksOf(fields: readonly Field[], units: number): Block[] {
  const isByUnit = ({ place }: Entry): boolean => place.length > 0 && units > 1;
  const byState = new Set(fields.filter(({ stateAxes }) => stateAxes > 0).map(({ name }) => name));
  const unitOf = (entry: Entry): number | undefined =>
    isByUnit(entry) && byState.has(entry.name) ? entry.place[0] : undefined;
  const [example, ordered, all] = [shapesOf(fields), blockOf(fields), entriesOfFields(fields)];
  return [...arrayOf(units, (unit) => unit), undefined].flatMap((unit) => {
    const isIn = (entry: Entry): boolean => unit === undefined || unitOf(entry) === unit;
    const own = new Set(ordered.filter((entry) => !entry.isFixed && unitOf(entry) === unit).map(({ name }) => name));
    if (own.size === 0) return [];
    const coordinates = coordinatesOfEntries(ordered.filter(isIn), example);
    const axesOf = (name: string): number[] =>
      coordinates.names.flatMap((full, axis) => (full === name || full.startsWith(`${name}[`) ? axis : []));
    return {
      unit,
      entries: all.filter(isIn),
      coordinates,
      axes: new Map([...own].map((name) => [name, axesOf(name)])),
    };
  });
}

function orImpossible(logDensity: () => number): number {
  try {
    const value = logDensity();
    return value < Infinity ? value : -Infinity;
  } catch (error) {
    if (isDomainError(error)) return -Infinity;
    throw error;
  }
}

/** With the entries for which `isWanted` holds drawn from their prior. */
function redrawn(
  { entries }: Block,
  parameters: ParameterValues,
  random: Random,
  isWanted: (entry: Entry, soFar: ParameterValues) => boolean = () => true,
): ParameterValues {
  const next = { ...parameters };
  for (const entry of entries)
    if (isWanted(entry, next)) holdAt(next, entry, { value: entry.given(next).sample(random), exact: null });
  return next;
}

export function numericalUpdates<Statistics>(
  fields: readonly Field[],
  terms: Terms<Statistics>,
): NumericalUpdates<Statistics> {
  const blocks = once(() => blocksOf(fields, terms.units));
  const flatBlocks = once(() => blocksOf(withoutPriors(fields), terms.units));
  // The other parameters of the model would only make each copy dearer.
  const own = (all: ParameterValues): ParameterValues => Object.fromEntries(fields.map(({ key }) => [key, all[key]]));

  function slice(
    block: Block,
    field: Field,
    current: ParameterValues,
    statistics: Statistics,
    random: Random,
  ): ParameterValues {
    const { unit, entries, coordinates } = block;
    const count = terms.count(statistics, unit);
    if (count === 0) return redrawn(block, current, random);
    const logLikelihood = (at: ParameterValues): number =>
      field.isHyperparameter ? 0 : terms.logLikelihood(at, statistics, unit);
    // Only a starting value can lie outside the prior, since maximum likelihood knows nothing of it.
    const isOutside = (entry: Entry, at: ParameterValues): boolean => logDensityOf([entry], at) === -Infinity;
    let here = { state: redrawn(block, current, random, isOutside), logDensity: Number.NaN };
    let position = coordinates.read(here.state);
    const pointAt = (elsewhere: readonly number[]): typeof here => {
      const { state, logJacobian } = coordinates.write(elsewhere, here.state);
      const logDensity = orImpossible(() => {
        const logPrior = logJacobian + logDensityOf(entries, state);
        return logPrior > -Infinity ? logPrior + logLikelihood(state) : -Infinity;
      });
      return { state, logDensity };
    };
    const start = pointAt(position);
    if (start.logDensity === -Infinity) return here.state;
    here = start;
    for (const axis of block.axes.get(field.name) ?? []) {
      const isCircular = coordinates.isCircular?.[axis];
      const width = isCircular ? TURN : Math.min(1, WIDTH / Math.sqrt(field.isHyperparameter ? 1 : count));
      const seen = new Map([[0, here]]);
      const at = (offset: number): typeof here => {
        if (!seen.has(offset)) seen.set(offset, pointAt(position.with(axis, position[axis] + width * offset)));
        return seen.get(offset) as typeof here;
      };
      const offset = sliceOffset((x) => at(x).logDensity, here.logDensity, isCircular ? 0 : MOST_DOUBLINGS, random);
      here = at(offset);
      position = position.with(axis, position[axis] + width * offset);
    }
    return here.state;
  }

  function climb(block: Block, current: ParameterValues, statistics: Statistics): ParameterValues {
    const { unit, coordinates } = block;
    const heightOf = (at: ParameterValues): number => orImpossible(() => terms.logLikelihood(at, statistics, unit));
    const first = heightOf(current);
    let [position, height] = [coordinates.read(current), first];
    for (const axis of [...block.axes.values()].flat()) {
      const along = (x: number): number => heightOf(coordinates.write(position.with(axis, x), current).state);
      const top = newtonStep(along, position[axis], height);
      [position, height] = [position.with(axis, top.x), top.height];
    }
    return height > first ? coordinates.write(position, current).state : current;
  }

  const occupied = (statistics: Statistics): Block[] =>
    flatBlocks().filter(({ unit }) => terms.count(statistics, unit) > 0);
  const sweep = (parameters: ParameterValues, statistics: Statistics): ParameterValues =>
    occupied(statistics).reduce((current, block) => climb(block, current, statistics), parameters);

  const conditionalOf = (field: Field): Conditional<ParameterValues, Statistics> => ({
    method: "slice",
    isCostly: true,
    draw: (parameters, statistics, { random }) =>
      blocks()
        .filter(({ axes }) => axes.has(field.name))
        .reduce((current, block) => slice(block, field, current, statistics, random), own(parameters)),
  });

  return {
    conditionals: Object.fromEntries(fields.filter(isFree).map((field) => [field.name, conditionalOf(field)])),
    maximise: (parameters, statistics) => ({ ...parameters, ...sweep(own(parameters), statistics) }),
    roughFit(parameters, statistics, random) {
      let best = own(parameters);
      for (const block of blocks().toReversed()) {
        const { coordinates, unit } = block;
        const origin = coordinates.write(
          coordinates.names.map(() => 0),
          best,
        ).state;
        const starts = [origin, best, ...(random ? arrayOf(ROUGH.draws, () => redrawn(block, best, random)) : [])];
        best = starts[argMax(starts.map((at) => orImpossible(() => terms.logLikelihood(at, statistics, unit))))];
      }
      for (let round = 0; round < ROUGH.sweeps; round++) best = sweep(best, statistics);
      return { ...parameters, ...best };
    },
  };
}
