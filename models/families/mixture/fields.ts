/** The fields of a family that is bound to K × M components, as those of K states with M components each. */
import { ascending } from "../../../diagnostics/relabel/permutations.js";
import { less, where } from "../../../src/autodiff/elementwise.js";
import type { Real, Tensor } from "../../../src/autodiff/traced.js";
import { InputError, isList, show } from "../../../src/errors.js";
import { arrayOf, range } from "../../../src/numerics/arrays.js";
import { flattenInto, grouped } from "../../../src/numerics/nested.js";
import { logFactorial } from "../../../src/numerics/special.js";
import type { Value } from "../../../src/transforms.js";
import {
  type Field,
  isFree,
  type ParameterValues,
  priorsOf,
  priorThrough,
  withPriors,
} from "../../parameters/field.js";
import { type SimplexPrior, simplexField } from "../../parameters/simplex-prior.js";
import { componentSwaps, type Place } from "../../parameters/swaps.js";

export const WEIGHT = "componentWeight";
export const WEIGHT_KEY = "logComponentWeight";

/** The log of the factor that the order of its components gives a state's prior. A trajectory that breaks it is stopped. */
function tracedOrder(components: readonly Tensor[]): Tensor {
  const firstOf = (value: Tensor): Real => (isList(value) ? firstOf(value[0]) : (value as Real));
  const firsts = components.map(firstOf);
  const walls = firsts.slice(1).map((value, m) => where(less(value, firsts[m]), -Infinity, 0));
  return [logFactorial(components.length), ...walls];
}

export class Nesting {
  /** The inner fields that have a value for each component. */
  private readonly own: readonly Field[];

  constructor(
    private readonly inner: readonly Field[],
    private readonly states: number,
    private readonly components: number,
  ) {
    this.own = inner.filter(({ stateAxes }) => stateAxes > 0);
  }

  /** As the inner family holds them. */
  flatten(parameters: ParameterValues): ParameterValues {
    return this.reshape(parameters, (value) => value.flat());
  }

  nest(parameters: ParameterValues): ParameterValues {
    return this.reshape(parameters, (value) => grouped(value, [this.states, this.components]) as Value[]);
  }

  /** Components that the prior treats alike are kept in ascending order of `orderBy`, so that their labels mean something. */
  fields(weights: readonly SimplexPrior[], orderBy?: string): Field[] {
    const nested = this.inner.map((field) => this.nestField(field));
    const candidates = this.own.filter(isFree);
    const leader = orderBy === undefined ? candidates[0] : candidates.find(({ name }) => name === orderBy);
    if (!leader && orderBy !== undefined)
      throw new InputError(
        `orderBy must be one of ${candidates.map(({ name }) => name).join(", ")}, but is ${show(orderBy)}.`,
      );
    const isOrdered = weights.map((prior, k) => leader !== undefined && this.isSymmetric(prior, k));
    const orderOf = (parameters: ParameterValues, k: number): number[] => {
      const row = leader && isOrdered[k] ? (parameters[leader.key] as Value[][])[k] : undefined;
      return ascending({ exchangeable: [range(this.components)] }, (m) => (row ? flattenInto(row[m], [])[0] : m));
    };
    const priors = weights.map((prior, k) => ({
      ...prior,
      traced: (entry: Tensor, parameters: ParameterValues): Tensor => [
        prior.traced?.(entry, parameters, k) ?? 0,
        leader && isOrdered[k] ? tracedOrder((parameters[leader.key] as Value[][])[k]) : 0,
      ],
      text: isOrdered[k] ? `${prior.text}, with ${leader?.name} ascending` : prior.text,
      logDensity: (entry: number[], parameters: ParameterValues): number => {
        if (orderOf(parameters, k).some((old, m) => old !== m)) return -Infinity;
        return prior.logDensity(entry, parameters, k) + (isOrdered[k] ? logFactorial(this.components) : 0);
      },
    }));
    const arrange = (parameters: ParameterValues): ParameterValues => {
      const orders = arrayOf(this.states, (k) => orderOf(parameters, k));
      const sorted = (key: string): Value =>
        (parameters[key] as Value[][]).map((row, k) => orders[k].map((old) => row[old]));
      return Object.fromEntries([WEIGHT_KEY, ...this.own.map(({ key }) => key)].map((key) => [key, sorted(key)]));
    };
    const weight = simplexField(WEIGHT, priors, 1);
    const swaps: Field["swaps"] = () =>
      isOrdered.flatMap((is, k) => (is ? [] : componentSwaps(weight, k, (a, b) => this.matching(nested, k, a, b))));
    return [...nested, { ...weight, arrange, swaps }];
  }

  /** The entries of components a and b of a state, side by side. */
  private matching(nested: readonly Field[], state: number, a: number, b: number): [Place, Place][] {
    return nested
      .filter(({ stateAxes }) => stateAxes > 0)
      .flatMap((field) => {
        const size = priorsOf(field).length / (this.states * this.components);
        const place = (m: number, entry: number): Place => [field, (state * this.components + m) * size + entry];
        return arrayOf(size, (entry): [Place, Place] => [place(a, entry), place(b, entry)]);
      });
  }

  private isSymmetric(weight: SimplexPrior, state: number): boolean {
    const signatures = this.own.map((field) => {
      const size = priorsOf(field).length / this.states;
      return priorsOf(field)
        .slice(state * size, (state + 1) * size)
        .map(({ signature }) => String(signature));
    });
    return [weight.signature, ...signatures].every((items) => new Set(items).size === 1);
  }

  private nestField(field: Field): Field {
    const { prior } = withPriors(field, (own) => priorThrough(own, (parameters) => this.flatten(parameters)));
    if (field.stateAxes === 0) return { ...field, prior };
    return {
      ...field,
      prior,
      shape: [this.states, this.components, ...field.shape.slice(1)],
      priorAxes: (field.priorAxes ?? 1) + 1,
      check: (value) => field.check((value as Value[][]).flat()),
    };
  }

  private reshape(parameters: ParameterValues, change: (value: Value[][]) => Value): ParameterValues {
    const result = { ...parameters };
    for (const { key } of this.own) if (key in result) result[key] = change(result[key] as Value[][]);
    return result;
  }
}
