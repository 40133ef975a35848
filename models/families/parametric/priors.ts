/** The fields and terms of a family's parameters, from what the user gave for each. */

import { logSumExp } from "../../../src/autodiff/arrays.js";
import { add, wrapped } from "../../../src/autodiff/elementwise.js";
import { input } from "../../../src/autodiff/graph.js";
import { termsOf } from "../../../src/autodiff/observe.js";
import { type Real, Traced } from "../../../src/autodiff/traced.js";
import { type Distribution, isDistribution, type Support } from "../../../src/distributions/distribution.js";
import { checkFinite, DomainError, InputError, isList, show } from "../../../src/errors.js";
import { arrayOf } from "../../../src/numerics/arrays.js";
import { TURN, wrapAngle } from "../../../src/numerics/circle.js";
import { flattenInto, mapNested } from "../../../src/numerics/nested.js";
import { createRandom } from "../../../src/random.js";
import type { Value } from "../../../src/transforms.js";
import type { Field, ParameterValues, Prior } from "../../parameters/field.js";
import {
  type Density,
  type Domain,
  distributionPrior,
  perState,
  scalarField,
  scalarPrior,
} from "../../parameters/value-prior.js";
import { describeFunction } from "../../prior/entries.js";

/** A prior that can say which distribution it is, for a conjugate update to read. */
type NamedPrior = Prior & { lawAt?(parameters: ParameterValues, state: number): Distribution<Value> };

/** The values of the parameters above one, in a state. */
export type Above = (parameters: ParameterValues, state: number) => Record<string, unknown>;

/** The range of a parameter whose priors have these supports. `example` is a prior that would do. */
export function domainOf(supports: readonly Support[], example: string): Domain {
  const reals = supports.flatMap((support) => (support.kind === "real" ? support : []));
  const isCircular = reals.some((support) => support.isCircular);
  const lower = reals.length > 0 ? Math.min(...reals.map((support) => support.lower)) : -Infinity;
  const upper = reals.length > 0 ? Math.max(...reals.map((support) => support.upper)) : Infinity;
  const check = (name: string, value: unknown): number => {
    const number = checkFinite(name, value);
    if (isCircular || (number >= lower && number <= upper)) return number;
    throw new DomainError(`${name} must be from ${lower} to ${upper}, but is ${number}.`);
  };
  return isCircular
    ? { lower: -Math.PI, upper: Math.PI, isCircular, example, check }
    : { lower, upper, example, check };
}

const WINDINGS = 20;

/** The law of an angle that is drawn on the line and wrapped round the circle. Anything else is left as it is. */
export function onCircle(name: string, given: unknown): unknown {
  if (isList(given)) return Array.from(given, (item) => onCircle(name, item));
  if (!isDistribution(given) || given.support.kind !== "real" || given.support.isCircular) return given;
  const [base, random] = [given as Distribution, createRandom(0)];
  if (arrayOf(1000, () => base.sample(random)).some((angle) => Math.abs(angle) > (WINDINGS / 2) * TURN))
    throw new InputError(
      `${name} is an angle, and ${base} goes round the circle too often to be its prior. Use dist.vonMises.`,
    );
  const turns = arrayOf(2 * WINDINGS + 1, (index) => (index - WINDINGS) * TURN);
  const law: Density<number> = {
    support: { kind: "real", lower: -Math.PI, upper: Math.PI, isCircular: true },
    logDensity: (angle) => logSumExp(turns.map((turn) => base.logDensity(add(wrapped(angle), turn)))),
    sample: (source) => wrapAngle(base.sample(source)),
  };
  return { ...law, toString: () => `${base}, wrapped` };
}

/** The prior in one state, as a function of the parameters above it. */
function dependentPrior(
  name: string,
  make: (above: unknown) => unknown,
  above: Above,
  examples: readonly ParameterValues[],
  own: number,
): NamedPrior {
  const lawAt = (parameters: ParameterValues, state: number): Distribution<Value> => {
    const law = make(above(parameters, state));
    if (isDistribution(law)) return law as Distribution<Value>;
    throw new InputError(`The prior of ${name} must return a distribution, but returned ${show(law)}.`);
  };
  const traced: Prior["traced"] = (value, ...setting) => termsOf(value, lawAt(...setting));
  const text = describeFunction(make);
  return {
    lawAt,
    text,
    // Functions with the same text may have closed over different values.
    signature: JSON.stringify([text, examples.map((at) => distributionPrior(lawAt(at, 0)).signature)]),
    support: commonSupport(examples.map((at) => lawAt(at, own).support)),
    logDensity: (value, ...setting) => lawAt(...setting).logDensity(value),
    draw: (random, ...setting) => lawAt(...setting).sample(random),
    traced: canTrace((at) => lawAt(at, 0), examples[0]) ? traced : undefined,
  };
}

function canTrace(work: (parameters: ParameterValues) => unknown, example: ParameterValues): boolean {
  const unknown = (): number => new Traced(input(1, true)) as Real as number;
  try {
    work(Object.fromEntries(Object.entries(example).map(([key, value]) => [key, mapNested(value, unknown)])));
    return true;
  } catch {
    // It has run on plain numbers already, so whatever went wrong is down to tracing.
    return false;
  }
}

/** What `fieldOf` needs to know beside the option. */
export interface Place {
  readonly states: number;
  readonly isShared: boolean;
  /** That of the default prior, if there is one. Otherwise the priors themselves say where the parameter may lie. */
  readonly domain?: Domain;
  readonly above: Above;
  /** A few draws of the parameters above it. */
  examples(): readonly ParameterValues[];
}

/** The field of a parameter that is no linear predictor. */
export function fieldOf(
  name: string,
  option: unknown,
  { states, isShared, above, examples, domain: given }: Place,
): Field {
  const items = isShared ? [option] : perState(name, option, states);
  const dependent = items.map((item, k) =>
    typeof item === "function" ? dependentPrior(name, item as never, above, examples(), k) : undefined,
  );
  const supports = items.flatMap((item, k) => dependent[k]?.support ?? (isDistribution(item) ? item.support : []));
  if (supports.some(({ kind }) => kind === "integer") || items.some((item) => isDistribution(item) && item.isImproper))
    throw new InputError(`${name} needs a proper prior on real numbers, but has ${show(option)}.`);
  const domain = given ?? domainOf(supports, "dist.normal(0, 1)");
  const isScalar = supports.every(({ kind }) => kind === "real");
  const priors = items.map((item, k): NamedPrior => {
    if (dependent[k]) return dependent[k];
    const law = domain.isCircular ? onCircle(name, item) : item;
    if (!isScalar && !isDistribution(law))
      throw new InputError(`${name} takes a prior for each state, but got ${show(law)}.`);
    const prior = isScalar ? scalarPrior(name, law, domain) : distributionPrior(law as Density<Value>);
    return { ...(prior as Prior), lawAt: () => law as Distribution<Value> };
  });
  const field = scalarField(name, isShared ? priors[0] : priors, domain);
  if (isScalar) return field;
  const shape = [...field.shape];
  for (let value = priors[0].draw(createRandom(0), examples()[0], 0); typeof value !== "number"; [value] = value)
    shape.push(value.length);
  return {
    ...field,
    shape,
    domain: undefined,
    check: (value) => void flattenInto(value, []).map((x) => checkFinite(name, x)),
  };
}

/** A bound that moves with other parameters is left to the density. */
export function commonSupport(supports: readonly Support[]): Support {
  const [first] = supports;
  if (first.kind !== "real" && first.kind !== "integer") return first;
  const isFixed = (side: "lower" | "upper"): boolean =>
    supports.every((own) => side in own && Reflect.get(own, side) === first[side]);
  return {
    ...first,
    lower: isFixed("lower") ? first.lower : -Infinity,
    upper: isFixed("upper") ? first.upper : Infinity,
  };
}
