/** The conditional densities of a hidden-state model's parameters given the path, where the priors are conjugate. */
import { beta, gamma, inverseGamma, normalLogDensity } from "../../src/distributions/continuous.js";
import { dirichletLogDensity } from "../../src/distributions/dirichlet.js";
import { inverseWishart } from "../../src/distributions/inverse-wishart.js";
import { multivariateNormal } from "../../src/distributions/multivariate.js";
import { range, sum } from "../../src/numerics/arrays.js";
import { cholesky, inverseFromCholesky, type Matrix, matrixOf, multiply } from "../../src/numerics/matrix.js";
import type { Value } from "../../src/transforms.js";
import { betaParameters } from "../families/binomial.js";
import type { VectorMoments } from "../families/multivariate-normal/observed.js";
import { covarianceOf, type MultivariateNormalParameters } from "../families/multivariate-normal/observed.js";
import { type Moments, scatterAbout } from "../families/normal/moments.js";
import { type NormalParameters, type SdPrior, sdOf } from "../families/normal/priors.js";
import { gammaParameters } from "../families/poisson.js";
import { type Frequencies, totalOf } from "../families/tabulated.js";
import { type Field, type ParameterValues, type Prior, priorsOf } from "../parameters/field.js";
import type { SimplexPrior } from "../parameters/simplex-prior.js";
import { parametersIf, type ValuePrior } from "../parameters/value-prior.js";
import { rowCounts } from "../processes/markov.js";
import type { Statistics } from "./structure.js";

/** The log density of one entry of a field, given the path's statistics and the other parameters. */
export type EntryDensity = (entry: Value, statistics: Statistics, given: ParameterValues) => number;

/** `index` is the entry's place in its field. Undefined if its prior is not conjugate. */
type Rule = (prior: Prior, index: number, fields: readonly Field[]) => EntryDensity | undefined;

function dirichletRule(counts: (statistics: Statistics, index: number) => ArrayLike<number>): Rule {
  return (prior, index) => {
    const { concentration } = prior as SimplexPrior;
    if (!concentration) return undefined;
    return (entry, statistics) => {
      const added = counts(statistics, index);
      // A path that crosses a structural zero is impossible, which the prior's own density then says.
      const updated = concentration.map((alpha, j) => (alpha > 0 ? alpha + (added[j] ?? 0) : 0));
      return dirichletLogDensity(entry as number[], updated);
    };
  };
}

/** For a gamma or beta prior, whose two parameters each gain a total over the state's observations. */
function countRule<Outcome>(
  parametersOf: (prior: ValuePrior) => number[] | undefined,
  law: typeof gamma,
  terms: readonly ((outcome: Outcome) => number)[],
): Rule {
  return (prior, k) => {
    const parameters = parametersOf(prior as ValuePrior);
    if (!parameters) return undefined;
    return (entry, { emission }) => {
      const [a, b] = terms.map((term, i) => parameters[i] + totalOf(emission() as Frequencies<Outcome>, k, term));
      return law(a, b).logDensity(entry as number);
    };
  };
}

function priorsNamed(fields: readonly Field[], name: string): readonly Prior[] {
  return fields.flatMap((field) => (field.name === name ? priorsOf(field) : []));
}

/** The states that use entry `group` of a field that they may all share. */
function sharing(fields: readonly Field[], name: string, group: number): number[] {
  const states = priorsNamed(fields, "mean").length;
  return priorsNamed(fields, name).length === states ? [group] : range(states);
}

/** The centre and weight of a prior mean ~ normal(centre, sd / √weight). */
export function scaledMeanPrior(prior: Prior): { centre: number; weight: number } | undefined {
  return (prior as { conjugate?: { centre: number; weight: number } }).conjugate;
}

const normalMean: Rule = (prior, k) => {
  const [scaled, plain] = [scaledMeanPrior(prior), parametersIf("normal", prior as ValuePrior)];
  if (!scaled && !plain) return undefined;
  return (entry, { emission }, given) => {
    const [{ count, mean }, sd] = [(emission() as Moments[])[k], sdOf(given as NormalParameters, k)];
    const [centre, spread] = scaled ? [scaled.centre, sd / Math.sqrt(scaled.weight)] : (plain as number[]);
    const kept = 1 / (1 + count * (spread / sd) ** 2);
    return normalLogDensity(entry as number, mean + kept * (centre - mean), spread * Math.sqrt(kept));
  };
};

/** Under a scaled prior the means are integrated out, so this and `normalMean` after it are their joint law. */
const normalSd: Rule = (prior, group, fields) => {
  const parametersOf = (prior as SdPrior).inverseGamma;
  if (!parametersOf) return undefined;
  const [members, scaled] = [sharing(fields, "sd", group), scaledMeanPrior(priorsNamed(fields, "mean")[0])];
  return (entry, { emission }, given) => {
    let [shape, scale] = parametersOf(given as NormalParameters);
    for (const k of members) {
      const moments = (emission() as Moments[])[k];
      const count = scaled ? (scaled.weight * moments.count) / (scaled.weight + moments.count) : moments.count;
      shape += moments.count / 2;
      scale += scatterAbout({ ...moments, count }, scaled?.centre ?? (given as NormalParameters).mean[k]) / 2;
    }
    return inverseGamma(shape, scale).logDensity((entry as number) ** 2) + Math.log(2 * (entry as number));
  };
};

const varianceScale: Rule = (prior, _, fields) => {
  const [parameters, sds] = [gammaParameters(prior as ValuePrior), priorsNamed(fields, "sd") as SdPrior[]];
  if (!parameters) return undefined;
  return (entry, _, values) => {
    const given = values as NormalParameters;
    const shape = sum(sds.map((sd) => sd.inverseGamma?.(given)[0] ?? 0));
    const precision = sum(sds.map((_, group) => sdOf(given, group) ** -2));
    return gamma(parameters[0] + shape, parameters[1] + precision).logDensity(entry as number);
  };
};

const inverse = (matrix: Matrix): Matrix => inverseFromCholesky(cholesky(matrix) as Matrix);

const vectorMean: Rule = (prior, k) => {
  const parameters = parametersIf<[number[], Matrix]>("multivariateNormal", prior as ValuePrior<Value>);
  if (!parameters) return undefined;
  const [centre, before] = [parameters[0], inverse(parameters[1])];
  return (entry, { emission }, given) => {
    const { count, mean } = (emission() as VectorMoments[])[k];
    const each = inverse(covarianceOf(given as MultivariateNormalParameters, k));
    const covariance = inverse(before.map((row, i) => row.map((value, j) => value + count * each[i][j])));
    const pull = multiply(
      covariance,
      multiply(
        before,
        centre.map((value, i) => value - mean[i]),
      ),
    );
    return multivariateNormal(
      pull.map((value, i) => value + mean[i]),
      covariance,
    ).logDensity(entry as number[]);
  };
};

const covariance: Rule = (prior, group, fields) => {
  const parameters = parametersIf<[number, Matrix]>("inverseWishart", prior as ValuePrior<Value>);
  if (!parameters) return undefined;
  const members = sharing(fields, "covariance", group);
  return (entry, { emission }, given) => {
    let [degrees, scale] = parameters;
    for (const k of members) {
      const { count, mean, scatter } = (emission() as VectorMoments[])[k];
      const offset = (given as MultivariateNormalParameters).mean[k].map((value, i) => value - mean[i]);
      degrees += count;
      scale = matrixOf(
        mean.length,
        mean.length,
        (i, j) => scale[i][j] + scatter[i][j] + count * (offset[i] * offset[j]),
      );
    }
    return inverseWishart(degrees, scale).logDensity(entry as Matrix);
  };
};

type Trial = { successes: number; failures: number };

function letterCounts({ emission }: Statistics, k: number): number[] {
  const { outcomes, count } = emission() as Frequencies<number>;
  const counts: number[] = [];
  outcomes.forEach((letter, index) => {
    counts[letter] = (counts[letter] ?? 0) + count(index, k);
  });
  return counts;
}

/** A family is known by the keys of its fields. Its rules are in the order of the scan. */
export const FAMILY_RULES: readonly Readonly<Record<string, Rule>>[] = [
  { rate: countRule<{ value: number }>(gammaParameters, gamma, [({ value }) => value, () => 1]) },
  { probability: countRule<Trial>(betaParameters, beta, [({ successes }) => successes, ({ failures }) => failures]) },
  { logProbability: dirichletRule(letterCounts) },
  { sd: normalSd, mean: normalMean, varianceScale },
  { covariance, mean: vectorMean },
];

export const PROCESS_RULES: Readonly<Record<string, Rule>> = {
  logWeight: dirichletRule(({ transition }) => transition().starts),
  logTransition: dirichletRule(({ transition }, row) => rowCounts(transition())[row]),
  logInitial: dirichletRule(({ transition }) => transition().starts),
};
