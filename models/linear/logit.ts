/**
 * The multinomial logit: rows of probabilities over categories, each in proportion to the exponential of a linear
 * predictor. Observations with the same covariates form one pattern, and are evaluated once. Tables and counts have
 * category c of row r under pattern m at (m × rows + r) × categories + c.
 */
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { logSumExp } from "../../src/numerics/log-space.js";
import type { NamedCovariates } from "../parameters/covariates.js";
import type { ParameterValues } from "../parameters/field.js";
import type { Design } from "./design.js";
import type { Linear } from "./linear.js";
import { type Patterns, patternsOf } from "./patterns.js";
import { type Cells, Predictor } from "./predictor.js";

/** On the logit scale this spans all that data can tell apart, and still holds a category that never occurs. */
const LOGIT_SD = 2.5;

export class Logit {
  readonly predictor: Predictor;
  readonly rows: number;
  readonly categories: number;
  /** For each row, the categories that can occur. */
  readonly possible: readonly Int32Array[];
  /** For each cell, 1 if the offset counts in it. */
  readonly takesOffset: readonly number[];

  /** The categories run along the last axis of the cells. */
  constructor(parameter: string, option: Linear, design: Design, cells: Omit<Cells, "intercept" | "effect">) {
    const { shape, roleOf = () => "free" } = cells;
    const scales = { intercept: { centre: 0, sd: LOGIT_SD }, effect: LOGIT_SD };
    this.predictor = new Predictor(parameter, option, design, { ...cells, ...scales });
    const roles = this.predictor.places.map(roleOf);
    const categories = shape[shape.length - 1];
    [this.categories, this.rows] = [categories, roles.length / categories];
    this.possible = arrayOf(this.rows, (r) =>
      Int32Array.from(range(categories).filter((c) => roles[r * categories + c] !== "never")),
    );
    this.takesOffset = roles.map((role) => Number(role === "free"));
  }

  /** On the observations at these positions. One at position −1 is given a pattern, which should not be used. */
  on(covariates: NamedCovariates, positions: Int32Array): BoundLogit {
    return new BoundLogit(this, patternsOf(this.predictor.design.read(covariates, positions), positions.length));
  }
}

/** A multinomial logit on some observations. */
export class BoundLogit {
  private readonly logits: Float64Array;
  private last?: { readonly coefficients: Float64Array; readonly table: Float64Array };

  constructor(
    private readonly logit: Logit,
    readonly patterns: Patterns,
  ) {
    this.logits = new Float64Array(logit.categories);
  }

  /** The log probabilities of one row under one pattern. */
  logRow(parameters: ParameterValues, pattern: number, row: number): number[] {
    const logs = arrayOf(this.logit.categories, () => -Infinity);
    this.predict(this.coefficientsOf(parameters, row), pattern, row);
    for (const c of this.logit.possible[row]) logs[c] = this.logits[c];
    const logTotal = logSumExp(logs);
    return logs.map((log) => log - logTotal);
  }

  /** The table of probabilities. It is kept for as long as the coefficients stay, and never changed. */
  probabilities(parameters: ParameterValues): Float64Array {
    const { logits, logit } = this;
    const { rows, categories } = logit;
    const coefficients = this.coefficientsOf(parameters);
    if (this.last?.coefficients.every((value, index) => value === coefficients[index])) return this.last.table;
    const table = new Float64Array(this.patterns.count * rows * categories);
    for (let m = 0, at = 0; m < this.patterns.count; m++)
      for (let r = 0; r < rows; r++, at += categories) {
        const [possible, largest] = [logit.possible[r], this.predict(coefficients, m, r)];
        let total = 0;
        for (let i = 0; i < possible.length; i++) {
          const gap = logits[possible[i]] - largest;
          table[at + possible[i]] = gap === 0 ? 1 : Math.exp(gap);
          total += table[at + possible[i]];
        }
        for (let c = 0; c < categories; c++) table[at + c] /= total;
      }
    this.last = { coefficients, table };
    return table;
  }

  /** The table of their logarithms, which are right even where a probability has underflowed. */
  logProbabilities(parameters: ParameterValues): Float64Array {
    const { rows, categories } = this.logit;
    const table = this.probabilities(parameters);
    const logs = new Float64Array(table.length);
    for (let at = 0; at < table.length; at++) {
      const row = Math.floor(at / categories);
      const isLost = table[at] < 1e-300 && this.logit.possible[row % rows].includes(at % categories);
      logs[at] = isLost
        ? this.logRow(parameters, Math.floor(row / rows), row % rows)[at % categories]
        : Math.log(table[at]);
    }
    return logs;
  }

  /** Of the counts of one row, or of all. A count of what cannot occur, as a guessed path may give, is passed over. */
  logLikelihood(parameters: ParameterValues, counts: Float64Array, row?: number): number {
    const { logits, logit } = this;
    const { rows, categories } = logit;
    const coefficients = this.coefficientsOf(parameters, row);
    let total = 0;
    for (let r = row ?? 0; r < (row === undefined ? rows : row + 1); r++) {
      const possible = logit.possible[r];
      for (let m = 0, at = r * categories; m < this.patterns.count; m++, at += rows * categories) {
        let count = 0;
        for (let i = 0; i < possible.length; i++) count += counts[at + possible[i]];
        if (count === 0) continue;
        const largest = this.predict(coefficients, m, r);
        let scale = 0;
        for (let i = 0; i < possible.length; i++) {
          const gap = logits[possible[i]] - largest;
          scale += gap === 0 ? 1 : Math.exp(gap);
          total += counts[at + possible[i]] * gap;
        }
        total -= count * Math.log(scale);
      }
    }
    return total;
  }

  /** The partials of `logLikelihood` in the fields: each regressor times the counts less those expected. */
  gradient(parameters: ParameterValues, counts: Float64Array): ParameterValues {
    const { rows, categories, predictor } = this.logit;
    const [table, { columns }, width] = [this.probabilities(parameters), this.patterns, predictor.fields.length];
    const partials = arrayOf(rows * categories, () => new Float64Array(width));
    for (let m = 0, at = 0; m < this.patterns.count; m++)
      for (let r = 0; r < rows; r++, at += categories) {
        let count = 0;
        for (let c = 0; c < categories; c++) count += counts[at + c];
        for (let c = 0; c < categories; c++) {
          const [own, excess] = [partials[r * categories + c], counts[at + c] - count * table[at + c]];
          own[0] += excess;
          for (let j = 1; j < width; j++) own[j] += excess * columns[j - 1][m];
        }
      }
    return predictor.partialsFrom(partials);
  }

  /** The sum of the counts of one row, or of all. */
  count(counts: Float64Array, row?: number): number {
    const { rows, categories } = this.logit;
    const [first, length] = row === undefined ? [0, rows * categories] : [row * categories, categories];
    let total = 0;
    for (let at = first; at < counts.length; at += rows * categories)
      for (let c = 0; c < length; c++) total += counts[at + c];
    return total;
  }

  /** For each cell its intercept and a factor for each column of the patterns. With `row`, only its cells are filled. */
  private coefficientsOf(parameters: ParameterValues, row?: number): Float64Array {
    const { rows, categories, predictor, takesOffset } = this.logit;
    const width = this.patterns.columns.length + 1;
    const all = new Float64Array(rows * categories * width);
    for (let cell = (row ?? 0) * categories; cell < ((row ?? rows - 1) + 1) * categories; cell++) {
      all.set(predictor.coefficientsOf(parameters, cell), cell * width);
      if (predictor.design.hasOffset) all[(cell + 1) * width - 1] = takesOffset[cell];
    }
    return all;
  }

  /** Leaves the predictors of a row in `logits`, and returns the largest. */
  private predict(coefficients: Float64Array, pattern: number, row: number): number {
    const { logits, logit } = this;
    const { columns } = this.patterns;
    const possible = logit.possible[row];
    let largest = -Infinity;
    for (let i = 0; i < possible.length; i++) {
      const first = (row * logit.categories + possible[i]) * (columns.length + 1);
      let value = coefficients[first];
      for (let j = 0; j < columns.length; j++) value += coefficients[first + 1 + j] * columns[j][pattern];
      logits[possible[i]] = value;
      if (!(value <= largest)) largest = value;
    }
    return largest;
  }
}
