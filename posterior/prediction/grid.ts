/** The values at which a column's density is worth drawing. */
import type { Observation } from "../../models/families/family.js";
import { spreadOf } from "../../models/families/observations.js";
import type { Series } from "../../models/hidden/series.js";
import type { ParameterValues } from "../../models/parameters/field.js";
import { isInputError, isList } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { createRandom } from "../../src/random.js";
import { probe, type Setting } from "./probe.js";

const GRID_POINTS = 200;

/** A family that does not say is judged by what it simulates. */
export function isDiscreteIn(
  { components }: Series,
  { earlier, position }: Setting,
  parameters: ParameterValues,
): boolean {
  if (components.alphabet || components.isDiscrete) return true;
  if (components.hasMassAtZero) return false;
  const random = createRandom(1);
  const draw = (): Observation => components.simulate(parameters, 0, position, random, (lag) => earlier.at(-lag));
  return arrayOf(20, draw).every(Number.isSafeInteger);
}

/** The circle, the counts that coordinate `d` spans, or a little more than its range where the family allows that. */
export function gridFor({ y, components }: Series, setting: Setting, d: number, isDiscrete: boolean): number[] {
  const evenly = (low: number, width: number): number[] =>
    arrayOf(GRID_POINTS, (index) => low + (index * width) / (GRID_POINTS - 1));
  if (components.isCircular) return evenly(-Math.PI, 2 * Math.PI);
  const series = Float64Array.from(y, (value) => Number((isList(value) ? value[d] : value) ?? Number.NaN));
  const hasMass = components.hasMassAtZero && !isDiscrete;
  const { least, greatest } = spreadOf(hasMass && series.some(Boolean) ? series.filter(Boolean) : series);
  if (isDiscrete) {
    const stride = Math.ceil((greatest - least + 1) / GRID_POINTS);
    return arrayOf(Math.floor((greatest - least) / stride) + 1, (index) => least + index * stride);
  }
  const isAllowed = (value: number): boolean => {
    try {
      return Boolean(isList(y[setting.position]) || probe(components, [setting], [value]));
    } catch (error) {
      if (isInputError(error)) return false;
      throw error;
    }
  };
  const margin = 0.1 * (greatest - least || 1);
  const [below, above] = [least - margin, greatest + margin].map((end) => (isAllowed(end) ? margin : 0));
  const grid = evenly(least - below, greatest - least + (below + above));
  // Rounding must not carry the last point out of the family's range, and a mass is no part of a curve.
  return grid
    .map((value) => (above > 0 ? value : Math.min(value, greatest)))
    .filter((value) => !hasMass || value !== 0);
}
