/** What `model(...)` offers to the estimators of its evidence. */
import type { EvidenceCapabilities, GibbsScan, Pointwise } from "../../evidence/capabilities.js";
import type { Conditional } from "../../samplers/gibbs.js";
import { type Distribution, isDistribution } from "../../src/distributions/distribution.js";
import { InputError, isList, show } from "../../src/errors.js";
import { heldIn, hold, isRounded, logDensityHeld } from "../../src/exact-positions.js";
import { range } from "../../src/numerics/arrays.js";
import { createRandom } from "../../src/random.js";
import type { Value } from "../../src/transforms.js";
import { logDensityOf } from "../parameters/entry.js";
import type { Entry, Values } from "./entries.js";

interface Given {
  logLikelihood(values: never): number;
  readonly pointwise?: unknown;
  readonly kernel?: object;
}

export function generalEvidence(
  entries: readonly Entry[],
  example: Values,
  given: Given,
): EvidenceCapabilities<Values> {
  const { conditionals } = (given.kernel ?? {}) as { conditionals?: Record<string, Conditional<Values>> };
  const logPosterior = (values: Values): number => logDensityOf(entries, values) + given.logLikelihood(values as never);
  return {
    gibbsScan: conditionals && (() => scanOf(conditionals, example, logPosterior)),
    isRounded: (values) => entries.some((entry) => isRounded(entry.given(values), values[entry.name])),
    pointwise: given.pointwise === undefined ? undefined : pointwiseOf(given.pointwise, example),
  };
}

function scanOf(
  conditionals: Record<string, Conditional<Values>>,
  example: Values,
  logPosterior: (values: Values) => number,
): GibbsScan<Values> {
  const random = createRandom(0);
  const lawOf = (name: string, values: Values): Distribution<Value> => {
    const law = conditionals[name]?.(values, random);
    if (isDistribution(law)) return law as Distribution<Value>;
    throw new InputError(
      `Chib's method needs gibbs to return a distribution for every parameter, but it does not for ${name}. ` +
        'Use "chib-jeliazkov".',
    );
  };
  // A conditional is proportional to the posterior. One that is not would give a wrong number with a small error.
  for (const name of Object.keys(example)) {
    const law = lawOf(name, example);
    const draws = range(4).map(() => ({ ...example, [name]: law.sample(random) }));
    const gaps = draws.map((values) => logPosterior(values) - law.logDensity(values[name]));
    if (gaps.some((gap) => Math.abs(gap - gaps[0]) > 1e-6 + 1e-9 * Math.abs(gap)))
      throw new InputError(`In gibbs, the distribution of ${name} is not its conditional under this model.`);
  }
  const [first, ...rest] = Object.keys(conditionals);
  return {
    from(state) {
      const law = lawOf(first, state);
      return (target) => {
        const current = { ...state };
        let total = 0;
        for (const name of [first, ...rest]) {
          const held = heldIn(target, name);
          total += logDensityHeld(name === first ? law : lawOf(name, current), held);
          hold(current, name, held);
        }
        return total;
      };
    },
  };
}

function pointwiseOf(given: unknown, example: Values): Pointwise<Values> {
  if (typeof given !== "function")
    throw new InputError(`pointwise in model must be a function of the parameters, but is ${show(given)}.`);
  const terms = (values: Values): ArrayLike<number> => {
    const result: unknown = given(values);
    if (isList(result) && typeof result[0] === "number") return result as ArrayLike<number>;
    throw new InputError(
      `pointwise must return an array with a log density for each observation, not ${show(result)}.`,
    );
  };
  const { length } = terms(example);
  return {
    description:
      "The terms are those of the model's own pointwise. They are valid if each is the log density of one " +
      "observation given the parameters and all the others.",
    positions: () => range(length),
    terms,
  };
}
