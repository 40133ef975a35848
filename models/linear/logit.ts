/** The multinomial logit: rows of probabilities over categories, each in proportion to the exponential of a linear predictor. */

import { arrayOf, range } from "../../src/numerics/arrays.js";
import type { NamedCovariates } from "../parameters/covariates.js";
import { BoundLogit, type Categories } from "./bound-logit.js";
import type { Design } from "./design.js";
import type { Linear } from "./linear.js";
import { patternsOf } from "./patterns.js";
import { type Cells, Predictor } from "./predictor.js";

/** On the logit scale this spans all that data can tell apart, and still holds a category that never occurs. */
const LOGIT_SD = 2.5;

export class Logit implements Categories {
  readonly predictor: Predictor;
  readonly rows: number;
  readonly categories: number;
  readonly free: readonly number[][];
  readonly baselines: readonly number[][];

  /** The categories run along the last axis of the cells. */
  constructor(parameter: string, option: Linear, design: Design, cells: Omit<Cells, "intercept" | "effect">) {
    const { shape, roleOf = () => "free" } = cells;
    const scales = { intercept: { centre: 0, sd: LOGIT_SD }, effect: LOGIT_SD };
    this.predictor = new Predictor(parameter, option, design, { ...cells, ...scales });
    const roles = this.predictor.places.map(roleOf);
    const categories = shape[shape.length - 1];
    [this.categories, this.rows] = [categories, roles.length / categories];
    const where = (role: string): number[][] =>
      arrayOf(this.rows, (r) => range(categories).filter((c) => roles[r * categories + c] === role));
    [this.free, this.baselines] = [where("free"), where("baseline")];
  }

  /** On the observations at these positions. One at position −1 is given a pattern, which should not be used. */
  on(covariates: NamedCovariates, positions: Int32Array): BoundLogit {
    return new BoundLogit(this, patternsOf(this.predictor.design.read(covariates, positions), positions.length));
  }
}
