/** The Gibbs and EM updates of the normal family, under the three priors that Dias and Wedel (2004) compare. */

import type { Distribution } from "../../../src/distributions/distribution.js";
import { InputError } from "../../../src/errors.js";
import { range, sum } from "../../../src/numerics/arrays.js";
import { boundedExp } from "../../../src/numerics/log-space.js";
import type { Conditional, UpdateContext } from "../../parameters/conditional.js";
import { redrawLogGamma, redrawNormal } from "../../parameters/redraw.js";
import { parametersIf, sliceUpdate, updateMethod } from "../../parameters/value-prior.js";
import type { Maximum } from "../family.js";
import { drawRate, gammaParameters } from "../poisson.js";
import { type Moments, scatterAbout } from "./moments.js";
import { type NormalParameters, type NormalPriors, sdOf } from "./priors.js";

type Update = Conditional<NormalParameters, Moments[]>;

/** The states whose variance is that of `priors.sd[group]`. */
export function membersOf({ mean, sd }: NormalPriors, group: number): number[] {
  return sd.length === mean.length ? [group] : range(mean.length);
}

function withShapeOf({ sd }: NormalParameters, values: number[]): number[] | number {
  return typeof sd === "number" ? values[0] : values;
}

function drawMeans(
  priors: NormalPriors,
  parameters: NormalParameters,
  moments: Moments[],
  context: UpdateContext,
): number[] {
  const { random } = context;
  return priors.mean.map((prior, k) => {
    const { count, mean: average } = moments[k];
    if (prior.fixed !== undefined || count === 0) return prior.draw(random, parameters, k);
    const sd = sdOf(parameters, k);
    const standardError = sd / Math.sqrt(count);
    const { conjugate } = priors;
    const normalPrior = conjugate
      ? [conjugate.centre, sd / Math.sqrt(conjugate.weight)]
      : parametersIf("normal", prior);
    if (!normalPrior && prior.distribution)
      return sliceUpdate(
        prior.distribution,
        parameters.mean[k],
        (mean) => -0.5 * ((mean - average) / standardError) ** 2,
        random,
      );
    const [centre, spread] = normalPrior as number[];
    // In terms of standard deviations, whose squares may overflow under a vague prior.
    const combined = Math.hypot(spread, standardError);
    const shrunk = average + (standardError / combined) ** 2 * (centre - average);
    return redrawNormal(parameters.mean[k], shrunk, (spread / combined) * standardError, context);
  });
}

/** Under the conjugate prior the means are integrated out here, so they must be drawn again before they are used. */
function drawSds(
  priors: NormalPriors,
  parameters: NormalParameters,
  moments: Moments[],
  context: UpdateContext,
): number[] {
  const { random } = context;
  const scatterOf = (k: number): number => {
    if (!priors.conjugate) return scatterAbout(moments[k], parameters.mean[k]);
    const { centre, weight } = priors.conjugate;
    const { count } = moments[k];
    return scatterAbout({ ...moments[k], count: (weight * count) / (weight + count) }, centre);
  };
  return priors.sd.map((prior, group) => {
    let count = 0;
    let scatter = 0;
    for (const k of membersOf(priors, group)) {
      count += moments[k].count;
      scatter += scatterOf(k);
    }
    if (prior.fixed !== undefined || count === 0) return prior.draw(random, parameters, group);
    if (!prior.inverseGamma)
      return sliceUpdate(
        prior.distribution as Distribution<number>,
        sdOf(parameters, group),
        (sd) => -count * Math.log(sd) - scatter / (2 * sd * sd),
        random,
      );
    const [shape, scale] = prior.inverseGamma(parameters);
    // The posterior scale over the variance is a standard gamma variate.
    const logScale = Math.log(Math.min(scale + scatter / 2, Number.MAX_VALUE));
    const logRatio = redrawLogGamma(logScale - 2 * Math.log(sdOf(parameters, group)), shape + count / 2, context);
    return Math.sqrt(boundedExp(logScale - logRatio));
  });
}

function largestMean(moments: readonly Moments[]): number {
  let largest = 0;
  for (const { mean } of moments) largest = Math.max(largest, Math.abs(mean));
  return largest;
}

/** With ties, and a prior that lets a variance reach 0, the posterior can be improper: the chain then falls for ever. */
function refuseCollapse(priors: NormalPriors, sds: number[], moments: Moments[], dataRange: number): void {
  sds.forEach((sd, group) => {
    if (sd > 1e-13 * Math.max(dataRange || 1, largestMean(moments))) return;
    const occupied = membersOf(priors, group)
      .map((k) => moments[k])
      .filter(({ count }) => count > 0);
    const tied = occupied.find(({ count }) => count > 1);
    const resolution = 1e-13 * Math.max(Math.abs(tied?.mean ?? 0), dataRange || 1);
    const isFlat = occupied.every(({ count, scatter }) => scatter <= count * resolution ** 2);
    if (tied && isFlat && sd < resolution && priors.sd[group].fixed === undefined)
      throw new InputError(
        `A state's variance collapsed to 0 on ${Math.round(tied.count)} observations that all equal ` +
          `${Number(tied.mean.toPrecision(12))}: with such ties the posterior is improper. Give the variance a prior ` +
          "that keeps it away from 0, as in family.normal({ variance: dist.inverseGamma(2, s) }) with s near the " +
          "variance that you expect within a state, or use fewer states.",
      );
  });
}

export function normalConditionals(priors: NormalPriors, dataRange: number): Record<string, Update> {
  const { hierarchy } = priors;
  const mean: Update = {
    method: updateMethod(priors.mean, (prior) => priors.conjugate ?? parametersIf("normal", prior)),
    draw: (parameters, moments, context) => ({ mean: drawMeans(priors, parameters, moments, context) }),
  };
  const sd: Update = {
    method: updateMethod(priors.sd, (prior) => prior.inverseGamma),
    draw(parameters, moments, context) {
      const sds = drawSds(priors, parameters, moments, context);
      refuseCollapse(priors, sds, moments, dataRange);
      const drawn = { sd: withShapeOf(parameters, sds) };
      if (!priors.conjugate) return drawn;
      // The old means belong to the old variances, so there is nothing to reflect.
      return { ...drawn, ...mean.draw({ ...parameters, ...drawn }, moments, { ...context, overrelaxation: 0 }) };
    },
  };
  if (!hierarchy) return { mean, sd };
  const varianceScale: Update = {
    method: updateMethod([hierarchy.scale], gammaParameters),
    draw(parameters, _, context) {
      const precision = sum(priors.sd.map((_, group) => sdOf(parameters, group) ** -2));
      const current = parameters.varianceScale as number;
      return {
        varianceScale: drawRate(hierarchy.scale, current, hierarchy.shape * priors.sd.length, precision, context),
      };
    },
  };
  // The scale comes first so that, at the start, it suits the variances that EM found.
  return { varianceScale, mean, sd };
}

export function maximiseNormal(
  priors: NormalPriors,
  parameters: NormalParameters,
  moments: Moments[],
  floor: number,
): Maximum<NormalParameters> {
  const mean = priors.mean.map((prior, k) => prior.fixed ?? moments[k].mean);
  let isDegenerate = false;
  const sds = priors.sd.map((prior, group) => {
    const members = membersOf(priors, group);
    const count = sum(members.map((k) => moments[k].count));
    if (prior.fixed !== undefined || count === 0) return sdOf(parameters, group);
    const variance = sum(members.map((k) => scatterAbout(moments[k], mean[k]))) / count;
    isDegenerate ||= variance < floor;
    return Math.sqrt(Math.max(variance, floor));
  });
  return { parameters: { ...parameters, mean, sd: withShapeOf(parameters, sds) }, isDegenerate };
}
