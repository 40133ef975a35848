/** Successes out of a known number of trials, with a probability for each state. */
import { beta } from "../../src/distributions/continuous.js";
import { checkInteger, checkKeys, checkProbability, InputError, isList, show } from "../../src/errors.js";
import { timesLog, timesLogSlope } from "../../src/numerics/log-space.js";
import { logChoose } from "../../src/numerics/special.js";
import { describeObservation } from "../../src/provenance.js";
import type { Random } from "../../src/random.js";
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
import type { Family, Observations } from "./family.js";
import { readCounts, unfitObservation } from "./observations.js";
import { encode, type Frequencies, scanOfTotals, tabulated, totalOf } from "./tabulated.js";

export interface BinomialOptions {
  /** One number for all observations, or one for each. 1 gives Bernoulli observations. */
  readonly trials: number | ArrayLike<number>;
  /** `dist.beta(1, 1)` by default. A beta prior is conjugate. */
  readonly probability?: ScalarOption;
}

export type BinomialParameters = { probability: number[] };

interface Outcome {
  readonly successes: number;
  readonly failures: number;
  readonly logWays: number;
}

export const PROBABILITIES: Domain = { lower: 0, upper: 1, example: "dist.beta(1, 1)", check: checkProbability };

export function betaParameters(prior: ValuePrior): number[] | undefined {
  return parametersIf("beta", prior);
}

function logKernel(probability: number, successes: number, failures: number): number {
  return timesLog(successes, Math.log(probability)) + timesLog(failures, Math.log1p(-probability));
}

export function drawProbability(
  prior: ValuePrior,
  current: number,
  successes: number,
  failures: number,
  random: Random,
): number {
  if (!prior.distribution) return current;
  const conjugate = betaParameters(prior);
  if (conjugate) return beta(conjugate[0] + successes, conjugate[1] + failures).sample(random);
  if (successes + failures === 0) return prior.distribution.sample(random);
  return sliceUpdate(prior.distribution, current, (probability) => logKernel(probability, successes, failures), random);
}

export function binomial(options: BinomialOptions): Family<BinomialParameters, Frequencies<Outcome>> {
  checkKeys("family.binomial", options, ["trials", "probability"]);
  const { trials } = options;
  if (!isList(trials)) checkInteger("The trials of family.binomial", trials, 1);
  return {
    name: "binomial",
    covariates: isList(trials) ? { name: "trials", values: trials } : undefined,
    bind(y, states) {
      if (isList(trials) && trials.length !== y.length)
        throw new InputError(`family.binomial has ${trials.length} numbers of trials for ${y.length} observations.`);
      const priors = scalarPriors("probability", options.probability ?? beta(1, 1), states, PROBABILITIES);
      const totals = (frequencies: Frequencies<Outcome>, k: number): [successes: number, failures: number] => [
        totalOf(frequencies, k, ({ successes }) => successes),
        totalOf(frequencies, k, ({ failures }) => failures),
      ];
      const field = scalarField("probability", priors, PROBABILITIES);
      return {
        fields: [field],
        notes: [],
        isDiscrete: true,
        observe: (y, positions) =>
          tabulated(
            encodeOutcomes(y, positions, trials),
            states,
            ({ probability }, { successes, failures, logWays }, k) =>
              logWays + logKernel(probability[k], successes, failures),
            () => [({ successes, failures }) => (successes + 0.5) / (successes + failures + 1)],
          ),
        conditionals: {
          probability: {
            method: updateMethod(priors, betaParameters),
            draw: ({ probability }, frequencies, { random }) => ({
              probability: priors.map((prior, k) =>
                drawProbability(prior, probability[k], ...totals(frequencies, k), random),
              ),
            }),
          },
        },
        scan: () => scanOfTotals(field, betaParameters, beta, totals),
        gradient: ({ probability }, frequencies) => ({
          probability: probability.map((own, k) => {
            const [successes, failures] = totals(frequencies, k);
            return timesLogSlope(successes, own) - timesLogSlope(failures, 1 - own);
          }),
        }),
        maximise(parameters, frequencies) {
          const probability = priors.map((prior, k) => {
            const [successes, failures] = totals(frequencies, k);
            return prior.distribution && successes + failures > 0
              ? successes / (successes + failures)
              : parameters.probability[k];
          });
          return { parameters: { ...parameters, probability } };
        },
        simulate: ({ probability }, k, position, random) => random.binomial(trialsAt(trials, position), probability[k]),
        covariates: isList(trials)
          ? {
              name: "trials",
              values: trials,
              replace: (values) => binomial({ ...options, trials: values as ArrayLike<number> }).bind(values, states),
            }
          : undefined,
      };
    },
  };
}

/** The number of trials of the observation at `position`. */
export function trialsAt(trials: BinomialOptions["trials"], position: number): number {
  if (typeof trials === "number") return trials;
  if (Number.isInteger(trials[position]) && trials[position] >= 0) return trials[position];
  const where = position < trials.length ? describeObservation(trials, position) : `observation ${position + 1}`;
  throw new InputError(
    `family.binomial needs a whole number of trials for ${where}, but has ${show(trials[position])}.`,
  );
}

function encodeOutcomes(
  y: Observations,
  positions: Int32Array,
  trials: BinomialOptions["trials"],
): { codes: Int32Array; outcomes: Outcome[] } {
  const counts = readCounts("binomial", y, positions);
  const keyAt = (t: number): unknown =>
    typeof trials === "number" ? counts[t] : `${counts[t]}/${trials[positions[t]]}`;
  return encode(
    counts.length,
    (t) => (Number.isNaN(counts[t]) ? undefined : keyAt(t)),
    (t) => {
      const total = trialsAt(trials, positions[t]);
      if (counts[t] > total)
        throw unfitObservation("binomial", `at most ${total} successes in ${total} trials`, y, positions[t]);
      return { successes: counts[t], failures: total - counts[t], logWays: logChoose(total, counts[t]) };
    },
  );
}
