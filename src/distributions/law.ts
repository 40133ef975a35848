/** A law of one number is defined once. Its support and its density on plain numbers follow from that definition. */
import { type Hoisted, hoisted, type OfNumber, ofNumber } from "../autodiff/compile/plain.js";
import { type Formula, logDensityUnder, type ScalarDensity } from "../autodiff/densities.js";
import { abs, equal, less, where } from "../autodiff/elementwise.js";
import type { Tensor } from "../autodiff/traced.js";
import type { Random } from "../random.js";
import type { Support } from "./distribution.js";

/** A formula gathers first whatever does not involve x, so that it is computed once for a whole vector. */
export interface Definition extends ScalarDensity {
  sample(random: Random, parameters: readonly number[]): number;
}

/** The bounds of a law on the numbers from 0 up. */
export const fromZero = (): readonly [number, number] => [0, Infinity];
/** The same without 0. The least positive number stands for the open end. */
export const aboveZero = (): readonly [number, number] => [Number.MIN_VALUE, Infinity];

/** A family of distributions of one number, as functions of its parameters. Code is generated on first use. */
export class Law implements Definition {
  readonly name: string;
  readonly bounds: Definition["bounds"];
  readonly isInteger: boolean;
  readonly isCircular: boolean;
  readonly formula: Formula;
  readonly sample: Definition["sample"];
  private readonly fixedSupport: Support | undefined;
  private generated: OfNumber | undefined;
  private hoisted: Hoisted | undefined;

  constructor({ name, bounds, isInteger = false, isCircular = false, formula, sample }: Definition) {
    this.name = name;
    this.bounds = bounds;
    this.isInteger = isInteger;
    this.isCircular = isCircular;
    this.formula = formula;
    this.sample = sample;
    this.fixedSupport = bounds?.length ? undefined : this.support([]);
  }

  /** Of plain numbers. The parameters must lie in their domains. */
  logDensity(x: number, parameters: readonly number[]): number {
    return (this.generated ?? this.plain(parameters.length))(x, parameters);
  }

  /** The function behind `logDensity`, for a law of `count` parameters. An engine can inline a call of its own. */
  plain(count: number): OfNumber {
    this.generated ??= ofNumber(this.plainFormula, count);
    return this.generated;
  }

  /** Its bounds are traced if the parameters are. */
  support(parameters: readonly Tensor[]): Support {
    if (this.fixedSupport) return this.fixedSupport;
    if (this.isCircular) return { kind: "real", lower: -Math.PI, upper: Math.PI, isCircular: true };
    const [lower, upper] = (this.bounds?.(...parameters) ?? [-Infinity, Infinity]) as [number, number];
    return { kind: this.isInteger ? "integer" : "real", lower: lower === Number.MIN_VALUE ? 0 : lower, upper };
  }

  /** `logDensity` for a table of many values, with all that depends on the parameters alone computed once. */
  given(...parameters: number[]): (x: number) => number {
    this.hoisted ??= hoisted(this.plainFormula, parameters.length);
    return this.hoisted(parameters);
  }

  /** An infinite value is outside every support, and a missing one stays missing. */
  private readonly plainFormula: Formula = (x, ...parameters) =>
    where(less(abs(x), Infinity), logDensityUnder(this, x, parameters), where(equal(x, x), -Infinity, Number.NaN));
}
