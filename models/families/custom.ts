/** A family from any distribution. The built-in families that have no sufficient statistics are written with it too. */

import { type Distribution, isDistribution } from "../../src/distributions/distribution.js";
import { checkKeys, InputError, show } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { createRandom } from "../../src/random.js";
import type { Value } from "../../src/transforms.js";
import { isLinear, type Linear, linearCovariates } from "../linear/linear.js";
import { isNamed, keyed } from "../parameters/covariates.js";
import type { Field, ParameterValues } from "../parameters/field.js";
import { drawFromPrior } from "../parameters/field-entries.js";
import type { ScalarOption } from "../parameters/value-prior.js";
import { checkName } from "../prior/entries.js";
import type { Family, Observations } from "./family.js";
import { type DataSummary, defaultPriorNotes, summaryOf } from "./observations.js";
import { bindDefinition } from "./parametric/bind.js";
import type { ConjugateUpdate } from "./parametric/conjugate.js";
import { type AnyEmitter, attempt } from "./parametric/law.js";
import { termByTrial, termUnder } from "./parametric/links.js";
import { type Above, domainOf, fieldOf } from "./parametric/priors.js";
import { fieldTerm, type Term } from "./parametric/term.js";

/** A prior, a number that fixes the parameter, an array with one of those for each state, or `linear(...)`. */
export type ParameterOption = ScalarOption | Linear;

/** The options of a family that has these parameters, each with a default prior. */
export type PriorsOf<Name extends string> = { readonly [Key in Name]?: ParameterOption };

/** Serves as a number or, for a parameter whose prior is of vectors, as an array. */
type Argument = number & Argument[];

type Arguments<Name extends string> = Record<Name, Argument>;

export interface CustomOptions<Name extends string> {
  /** What the model's description and error messages call it. */
  readonly name?: string;
  /**
   * Each state has its own value of each parameter, and the first parameter orders the states. A function of the
   * parameters above it, in the same state, may stand for a prior.
   */
  readonly prior?: {
    readonly [Key in Name]?:
      | ParameterOption
      | Distribution<Value>
      | ((above: Arguments<string>) => Distribution<Value>);
  };
  /** The priors of the parameters that `prior` leaves out, which may be scaled to the data. */
  readonly defaults?: (y: DataSummary) => Readonly<Record<Name, Distribution>>;
  /** The parameters that have one value for all the states. */
  readonly shared?: readonly NoInfer<Name>[];
  /** The law of an observation. Written in the operations of "ergodic/math", it is compiled along with its gradient. */
  readonly distribution: (parameters: Arguments<NoInfer<Name>>) => AnyEmitter;
  /** For any parameter, its law given a state's observations, in place of slice sampling. Each is checked. */
  readonly conjugate?: { readonly [Key in NoInfer<Name>]?: ConjugateUpdate<Arguments<NoInfer<Name>>> };
}

const EXAMPLES = 4;

/** Data that any default prior can be scaled to, to learn the names and the supports of the parameters. */
const ANY_DATA = summaryOf([0.25, 0.5, 0.6]);

/**
 * Makes a family from a distribution and the priors of its parameters. Every tool then works on it.
 *
 * @example family.custom({ prior: { shape: dist.gamma(2, 1), scale: dist.logNormal(0, 1) }, distribution: ({ shape, scale }) => dist.weibull(shape, scale) })
 */
export function custom<Name extends string>(options: CustomOptions<Name>): Family<ParameterValues> {
  checkKeys("family.custom", options, ["name", "prior", "defaults", "shared", "distribution", "conjugate"]);
  const {
    name = "custom",
    prior = {},
    defaults,
    shared = [],
    distribution,
    conjugate = {},
  } = options as CustomOptions<string>;
  const owner = `family.${name}`;
  if (typeof distribution !== "function")
    throw new InputError(`${owner} needs distribution, a function of the parameters, but got ${show(distribution)}.`);
  const usual = defaults?.(ANY_DATA) ?? {};
  if (defaults)
    checkKeys(owner, prior, [...new Set([...Object.keys(usual), ...(name === "custom" ? Object.keys(prior) : [])])]);
  else if (!isNamed(prior) || isDistribution(prior))
    throw new InputError(
      `prior in ${owner} names each parameter, as in { rate: dist.gamma(2, 1) }, but is ${show(prior)}.`,
    );
  const names = Object.keys({ ...usual, ...prior });
  for (const parameter of names) checkName("parameter", parameter);
  checkKeys(`conjugate in ${owner}`, conjugate, names);
  checkKeys(`shared in ${owner}`, Object.fromEntries(Array.from(shared, (parameter) => [parameter, true])), names);
  const covariates = linearCovariates(prior);

  function bind(y: Observations, states: number): ReturnType<typeof bindDefinition> {
    const summary = summaryOf(y);
    const found = attempt(() => defaults?.(summary) ?? {});
    const scaled: Readonly<Record<string, Distribution | undefined>> = found instanceof Error ? usual : found;
    const isDefault = (parameter: string): boolean => {
      const option = prior[parameter];
      return (
        option === undefined ||
        (isLinear(option) && (option.linear.intercept ?? option.linear.coefficient) === undefined)
      );
    };
    const unscaled = names.filter((parameter) => isDefault(parameter) && usual[parameter]);
    const { terms, fields } = termsOf(options as CustomOptions<string>, names, scaled, summary, {
      length: y.length,
      states,
    });
    const notes = defaultPriorNotes(
      unscaled.filter((parameter) => String(scaled[parameter]) !== String(usual[parameter])),
    );
    // This comes first, since a value outside the distribution's range is the likeliest reason for defaults to fail.
    const bound = bindDefinition({ name, terms, fields, covariates, notes, distribution, conjugate }, y, states);
    if (!(found instanceof Error) || unscaled.length === 0) return bound;
    const cause =
      summary.count === 0
        ? "there are no observed values"
        : summary.sd === 0
          ? `every observed value is ${summary.least}`
          : found.message;
    throw new InputError(
      `${owner} scales its default priors to the data, but ${cause}. Give priors for ${unscaled.join(" and ")}.`,
    );
  }
  return { name, covariates: keyed(covariates), bind };
}

function termsOf(
  { prior = {}, shared = [], distribution }: CustomOptions<string>,
  names: readonly string[],
  defaults: Readonly<Record<string, Distribution | undefined>>,
  summary: DataSummary,
  size: { readonly length: number; readonly states: number },
): { terms: Term[]; fields: Field[] } {
  const plain = new Map<string, Field>();
  const valuesIn =
    (fields: readonly Field[]): Above =>
    (parameters, state) =>
      Object.fromEntries(
        fields.map(({ key, stateAxes }) => [
          key,
          stateAxes > 0 ? (parameters[key] as Value[])?.[state] : parameters[key],
        ]),
      );
  const examples = (): ParameterValues[] => {
    const random = createRandom(0);
    return arrayOf(EXAMPLES, () => drawFromPrior([...plain.values()].reverse(), random));
  };
  for (const name of names.filter((own) => !isLinear(prior[own]))) {
    const [isShared, usual] = [shared.includes(name), defaults[name]];
    const visible = [...plain.values()].filter(({ stateAxes }) => !isShared || stateAxes === 0);
    const domain = usual && domainOf([usual.support], String(usual));
    plain.set(
      name,
      fieldOf(name, prior[name] ?? usual, {
        states: size.states,
        isShared,
        domain,
        above: valuesIn(visible),
        examples,
      }),
    );
  }

  const typical = {
    ...Object.fromEntries(names.map((name) => [name, 0.5])),
    ...valuesIn([...plain.values()])(examples()[0], 0),
  };
  const accepts = (name: string) => (value: number) => {
    const law = attempt(() => distribution({ ...typical, [name]: value } as never));
    return (
      !(law instanceof Error) && Number.isFinite(attempt(() => law.logDensity(law.sample(createRandom(0)) as never)))
    );
  };
  const terms = names.map((name): Term => {
    const [option, usual] = [prior[name], defaults[name]];
    if (!isLinear(option)) return fieldTerm(plain.get(name) as Field);
    if (shared.includes(name))
      throw new InputError(`${name} is linear, so say shared: true in linear to share its coefficients.`);
    return usual ? termUnder(name, option, usual, size) : termByTrial(name, option, accepts(name), summary, size);
  });

  const read = new Set<PropertyKey>();
  attempt(() => {
    const law = distribution(
      new Proxy(typical, { get: (values, key) => read.add(key) && Reflect.get(values, key) }) as never,
    );
    // A parameter may be read only once the law is used. One that is no distribution is refused later.
    law?.logDensity?.(law.sample?.(createRandom(0)) as never);
  });
  // A field's prior may depend only on the fields after it.
  const isDependent = ({ name }: Term): boolean => [prior[name]].flat().some((item) => typeof item === "function");
  const ordered = [...terms.filter(isDependent).reverse(), ...terms.filter((term) => !isDependent(term))];
  const isUnread = ({ name }: Term): boolean => terms.some(isDependent) && !read.has(name);
  return {
    terms: terms.filter((term) => !isUnread(term)),
    fields: ordered.flatMap((term) =>
      term.fields.map((field) => (isUnread(term) ? { ...field, isHyperparameter: true } : field)),
    ),
  };
}
