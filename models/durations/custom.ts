/** Durations under a pmf that the user writes. */

import { beta, logNormal, normal } from "../../src/distributions/continuous.js";
import { describeParameter, isDistribution } from "../../src/distributions/distribution.js";
import { checkFinite, checkInteger, checkKeys, DomainError, InputError, show } from "../../src/errors.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { createRandom } from "../../src/random.js";
import type { DurationLaw } from "../../src/trellis/segments/law.js";
import { attempt } from "../families/parametric/law.js";
import { linkByTrial } from "../families/parametric/links.js";
import { isLinear, type Linear, type Link } from "../linear/linear.js";
import { type ParameterValues, priorsOf } from "../parameters/field.js";
import { drawFromPrior } from "../parameters/field-entries.js";
import type { Domain, ScalarOption } from "../parameters/value-prior.js";
import type { DurationFamily, Parameter, Setting } from "./duration.js";
import { durationCovariates, type ParametricDurations } from "./linear.js";
import { parametric } from "./parametric.js";
import { SUM_TOLERANCE, summedLogSurvival } from "./survival.js";

export interface CustomDurationOptions<Name extends string> {
  /** Each state has its own value of each parameter. `scale` is reported as `durationScale[k]`. */
  readonly prior?: Readonly<Record<Name, ScalarOption | Linear>>;
  /** log P(D = d), for d = 1, 2, ... The pmf must sum to 1 at every value of the parameters. */
  logPmf(d: number, parameters: Record<Name, number>): number;
  /** The longest duration, if there is one. `logPmf` is never called beyond it. */
  readonly max?: number;
}

export function custom<Name extends string = never>(options: CustomDurationOptions<Name>): DurationFamily {
  checkKeys("duration.custom", options, ["prior", "logPmf", "max"]);
  const { prior = {}, logPmf } = options;
  if (typeof logPmf !== "function")
    throw new InputError(`duration.custom needs logPmf, a function of the duration, but got ${show(logPmf)}.`);
  const max = options.max === undefined ? Infinity : checkInteger("The max of duration.custom", options.max, 1);
  const parameters = parametersOf(prior) as Record<Name, Parameter>;

  function lawAt(values: Record<Name, number>): DurationLaw {
    const checked = (d: number): number => {
      const logMass = d > max ? -Infinity : logPmf(d, values);
      if (typeof logMass === "number" && logMass <= SUM_TOLERANCE) return Math.min(logMass, 0);
      const message = `logPmf must return the log of a probability, but gave ${show(logMass)} for d = ${d}${at(values)}.`;
      throw typeof logMass === "number" ? new DomainError(message) : new InputError(message);
    };
    return { logPmf: checked, logSurvival: (d) => summedLogSurvival(checked, d, max) };
  }

  /** Each linear parameter takes the widest link under which the pmf still sums to 1. */
  function withLinks(setting: Setting): Record<Name, Parameter> {
    const linked = Object.entries<Parameter>(parameters).filter(([, { option }]) => isLinear(option));
    if (linked.length === 0) return parameters;
    const halves = Object.fromEntries(linked.map(([name, own]) => [name, { ...own, option: 0.5 }]));
    const [typical] = trialValues(parametric(setting, { ...parameters, ...halves }, lawAt), 1);
    const links = linked.map(([name, own]): [string, Parameter] => {
      const accepts = (value: number): boolean =>
        !(attempt(() => checkSum(lawAt({ ...typical, [name]: value }), max, "")) instanceof Error);
      const { link = linkByTrial(accepts), ...linear } = (own.option as Linear).linear;
      const lacksCoefficient = linear.coefficient === undefined && Object.keys(linear.x ?? {}).length > 0;
      if (link === "identity" && (linear.intercept === undefined || lacksCoefficient))
        throw new InputError(
          `${name} in duration.custom may be any real number, and nothing shows its scale. Give intercept and ` +
            'coefficient in linear their priors or, if it must be positive, say link: "log".',
        );
      return [name, { ...own, option: { linear }, usual: USUAL[link] }];
    });
    return { ...parameters, ...Object.fromEntries(links) };
  }

  return {
    name: "custom durations",
    covariates: durationCovariates(prior),
    lawsFor(setting) {
      const durations = parametric(setting, withLinks(setting), lawAt);
      for (const values of trialValues(durations, setting.states)) checkSum(lawAt(values), max, at(values));
      return durations;
    },
  };
}

const USUAL: Readonly<Record<Link, Parameter["usual"]>> = {
  identity: normal(0, 1),
  log: logNormal(0, 2.5),
  logit: beta(1, 1),
};

function at(values: Record<string, number>): string {
  const parts = Object.entries(values).map(([name, value]) => `${name} = ${describeParameter(value)}`);
  return parts.length > 0 ? ` at ${parts.join(", ")}` : "";
}

function parametersOf(prior: unknown): Record<string, Parameter> {
  if (typeof prior !== "object" || prior === null || Array.isArray(prior) || isDistribution(prior))
    throw new InputError(`prior in duration.custom takes an object of named priors, but got ${show(prior)}.`);
  return Object.fromEntries(
    Object.entries(prior).map(([name, option]) => {
      if (!/^[a-z][A-Za-z0-9]*$/.test(name))
        throw new InputError(`A parameter of duration.custom cannot be called ${show(name)}. Use a name like "scale".`);
      return [name, { option, domain: domainOf(option) }];
    }),
  );
}

/** Only its priors say where a parameter may lie. */
function domainOf(option: unknown): Domain {
  const supports = [option]
    .flat()
    .flatMap((item) => (isDistribution(item) && item.support.kind === "real" ? [item.support] : []));
  const lower = supports.length > 0 ? Math.min(...supports.map((support) => support.lower)) : -Infinity;
  const upper = supports.length > 0 ? Math.max(...supports.map((support) => support.upper)) : Infinity;
  return { lower, upper, example: "dist.gamma(2, 0.5)", check: checkFinite };
}

/** The rough quartiles of each state's priors, without repeats. */
function trialValues<Name extends string>(
  { fields, patterns, valuesAt }: ParametricDurations<Name>,
  states: number,
): Record<Name, number>[] {
  if (patterns?.count === 0) return [];
  const trials = range(states).flatMap((k) => {
    const random = createRandom(1);
    const draws = arrayOf(15, (): ParameterValues => ({}));
    // A prior may depend on the fields after its own, so a predictor's are drawn together.
    if (patterns) for (const draw of draws) Object.assign(draw, drawFromPrior(fields, random));
    else
      for (const field of fields)
        for (const draw of draws)
          draw[field.key] = arrayOf(states, () => 0).fill(priorsOf(field)[k].draw(random, {}, k) as number);
    const values = draws.map((draw) => valuesAt(draw, k));
    const sorted = (name: Name): number[] => values.map((own) => own[name]).sort((a, b) => a - b);
    return [7, 3, 11].map((rank) =>
      Object.fromEntries(Object.keys(values[0]).map((name) => [name, sorted(name as Name)[rank]])),
    );
  });
  return [...new Map(trials.map((values) => [JSON.stringify(values), values as Record<Name, number>])).values()];
}

const MOST_TERMS = 2 ** 18;

/** Sums in doubling blocks. A tail too heavy to reach the end of is judged by the ratio of its last two blocks. */
function checkSum(law: DurationLaw, max: number, where: string): void {
  let [total, block, previous, d] = [0, 0, 0, 1];
  for (let stop = 256; d <= max && stop <= MOST_TERMS; stop *= 2) {
    for ([previous, block] = [block, 0]; d <= Math.min(stop, max); d++) block += Math.exp(law.logPmf(d));
    total += block;
    if (total > 1 - SUM_TOLERANCE && block < SUM_TOLERANCE) break;
  }
  const unsummed = d > max || block === 0 ? 0 : block < previous ? block ** 2 / (previous - block) : Infinity;
  if (total <= 1 + SUM_TOLERANCE && total + 2 * unsummed >= 1 - SUM_TOLERANCE) return;
  throw new InputError(
    `The pmf of duration.custom must sum to 1 over d = 1${max < Infinity ? ` to ${max}` : ", 2, ..."}, but${where} it ` +
      `sums to ${describeParameter(total)}. A duration is at least 1, so a law that starts at 0 needs d - 1.`,
  );
}
