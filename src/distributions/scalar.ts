/** One class for all distributions of a single number, so that building one inside a likelihood is cheap. */
import { logDensityOf } from "../autodiff/observe.js";
import { Traced } from "../autodiff/traced.js";
import { InputError, show } from "../errors.js";
import type { Random } from "../random.js";
import { BaseDistribution } from "./base.js";
import type { Distribution, Support } from "./distribution.js";
import type { Law } from "./law.js";

export class Scalar extends BaseDistribution<number> {
  constructor(
    readonly law: Law,
    private readonly values: readonly number[],
  ) {
    super();
  }
  get name(): string {
    return this.law.name;
  }
  get parameters(): readonly number[] {
    return this.values;
  }
  get support(): Support {
    return this.law.support(this.values);
  }
  logDensity(x: number): number {
    return typeof x === "number" ? this.law.logDensity(x, this.values) : logDensityOfOther(x, this);
  }
  sample(random: Random): number {
    return this.law.sample(random, this.values);
  }
}

/** For a distribution of one number that is given something else, which must be traced. */
export function logDensityOfOther(x: unknown, distribution: Distribution): number {
  if (x instanceof Traced) return logDensityOf(x, distribution);
  throw new InputError(`${distribution}.logDensity takes one number, but got ${show(x)}.`);
}
