/** Flat priors, and priors that are cut down to an interval or to increasing values. */
import type { ScalarDensity } from "../autodiff/densities.js";
import { max, min } from "../autodiff/elementwise.js";
import { isExchangeable, logDensityOf } from "../autodiff/observe.js";
import { checkReal, isTraced, type Real } from "../autodiff/traced.js";
import { checkKeys, DomainError, InputError, isList, show } from "../errors.js";
import { logFactorial } from "../numerics/special.js";
import type { Random } from "../random.js";
import { BaseDistribution, Independent } from "./base.js";
import { type Distribution, isDistribution, type Support } from "./distribution.js";

export interface Bounds {
  readonly lower?: Real;
  readonly upper?: Real;
}

const REJECTIONS = 200;

/** The bounds are typed as numbers, as they are whenever a prior is not being traced. */
function checkBounds(owner: string, bounds: Bounds): [number, number] {
  checkKeys(owner, bounds, ["lower", "upper"]);
  const { lower = -Infinity, upper = Infinity } = bounds;
  for (const bound of [lower, upper]) checkReal(`A bound of ${owner}`, bound);
  if (typeof lower === "number" && typeof upper === "number" && !(lower < upper))
    throw new DomainError(`The lower bound of ${owner} must be below the upper, but they are ${lower} and ${upper}.`);
  return [lower, upper] as [number, number];
}

function drawUntil<Value>(owner: Distribution<Value>, base: Distribution<Value>, random: Random): Value {
  for (let attempt = 0; attempt < REJECTIONS; attempt++) {
    const value = base.sample(random);
    if (owner.logDensity(value) > -Infinity) return value;
  }
  throw new InputError(`Cannot draw from ${owner}: none of ${REJECTIONS} draws met its constraint.`);
}

const flatLaw: ScalarDensity = { name: "flat", bounds: (lower, upper) => [lower, upper], formula: () => 0 };

class Flat extends BaseDistribution<number> {
  readonly name = "flat";
  readonly law = flatLaw;

  constructor(readonly parameters: readonly [number, number]) {
    super();
  }
  override get isImproper(): boolean {
    return true;
  }
  get support(): Support {
    return { kind: "real", lower: this.parameters[0], upper: this.parameters[1] };
  }
  logDensity(x: number): number {
    return x >= this.parameters[0] && x <= this.parameters[1] ? 0 : -Infinity;
  }
  sample(): number {
    throw new InputError("Cannot draw from dist.flat, which is improper. Give the parameter a proper prior.");
  }
}

/** A density of 1 between the bounds, or everywhere. Unlike `uniform`, it is not divided by the width. */
export function flat(bounds: Bounds = {}): Distribution {
  return new Flat(checkBounds("dist.flat", bounds));
}

class Bounded<Value> extends BaseDistribution<Value> {
  readonly name = "bounded";

  constructor(readonly parameters: readonly [Distribution<Value>, number, number]) {
    super();
  }
  override get isImproper(): boolean {
    return true;
  }
  get support(): Support {
    const [base, lower, upper] = this.parameters;
    const cut = (support: Support): Support => {
      if (support.kind === "array") return { kind: "array", items: support.items.map(cut) };
      if (support.kind !== "real")
        throw new InputError(`dist.bounded needs a distribution of real numbers, not ${base}.`);
      return {
        kind: "real",
        lower: support.lower === -Infinity ? lower : max(support.lower, lower),
        upper: support.upper === Infinity ? upper : min(support.upper, upper),
      };
    };
    return cut(base.support);
  }
  logDensity(value: Value): number {
    const [base, lower, upper] = this.parameters;
    if (typeof value !== "number") return logDensityOf(value, this);
    return value >= lower && value <= upper ? base.logDensity(value) : -Infinity;
  }
  sample(random: Random): Value {
    return drawUntil(this, this.parameters[0], random);
  }
}

/** The same density, between the bounds alone. As with a bound in Stan, it is not scaled up to integrate to 1. */
export function bounded<Value>(base: Distribution<Value>, bounds: Bounds): Distribution<Value> {
  if (!isDistribution(base))
    throw new InputError(`dist.bounded takes a distribution and its bounds, but got ${show(base)}.`);
  if (!(base instanceof Independent)) return new Bounded([base, ...checkBounds("dist.bounded", bounds)]);
  const { items } = base;
  const cut =
    isExchangeable(base) && items.length > 0
      ? bounded(items[0], bounds).repeat(items.length)
      : new Independent(items.map((item) => bounded(item, bounds)));
  return cut as Distribution<Value>;
}

class Ordered extends BaseDistribution<number[]> {
  readonly name = "ordered";
  readonly support: Support;
  private readonly isExchangeable: boolean;

  constructor(private readonly base: Distribution<number[]>) {
    super();
    const whole = isDistribution(base) ? base.support : undefined;
    const items = whole?.kind === "array" ? whole.items : [];
    const [first] = items;
    const isSame = (a: number, b: number): boolean => a === b || (isTraced(a) && isTraced(b));
    if (
      first?.kind !== "real" ||
      !items.every((item) => item.kind === "real" && isSame(item.lower, first.lower) && isSame(item.upper, first.upper))
    )
      throw new InputError(
        "dist.ordered takes a distribution of vectors whose entries have the same bounds, such as " +
          `dist.normal(0, 1).repeat(3), but got ${show(base)}.`,
      );
    this.support = { kind: "ordered", size: items.length, lower: first.lower, upper: first.upper };
    this.isExchangeable = isExchangeable(base);
  }
  get parameters(): readonly unknown[] {
    return [this.base];
  }
  override get isImproper(): boolean {
    return !this.isExchangeable || this.base.isImproper === true;
  }
  logDensity(x: number[]): number {
    if (isList(x) && x.some((value, index) => value < x[index - 1])) return -Infinity;
    return this.base.logDensity(x) + (this.isExchangeable ? logFactorial(x.length) : 0);
  }
  sample(random: Random): number[] {
    return this.isExchangeable ? this.base.sample(random).sort((a, b) => a - b) : drawUntil(this, this.base, random);
  }
}

/**
 * A vector whose entries increase. If `base` repeats one distribution, this is the law of its sorted draws. Otherwise
 * the density is that of `base` where the entries increase, and does not integrate to 1.
 */
export function ordered(base: Distribution<number[]>): Distribution<number[]> {
  return new Ordered(base);
}
