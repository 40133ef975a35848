/** The fields of a linear predictor for each cell of an array, such as each state or each move between two. */
import { mul, sub } from "../../src/autodiff/elementwise.js";
import type { Real } from "../../src/autodiff/traced.js";
import { isDistribution } from "../../src/distributions/distribution.js";
import { InputError, isList } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { flattenInto, indicesOf, nestedOf } from "../../src/numerics/nested.js";
import type { Value } from "../../src/transforms.js";
import { isNamed } from "../parameters/covariates.js";
import type { Field, ParameterValues, Prior } from "../parameters/field.js";
import { type Domain, fixedPrior } from "../parameters/value-prior.js";
import { coefficientPrior, type Fallback, type Origin, REALS, zeroSumPrior } from "./coefficient-priors.js";
import type { Design } from "./design.js";
import type { Linear } from "./linear.js";

/** The array of predictors, and the scale of their default priors. */
export interface Cells {
  readonly shape: readonly number[];
  /** How many of the leading axes run over the states. A shared coefficient lacks them. */
  readonly stateAxes: number;
  /** A "baseline" and a category that is "never" taken both have a predictor of 0. By default all are "free". */
  roleOf?(place: readonly number[]): "free" | "baseline" | "never";
  /** Whether the free cells along the last axis sum to 0, in place of having a baseline. */
  readonly sumsToZero?: boolean;
  /** The default prior of a predictor at the covariates' means. */
  readonly intercept: { readonly centre: number; readonly sd: number; readonly domain?: Domain };
  /** The prior sd of the change in a predictor over a regressor's spread. */
  readonly effect: number;
  /** For each index of the last axis, if they differ in their units: a shift of that centre, and a factor of both sds. */
  readonly scales?: readonly { readonly centre: number; readonly range: number }[];
}

export class Predictor {
  /** The intercept, and then the coefficient of each regressor. */
  readonly fields: readonly Field[];
  readonly places: readonly (readonly number[])[];
  private readonly sharedAxes: number;
  private readonly isFree: readonly boolean[];

  constructor(
    readonly parameter: string,
    { linear }: Linear,
    readonly design: Design,
    private readonly cells: Cells,
  ) {
    const { regressors, factor, meanOffset } = design;
    const keys = ["intercept", ...regressors.map(({ name }) => name)].map((name) => `${parameter}_${name}`);
    this.places = indicesOf(cells.shape);
    this.sharedAxes = linear.shared ? cells.stateAxes : 0;
    this.isFree = this.places.map((place) => (cells.roleOf?.(place) ?? "free") === "free");
    /** `start`, less each coefficient from regressor `first` on times its weight. */
    const less =
      (start: number, first: number, weightOf: (j: number) => number, place: readonly number[]): Origin =>
      (parameters) => {
        let origin: Real = start;
        for (let j = first; j < regressors.length; j++)
          origin = sub(origin, mul(weightOf(j), valueAt(parameters[keys[j + 1]], place) as Real));
        return origin;
      };

    const { centre, sd, domain } = cells.intercept;
    const intercept = this.fieldOf(keys[0], linear.intercept, 0, { sd, centre }, cells.effect, domain, (place) =>
      less(
        centre + this.scaleAt(place).centre - meanOffset,
        0,
        (j) => regressors[j].mean,
        place.slice(this.sharedAxes),
      ),
    );
    const byName = isNamed(linear.coefficient) && !isDistribution(linear.coefficient) ? linear.coefficient : undefined;
    const coefficients = regressors.map(({ covariate, spread }, i) =>
      this.fieldOf(
        keys[i + 1],
        byName ? (byName as Record<string, unknown>)[covariate] : linear.coefficient,
        this.sharedAxes,
        { sd: cells.effect / spread },
        cells.effect / factor[i][i],
        REALS,
        (place) => less(0, i + 1, (j) => factor[j][i] / factor[i][i], place),
      ),
    );
    this.fields = [intercept, ...coefficients];
  }

  /** The intercept and the coefficients of a cell. Cells are numbered with the last index changing fastest. */
  coefficientsOf(parameters: ParameterValues, cell: number): number[] {
    const place = this.places[cell];
    const shared = this.sharedAxes > 0 ? place.slice(this.sharedAxes) : place;
    return this.fields.map(({ key }, j) =>
      this.isFree[cell] ? (valueAt(parameters[key], j > 0 ? shared : place) as number) : 0,
    );
  }

  /** The partials in the fields, from those in `coefficientsOf` each cell. */
  partialsFrom(byCell: readonly ArrayLike<number>[]): ParameterValues {
    const entries = this.fields.map(({ key, shape }, j) => {
      const totals = new Float64Array(shape.reduce((size, length) => size * length, 1));
      for (const [cell, own] of byCell.entries()) if (this.isFree[cell]) totals[cell % totals.length] += own[j];
      let next = 0;
      return [key, nestedOf(shape, () => totals[next++])];
    });
    return Object.fromEntries(entries);
  }

  private scaleAt(place: readonly number[]): { readonly centre: number; readonly range: number } {
    return this.cells.scales?.[place[place.length - 1]] ?? { centre: 0, range: 1 };
  }

  private fieldOf(
    name: string,
    option: unknown,
    droppedAxes: number,
    fallback: Fallback,
    unit: number,
    domain: Domain | undefined,
    originOf: (place: readonly number[]) => Origin,
  ): Field {
    const { roleOf = () => "free", sumsToZero } = this.cells;
    const [shape, stateAxes] = [this.cells.shape.slice(droppedAxes), this.cells.stateAxes - droppedAxes];
    // A shared coefficient takes its role from the first state, unless it serves every cell.
    const role = (place: readonly number[]): string =>
      place.length === 0 ? "free" : roleOf([...arrayOf(droppedAxes, () => 0), ...place]);
    const priorAxes = shape.length - Number(sumsToZero === true);
    const priors = indicesOf(shape.slice(0, priorAxes)).map((place): Prior => {
      const given = optionAt(name, option, shape, place);
      if (sumsToZero) {
        const row = arrayOf(shape[priorAxes], (c) => [...place, c]);
        return zeroSumPrior(
          name,
          given,
          fallback,
          row.map((own) => role(own) === "free"),
          row.map(originOf),
          unit,
        );
      }
      const { centre, range } = this.scaleAt(place);
      const scaled = {
        sd: fallback.sd * range,
        centre: fallback.centre === undefined ? undefined : fallback.centre + centre,
      };
      if (role(place) === "free") return coefficientPrior(name, given, scaled, originOf(place), unit * range, domain);
      return { ...(fixedPrior(0) as Prior), signature: role(place) };
    });
    // One line says it all if the cells that are not baselines have one prior.
    const texts = new Set(
      priors.filter(({ signature }) => signature !== "baseline" && signature !== "never").map(({ text }) => text),
    );
    const all = texts.size === 1 ? priors.map((prior) => ({ ...prior, text: [...texts][0] })) : priors;
    return {
      name,
      key: name,
      shape,
      stateAxes,
      priorAxes,
      prior: priorAxes === 0 ? all[0] : all,
      domain: domain ?? REALS,
      check(value) {
        const entries = flattenInto(value, []).map((entry) => REALS.check(name, entry));
        const stray = indicesOf(shape).find((place, cell) => role(place) !== "free" && entries[cell] !== 0);
        if (stray)
          throw new InputError(
            `${name}[${stray.map((index) => index + 1)}] is a baseline or a move that cannot happen, so it must be 0.`,
          );
      },
    };
  }
}

function valueAt(whole: Value, place: readonly number[]): Value {
  let value = whole;
  for (let axis = 0; axis < place.length; axis++) value = (value as readonly Value[])[place[axis]];
  return value;
}

/** An array gives an option for each index of the first axis, and anything else serves them all. */
function optionAt(name: string, option: unknown, shape: readonly number[], place: readonly number[]): unknown {
  let own = option;
  for (const [axis, index] of place.entries()) {
    if (!isList(own)) break;
    if (own.length !== shape[axis])
      throw new InputError(`${name} has ${own.length} entries, but needs ${shape[axis]}, or one prior for all.`);
    own = own[index];
  }
  return own;
}
