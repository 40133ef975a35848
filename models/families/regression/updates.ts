/** The Gibbs and EM updates of the regression families. The variances are those of a normal family of residuals. */
import { normalLogDensity } from "../../../src/distributions/continuous.js";
import { InputError } from "../../../src/errors.js";
import { arrayOf, range, sum } from "../../../src/numerics/arrays.js";
import { addToCholesky, cholesky, dot, solveLower, solveLowerTransposed } from "../../../src/numerics/matrix.js";
import { createRandom, type Random } from "../../../src/random.js";
import type { Conditional } from "../../parameters/conditional.js";
import {
  type Density,
  parametersIf,
  sliceUpdate,
  updateMethod,
  type ValuePrior,
} from "../../parameters/value-prior.js";
import type { Maximum } from "../family.js";
import type { VectorMoments } from "../multivariate-normal/observed.js";
import { normalGradient } from "../normal/gradient.js";
import type { Moments } from "../normal/moments.js";
import { type NormalParameters, sdOf } from "../normal/priors.js";
import { maximiseNormal, normalConditionals } from "../normal/updates.js";
import { CoefficientVector, precisionAt, type Quadratic, residualMoments, rowOf } from "./coefficients.js";
import type { RegressionParameters, RegressionPriors } from "./priors.js";

type Update = Conditional<RegressionParameters, VectorMoments[]>;

/**
 * They keep EM's step defined for a state with too few observations. The first is a share of a regressor's scatter, and
 * the second of its whole precision, which for one that lies far from 0 is vastly larger.
 */
const [RIDGE, FLOOR] = [1e-12, 1e-26];

export function noiseOf({ intercept, sd, varianceScale }: RegressionParameters): NormalParameters {
  return { mean: intercept.map(() => 0), sd, varianceScale };
}

function sdsOf(parameters: RegressionParameters): number[] {
  const noise = noiseOf(parameters);
  return noise.mean.map((_, k) => sdOf(noise, k));
}

function residualsOf(parameters: RegressionParameters, moments: readonly VectorMoments[]): Moments[] {
  return moments.map((own, k) => residualMoments(own, rowOf(parameters, k)));
}

/** An anchored prior is normal too, though it has no distribution of its own. */
const isNormal = (prior: ValuePrior): boolean => !prior.distribution || parametersIf("normal", prior) !== undefined;
const isFree = ({ prior }: { prior: ValuePrior }): boolean => prior.fixed === undefined;

/** The sd that stands in for an anchored prior, which is counted with the likelihood. */
const ALL_BUT_FLAT = 1e100;

/** The mean and sd of a normal prior, or of a normal that is somewhat wider than another. */
function standIn(prior: ValuePrior): number[] {
  const { distribution } = prior;
  if (!distribution || isNormal(prior)) return parametersIf("normal", prior) ?? [0, ALL_BUT_FLAT];
  const random = createRandom(0);
  const sorted = Float64Array.from({ length: 101 }, () => distribution.sample(random)).sort();
  return [sorted[50], sorted[75] - sorted[25]];
}

/** The change to the `moving` entries under a normal penalty on each: its mode, or with `random` a draw. */
function solve(
  { gradient, scatter, levels }: Quadratic,
  moving: readonly number[],
  penalty: (place: number) => { pull: number; weight: number },
  random?: Random,
): number[] {
  const penalties = moving.map(penalty);
  const lower = cholesky(moving.map((a, i) => moving.map((b) => scatter[a][b] + (a === b ? penalties[i].weight : 0))));
  if (!lower)
    throw new InputError(
      "The coefficients of the regression cannot be told apart: its regressors are collinear. Drop one that repeats " +
        "others, or tighten the priors.",
    );
  for (const level of levels)
    addToCholesky(
      lower,
      moving.map((place) => level[place]),
    );
  const whitened = solveLower(
    lower,
    moving.map((place, i) => gradient[place] + penalties[i].pull),
  );
  return solveLowerTransposed(lower, random ? whitened.map((value) => value + random.normal()) : whitened);
}

export function regressionConditionals(priors: RegressionPriors, dataRange: number): Record<string, Update> {
  const coefficients = new CoefficientVector(priors);
  const { entries } = coefficients;
  const standIns = new Map([...new Set(entries.map(({ prior }) => prior))].map((prior) => [prior, standIn(prior)]));
  const standInAt = (place: number): number[] => standIns.get(entries[place].prior) as number[];

  /** Slopes move together with the intercepts, since they are tightly bound unless the regressors are centred. */
  function drawing(...fields: string[]): Update {
    const moving = range(entries.length).filter((at) => fields.includes(entries[at].field) && isFree(entries[at]));
    const others = moving.filter((place) => !isNormal(entries[place].prior));
    const densityAt = (place: number): Density<number> => entries[place].prior.distribution as Density<number>;
    const logExcess = (vector: number[]): number =>
      sum(
        others.map(
          (at) =>
            densityAt(at).logDensity(vector[at]) - normalLogDensity(vector[at], standInAt(at)[0], standInAt(at)[1]),
        ),
      );

    return {
      method: updateMethod(
        moving.map((place) => entries[place].prior),
        isNormal,
      ),
      draw(parameters, moments, { random }) {
        let vector = coefficients.read(parameters);
        const likelihood = (): Quadratic =>
          coefficients.withAnchor(coefficients.likelihood(vector, moments, sdsOf(parameters)), vector);
        // Exact under normal priors. Under others it is a proposal, which slice steps back up.
        const drawTogether = (): void => {
          const penalty = (place: number): { pull: number; weight: number } => {
            const [centre, spread] = standInAt(place);
            return { pull: (centre - vector[place]) / spread ** 2, weight: spread ** -2 };
          };
          const proposal = [...vector];
          for (const [i, change] of solve(likelihood(), moving, penalty, random).entries())
            proposal[moving[i]] += change;
          if (others.length === 0 || Math.log(random.uniform()) < logExcess(proposal) - logExcess(vector))
            vector = proposal;
        };
        const sliceAt = (place: number) => (): void => {
          const [quadratic, from] = [likelihood(), vector[place]];
          const [slope, precision] = [quadratic.gradient[place], precisionAt(quadratic, place)];
          const logLikelihood = (value: number): number => (value - from) * (slope - 0.5 * precision * (value - from));
          vector[place] = sliceUpdate(densityAt(place), from, logLikelihood, random);
        };
        // In either order with equal chance, which makes the whole reversible.
        const steps = [drawTogether, ...others.map(sliceAt)];
        for (const step of steps.length > 1 && random.uniform() < 0.5 ? steps.reverse() : steps) step();
        return coefficients.write(vector);
      },
    };
  }

  const updates: Record<string, Update> = {};
  for (const [name, { method, draw }] of Object.entries(normalConditionals(priors.noise, dataRange))) {
    if (name !== "mean")
      updates[name] = {
        method,
        draw: (parameters, moments, context) => draw(noiseOf(parameters), residualsOf(parameters, moments), context),
      };
    else {
      updates.intercept = drawing("intercept");
      for (const slopes of priors.slopes) updates[slopes.name] = drawing("intercept", slopes.name);
    }
  }
  return updates;
}

export function regressionGradient(
  priors: RegressionPriors,
  parameters: RegressionParameters,
  moments: VectorMoments[],
): Partial<RegressionParameters> {
  const coefficients = new CoefficientVector(priors);
  const { gradient } = coefficients.likelihood(coefficients.read(parameters), moments, sdsOf(parameters));
  const { sd } = normalGradient(noiseOf(parameters), residualsOf(parameters, moments));
  return { ...coefficients.write(gradient), sd };
}

/** Weighted least squares at the current variances, and then the variances. */
export function maximiseRegression(
  priors: RegressionPriors,
  parameters: RegressionParameters,
  moments: VectorMoments[],
  floor: number,
): Maximum<RegressionParameters> {
  const coefficients = new CoefficientVector(priors);
  const vector = coefficients.read(parameters);
  const likelihood = coefficients.likelihood(vector, moments, sdsOf(parameters));
  const diagonal = arrayOf(vector.length, (place) => precisionAt(likelihood, place));
  const moving = range(vector.length).filter((at) => isFree(coefficients.entries[at]) && diagonal[at] > 1e-280);
  const changes = solve(likelihood, moving, (place) => ({
    pull: 0,
    weight: RIDGE * likelihood.scatter[place][place] + FLOOR * diagonal[place],
  }));
  for (const [i, change] of changes.entries()) vector[moving[i]] += change;
  const fitted = { ...parameters, ...coefficients.write(vector) };
  const noise = maximiseNormal(priors.noise, noiseOf(fitted), residualsOf(fitted, moments), floor);
  return { parameters: { ...fitted, sd: noise.parameters.sd }, isDegenerate: noise.isDegenerate };
}

/** The squared distance between the coefficients of two states. */
export function squaredGap(parameters: RegressionParameters, a: number, b: number): number {
  const other = rowOf(parameters, b);
  const gaps = rowOf(parameters, a).map((value, j) => value - other[j]);
  return dot(gaps, gaps);
}
