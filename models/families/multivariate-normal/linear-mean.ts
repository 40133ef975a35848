/** `family.multivariateNormal` with `mean: linear(...)`: a predictor for each coordinate in each state. */
import { checkCovariance } from "../../../src/distributions/factors.js";
import { arrayOf, range, sum } from "../../../src/numerics/arrays.js";
import {
  diagonalMatrix,
  dot,
  inverseFromCholesky,
  type Matrix,
  multiply,
  transpose,
} from "../../../src/numerics/matrix.js";
import { Design } from "../../linear/design.js";
import { type Linear, linearCovariates, refuseOptions } from "../../linear/linear.js";
import { Predictor } from "../../linear/predictor.js";
import type { Conditional } from "../../parameters/conditional.js";
import { keyed, type NamedCovariates, replaceable } from "../../parameters/covariates.js";
import type { ParameterValues } from "../../parameters/field.js";
import { numericalUpdates } from "../../parameters/numerical.js";
import type { Components, Family, Observations } from "../family.js";
import { defaultPriorNotes, priorScale, regressionFeature, spreadOf } from "../observations.js";
import { multivariateNormal } from "./index.js";
import { covarianceOf, type MultivariateNormalParameters, readColumns, type VectorMoments } from "./observed.js";
import { dimensionOf, type MultivariateNormalOptions } from "./priors.js";
import { type LinearState, type LineMoments, momentsAbout, ResidualRows } from "./residuals.js";

type Bound = Components<ParameterValues, LineMoments[]>;
type Options = Omit<MultivariateNormalOptions, "mean"> & { readonly mean: Linear };

/** What the lines of the states depend on. */
interface Given {
  readonly moments: readonly LineMoments[];
  readonly precisions: readonly Matrix[];
}

export function linearMean(options: Options): Family<ParameterValues, LineMoments[]> {
  const { mean, ...rest } = options;
  refuseOptions("mean", mean, "allowed", "link");
  return {
    name: multivariateNormal(rest).name,
    covariates: keyed(linearCovariates({ mean })),
    bind: (y, states) => bindLinearMean(options, y, states),
  };
}

function predictorOf(option: Linear, y: Observations, dimension: number, states: number): Predictor {
  const isGiven = option.linear.intercept !== undefined && option.linear.coefficient !== undefined;
  const scales = readColumns(y, dimension).map((column, d) => {
    const spread = spreadOf(column);
    if (isGiven && !(spread.variance > 0)) return { centre: 0, range: 1 };
    return priorScale(`multivariateNormal (coordinate ${d + 1})`, spread, "intercept and coefficient in linear");
  });
  const design = new Design("mean", option, y.length, Int32Array.from(range(y.length)));
  const cells = { shape: [states, dimension], stateAxes: 1, intercept: { centre: 0, sd: 1 }, effect: 1, scales };
  return new Predictor("mean", option, design, cells);
}

function bindLinearMean({ mean: option, ...rest }: Options, y: Observations, states: number): Bound {
  const dimension = dimensionOf(y, {});
  const zeros = arrayOf(states, () => arrayOf(dimension, () => 0));
  // The law of the residuals.
  const noise = multivariateNormal({ ...rest, mean: zeros[0] }).bind(y, states);
  const predictor = predictorOf(option, y, dimension, states);
  const { design } = predictor;
  const width = design.regressors.length;

  const noiseIn = ({ covariance }: ParameterValues, mean = zeros): MultivariateNormalParameters => ({
    mean,
    covariance: covariance as Matrix,
  });
  const linesOf = (parameters: ParameterValues, k: number): Matrix =>
    arrayOf(dimension, (d) => predictor.coefficientsOf(parameters, k * dimension + d));
  const lawsOf = (parameters: ParameterValues): LinearState[] =>
    arrayOf(states, (k) => ({ lines: linesOf(parameters, k), covariance: covarianceOf(noiseIn(parameters), k) }));
  const residualsOf = (parameters: ParameterValues, moments: readonly LineMoments[]): VectorMoments[] =>
    moments.map((own, k) => momentsAbout(own, linesOf(parameters, k)));
  const given = (parameters: ParameterValues, moments: readonly LineMoments[]): Given => ({
    moments,
    precisions: arrayOf(states, (k) =>
      inverseFromCholesky(checkCovariance("A state's covariance", covarianceOf(noiseIn(parameters), k))),
    ),
  });
  const chosen = (state?: number): number[] => (state === undefined ? range(states) : [state]);
  const updates = numericalUpdates<Given>(predictor.fields, {
    units: states,
    logLikelihood: (parameters, { moments, precisions }, state) =>
      -0.5 * sum(chosen(state).map((k) => squaresOf(momentsAbout(moments[k], linesOf(parameters, k)), precisions[k]))),
    count: ({ moments }, state) => sum(chosen(state).map((k) => moments[k].count)),
  });

  const conditionals: Record<string, Conditional<ParameterValues, LineMoments[]>> = {};
  for (const [name, update] of Object.entries(updates.conditionals))
    conditionals[name] = { ...update, draw: (at, moments, context) => update.draw(at, given(at, moments), context) };
  const { covariance } = noise.conditionals;
  conditionals.covariance = {
    ...covariance,
    draw: (at, moments, context) => covariance.draw(noiseIn(at), residualsOf(at, moments), context),
  };
  const withCovariance = (
    at: ParameterValues,
    moments: LineMoments[],
    floor?: number,
  ): ReturnType<Bound["maximise"]> => {
    const { parameters, isDegenerate } = noise.maximise(noiseIn(at), residualsOf(at, moments), floor);
    return { parameters: { ...at, covariance: parameters.covariance }, isDegenerate };
  };

  function under(covariates: NamedCovariates): Bound {
    /** The plain family's parameters at one row. */
    const atRow = (parameters: ParameterValues, position: number): MultivariateNormalParameters => {
      const row = [1, ...design.read(covariates, Int32Array.of(position)).map(([value]) => value)];
      const offset = row[width + 1] ?? 0;
      return noiseIn(
        parameters,
        arrayOf(states, (k) => linesOf(parameters, k).map((line) => offset + dot(line, row.slice(0, width + 1)))),
      );
    };
    return {
      fields: [...predictor.fields, ...noise.fields.filter(({ name }) => name !== "mean")],
      notes: [
        ...defaultPriorNotes(option.linear.intercept === undefined ? ["mean"] : []),
        ...noise.notes,
        ...design.notes,
      ],
      covariates: replaceable(covariates, under),
      conditionals,
      gradient(parameters, moments) {
        const { precisions } = given(parameters, moments);
        const residuals = moments.map((own, k) => momentsAbout(own, linesOf(parameters, k)));
        const byCell = residuals.flatMap(({ products }, k) =>
          precisions[k].map((row) => multiply(transpose(products), row)),
        );
        return {
          ...predictor.partialsFrom(byCell),
          covariance: noise.gradient?.(noiseIn(parameters), residuals).covariance,
        };
      },
      maximise: (parameters, moments, floor) =>
        withCovariance(updates.maximise(parameters, given(parameters, moments)), moments, floor),
      simulate: (parameters, k, position, random) => noise.simulate(atRow(parameters, position), k, position, random),
      complete: (parameters, k, partial, random, position) =>
        noise.complete?.(atRow(parameters, position), k, partial, random, position),
      observe(values, positions) {
        const data = design.read(covariates, positions);
        const [regressors, offsets] = [data.slice(0, width), data[width]];
        const columns = readColumns(values, dimension, positions).map((own) =>
          own.map((value, t) => value - (offsets?.[t] ?? 0)),
        );
        const rows = new ResidualRows(columns, regressors, states);
        return {
          isMissing: (step) => rows.isMissing(step),
          hasExactWeights: rows.hasExactWeights,
          emissions: (parameters) => rows.emissions(lawsOf(parameters)),
          tally: (parameters, path, random) => rows.tally(lawsOf(parameters), path, random),
          weightedTally: (parameters, weights) => rows.weightedTally(lawsOf(parameters), weights),
          features: (random) =>
            width === 0 || random.uniform() < 0.25
              ? columns
              : columns.map((own) => regressionFeature([...regressors, own], random)),
          roughFit(parameters, weights) {
            const moments = rows.weightedTally(lawsOf(parameters), weights);
            // A correlation that was drawn from the prior would only slow the coordinates down.
            const precisions = given(parameters, moments).precisions.map((own) =>
              diagonalMatrix(own.map((row, d) => row[d])),
            );
            return withCovariance(updates.roughFit(parameters, { moments, precisions }), moments).parameters;
          },
        };
      },
    };
  }
  return under(linearCovariates({ mean: option }));
}

/** The sum of the squared Mahalanobis lengths of the residuals. */
function squaresOf({ count, mean, scatter }: VectorMoments, precision: Matrix): number {
  return sum(precision.map((row, d) => dot(row, scatter[d]) + count * mean[d] * dot(row, mean)));
}
