/** What every distribution offers. */
import { isList } from "../errors.js";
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
