/** The density of a distribution, as tracing sees it: a formula in operations that can be traced and that broadcast. */
import { between, isWhole, mul, where } from "./elementwise.js";
import type { Tensor } from "./traced.js";

/** A function of numbers or arrays of them, plain or traced. */
export type Formula = (...args: Tensor[]) => Tensor;

/** Of one number. */
export interface ScalarDensity {
  readonly name: string;
  /** Of the support, given the parameters. The whole line if absent. */
  readonly bounds?: (...parameters: Tensor[]) => readonly [Tensor, Tensor];
  readonly isInteger?: boolean;
  /** Of an angle. Such a law has no bounds, since its density repeats with every turn. */
  readonly isCircular?: boolean;
  /**
   * The log density of a value within the support, and then the parameters. NaN if a parameter is outside its domain.
   * A law whose mass may crowd an edge then takes log(x) and log(1 − x), in case they are known better than x is.
   */
  readonly formula: Formula;
}

/** Of a vector or a matrix, or with any number of parameters. Its formula sees to its own support. */
export interface JointDensity {
  readonly name: string;
  /** How many axes one value has. */
  readonly rank: number;
  /** Whether the formula also takes an array of values. */
  readonly isBatched?: boolean;
  formula(x: Tensor, ...parameters: Tensor[]): Tensor;
}

/** A built-in distribution carries its density. A name would not do, since a user's own may have any. */
export function densityOf(distribution: { readonly name: string }): ScalarDensity | JointDensity | undefined {
  const { law } = distribution as { law?: ScalarDensity | JointDensity };
  return typeof law?.formula === "function" && law.name === distribution.name ? law : undefined;
}

/** The formula within the support, and -Infinity outside it. */
export function logDensityUnder(
  { bounds, isInteger, formula }: ScalarDensity,
  x: Tensor,
  parameters: readonly Tensor[],
): Tensor {
  const density = formula(x, ...parameters);
  if (!bounds) return density;
  const isWithin = between(x, ...bounds(...parameters));
  return where(isInteger ? mul(isWithin, isWhole(x)) : isWithin, density, -Infinity);
}
