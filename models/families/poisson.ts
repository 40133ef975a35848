/** Counts, with a rate for each state. */
import { gamma } from "../../src/distributions/continuous.js";
import { checkKeys, checkNonNegative, InputError } from "../../src/errors.js";
import { boundedExp, timesLog, timesLogSlope } from "../../src/numerics/log-space.js";
import { logFactorial } from "../../src/numerics/special.js";
import type { UpdateContext } from "../parameters/conditional.js";
import { redrawLogGamma } from "../parameters/redraw.js";
import {
  type Domain,
  parametersIf,
  type ScalarOption,
  scalarField,
  scalarPriors,
  sliceUpdate,
  updateMethod,
  type ValuePrior,
} from "../parameters/value-prior.js";
import type { Family } from "./family.js";
import { defaultPriorNotes, readCounts, spreadOf } from "./observations.js";
import { encode, type Frequencies, scanOfTotals, tabulated, totalOf } from "./tabulated.js";

export interface PoissonOptions {
  /** By default exponential, with half the largest count as its mean. A gamma prior is conjugate. */
  readonly rate?: ScalarOption;
}

export type PoissonParameters = { rate: number[] };

interface Count {
  readonly value: number;
  readonly logFactorial: number;
}

export const RATES: Domain = { lower: 0, upper: Infinity, example: "dist.gamma(2, 0.5)", check: checkNonNegative };

/** The shape and rate of a prior that is a gamma distribution. */
export function gammaParameters(prior: ValuePrior): number[] | undefined {
  const exponential = parametersIf("exponential", prior);
  return exponential ? [1, ...exponential] : parametersIf("gamma", prior);
}

/** Updates a rate whose likelihood is rate^events × exp(-rate × exposure). */
export function drawRate(
  prior: ValuePrior,
  current: number,
  events: number,
  exposure: number,
  context: UpdateContext,
): number {
  const { random } = context;
  if (!prior.distribution) return current;
  const conjugate = gammaParameters(prior);
  if (conjugate) {
    const logRate = Math.log(Math.min(conjugate[1] + exposure, Number.MAX_VALUE));
    return boundedExp(redrawLogGamma(Math.log(current) + logRate, conjugate[0] + events, context) - logRate);
  }
  if (exposure === 0) return prior.distribution.sample(random);
  return sliceUpdate(prior.distribution, current, (rate) => timesLog(events, Math.log(rate)) - rate * exposure, random);
}

export function poisson(options: PoissonOptions = {}): Family<PoissonParameters, Frequencies<Count>> {
  checkKeys("family.poisson", options, ["rate"]);
  return {
    name: "Poisson",
    bind(y, states) {
      const priors = scalarPriors("rate", options.rate ?? defaultPrior(readCounts("poisson", y)), states, RATES);
      const totals = (frequencies: Frequencies<Count>, k: number): [events: number, exposure: number] => [
        totalOf(frequencies, k, ({ value }) => value),
        totalOf(frequencies, k, () => 1),
      ];
      const field = scalarField("rate", priors, RATES);
      return {
        fields: [field],
        notes: defaultPriorNotes(options.rate === undefined ? ["rate"] : []),
        isDiscrete: true,
        observe(y, positions) {
          const counts = readCounts("poisson", y, positions);
          const encoded = encode(
            counts.length,
            (t) => (Number.isNaN(counts[t]) ? undefined : counts[t]),
            (t): Count => ({ value: counts[t], logFactorial: logFactorial(counts[t]) }),
          );
          return tabulated(
            encoded,
            states,
            ({ rate }, count, k) => timesLog(count.value, Math.log(rate[k])) - rate[k] - count.logFactorial,
            () => [({ value }) => Math.sqrt(value)],
          );
        },
        conditionals: {
          rate: {
            method: updateMethod(priors, gammaParameters),
            draw: ({ rate }, frequencies, context) => ({
              rate: priors.map((prior, k) => drawRate(prior, rate[k], ...totals(frequencies, k), context)),
            }),
          },
        },
        scan: () => scanOfTotals(field, gammaParameters, gamma, totals),
        gradient: ({ rate }, frequencies) => ({
          rate: rate.map((own, k) => {
            const [events, exposure] = totals(frequencies, k);
            return timesLogSlope(events, own) - exposure;
          }),
        }),
        maximise(parameters, frequencies) {
          const rate = priors.map((prior, k) => {
            const [events, exposure] = totals(frequencies, k);
            return prior.distribution && exposure > 0 ? events / exposure : parameters.rate[k];
          });
          return { parameters: { ...parameters, rate } };
        },
        simulate: ({ rate }, k, _, random) => random.poisson(rate[k]),
        divergence: ({ rate }, a, b) => timesLog(rate[a] - rate[b], Math.log(rate[a] / rate[b])),
      };
    },
  };
}

function defaultPrior(counts: Float64Array): ScalarOption {
  const { count, greatest } = spreadOf(counts);
  if (count === 0)
    throw new InputError(
      "family.poisson scales its default prior to the data, but there are no observed values. Give a prior for rate.",
    );
  return gamma(1, 2 / Math.max(greatest, 1));
}
