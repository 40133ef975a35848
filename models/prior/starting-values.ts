/** Starting values that are dispersed, yet sane under a vague prior. */
import type { Distribution } from "../../src/distributions/distribution.js";
import { DomainError, InputError, isDomainError, isInputError } from "../../src/errors.js";
import type { Coordinates } from "../../src/model.js";
import { argMax, arrayOf } from "../../src/numerics/arrays.js";
import { type Differentiable, maximise } from "../../src/numerics/lbfgs.js";
import type { Random } from "../../src/random.js";
import { Cursor, constrain, coordinatesOf, unconstrain, type Value } from "../../src/transforms.js";
import { logDensityOf } from "../parameters/entry.js";
import { type Entry, guardOrder, type Values } from "./entries.js";
import { asUnnormalised, checkNormalised } from "./unnormalised.js";
import { flatten, showValues } from "./values.js";

const ATTEMPTS = 600;
/** Until then, only the usual way of choosing is tried. */
const USUAL_ATTEMPTS = 30;
/** A moderate value is preferred to a prior draw unless its log density is lower by more than this. */
const TOLERANCE = 2;
const CANDIDATES = 12;
/** Enough to find a mode whose basin holds a quarter of the starts, in all but one chain in a thousand. */
const CLIMBS = 24;
const CLIMB_ITERATIONS = 20;
/** How far below the top a chain may start, in nats for each coordinate. A posterior draw lies a quarter as far. */
const FALL = 2;
const LEAST_SHARE = 1e-9;

export function findStart(
  entries: readonly Entry[],
  logLikelihood: (values: Values) => number,
  random: Random,
): Values {
  let firstCause: string | undefined;
  let unnormalised: { values: Values; error: Error } | undefined;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const values: Values = {};
    try {
      for (const entry of entries)
        values[entry.name] = candidate(entry.given(guardOrder(entries, entry, values)), attempt, random);
      checkPossible(entries, logLikelihood, values);
      if (unnormalised) checkNormalised(entries, logLikelihood, values, unnormalised);
      return values;
    } catch (error) {
      if (!isDomainError(error)) throw error;
      firstCause ??= `${Object.keys(values).length > 0 ? `At ${showValues(values)}: ` : ""}${error.message}`;
      if (asUnnormalised(error) && entries.every(({ name }) => name in values)) unnormalised ??= { values, error };
    }
  }
  throw new InputError(`None of ${ATTEMPTS} starting values has a finite log posterior. ${firstCause}`);
}

/**
 * The most probable of a few starts, which is still far more dispersed than a posterior. A sampler that follows the
 * gradient cannot leave a region where the density is astronomically steep, such as that of an explosive time series.
 */
export function findGoodStart(...search: Parameters<typeof findStart>): Values {
  const [entries, logLikelihood] = search;
  const starts = arrayOf(CANDIDATES, () => findStart(...search));
  return starts[argMax(starts.map((values) => logDensityOf(entries, values) + logLikelihood(values)))];
}

/**
 * A likelihood with hidden states has minor modes that NUTS cannot leave. So several starts climb a little, and the chain
 * begins near the highest, but a little way down, to stay dispersed.
 */
export function findHighStart(
  draw: () => Values,
  coordinates: Coordinates<Values>,
  densityAt: (values: Values) => Differentiable,
): Values {
  const climbs = arrayOf(CLIMBS, () => {
    const values = draw();
    const from = coordinates.read(values);
    return { values, from, ...maximise(densityAt(values), from, { maxIterations: CLIMB_ITERATIONS }) };
  });
  const { values, position, value } = climbs[argMax(climbs.map((climb) => climb.value))];
  const density = densityAt(values);
  // The difference of two starts points any way, and has the scale of each coordinate.
  const away = climbs[0].from.map((x, index) => x - climbs[1].from[index]);
  for (let share = 0.5; share > LEAST_SHARE; share /= 2) {
    const near = position.map((x, index) => x + share * away[index]);
    if (density(near, near.slice()) > value - FALL * away.length)
      return coordinates.write(Array.from(near), values).state;
  }
  return values;
}

function checkPossible(entries: readonly Entry[], logLikelihood: (values: Values) => number, values: Values): void {
  if (logDensityOf(entries, values) === -Infinity) throw new DomainError("The prior has no finite density there.");
  const before = flatten(Object.values(values));
  const result = logLikelihood(values);
  if (flatten(Object.values(values)).some((value, index) => value !== before[index]))
    throw new InputError("logLikelihood changed the parameters that it was given. Copy an array before changing it.");
  if (result === -Infinity)
    throw new DomainError("logLikelihood returned -Infinity. Check that the model allows every observation.");
  if (!Number.isFinite(result))
    throw new DomainError(
      `logLikelihood returned ${result}. Look for missing data, an index past the end of an array, a misspelt ` +
        "parameter, or the logarithm or root of a negative number.",
    );
}

function drawIfPossible(prior: Distribution<Value>, random: Random): Value | undefined {
  try {
    return prior.sample(random);
  } catch (error) {
    if (prior.isImproper && isInputError(error)) return undefined;
    throw error;
  }
}

/**
 * A draw from gamma(0.001, 0.001) is typically 1e-300, and one from normal(0, 1e6) overflows an exponential. So a
 * moderate value, within 2 of 0 on the unconstrained scale, is taken wherever the prior finds it about as plausible.
 * Later attempts take either kind at random, and the moderate ones range ever more widely.
 */
function candidate(prior: Distribution<Value>, attempt: number, random: Random): Value {
  const drawn = drawIfPossible(prior, random);
  const { support } = prior;
  const layout = coordinatesOf("", support);
  const drawnDensity = drawn === undefined ? -Infinity : prior.logDensity(drawn);
  const drawnPosition = drawn !== undefined && Number.isFinite(drawnDensity) ? unconstrain(support, drawn) : undefined;
  const radius = 2 * Math.max(1, random.uniform() * (attempt / USUAL_ATTEMPTS));
  const cursor = new Cursor(
    layout.map(({ isInteger }, index) =>
      isInteger ? (drawnPosition?.[index] ?? 0) : radius * (2 * random.uniform() - 1),
    ),
  );
  const moderate = constrain(support, cursor);
  if (drawn === undefined || !drawnPosition?.every(Number.isFinite)) return moderate;
  if (attempt >= USUAL_ATTEMPTS) return random.uniform() < 0.5 ? drawn : moderate;

  const drawnCursor = new Cursor(drawnPosition);
  constrain(support, drawnCursor);
  // Plausible on either scale: halfNormal(1e6) is flat on the natural one, gamma(0.001, 0.001) on the logarithmic.
  const gain = prior.logDensity(moderate) - drawnDensity + Math.max(0, cursor.logJacobian - drawnCursor.logJacobian);
  return gain > -TOLERANCE ? moderate : drawn;
}
