/** Lets the constructors of distributions take traced values and arrays as parameters. */

import type { ShapedLike } from "../autodiff/broadcast.js";
import type { JointDensity } from "../autodiff/densities.js";
import { logDensityOf } from "../autodiff/observe.js";
import { checkReal, isTraced, type Tensor } from "../autodiff/traced.js";
import { InputError, isList } from "../errors.js";
import { arrayOf } from "../numerics/arrays.js";
import { BaseDistribution, Independent } from "./base.js";
import type { Distribution, Support } from "./distribution.js";
import { Law } from "./law.js";

/** A distribution that is known only by its law and parameters, which is all that tracing needs. */
export class Symbolic<Value> extends BaseDistribution<Value> {
  constructor(
    readonly law: Law | JointDensity,
    readonly parameters: readonly unknown[],
    private readonly findSupport: () => Support,
  ) {
    super();
  }
  get name(): string {
    return this.law.name;
  }
  get support(): Support {
    return this.findSupport();
  }
  logDensity(value: Value): number {
    if (isList(value) && this.law instanceof Law && !this.parameters.some(isList))
      throw new InputError(
        `dist.${this.name}(...).logDensity takes one number. For an array, write observe(y, distribution).`,
      );
    return logDensityOf(value, this);
  }
  sample(): Value {
    throw new InputError(`dist.${this.name} cannot be drawn from here. A likelihood must not be random.`);
  }
}

/** A constructor whose parameters may be arrays, for a distribution of arrays with independent entries. */
export interface Vectorised<Parameters extends readonly number[]> {
  (...parameters: Parameters): Distribution;
  <Given extends { readonly [Index in keyof Parameters]: Tensor } & readonly Tensor[]>(
    ...parameters: Given
  ): Distribution<ShapedLike<Given[number], number>>;
}

export function vectorised<Parameters extends readonly number[]>(
  law: Law,
  plain: (...parameters: Parameters) => Distribution,
): Vectorised<Parameters> {
  const { name } = law;
  const make = plain as unknown as (...parameters: unknown[]) => Distribution<unknown>;
  const construct = (a: unknown, b: unknown, c: unknown): Distribution<unknown> => {
    // Plain likelihoods call this for every observation.
    if (typeof a !== "object" && typeof b !== "object" && typeof c !== "object") return make(a, b, c);
    const parameters = [a, b, c].slice(0, plain.length) as Tensor[];
    if (parameters.some(isTraced)) {
      for (const parameter of parameters) if (!isList(parameter)) checkReal(`dist.${name}`, parameter);
      return new Symbolic(law, parameters, () => supportOf(law, parameters));
    }
    const items = byRow(name, parameters, ([x, y, z]) => construct(x, y, z));
    return items ? new Independent(items) : make(a, b, c);
  };
  return construct as unknown as Vectorised<Parameters>;
}

/** What `make` gives for each row of the parameters that are arrays, or undefined if none is. */
function byRow<Item>(name: string, parameters: readonly Tensor[], make: (row: Tensor[]) => Item): Item[] | undefined {
  const lengths = parameters.flatMap((parameter) => (isList(parameter) ? parameter.length : []));
  if (lengths.length === 0) return undefined;
  if (lengths.some((length) => length !== lengths[0]))
    throw new InputError(
      `The parameters of dist.${name} must have one length, but have ${lengths.join(" and ")} entries.`,
    );
  return arrayOf(lengths[0], (index) =>
    make(parameters.map((parameter) => (isList(parameter) ? parameter[index] : parameter))),
  );
}

function supportOf(law: Law, parameters: readonly Tensor[]): Support {
  const items = byRow(law.name, parameters, (row) => supportOf(law, row));
  return items ? { kind: "array", items } : law.support(parameters);
}
