/** A mixture of any family within each state. */
import { dirichlet } from "../../../src/distributions/dirichlet.js";
import { checkInteger, checkKeys, InputError, show } from "../../../src/errors.js";
import { refuseLinear } from "../../linear/linear.js";
import type { Conditional } from "../../parameters/conditional.js";
import type { ParameterValues } from "../../parameters/field.js";
import { type RowsOption, rowPriors, type SimplexPrior } from "../../parameters/simplex-prior.js";
import { type Components, checkFamily, type Family } from "../family.js";
import { Nesting, WEIGHT, WEIGHT_KEY } from "./fields.js";
import { type MixtureStatistics, observeMixture } from "./observed.js";

export interface MixtureFamilyOptions {
  /** How many each state has. */
  readonly components: number;
  /** An option with an entry for each state has one for each component here: those of state 1, then those of state 2. */
  readonly family: Family;
  /** The prior of a state's weights, `dist.dirichlet(1)` by default, or an array with a prior or fixed weights for each. */
  readonly weight?: RowsOption;
  /** The parameter in whose ascending order a state's components are numbered. By default the first. */
  readonly orderBy?: string;
}

type Mixed = Components<ParameterValues, MixtureStatistics>;

export function mixture(options: MixtureFamilyOptions): Family<ParameterValues, MixtureStatistics> {
  checkKeys("family.mixture", options, ["components", "family", "weight", "orderBy"]);
  refuseLinear(
    "weight in family.mixture",
    options.weight,
    "The parameters of its family can, and so can the weights of a model: mixture({ weight: linear(...) }).",
  );
  const components = checkInteger("components in family.mixture", options.components, 1, 64);
  const family = checkFamily(options.family);
  return {
    name: `${components}-component ${family.name} mixture`,
    covariates: family.covariates,
    bind(y, states) {
      const inner = family.bind(y, states * components) as Components<ParameterValues>;
      if (inner.fields.some(({ name }) => name === WEIGHT))
        throw new InputError(
          `family.mixture cannot hold the family ${show(family.name)}. Give one mixture more components.`,
        );
      return mixed(inner, rowPriors("weight", options.weight ?? dirichlet(1), states, components), options.orderBy);
    },
  };
}

function mixed(inner: Components<ParameterValues>, weights: readonly SimplexPrior[], orderBy?: string): Mixed {
  const [states, components] = [weights.length, weights[0].allowed.length];
  const nesting = new Nesting(inner.fields, states, components);
  const rowsOf = (parameters: ParameterValues): number[][] => parameters[WEIGHT_KEY] as number[][];
  const countsOf = ({ counts }: MixtureStatistics, k: number): Float64Array =>
    counts.subarray(k * components, (k + 1) * components);

  const conditionals: Record<string, Conditional<ParameterValues, MixtureStatistics>> = {};
  for (const [name, { method, draw }] of Object.entries(inner.conditionals))
    conditionals[name] = {
      method,
      draw: (parameters, statistics, context) =>
        nesting.nest(draw(nesting.flatten(parameters), statistics.inner, context) as ParameterValues),
    };
  conditionals[WEIGHT] = {
    method: "conjugate",
    draw: (parameters, statistics, context) => ({
      [WEIGHT_KEY]: weights.map((prior, k) => prior.update(rowsOf(parameters)[k], countsOf(statistics, k), context)),
    }),
  };

  const { covariates, gradient } = inner;
  return {
    fields: nesting.fields(weights, orderBy),
    notes: inner.notes,
    lags: inner.lags,
    isDiscrete: inner.isDiscrete,
    hasMassAtZero: inner.hasMassAtZero,
    isZeroInflated: inner.isZeroInflated,
    isCircular: inner.isCircular,
    alphabet: inner.alphabet,
    covariates: covariates && {
      ...covariates,
      replace: (...values) => mixed(covariates.replace(...values), weights, orderBy),
    },
    observe: (y, positions, previous) =>
      observeMixture(inner, inner.observe(y, positions, previous), nesting, {
        steps: positions.length,
        states,
        components,
      }),
    conditionals,
    gradient:
      gradient &&
      ((parameters, statistics) => ({
        ...nesting.nest(gradient(nesting.flatten(parameters), statistics.inner) as ParameterValues),
        [WEIGHT_KEY]: weights.map((_, k) => Array.from(countsOf(statistics, k))),
      })),
    maximise(current, statistics, floor) {
      const { parameters, isDegenerate } = inner.maximise(nesting.flatten(current), statistics.inner, floor);
      const rows = weights.map((prior, k) => prior.maximise(countsOf(statistics, k), rowsOf(current)[k]));
      return { parameters: { ...nesting.nest(parameters), [WEIGHT_KEY]: rows }, isDegenerate };
    },
    simulate(parameters, k, position, random, earlier) {
      const component = k * components + random.index(rowsOf(parameters)[k].map(Math.exp));
      return inner.simulate(nesting.flatten(parameters), component, position, random, earlier);
    },
  };
}
