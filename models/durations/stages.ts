/** Geometric durations, which are those of an HMM, and sums of them: stages in a row that share a chance of staying. */
import { beta } from "../../src/distributions/continuous.js";
import { checkInteger, checkKeys, checkProbability, DomainError } from "../../src/errors.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { logSumExp, timesLog } from "../../src/numerics/log-space.js";
import { logChoose } from "../../src/numerics/special.js";
import type { DurationGraph, DurationLaw } from "../../src/trellis/segments/law.js";
import { betaParameters, drawProbability, PROBABILITIES } from "../families/binomial.js";
import type { Linear } from "../linear/linear.js";
import type { ScalarOption } from "../parameters/value-prior.js";
import type { DurationFamily } from "./duration.js";
import { durationCovariates } from "./linear.js";
import { parametric } from "./parametric.js";

export interface GeometricDurationOptions {
  /** The probability of staying for another step. `dist.beta(1, 1)` by default. A beta prior is conjugate. */
  readonly stay?: ScalarOption | Linear;
}

export interface StagesOptions extends GeometricDurationOptions {
  /** The number of stages, which is also the shortest duration. The mean is count / (1 - stay). */
  readonly count: number;
}

const MOST_STAGES = 1000;

export function geometric(options: GeometricDurationOptions = {}): DurationFamily {
  checkKeys("duration.geometric", options, ["stay"]);
  return { ...stages({ ...options, count: 1 }), name: "geometric durations" };
}

export function stages(options: StagesOptions): DurationFamily {
  checkKeys("duration.stages", options, ["count", "stay"]);
  const count = checkInteger("The count of duration.stages", options.count, 1, MOST_STAGES);
  return {
    name: `${count}-stage durations`,
    covariates: durationCovariates(options),
    lawsFor: (setting) => ({
      ...parametric(
        setting,
        {
          stay: {
            option: options.stay ?? beta(1, 1),
            domain: { ...PROBABILITIES, check: checkStay },
            usual: beta(1, 1),
            conjugate: {
              accepts: betaParameters,
              draw: (prior, current, segments, steps, { random }) =>
                drawProbability(prior, current, steps - count * segments, count * segments, random),
            },
          },
        },
        ({ stay }) => stagesLaw(count, Math.log(stay), Math.log1p(-stay)),
      ),
      nodes: count,
    }),
  };
}

function checkStay(name: string, value: unknown): number {
  if (checkProbability(name, value) < 1) return value as number;
  throw new DomainError(`${name} must be below 1, or the state would never end. For an absorbing state use hmm.`);
}

function stagesLaw(count: number, logStay: number, logAdvance: number): DurationLaw {
  const logAdvancing = (times: number, steps: number): number =>
    times > steps
      ? -Infinity
      : logChoose(steps, times) + timesLog(times, logAdvance) + timesLog(steps - times, logStay);
  return {
    logPmf: (d) => logAdvancing(count - 1, d - 1) + logAdvance,
    logSurvival: (d) => logSumExp(arrayOf(count, (times) => logAdvancing(times, d - 1))),
    logSlack: () => 0,
    graph: () => stagesInARow(count, logStay, logAdvance),
  };
}

export function stagesInARow(count: number, logStay: number, logAdvance: number): DurationGraph {
  return {
    logEntry: arrayOf(count, (node) => (node === 0 ? 0 : -Infinity)),
    logExit: arrayOf(count, (node) => (node === count - 1 ? logAdvance : -Infinity)),
    moves: range(count).flatMap((node) => [
      { from: node, to: node, logWeight: logStay },
      ...(node + 1 < count ? [{ from: node, to: node + 1, logWeight: logAdvance }] : []),
    ]),
  };
}
