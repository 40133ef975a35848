/** Real numbers with heavy tails. Each parameter is slice sampled with the mixing precisions integrated out. */
import { gamma, logNormal, normal } from "../../../src/distributions/continuous.js";
import { checkFinite, checkKeys, checkPositive } from "../../../src/errors.js";
import { arrayOf } from "../../../src/numerics/arrays.js";
import type { Conditional } from "../../parameters/conditional.js";
import {
  type Domain,
  type ScalarOption,
  scalarField,
  scalarPriors,
  sliceUpdate,
  type ValuePrior,
} from "../../parameters/value-prior.js";
import type { Family } from "../family.js";
import {
  defaultPriorNotes,
  priorScale,
  RELATIVE_VARIANCE_FLOOR,
  readNumbers,
  realFeatures,
  spreadOf,
} from "../observations.js";
import { improveShape, roughShape } from "./maximise.js";
import {
  logHeight,
  logLikelihoodOf,
  type Sample,
  type Shape,
  samplesOfPath,
  slopesOf,
  weightedSample,
} from "./sample.js";

export interface StudentTOptions {
  /** By default normal(midrange, range). */
  readonly location?: ScalarOption;
  /** By default log-normal about half the data's standard deviation, with an sd of 1 in logs. */
  readonly scale?: ScalarOption;
  /** `dist.gamma(2, 0.1)` by default. */
  readonly degrees?: ScalarOption;
}

export type StudentTParameters = Record<keyof Shape, number[]>;

const NAMES = ["location", "scale", "degrees"] as const;
const DOMAINS: Record<keyof Shape, Domain> = {
  location: { lower: -Infinity, upper: Infinity, example: "dist.normal(0, 10)", check: checkFinite },
  scale: { lower: 0, upper: Infinity, example: "dist.halfNormal(2)", check: checkPositive },
  degrees: { lower: 0, upper: Infinity, example: "dist.gamma(2, 0.1)", check: checkPositive },
};

function byName<Item>(item: (name: keyof Shape) => Item): Record<keyof Shape, Item> {
  return { location: item("location"), scale: item("scale"), degrees: item("degrees") };
}

const shapeOf = (parameters: StudentTParameters, k: number): Shape => byName((name) => parameters[name][k]);

export function studentT(options: StudentTOptions = {}): Family<StudentTParameters, Sample[]> {
  checkKeys("family.studentT", options, NAMES);
  return {
    name: "Student-t",
    bind(y, states) {
      const spread = spreadOf(readNumbers("studentT", y));
      const scaled = NAMES.slice(0, 2).filter((name) => options[name] === undefined);
      const { centre = 0, range = 1 } = scaled.length > 0 ? priorScale("studentT", spread, "location and scale") : {};
      const defaults = {
        location: normal(centre, range),
        scale: logNormal(Math.log(Math.sqrt(spread.variance || 1) / 2), 1),
        degrees: gamma(2, 0.1),
      };
      const priors = byName((name) => scalarPriors(name, options[name] ?? defaults[name], states, DOMAINS[name]));
      const defaultFloor = RELATIVE_VARIANCE_FLOOR * (spread.variance || 1);
      const fitted = (
        fit: typeof improveShape,
        parameters: StudentTParameters,
        samples: Sample[],
        floor: number,
      ): StudentTParameters => {
        const shapes = samples.map((sample, k) =>
          fit(
            sample,
            shapeOf(parameters, k),
            byName((name) => priors[name][k].fixed),
            floor,
          ),
        );
        return { ...parameters, ...byName((name) => shapes.map((shape) => shape[name])) };
      };
      return {
        fields: NAMES.map((name) => scalarField(name, priors[name], DOMAINS[name])),
        notes: defaultPriorNotes(scaled),
        observe(y, positions) {
          const values = readNumbers("studentT", y, positions);
          const weightedTally = (_: unknown, weights: Float64Array): Sample[] =>
            arrayOf(states, (k) => weightedSample(values, weights, states, k));
          return {
            isMissing: (step) => Number.isNaN(values[step]),
            emissions: (parameters) => ({
              kind: "general",
              states,
              fill(from, to, out) {
                for (let k = 0; k < states; k++)
                  fillState(values.subarray(from, to), shapeOf(parameters, k), k, states, out);
              },
            }),
            tally: (_, path) => samplesOfPath(values, path, states),
            weightedTally,
            hasExactWeights: true,
            features: (random) => realFeatures(values, spread, random),
            roughFit: (parameters, weights) =>
              fitted(roughShape, parameters, weightedTally(parameters, weights), defaultFloor),
          };
        },
        conditionals: byName((name) => sliceConditional(name, priors[name])),
        gradient(parameters, samples) {
          const slopes = samples.map((sample, k) => slopesOf(sample, shapeOf(parameters, k)));
          return byName((name) => slopes.map((own) => own[name]));
        },
        maximise(current, samples, floor = defaultFloor) {
          const parameters = fitted(improveShape, current, samples, floor);
          const isAtFloor = (scale: number, k: number): boolean =>
            scale === Math.sqrt(floor) && priors.scale[k].fixed === undefined;
          return { parameters, isDegenerate: parameters.scale.some(isAtFloor) };
        },
        simulate({ location, scale, degrees }, k, _, random) {
          const precision = Math.exp(random.logGamma(degrees[k] / 2)) / (degrees[k] / 2);
          return location[k] + (scale[k] * random.normal()) / Math.sqrt(Math.max(precision, 1e-200));
        },
      };
    },
  };
}

function fillState(values: Float64Array, shape: Shape, state: number, states: number, out: Float64Array): void {
  const { location, scale, degrees } = shape;
  const [height, inverse, power] = [logHeight(shape), 1 / (scale * Math.sqrt(degrees)), 0.5 * (degrees + 1)];
  for (let t = 0, cell = state; t < values.length; t++, cell += states) {
    const z = (values[t] - location) * inverse;
    out[cell] = Number.isNaN(values[t]) ? 0 : height - power * Math.log1p(z * z);
  }
}

function sliceConditional(name: keyof Shape, priors: readonly ValuePrior[]): Conditional<StudentTParameters, Sample[]> {
  return {
    method: "slice",
    draw: (parameters, samples, { random }) => ({
      [name]: priors.map((prior, k) => {
        if (!prior.distribution || samples[k].count === 0) return prior.draw(random, parameters, k);
        const shape = shapeOf(parameters, k);
        const logLikelihood = (value: number): number => logLikelihoodOf(samples[k], { ...shape, [name]: value });
        return sliceUpdate(prior.distribution, shape[name], logLikelihood, random);
      }),
    }),
  };
}
