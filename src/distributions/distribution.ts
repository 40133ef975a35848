/** What every distribution offers, and the base class that derives the rest from a density and a sampler. */
import { logDensityOf } from "../autodiff/observe.js";
import { isTraced } from "../autodiff/traced.js";
import { checkInteger, InputError, isList, show } from "../errors.js";
import { arrayOf } from "../numerics/arrays.js";
import type { Random } from "../random.js";

/** The set that a distribution lives on. It decides how a parameter is transformed for sampling. */
export type Support =
  | {
      readonly kind: "real" | "integer";
      readonly lower: number;
      readonly upper: number;
      /** An angle from −π to π, where the two ends meet. Its density repeats with every turn. */
      readonly isCircular?: boolean;
      /** For an angle, or with no bounds: the value at coordinate 0, and what it gains in one unit of the coordinate. */
      readonly origin?: number;
      readonly unit?: number;
    }
  /** Probabilities that sum to 1; an entry that is not `allowed` is always 0. With `inLogs`, the value holds their logarithms. */
  | { readonly kind: "simplex"; readonly allowed: readonly boolean[]; readonly inLogs?: boolean }
  /** Real numbers that sum to 0, as `origin` does; an entry that is not `allowed` is 0. A density is that of all but the last. */
  | {
      readonly kind: "zeroSum";
      readonly allowed: readonly boolean[];
      readonly origin?: readonly number[];
      readonly unit?: number;
    }
  | { readonly kind: "covariance"; readonly size: number }
  /** The lower Cholesky factor of a correlation matrix. */
  | { readonly kind: "correlationFactor"; readonly size: number }
  /** A vector whose entries increase. */
  | { readonly kind: "ordered"; readonly size: number; readonly lower: number; readonly upper: number }
  | { readonly kind: "array"; readonly items: readonly Support[] };

export interface Distribution<Value = number> {
  /** Its name under `dist`. With `parameters`, it lets a model recognise a conjugate prior. */
  readonly name: string;
  readonly parameters: readonly unknown[];
  readonly support: Support;
  /** Set if its density does not integrate to 1. */
  readonly isImproper?: boolean;
  /** The log density or mass, with every constant in it; -Infinity outside the support. */
  logDensity(value: Value): number;
  sample(random: Random): Value;
  /** The distribution of `length` independent copies. */
  repeat(length: number): Distribution<Value[]>;
  toString(): string;
}

export function realVector(length: number): Support {
  return { kind: "array", items: arrayOf(length, () => ({ kind: "real", lower: -Infinity, upper: Infinity })) };
}

export function isDistribution(value: unknown): value is Distribution<unknown> {
  return typeof (value as Distribution<unknown> | undefined)?.logDensity === "function";
}

/** A parameter as a printed prior shows it. */
export function describeParameter(value: unknown): string {
  if (typeof value === "number") return String(Number(value.toPrecision(6)));
  return isList(value) ? `[${Array.from(value, describeParameter).join(", ")}]` : String(value);
}

/** Each entry becomes a named variable, and a run could keep few draws of more. */
const MOST_REPEATS = 1_000_000;

export abstract class BaseDistribution<Value> implements Distribution<Value> {
  abstract get name(): string;
  abstract get parameters(): readonly unknown[];
  abstract get support(): Support;
  abstract logDensity(value: Value): number;
  abstract sample(random: Random): Value;

  get isImproper(): boolean {
    return false;
  }

  repeat(length: number): Distribution<Value[]> {
    checkInteger(`The length in ${this.name}(...).repeat`, length, 0, MOST_REPEATS);
    return new Independent(arrayOf(length, () => this));
  }

  toString(): string {
    return `${this.name}(${this.parameters.map(describeParameter).join(", ")})`;
  }
}

/** An array whose entries are independent, each with a distribution of its own. */
export class Independent<Value> extends BaseDistribution<Value[]> {
  constructor(readonly items: readonly Distribution<Value>[]) {
    super();
    if (!Array.isArray(items) || !items.every(isDistribution))
      throw new InputError(`dist.independent takes an array of distributions, but got ${show(items)}.`);
  }
  get name(): string {
    return "independent";
  }
  get parameters(): readonly unknown[] {
    return [this.items];
  }
  get support(): Support {
    return { kind: "array", items: this.items.map((item) => item.support) };
  }
  override get isImproper(): boolean {
    return this.items.some((item) => item.isImproper);
  }
  logDensity(values: Value[]): number {
    if (isTraced(values)) return logDensityOf(values, this);
    checkLength(this, values, this.items.length);
    let total = 0;
    for (let index = 0; index < values.length; index++) total += this.items[index].logDensity(values[index]);
    return total;
  }
  sample(random: Random): Value[] {
    return this.items.map((item) => item.sample(random));
  }
  override toString(): string {
    const [first] = this.items;
    const repeated = first && this.items.every((item) => item === first);
    return repeated ? `${first}.repeat(${this.items.length})` : super.toString();
  }
}

export function checkLength(distribution: Distribution<unknown>, value: unknown, length: number): void {
  if (!isList(value) || value.length !== length)
    throw new InputError(`${distribution} is a distribution of arrays of length ${length}, but got ${show(value)}.`);
}
