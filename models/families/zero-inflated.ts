/** Any family of numbers with a further probability of exactly 0 in each state (Lambert 1992). */

import { checkKeys, InputError } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { logAddExp } from "../../src/numerics/log-space.js";
import { withOriginsOf } from "../../src/provenance.js";
import { type Emissions, fillLogDensities } from "../../src/trellis/emissions.js";
import { sumOfEmissions } from "../hidden/columns.js";
import { selectRows } from "../hidden/frame.js";
import { linearCovariates } from "../linear/linear.js";
import { covariatesOf, keyed, replaceable, withCovariates } from "../parameters/covariates.js";
import type { ParameterValues } from "../parameters/field.js";
import { bernoulliOf } from "./bernoulli.js";
import type { PriorsOf } from "./custom.js";
import { type Components, checkFamily, type Family, type Observations, type Observed, roughFit } from "./family.js";
import { isAbsent } from "./observations.js";

type Bound = Components<ParameterValues>;
type Seen = Observed<ParameterValues>;

/** Those of the family, and of whether each observation is one of the added zeros. */
type Statistics = readonly [inner: unknown, zeros: unknown];

/**
 * For a continuous family, `zero` is the probability of a 0. For counts it is that of a 0 beyond those that the family
 * gives itself. It is `dist.beta(1, 1)` by default.
 */
export function zeroInflated(family: Family, options: PriorsOf<"zero"> = {}): Family<ParameterValues, Statistics> {
  checkFamily(family);
  checkKeys("family.zeroInflated", options, ["zero"]);
  const added = bernoulliOf("zero", "zeroInflated", options);
  return {
    name: `zero-inflated ${family.name}`,
    covariates: keyed({ ...covariatesOf(family), ...linearCovariates(options) }),
    bind(y, states) {
      const continuous = family.bind(withoutZeros(y), states) as Bound;
      if (continuous.alphabet || continuous.lags || continuous.complete || continuous.hasMassAtZero)
        throw new InputError(
          `family.zeroInflated needs a family of single numbers with no lags, unlike ${family.name}.`,
        );
      const inner = continuous.isDiscrete ? (family.bind(y, states) as Bound) : continuous;
      return inflated(inner, added.bind(zeroIndicators(y), states) as Bound, states);
    },
  };
}

const mapped = (y: Observations, change: (value: Observations[number]) => Observations[number]): Observations =>
  withOriginsOf(
    arrayOf(y.length, (row) => change(y[row])),
    (row) => [y, row],
  );
const withoutZeros = (y: Observations): Observations => mapped(y, (value) => (value === 0 ? null : value));
const zeroIndicators = (y: Observations): Observations =>
  mapped(y, (value) => (isAbsent(value) ? null : Number(value === 0)));

function inflated(inner: Bound, zero: Bound, states: number): Components<ParameterValues, Statistics> {
  const conditionals = [inner, zero].flatMap((part, index) =>
    Object.entries(part.conditionals).map(([name, own]): [string, typeof own] => [
      name,
      { ...own, draw: (parameters, all, context) => own.draw(parameters, (all as Statistics)[index], context) },
    ]),
  );
  const { gradient } = inner;
  return {
    fields: [...inner.fields, ...zero.fields],
    notes: [...inner.notes, ...zero.notes],
    isDiscrete: inner.isDiscrete,
    isCircular: inner.isCircular,
    hasMassAtZero: !inner.isDiscrete,
    isZeroInflated: true,
    conditionals: Object.fromEntries(conditionals),
    gradient:
      gradient &&
      ((parameters, [own, zeros]) => ({ ...gradient(parameters, own), ...zero.gradient?.(parameters, zeros) })),
    covariates: replaceable({ ...covariatesOf(inner), ...covariatesOf(zero) }, (all) =>
      inflated(withCovariates(inner, all), withCovariates(zero, all), states),
    ),
    observe: (y, positions) => (inner.isDiscrete ? observeCounts : observeApart)(inner, zero, y, positions, states),
    maximise(current, [own, zeros], floor) {
      const { parameters, isDegenerate } = inner.maximise(current, own, floor);
      return { parameters: zero.maximise({ ...current, ...parameters }, zeros).parameters, isDegenerate };
    },
    simulate: (parameters, ...rest) =>
      zero.simulate(parameters, ...rest) === 1 ? 0 : inner.simulate(parameters, ...rest),
  };
}

/** A continuous family never gives 0, so the zeros and the other values are two separate sets of data. */
function observeApart(
  inner: Bound,
  zero: Bound,
  y: Observations,
  positions: Int32Array,
): Observed<ParameterValues, Statistics> {
  const [values, zeros] = [inner.observe(withoutZeros(y), positions), zero.observe(zeroIndicators(y), positions)];
  return {
    isMissing: (step) => zeros.isMissing(step),
    emissions: (parameters) => sumOfEmissions([values.emissions(parameters), zeros.emissions(parameters)]),
    tally: (...given) => [values.tally(...given), zeros.tally(...given)],
    weightedTally: (...given) => [values.weightedTally(...given), zeros.weightedTally(...given)],
    hasExactWeights: values.hasExactWeights,
    // States may differ in their zeros alone.
    features: (random) => [...values.features(random), ...(random.uniform() < 0.25 ? zeros.features(random) : [])],
    roughFit: (parameters, ...rest) =>
      roughFit(zero, zeros, { ...parameters, ...roughFit(inner, values, parameters, ...rest) }, ...rest),
  };
}

/** A count of 0 may be the family's own or an added one. That is summed out, and drawn only to be counted. */
function observeCounts(
  inner: Bound,
  zero: Bound,
  y: Observations,
  positions: Int32Array,
  states: number,
): Observed<ParameterValues, Statistics> {
  const counts = inner.observe(y, positions);
  if (!counts.hasExactWeights)
    throw new InputError(
      "family.zeroInflated cannot hold a mixture of counts. Put the zero-inflated family inside the mixture.",
    );
  const { length } = positions;
  // Each step has two rows, 2t for "not added" and 2t + 1 for "added", which their weights then choose between.
  const twice = new Int32Array(2 * length).map((_, row) => positions[row >> 1]);
  const outcomes = arrayOf(2 * length, (row) => (counts.isMissing(row >> 1) ? null : row % 2));
  const doubled = selectRows({ y: [], covariates: covariatesOf(zero) }, twice).covariates;
  const zeros: Seen = withCovariates(zero, doubled).observe(
    outcomes,
    twice.map((_, row) => row),
  );
  const isZero = new Uint8Array(length).map((_, t) => Number(y[positions[t]] === 0));

  /** Gives the log density of a range of steps, and if asked the probability that each is an added zero. */
  function filler(
    parameters: ParameterValues,
  ): (from: number, to: number, out: Float64Array, shares?: Float64Array) => void {
    const [ofCounts, ofZeros]: Emissions[] = [counts.emissions(parameters), zeros.emissions(parameters)];
    return (from, to, out, shares) => {
      const logs = new Float64Array(2 * (to - from) * states);
      fillLogDensities(ofCounts, from, to, out);
      fillLogDensities(ofZeros, 2 * from, 2 * to, logs);
      for (let t = from, cell = 0; t < to; t++)
        for (let k = 0, at = 2 * (t - from) * states; k < states; k++, cell++, at++) {
          out[cell] += logs[at];
          if (!isZero[t]) continue;
          out[cell] = logAddExp(out[cell], logs[at + states]);
          if (shares) shares[cell] = Math.exp(logs[at + states] - out[cell]) || 0;
        }
    };
  }
  function sharesAt(parameters: ParameterValues): Float64Array {
    const shares = new Float64Array(length * states);
    filler(parameters)(0, length, shares.slice(), shares);
    return shares;
  }
  function split(weights: Float64Array, shares: Float64Array): [own: Float64Array, both: Float64Array] {
    const [own, both] = [
      weights.map((weight, cell) => weight * (1 - shares[cell])),
      new Float64Array(2 * weights.length),
    ];
    for (let cell = 0; cell < weights.length; cell++) {
      const at = 2 * cell - (cell % states);
      [both[at], both[at + states]] = [own[cell], weights[cell] * shares[cell]];
    }
    return [own, both];
  }
  const tallyOf = (parameters: ParameterValues, [own, both]: ReturnType<typeof split>): Statistics => [
    counts.weightedTally(parameters, own),
    zeros.weightedTally(parameters, both),
  ];

  return {
    isMissing: (step) => counts.isMissing(step),
    emissions: (parameters) => ({ kind: "general", states, fill: filler(parameters) }),
    tally(parameters, path, random) {
      const [shares, weights] = [sharesAt(parameters), new Float64Array(length * states)];
      for (let t = 0; t < length; t++) {
        const cell = t * states + path[t];
        weights[cell] = 1;
        if (isZero[t]) shares[cell] = Number(random.uniform() < shares[cell]);
      }
      return tallyOf(parameters, split(weights, shares));
    },
    weightedTally: (parameters, weights) => tallyOf(parameters, split(weights, sharesAt(parameters))),
    features: (random) => counts.features(random),
    roughFit(parameters, weights, random) {
      const [own, both] = split(
        weights,
        weights.map((_, cell) => 0.5 * isZero[Math.floor(cell / states)]),
      );
      return roughFit(
        zero,
        zeros,
        { ...parameters, ...roughFit(inner, counts, parameters, own, random) },
        both,
        random,
      );
    },
  };
}
