/** The covariates of a linear predictor as columns of numbers: its design matrix. */
import { InputError, show } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { type Matrix, matrixOf } from "../../src/numerics/matrix.js";
import { describeObservation } from "../../src/provenance.js";
import { isAbsent, sortedSymbols, spreadOf } from "../families/observations.js";
import { type Covariate, covariateKey, type NamedCovariates } from "../parameters/covariates.js";
import { asName } from "../parameters/names.js";
import { type Linear, linearCovariates, OFFSET } from "./linear.js";

/** One column of the matrix: a covariate, or the indicator of one of its levels. */
export interface Regressor {
  readonly covariate: string;
  /** What its coefficient's name ends in. */
  readonly name: string;
  readonly mean: number;
  /** The change in it that a default prior is scaled to: its standard deviation, or 1 for an indicator. */
  readonly spread: number;
}

interface Source {
  readonly name: string;
  /** Of a text, the first of which is the baseline. */
  readonly levels?: readonly string[];
}

/** More are far likelier to be identifiers, or numbers that were read as text. */
const MOST_LEVELS = 100;
/** A regressor adds nothing to those before it if less than this share of its spread is its own. */
const COLLINEAR = 1e-6;

export class Design {
  readonly regressors: readonly Regressor[];
  readonly hasOffset: boolean;
  readonly meanOffset: number;
  /** The lower Cholesky factor of the regressors' covariance. */
  readonly factor: Matrix;
  readonly notes: readonly string[];
  private readonly sources: readonly Source[];

  /** It is fitted to the rows at `positions`, of the `length` that there must be. */
  constructor(
    private readonly parameter: string,
    option: Linear,
    length: number,
    positions: Int32Array,
  ) {
    const { x = {}, offset } = option.linear;
    for (const [name, values] of Object.entries({ ...x, ...(offset && { offset }) }))
      if (values.length !== length)
        throw new InputError(`${this.describe(name)} has ${values.length} values, but y has ${length} observations.`);
    this.hasOffset = offset !== undefined;
    this.sources = Object.entries(x).map(([name, values]) => ({
      name,
      levels: this.levelsOf(name, values, positions),
    }));
    const columns = this.read(linearCovariates({ [parameter]: option }), positions);
    const spreads = columns.map(spreadOf);
    this.meanOffset = this.hasOffset ? spreads[spreads.length - 1].mean : 0;
    this.regressors = this.sources
      .flatMap(({ name, levels }) => levels?.slice(1).map((level) => [name, `${name}_${level}`]) ?? [[name]])
      .map(([covariate, indicator], j) => {
        const { mean, variance, least, greatest } = spreads[j];
        if (!(greatest > least)) throw this.constant(covariate, x[covariate], positions);
        return { covariate, name: asName(indicator ?? covariate), mean, spread: indicator ? 1 : Math.sqrt(variance) };
      });
    this.factor = this.factorOf(columns);
    this.notes = this.sources.flatMap(({ name, levels }) =>
      levels ? `The coefficients of ${name} on ${parameter} compare each level with ${show(levels[0])}.` : [],
    );
  }

  /** A column for each regressor and last any offset, with the rows at these positions. Position −1 gives zeros. */
  read(covariates: NamedCovariates, positions: Int32Array): Float64Array[] {
    const sources: Source[] = [...this.sources, ...(this.hasOffset ? [{ name: OFFSET }] : [])];
    return sources.flatMap(({ name, levels }) => {
      const values = covariates[covariateKey(this.parameter, name)] as Covariate;
      const columns = arrayOf(levels ? levels.length - 1 : 1, () => new Float64Array(positions.length));
      for (let row = 0; row < positions.length; row++) {
        if (positions[row] < 0) continue;
        const value = values[positions[row]];
        const number = levels ? levels.indexOf(String(value)) : typeof value === "boolean" ? Number(value) : value;
        const isUsable = levels ? (number as number) >= 0 : Number.isFinite(number);
        if (!isUsable || isAbsent(value)) throw this.unusable(name, values, positions[row], levels);
        if (!levels) columns[0][row] = number as number;
        else if (number !== 0) columns[(number as number) - 1][row] = 1;
      }
      return columns;
    });
  }

  private describe(name: string): string {
    return name === OFFSET ? `The offset of ${this.parameter}` : `The covariate ${show(name)} of ${this.parameter}`;
  }

  private levelsOf(name: string, values: Covariate, positions: Int32Array): string[] | undefined {
    const present = Array.from(positions, (position) => values[position]).filter((own) => !isAbsent(own) && own !== "");
    if (present.length === 0 || !present.every((value) => typeof value === "string")) return undefined;
    const levels = sortedSymbols([...new Set(present)]);
    if (levels.length > MOST_LEVELS)
      throw new InputError(
        `${this.describe(name)} is text with ${levels.length} levels, and the limit is ${MOST_LEVELS}. If it holds ` +
          "numbers, read it with data.numbers.",
      );
    // A missing value comes first, since it is the likelier cause.
    const gap = positions.find((position) => isAbsent(values[position]) || values[position] === "");
    if (gap !== undefined) throw this.unusable(name, values, gap);
    if (levels.length === 1) throw this.constant(name, values, positions);
    return levels;
  }

  private unusable(name: string, values: Covariate, position: number, levels?: readonly string[]): InputError {
    const [value, where] = [values[position], describeObservation(values, position)];
    if (isAbsent(value) || value === "")
      return new InputError(`${this.describe(name)} is missing for ${where}. Fill it in, or leave that row out.`);
    const wanted = levels
      ? `a level that was not seen in fitting. The levels are ${show(levels)}`
      : "but must be all finite numbers or all text";
    return new InputError(`${this.describe(name)} is ${show(value)} for ${where}, ${wanted}.`);
  }

  private constant(name: string, values: Covariate, positions: Int32Array): InputError {
    if (positions.length === 0)
      return new InputError(`${this.describe(name)} bears on no row, so it can have no effect.`);
    return new InputError(
      `${this.describe(name)} is constant: it is ${show(values[positions[0]])} for ` +
        `${describeObservation(values, positions[0])} and for every other that counts. The intercept has that ` +
        "effect already, so leave it out.",
    );
  }

  private factorOf(columns: readonly Float64Array[]): Matrix {
    const { regressors } = this;
    const factor = matrixOf(regressors.length, regressors.length, () => 0);
    for (const [i, { mean, covariate }] of regressors.entries())
      for (let j = 0; j <= i; j++) {
        const [a, b, other] = [columns[i], columns[j], regressors[j].mean];
        let covariance = 0;
        for (let t = 0; t < a.length; t++) covariance += ((a[t] - mean) * (b[t] - other)) / a.length;
        let rest = covariance;
        for (let k = 0; k < j; k++) rest -= factor[i][k] * factor[j][k];
        if (j === i && !(rest > COLLINEAR ** 2 * covariance))
          throw new InputError(
            `${this.describe(covariate)} is a linear combination of those before it, so the data cannot tell their ` +
              "effects apart. Leave it out or, if it is a power, take it about its mean.",
          );
        factor[i][j] = j === i ? Math.sqrt(rest) : rest / factor[j][j];
      }
    return factor;
  }
}
