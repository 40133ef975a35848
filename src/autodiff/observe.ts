/** The log density of values under any distribution, where either may be traced. */
import type { Distribution } from "../distributions/distribution.js";
import { InputError, isList, show } from "../errors.js";
import { arrayOf } from "../numerics/arrays.js";
import { logFactorial } from "../numerics/special.js";
import { sum } from "./arrays.js";
import type { ShapedLike } from "./broadcast.js";
import { densityOf, type JointDensity, logDensityUnder, type ScalarDensity } from "./densities.js";
import { add, between, equal, where } from "./elementwise.js";
import { describeShape, isTraced, listOf, type Real, shapeOf, type Tensor, type Traced } from "./traced.js";

type Law = Distribution<unknown>;

/** The log-likelihood of y, as Stan's `y ~ distribution`. A missing value, NaN, adds nothing. */
export function observe(y: Tensor, distribution: Law): Traced {
  return sum(termsOfData("observe", y, distribution)) as Traced;
}

/** The log density of each observation in y, and 0 for one that is missing. */
export function logDensities<Y extends Tensor>(
  y: Y,
  distribution: Law,
): Y extends Real ? ShapedLike<Y, Traced> : Traced[];
export function logDensities(y: Tensor, distribution: Law): Tensor {
  return termsOfData("logDensities", y, distribution);
}

function termsOfData(owner: string, y: Tensor, distribution: Law): Tensor {
  if (typeof distribution?.logDensity !== "function")
    throw new InputError(
      `${owner} takes the data and then a distribution, such as dist.normal(mu, 1), but got ${show(distribution)}.`,
    );
  if (distribution.isImproper)
    throw new InputError(
      `${owner} needs a density that integrates to 1, and that of ${distribution} does not. For truncated data, ` +
        "subtract the log probability of the interval, as normalLogCdf gives it.",
    );
  const shape = shapeOf(owner, y);
  const batch = batchOf(distribution);
  if (!batch && distribution.name !== "categorical") return termsOf(y, distribution);
  // Broadcasting one observation over many parameters would count it many times.
  for (const parameter of batch?.parameters ?? []) {
    const theirs = shapeOf(owner, parameter);
    if (shape && theirs?.some((length, axis) => length !== shape[axis]))
      throw new InputError(
        `In ${owner}, y ${describeShape(shape)} but a parameter of its distribution ${describeShape(theirs)}.`,
      );
  }
  const terms = termsOf(y, distribution);
  return isTraced(y) ? terms : where(equal(y, y), terms, 0);
}

/** For a distribution's own `logDensity`, whose types know nothing of tracing. */
export function logDensityOf(x: unknown, distribution: Law): number {
  return sum(termsOf(x as Tensor, distribution)) as Real as number;
}

/** Terms that add up to the log density: one for each independent value in x. */
export function termsOf(x: Tensor, distribution: Law): Tensor {
  const { name, parameters } = distribution;
  const items = name === "independent" ? (parameters[0] as Law[]) : undefined;
  if (items && !(isList(x) && x.length === items.length))
    throw new InputError(`A distribution of arrays of length ${items.length} was given ${show(x)}.`);
  const batch = batchOf(distribution);
  if (batch) return batch.terms(x, batch.parameters);
  const rows = x as ArrayLike<Tensor>;
  if (items) {
    const isRepeat = items.length > 0 && items.every((item) => item === items[0]) && jointOf(items[0]);
    return isRepeat ? termsOf(x, items[0]) : listOf(items.length, (index) => sum(termsOf(rows[index], items[index])));
  }
  if (name === "bounded") {
    const [base, lower, upper] = parameters as [Law, Real, Real];
    return add(sum(termsOf(x, base)), sum(where(between(x, lower, upper), 0, -Infinity)));
  }
  if (name === "ordered") {
    const sorted = Array.from(rows);
    const isInOrder = between(sorted.slice(1), sorted.slice(0, -1), Infinity);
    const logOrders = isExchangeable(parameters[0] as Law) ? logFactorial(sorted.length) : 0;
    return add(sum(termsOf(x, parameters[0] as Law)), sum(where(isInOrder, 0, -Infinity)), logOrders);
  }
  const joint = jointOf(distribution);
  // The user's own distribution can be traced if it is written in these operations.
  if (!joint) return distribution.logDensity(x);
  const { rank, isBatched, formula } = joint;
  const shape = shapeOf(`dist.${name}`, x);
  if (shape?.length === rank || (isBatched && shape?.length === rank + 1))
    return formula(x, ...(parameters as Tensor[]));
  if (shape && shape.length > rank) return listOf(rows.length, (index) => termsOf(rows[index], distribution));
  throw new InputError(
    `dist.${name} is a distribution of ${rank === 1 ? "vectors" : "matrices"}, but its value ${describeShape(shape)}.`,
  );
}

function jointOf(distribution: Law): JointDensity | undefined {
  const density = densityOf(distribution);
  return density && "rank" in density ? density : undefined;
}

/** Whether it is one distribution, repeated. */
export function isExchangeable({ name, parameters: [items] }: Law): boolean {
  return name === "independent" && (items as Law[]).every((item, _, all) => item === all[0]);
}

/** Distributions of single numbers that share one formula, with their parameters gathered into arrays. */
interface Batch {
  readonly key: string;
  readonly density: ScalarDensity;
  readonly parameters: readonly Tensor[];
  terms(x: Tensor, parameters: readonly Tensor[]): Tensor;
}

/** Undefined unless the distribution is of one number, or of an array of them under one formula. */
export function batchOf(distribution: Law): Batch | undefined {
  const { name, parameters } = distribution;
  const density = densityOf(distribution);
  if (density && !("rank" in density))
    return {
      key: name,
      density,
      parameters: parameters as Tensor[],
      terms: (x, all) => logDensityUnder(density, x, all),
    };
  if (name === "bounded") {
    const base = batchOf(parameters[0] as Law);
    return (
      base && {
        key: `bounded ${base.key}`,
        density: base.density,
        parameters: [...(parameters.slice(1) as Real[]), ...base.parameters],
        terms: (x, [lower, upper, ...rest]) => where(between(x, lower, upper), base.terms(x, rest), -Infinity),
      }
    );
  }
  if (name !== "independent") return undefined;
  const items = parameters[0] as Law[];
  const first = items.length > 0 ? batchOf(items[0]) : undefined;
  if (!first) return undefined;
  const batches = items.map((item) => (item === items[0] ? first : batchOf(item)));
  if (!batches.every((batch): batch is Batch => batch?.key === first.key)) return undefined;
  const gather = (parameter: Tensor, index: number): Tensor =>
    !isList(parameter) && batches.every((batch) => batch.parameters[index] === parameter)
      ? parameter
      : arrayOf(items.length, (item) => batches[item].parameters[index]);
  return { ...first, parameters: first.parameters.map(gather) };
}
