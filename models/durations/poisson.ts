/** Durations of 1 + a Poisson count, and of 1 + a negative binomial one, which is more spread out. */
import { gamma, logNormal } from "../../src/distributions/continuous.js";
import { negativeBinomial2Law, poissonLaw } from "../../src/distributions/discrete.js";
import type { Distribution } from "../../src/distributions/distribution.js";
import { checkKeys, checkNonNegative, checkPositive } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { timesLog } from "../../src/numerics/log-space.js";
import { logChoose, logFactorial, logRisingFactorial } from "../../src/numerics/special.js";
import type { DurationGraph, DurationLaw } from "../../src/trellis/segments/law.js";
import { defaultPriorNotes } from "../families/observations.js";
import { drawRate, gammaParameters, RATES } from "../families/poisson.js";
import { isLinear, type Linear } from "../linear/linear.js";
import type { Domain, ScalarOption } from "../parameters/value-prior.js";
import { type DurationFamily, type Durations, fieldName, type Setting } from "./duration.js";
import { durationCovariates } from "./linear.js";
import { parametric } from "./parametric.js";
import { stagesInARow } from "./stages.js";
import { summedLogSurvival } from "./survival.js";

export interface PoissonDurationOptions {
  /** The mean duration less 1. By default exponential, with the root of the longest sequence's length as its mean. */
  readonly rate?: ScalarOption | Linear;
}

export interface NegativeBinomialDurationOptions extends PoissonDurationOptions {
  /** The variance is rate + rate² / shape. `dist.gamma(2, 0.1)` by default. Fixed at a whole number, it gives a graph. */
  readonly shape?: ScalarOption | Linear;
}

const POSITIVE: Domain = { ...RATES, check: checkPositive };

/** Halfway, on a log scale, between a segment at every step and a single segment. */
function defaultRate({ longest }: Setting): ScalarOption {
  return gamma(1, 1 / Math.sqrt(Math.max(longest, 1)));
}

/** About as wide, and normal on the scale of a linear predictor. */
function usualRate({ longest }: Setting): Distribution {
  return logNormal(0.5 * Math.log(Math.max(longest, 1)), 1.5);
}

function withRateNotes(setting: Setting, rate: unknown, durations: Durations): Durations {
  const isScaled = (isLinear(rate) ? rate.linear.intercept : rate) === undefined;
  return {
    ...durations,
    notes: [...defaultPriorNotes(isScaled ? [fieldName(setting, "rate")] : []), ...durations.notes],
  };
}

function shifted(logMass: (count: number) => number, logSlack: (limit: number) => number): DurationLaw {
  const logPmf = (d: number): number => logMass(d - 1);
  return { logPmf, logSurvival: (d) => summedLogSurvival(logPmf, d), logSlack };
}

function negativeBinomialCount(rate: number, shape: number): (count: number) => number {
  return negativeBinomial2Law.given(
    checkPositive("The rate of duration.negativeBinomial", rate),
    checkPositive("The shape of duration.negativeBinomial", shape),
  );
}

export function poisson(options: PoissonDurationOptions = {}): DurationFamily {
  checkKeys("duration.poisson", options, ["rate"]);
  return {
    name: "Poisson durations",
    covariates: durationCovariates(options),
    lawsFor: (setting) =>
      withRateNotes(
        setting,
        options.rate,
        parametric(
          setting,
          {
            rate: {
              option: options.rate ?? defaultRate(setting),
              domain: RATES,
              usual: usualRate(setting),
              conjugate: {
                accepts: gammaParameters,
                // Djurić and Chun (1999, equation 9) count every step, which forgets the shift.
                draw: (prior, current, segments, steps, context) =>
                  drawRate(prior, current, steps - segments, segments, context),
              },
            },
          },
          ({ rate }) => shifted(poissonLaw.given(checkNonNegative("The rate of duration.poisson", rate)), () => 0),
        ),
      ),
  };
}

export function negativeBinomial(options: NegativeBinomialDurationOptions = {}): DurationFamily {
  checkKeys("duration.negativeBinomial", options, ["rate", "shape"]);
  const shapes = [options.shape].flat();
  const hasGraph = shapes.every(Number.isInteger);
  return {
    name: "negative binomial durations",
    covariates: durationCovariates(options),
    lawsFor: (setting) =>
      withRateNotes(setting, options.rate, {
        ...parametric(
          setting,
          {
            rate: { option: options.rate ?? defaultRate(setting), domain: POSITIVE, usual: usualRate(setting) },
            shape: { option: options.shape ?? gamma(2, 0.1), domain: POSITIVE, usual: logNormal(2.5, 1) },
          },
          ({ rate, shape }) => ({
            // Below a shape of 1, the ratio of successive probabilities rises to its limit, by this much in all.
            ...shifted(negativeBinomialCount(rate, shape), (limit) =>
              shape >= 1 ? 0 : logFactorial(limit) - logRisingFactorial(shape, limit),
            ),
            ...(hasGraph && { graph: () => negativeBinomialGraph(rate, shape) }),
          }),
        ),
        nodes: hasGraph ? Math.max(...(shapes as number[])) : undefined,
      }),
  };
}

/** Geometric stages in a row, of which a binomial number are skipped. */
function negativeBinomialGraph(rate: number, shape: number): DurationGraph {
  const [logStay, logAdvance] = [-Math.log1p(shape / rate), -Math.log1p(rate / shape)];
  const logEntry = arrayOf(
    shape,
    (skipped) => logChoose(shape - 1, skipped) + timesLog(skipped, logAdvance) + timesLog(shape - 1 - skipped, logStay),
  );
  return { ...stagesInARow(shape, logStay, logAdvance), logEntry };
}
