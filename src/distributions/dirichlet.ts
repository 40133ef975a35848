/** The Dirichlet distribution. Models keep its values as logarithms, since sparse draws underflow otherwise. */
import { sum as sumTerms } from "../autodiff/arrays.js";
import type { JointDensity } from "../autodiff/densities.js";
import * as traced from "../autodiff/elementwise.js";
import type { Real, Tensor } from "../autodiff/traced.js";
import { checkInteger, checkNonNegative, checkPositive, DomainError, InputError, isList } from "../errors.js";
import { arrayOf, range, sum } from "../numerics/arrays.js";
import { boundedExp, normaliseLogs, timesLog } from "../numerics/log-space.js";
import { logGamma } from "../numerics/special.js";
import type { Random } from "../random.js";
import { BaseDistribution, checkLength } from "./base.js";
import type { Distribution, Support } from "./distribution.js";

/** `logs` are those of the entries that may be above 0, in case they are known better than x is. */
function formula(x: ArrayLike<Real>, concentration: Real | ArrayLike<Real>, logs?: Tensor): Tensor {
  if (isList(concentration) && concentration.length !== x.length)
    throw new InputError(`A Dirichlet of ${concentration.length} probabilities was given ${x.length}.`);
  const { add, between, log, positive, sub, where } = traced;
  const alphaAt = (index: number): Real => (isList(concentration) ? concentration[index] : concentration);
  const free = range(x.length).filter((index) => alphaAt(index) !== 0);
  const [alpha, p] = [positive(free.map(alphaAt)), free.map((index) => x[index])];
  const density = add(
    traced.logGamma(sumTerms(alpha)),
    sumTerms(sub(traced.timesLog(sub(alpha, 1), logs ?? log(p)), traced.logGamma(alpha))),
  );
  return where(between(sumTerms(p), 1 - 1e-8, 1 + 1e-8), density, -Infinity);
}

export const dirichletLaw: JointDensity = { name: "dirichlet", rank: 1, formula };

/** The logarithms of a Dirichlet draw. A concentration of 0 gives -Infinity. */
export function drawLogDirichlet(random: Random, concentration: readonly number[]): number[] {
  return normaliseLogs(concentration.map((alpha) => (alpha === 0 ? -Infinity : random.logGamma(alpha))));
}

export function dirichletLogConstant(concentration: readonly number[]): number {
  return concentration.reduce(
    (total, alpha) => (alpha > 0 ? total - logGamma(alpha) : total),
    logGamma(sum(concentration)),
  );
}

/** The same formula as a loop, for sweeps that keep the logarithms of the probabilities, and the constant. */
export function dirichletLogDensity(
  logProbabilities: readonly number[],
  concentration: readonly number[],
  logConstant = dirichletLogConstant(concentration),
): number {
  let total = logConstant;
  for (let index = 0; index < concentration.length; index++) {
    const alpha = concentration[index];
    if (alpha > 0) total += timesLog(alpha - 1, logProbabilities[index]);
    else if (logProbabilities[index] > -Infinity) return -Infinity;
  }
  return total;
}

class Dirichlet extends BaseDistribution<number[]> {
  readonly law = dirichletLaw;

  constructor(private readonly concentration: number | readonly number[]) {
    super();
  }
  get name(): string {
    return "dirichlet";
  }
  get parameters(): readonly unknown[] {
    return [this.concentration];
  }
  get support(): Support {
    return { kind: "simplex", allowed: this.sized().map((alpha) => alpha > 0) };
  }
  logDensity(probabilities: number[]): number {
    const concentration = this.sized(isList(probabilities) ? probabilities.length : undefined);
    checkLength(this, probabilities, concentration.length);
    if (probabilities.some((value) => value < 0) || Math.abs(sum(probabilities) - 1) > 1e-8) return -Infinity;
    return dirichletLogDensity(Array.from(probabilities, Math.log), concentration);
  }
  sample(random: Random): number[] {
    return drawLogDirichlet(random, this.sized()).map((value) => (value === -Infinity ? 0 : boundedExp(value)));
  }
  private sized(size?: number): readonly number[] {
    const { concentration } = this;
    if (typeof concentration !== "number") return concentration;
    if (size !== undefined) return arrayOf(size, () => concentration);
    throw new InputError(`dist.${this} has no length here. Give one, as in dist.dirichlet(${concentration}, 3).`);
  }
}

/**
 * An entry of 0 in `concentration` is a structural zero. One number stands for all entries, and takes its length from
 * `size` or from the model that it is given to.
 */
export function dirichlet(concentration: number | ArrayLike<number>, size?: number): Distribution<number[]> {
  if (!isList(concentration)) {
    const alpha = checkPositive("The concentration of dist.dirichlet", concentration);
    if (size === undefined) return new Dirichlet(alpha);
    return new Dirichlet(arrayOf(checkInteger("The size of dist.dirichlet", size, 1), () => alpha));
  }
  const alphas = Array.from(concentration, (alpha) => checkNonNegative("Each concentration of dist.dirichlet", alpha));
  if (sum(alphas) === 0) throw new DomainError("dist.dirichlet needs at least one positive concentration.");
  if (size !== undefined && size !== alphas.length)
    throw new InputError(`dist.dirichlet was given ${alphas.length} concentrations and the size ${size}.`);
  return new Dirichlet(alphas);
}
