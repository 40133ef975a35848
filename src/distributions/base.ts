/** The base class that derives the rest of a distribution from a density and a sampler, and arrays of distributions. */
import { logDensityOf } from "../autodiff/observe.js";
import { isTraced } from "../autodiff/traced.js";
import { checkInteger, InputError, isList, show } from "../errors.js";
import { arrayOf } from "../numerics/arrays.js";
import type { Random } from "../random.js";
import { type Distribution, describeParameter, isDistribution, type Support } from "./distribution.js";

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
