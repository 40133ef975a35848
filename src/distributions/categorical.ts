/** The categorical distribution, whose values count from 1, as in Stan. */
import { take } from "../autodiff/arrays.js";
import type { JointDensity } from "../autodiff/densities.js";
import { add, between, log, sub, where } from "../autodiff/elementwise.js";
import { isTraced, type Real, type Tensor } from "../autodiff/traced.js";
import { checkSimplex, checkTotal, isList } from "../errors.js";
import type { Random } from "../random.js";
import { BaseDistribution } from "./base.js";
import type { Distribution, Support } from "./distribution.js";
import { logDensityOfOther } from "./scalar.js";

type Vector = ArrayLike<Real>;

/**
 * 0 if the probabilities sum to 1, and otherwise NaN, or on plain numbers an error. They may be vectors, of which only
 * the entries where `isUsed` is not 0 matter.
 */
export function simplexGuard(
  name: string,
  probabilities: ArrayLike<Tensor>,
  isUsed: Tensor = 1,
  unit = "observation",
): Tensor {
  if (!isTraced([probabilities, isUsed])) {
    const all = Array.from(probabilities);
    const length = (all.find(isList) as Vector | undefined)?.length;
    const at = (value: Tensor, t: number): number => (isList(value) ? value[t] : value) as number;
    for (let t = 0; t < (length ?? 1); t++)
      if (at(isUsed, t))
        checkTotal(
          length ? `${name}, for ${unit} ${t + 1},` : name,
          all.map((p) => at(p, t)),
        );
  }
  const total = Array.from(probabilities).reduce((a, b) => add(a, b));
  return where(isUsed, where(between(total, 1 - 1e-6, 1 + 1e-6), 0, Number.NaN), 0);
}

/** Of one value or a vector of them, from 1. The probabilities may be vectors, with an entry for each value. */
function formula(x: Tensor, ...probabilities: Tensor[]): Tensor {
  const isShared = !probabilities.some(isList);
  const chosen = isShared
    ? take(log(probabilities as Real[]) as Vector, where(between(x, 1, probabilities.length), sub(x, 1), 0))
    : probabilities.reduce((rest, p, index) => where(between(x, index + 1, index + 1), log(p), rest), -Infinity);
  const isWithin = between(x, 1, probabilities.length);
  const guard = simplexGuard("the probabilities of dist.categorical", probabilities, isShared ? 1 : isWithin);
  return where(isWithin, add(chosen, guard), -Infinity);
}

export const categoricalLaw: JointDensity = { name: "categorical", rank: 0, isBatched: true, formula };

class Categorical extends BaseDistribution<number> {
  readonly name = "categorical";
  readonly law = categoricalLaw;

  constructor(readonly parameters: readonly number[]) {
    super();
  }
  get support(): Support {
    return { kind: "integer", lower: 1, upper: this.parameters.length };
  }
  /** A plain value is looked up, where the formula would go through every probability. */
  logDensity(x: number): number {
    if (typeof x !== "number") return logDensityOfOther(x, this);
    if (Number.isInteger(x) && x >= 1 && x <= this.parameters.length) return Math.log(this.parameters[x - 1]);
    return Number.isNaN(x) ? x : -Infinity;
  }
  sample(random: Random): number {
    return 1 + random.index(this.parameters);
  }
}

export function categorical(probabilities: ArrayLike<number>): Distribution {
  return new Categorical(checkSimplex("the probabilities of dist.categorical", probabilities));
}
