/** One class for all distributions of a single number, so that building one inside a likelihood is cheap. */
import { logDensityOf } from "../autodiff/observe.js";
import { Traced } from "../autodiff/traced.js";
import { InputError, show } from "../errors.js";
import type { Random } from "../random.js";
import { BaseDistribution, type Support } from "./distribution.js";

/** A family of distributions, as functions of its parameters. */
export interface Law {
  readonly name: string;
  support(parameters: readonly number[]): Support;
  logDensity(x: number, parameters: readonly number[]): number;
  sample(random: Random, parameters: readonly number[]): number;
}

export class Scalar extends BaseDistribution<number> {
  constructor(
    private readonly law: Law,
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
    if (typeof x === "number") return Number.isNaN(x) ? x : this.law.logDensity(x, this.values);
    if ((x as unknown) instanceof Traced) return logDensityOf(x, this);
    throw new InputError(`${this}.logDensity takes one number, but got ${show(x)}.`);
  }
  sample(random: Random): number {
    return this.law.sample(random, this.values);
  }
}
