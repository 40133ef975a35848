/**
 * A multinomial logit on some observations. Those with the same covariates form one pattern, and are evaluated once.
 * Tables and counts have category c of row r under pattern m at (m × rows + r) × categories + c.
 */
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { normaliseLogs } from "../../src/numerics/log-space.js";
import { dot } from "../../src/numerics/matrix.js";
import { isSameNested } from "../../src/numerics/nested.js";
import type { ParameterValues } from "../parameters/field.js";
import type { Patterns } from "./patterns.js";
import type { Predictor } from "./predictor.js";

/** The rows of a multinomial logit. A category that is neither free nor a baseline cannot occur. */
export interface Categories {
  readonly predictor: Predictor;
  readonly rows: number;
  readonly categories: number;
  /** For each row, those that have a predictor, and the one, if any, whose predictor is 0. */
  readonly free: readonly (readonly number[])[];
  readonly baselines: readonly (readonly number[])[];
}

/** What the likelihood of one row needs of some counts, packed so that a pass reads memory in order. */
interface RowSample {
  /** The patterns that have any count in the row, with their covariates and their counts over all categories. */
  readonly patterns: Int32Array;
  readonly columns: readonly Float64Array[];
  readonly sizes: Float64Array;
  /** For each free category, the sum of its counts, and of those times each covariate. */
  readonly sums: readonly (readonly number[])[];
}

/** While the exponentials of a row's predictors sum to within this factor of 1, none need be shifted. */
const SAFE = 1e100;

export class BoundLogit {
  /** The distance between the patterns in a table. */
  private readonly stride: number;
  /** Room for a number for each pattern. */
  private readonly predictors: Float64Array;
  private readonly totals: Float64Array;
  /** The counts of a path, which a slice sampler asks about many times. */
  private packed?: { readonly counts: Float64Array; readonly rows: RowSample[] };
  private last?: { readonly coefficients: number[][]; readonly table: Float64Array };

  constructor(
    private readonly logit: Categories,
    readonly patterns: Patterns,
  ) {
    this.stride = logit.rows * logit.categories;
    [this.predictors, this.totals] = [new Float64Array(patterns.count), new Float64Array(patterns.count)];
  }

  /** The log probabilities of one row under one pattern. */
  logRow(parameters: ParameterValues, pattern: number, row: number): number[] {
    const { categories, free, baselines } = this.logit;
    const logs = arrayOf(categories, (c) => (baselines[row].includes(c) ? 0 : -Infinity));
    for (const c of free[row]) {
      const [intercept, ...slopes] = this.coefficientsOf(parameters, row, c);
      logs[c] = slopes.reduce((total, slope, j) => total + slope * this.patterns.columns[j][pattern], intercept);
    }
    return normaliseLogs(logs);
  }

  /** The table of probabilities. It is kept for as long as the coefficients stay, and never changed. */
  probabilities(parameters: ParameterValues): Float64Array {
    const { rows, categories, free, baselines } = this.logit;
    const { stride, predictors, totals } = this;
    const { columns, count } = this.patterns;
    const coefficients = range(stride).map((cell) => this.coefficientsOf(parameters, 0, cell));
    if (this.last && isSameNested(coefficients, this.last.coefficients)) return this.last.table;
    const table = new Float64Array(count * stride);
    for (let r = 0; r < rows; r++) {
      const first = r * categories;
      totals.fill(baselines[r].length);
      for (const c of free[r]) {
        this.predict(coefficients[first + c], columns, count);
        for (let m = 0, at = first + c; m < count; m++, at += stride) {
          table[at] = Math.exp(predictors[m]);
          totals[m] += table[at];
        }
      }
      const [baseline = -1] = baselines[r];
      for (let m = 0, at = first; m < count; m++, at += stride) {
        if (baseline >= 0) table[at + baseline] = 1;
        const inverse = 1 / totals[m];
        if (inverse < SAFE && totals[m] < SAFE) for (let c = 0; c < categories; c++) table[at + c] *= inverse;
        else table.set(this.logRow(parameters, m, r).map(Math.exp), at);
      }
    }
    this.last = { coefficients, table };
    return table;
  }

  /** The table of their logarithms, which are right even where a probability has underflowed. */
  logProbabilities(parameters: ParameterValues): Float64Array {
    const { rows, categories, free, baselines } = this.logit;
    const table = this.probabilities(parameters);
    const logs = new Float64Array(table.length);
    for (let at = 0; at < table.length; at++) {
      const row = Math.floor(at / categories);
      const [r, c] = [row % rows, at % categories];
      const isLost = !(table[at] > SAFE ** -2) && (free[r].includes(c) || baselines[r].includes(c));
      logs[at] = isLost ? this.logRow(parameters, Math.floor(row / rows), r)[c] : Math.log(table[at]);
    }
    return logs;
  }

  /** Of the counts of one row, or of all. A count of what cannot occur, as a guessed path may give, is passed over. */
  logLikelihood(parameters: ParameterValues, counts: Float64Array, row?: number): number {
    const { rows, free, baselines } = this.logit;
    if (row === undefined)
      return range(rows).reduce((total, r) => total + this.logLikelihood(parameters, counts, r), 0);
    const { predictors, totals } = this;
    const { columns, sizes, sums } = this.sampleOf(counts, row);
    let total = 0;
    totals.fill(baselines[row].length, 0, sizes.length);
    for (const [index, c] of free[row].entries()) {
      const coefficients = this.coefficientsOf(parameters, row, c);
      total += dot(coefficients, sums[index]);
      this.predict(coefficients, columns, sizes.length);
      for (let i = 0; i < sizes.length; i++) totals[i] += Math.exp(predictors[i]);
    }
    // One logarithm serves a long product of the terms that count once.
    let product = 1;
    for (let i = 0; i < sizes.length; i++) {
      if (!(totals[i] < SAFE && totals[i] > 1 / SAFE)) return this.logLikelihoodInLogs(parameters, counts, row);
      if (sizes[i] === 1) product *= totals[i];
      else total -= sizes[i] * Math.log(totals[i]);
      if (product < SAFE && product > 1 / SAFE) continue;
      total -= Math.log(product);
      product = 1;
    }
    return total - Math.log(product);
  }

  /** The partials of `logLikelihood` in the fields: each regressor times the counts less those expected. */
  gradient(parameters: ParameterValues, counts: Float64Array): ParameterValues {
    const { rows, categories, predictor, free } = this.logit;
    const { stride, totals, predictors: excess } = this;
    const [table, { columns, count }] = [this.probabilities(parameters), this.patterns];
    const partials = arrayOf(stride, (): number[] => []);
    for (let r = 0; r < rows; r++) {
      const first = r * categories;
      totals.fill(0);
      for (let c = 0; c < categories; c++)
        for (let m = 0, at = first + c; m < count; m++, at += stride) totals[m] += counts[at];
      for (const c of free[r]) {
        for (let m = 0, at = first + c; m < count; m++, at += stride) excess[m] = counts[at] - totals[m] * table[at];
        partials[first + c] = [undefined, ...columns].map((column) => weightedTotal(excess, column));
      }
    }
    return predictor.partialsFrom(partials);
  }

  /** The sum of the counts of one row, or of all. */
  count(counts: Float64Array, row?: number): number {
    const { categories } = this.logit;
    const [first, length] = row === undefined ? [0, this.stride] : [row * categories, categories];
    let total = 0;
    for (let at = first; at < counts.length; at += this.stride)
      for (let c = 0; c < length; c++) total += counts[at + c];
    return total;
  }

  private logLikelihoodInLogs(parameters: ParameterValues, counts: Float64Array, row: number): number {
    const { categories, free, baselines } = this.logit;
    let total = 0;
    for (const m of this.sampleOf(counts, row).patterns) {
      const logs = this.logRow(parameters, m, row);
      for (const c of [...free[row], ...baselines[row]])
        total += counts[m * this.stride + row * categories + c] * logs[c];
    }
    return total;
  }

  private sampleOf(counts: Float64Array, row: number): RowSample {
    if (this.packed?.counts !== counts) this.packed = { counts, rows: [] };
    this.packed.rows[row] ??= this.pack(counts, row);
    return this.packed.rows[row];
  }

  private pack(counts: Float64Array, row: number): RowSample {
    const { categories, free, baselines } = this.logit;
    const { stride, totals, predictors: own } = this;
    const [all, first] = [this.patterns, row * categories];
    const possible = Int32Array.from([...free[row], ...baselines[row]]);
    const used = new Int32Array(all.count);
    let length = 0;
    for (let m = 0; m < all.count; m++) {
      let size = 0;
      for (let j = 0; j < possible.length; j++) size += counts[m * stride + first + possible[j]];
      if (size === 0) continue;
      used[length] = m;
      totals[length++] = size;
    }
    const patterns = used.slice(0, length);
    const columns = length === all.count ? all.columns : all.columns.map((column) => gathered(column, patterns));
    const sums = free[row].map((c) => {
      for (let i = 0; i < length; i++) own[i] = counts[patterns[i] * stride + first + c];
      return [undefined, ...columns].map((column) => weightedTotal(own.subarray(0, length), column));
    });
    return { patterns, columns, sizes: totals.slice(0, length), sums };
  }

  /** The intercept, and a factor for each column of the patterns. That of an offset is 1. */
  private coefficientsOf(parameters: ParameterValues, row: number, category: number): number[] {
    const { predictor, categories } = this.logit;
    const own = predictor.coefficientsOf(parameters, row * categories + category);
    return predictor.design.hasOffset ? [...own, 1] : own;
  }

  /** Leaves the predictor of each row of `columns` in `predictors`. */
  private predict(coefficients: readonly number[], columns: readonly Float64Array[], length: number): void {
    const { predictors } = this;
    predictors.fill(coefficients[0], 0, length);
    for (let j = 0; j < columns.length; j++) {
      const [slope, column] = [coefficients[j + 1], columns[j]];
      for (let i = 0; i < length; i++) predictors[i] += slope * column[i];
    }
  }
}

function gathered(values: Float64Array, indices: Int32Array): Float64Array {
  const chosen = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) chosen[i] = values[indices[i]];
  return chosen;
}

/** The shared `sum` and `dot` meet arrays of every kind, which makes them several times slower. */
function weightedTotal(values: Float64Array, weights?: Float64Array): number {
  let total = 0;
  for (let m = 0; m < values.length; m++) total += weights ? weights[m] * values[m] : values[m];
  return total;
}
