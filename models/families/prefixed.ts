/** A family as one of several columns: its fields and covariates take the column's name in front. */
import { covariatesOf, keyWithin, replaceable, withCovariates } from "../parameters/covariates.js";
import { type Field, type ParameterValues, priorThrough, withPriors } from "../parameters/field.js";
import type { Scan } from "../parameters/scan.js";
import type { Components } from "./family.js";

type Bound = Components<ParameterValues>;

/** What returns parameters returns only the column's own. */
export function prefixed(prefix: string, original: Bound): Bound {
  const outerName = (name: string): string => `${prefix}_${name}`;
  const keys = original.fields.map(({ key }) => key);
  const outerKeys = keys.map(outerName);
  const renamed =
    (from: readonly string[], to: readonly string[]) =>
    (parameters: Partial<ParameterValues>): ParameterValues => {
      const own: ParameterValues = {};
      for (let index = 0; index < from.length; index++) {
        const value = parameters[from[index]];
        if (value !== undefined) own[to[index]] = value;
      }
      return own;
    };
  const [inward, outward] = [renamed(outerKeys, keys), renamed(keys, outerKeys)];
  const fields = original.fields.map((field): Field => {
    const { arrange, swaps } = field;
    return {
      ...withPriors(field, (prior) => priorThrough(prior, inward)),
      name: outerName(field.name),
      key: outerName(field.key),
      arrange: arrange && ((parameters) => outward(arrange(inward(parameters)))),
      swaps: swaps && (() => swaps().map((swap) => (all) => ({ ...all, ...outward(swap(inward(all))) }))),
    };
  });

  function renamedScan({ steps, isJoint }: Scan<ParameterValues>): Scan<ParameterValues> {
    const entries = Object.entries(steps).map(([name, step]): [string, typeof step] => [
      outerName(name),
      step && { logDensity: (target, statistics, given) => step.logDensity(inward(target), statistics, inward(given)) },
    ]);
    return { steps: Object.fromEntries(entries), isJoint };
  }

  function wrap(inner: Bound): Bound {
    const { gradient, complete, scan, moments } = inner;
    const covariates = Object.entries(covariatesOf(inner));
    const conditionals = Object.entries(inner.conditionals).map(([name, own]): [string, typeof own] => [
      outerName(name),
      { ...own, draw: (parameters, ...rest) => outward(own.draw(inward(parameters), ...rest)) },
    ]);
    return {
      ...inner,
      fields,
      conditionals: Object.fromEntries(conditionals),
      scan: scan && (() => renamedScan(scan())),
      moments: moments && {
        mean: outerName(moments.mean),
        sd: moments.sd && outerName(moments.sd),
        covariance: moments.covariance && outerName(moments.covariance),
      },
      gradient: gradient && ((parameters, statistics) => outward(gradient(inward(parameters), statistics))),
      maximise(parameters, ...rest) {
        const maximum = inner.maximise(inward(parameters), ...rest);
        return { ...maximum, parameters: outward(maximum.parameters) };
      },
      simulate: (parameters, ...rest) => inner.simulate(inward(parameters), ...rest),
      complete: complete && ((parameters, ...rest) => complete(inward(parameters), ...rest)),
      divergence: undefined,
      covariates: replaceable(
        Object.fromEntries(covariates.map(([key, values]) => [keyWithin(prefix, key), values])),
        (all) =>
          wrap(
            withCovariates(inner, Object.fromEntries(covariates.map(([key]) => [key, all[keyWithin(prefix, key)]]))),
          ),
      ),
      observe(...data) {
        const observed = inner.observe(...data);
        const { roughFit } = observed;
        return {
          ...observed,
          emissions: (parameters) => observed.emissions(inward(parameters)),
          tally: (parameters, path, random) => observed.tally(inward(parameters), path, random),
          weightedTally: (parameters, weights) => observed.weightedTally(inward(parameters), weights),
          roughFit: roughFit && ((parameters, ...rest) => outward(roughFit(inward(parameters), ...rest))),
        };
      },
    };
  }
  return wrap(original);
}
